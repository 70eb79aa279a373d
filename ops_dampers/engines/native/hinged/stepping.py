"""Compiled stepping of a hinged frame with dampers.

A step first lets the frame move with every channel's force held, then finds those forces, and then adds their effects.
`system.py` has the equations.
"""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.compiled import inlined, kernel
from ops_dampers.engines.native.hinged.active_set import add_row
from ops_dampers.engines.native.hinged.equilibrium import ROUND_OFF, Channels, Step, carefully, quickly, workspace
from ops_dampers.engines.native.hinged.laws import Terms
from ops_dampers.engines.native.hinged.lengthening import Lengthening, lengthen
from ops_dampers.engines.native.hinged.state import commit_hinges, under_gravity
from ops_dampers.engines.native.hinged.system import StepSystem
from ops_dampers.engines.native.nonlinear.elements import Elements
from ops_dampers.engines.native.nonlinear.materials import Stepping


class Histories(NamedTuple):
    """By step: the modes' coordinates, the channels' deformations and forces, and the dampers' elements' states.

    `failed` is the step that did not converge, or 0.
    """

    coordinates: Array
    deformations: Array
    forces: Array
    states: Array
    failed: int


@inlined
def _multiply(matrix: Array, vector: Array, out: Array) -> None:
    """Five rows at once, since a short row alone leaves the processor waiting for each sum."""
    rows, i = len(out), np.uint64(0)
    one, two, three, four, five = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4), np.uint64(5)
    for _ in range(rows // 5):
        a = b = c = d = e = 0.0
        for j in range(len(vector)):
            value = vector[j]
            a += matrix[i, j] * value
            b += matrix[i + one, j] * value
            c += matrix[i + two, j] * value
            d += matrix[i + three, j] * value
            e += matrix[i + four, j] * value
        out[i], out[i + one], out[i + two], out[i + three], out[i + four] = a, b, c, d, e
        i += five
    for _ in range(rows % 5):
        a = 0.0
        for j in range(len(vector)):
            a += matrix[i, j] * vector[j]
        out[i] = a
        i += one


@kernel
def step_forward(
    system: StepSystem,
    terms: Terms,
    lengthening: Lengthening,
    at_rest: Array,
    dampers: Elements,
    stepping: Stepping,
    loads: Array,
    ground: Array,
) -> Histories:
    """`at_rest` are the hinges' deformations under gravity, and `loads` (m, k) those of the columns of `ground`."""
    dt, masses, inverse, gauges, lags, flexibility, effects = system
    (q, m), n, hinges, steps = gauges.shape, len(flexibility), len(at_rest), len(ground)
    us, xs, fs = np.zeros((steps, m)), np.zeros((steps, q)), np.zeros((steps, n))
    states, reaches = np.zeros((steps, len(dampers.sizes))), np.sqrt(np.abs(np.diag(flexibility[:, :n])))
    reaches[: dampers.channels.min()] = 1.0
    channels = Channels(terms, under_gravity(terms, at_rest), dampers, stepping, flexibility, reaches)
    work, bent_at_rest, extremes = workspace(hinges, n, q), channels.hinges.at_rest[1], np.zeros((hinges, 2))
    v, load, delta, u, resisted = np.zeros(m), np.zeros(m), np.zeros(m), np.zeros(m), np.zeros(m)
    static, left_out, free, speeds, effect = np.zeros(q), np.zeros(q), np.zeros(q), np.zeros(n), np.zeros(2 * m + q)
    for i in range(1, steps):
        for a in range(m):
            load[a] = 4.0 / dt * masses[a] * v[a] - 2.0 * (us[i - 1, a] + resisted[a])
            for k in range(ground.shape[1]):
                load[a] += loads[a, k] * (ground[i - 1, k] + ground[i, k])
        _multiply(inverse, load, delta)
        scale = 1e-300
        for a in range(m):
            u[a] = us[i - 1, a] + delta[a]
            scale = max(scale, abs(u[a]) + abs(resisted[a]))
        _multiply(gauges, u, free)
        for c in range(q):
            free[c] += lags[c] * left_out[c] + (1.0 - lags[c]) * static[c]

        lengthen(lengthening, bent_at_rest, fs[i - 1], extremes, work.wanted)
        step = Step(xs[i - 1], fs[i - 1], states[i - 1], speeds, free, scale, xs[i], fs[i], states[i])
        if not (quickly(channels, step, work) or carefully(channels, step, work)):
            return Histories(us, xs, fs, states, i)
        commit_hinges(terms, channels.hinges, xs[i - 1], xs[i])

        effect[:] = 0.0
        for c in range(n):
            if abs(fs[i, c] - fs[i - 1, c]) * reaches[c] > ROUND_OFF * scale:
                add_row(effect, effects, c, fs[i, c] - fs[i - 1, c], len(effect))
            else:
                fs[i, c] = fs[i - 1, c]
        for a in range(m):
            us[i, a] = u[a] - effect[a]
            v[a] = 2.0 / dt * (delta[a] - effect[a]) - v[a]
            resisted[a] += effect[m + a]
        for c in range(q):
            static[c] -= effect[2 * m + c]
            left_out[c] = lags[c] * left_out[c] + (1.0 - lags[c]) * static[c]
        for c in range(hinges):  # only the direction of a hinge's is needed, and Newmark's would chatter
            speeds[c] = xs[i, c] - xs[i - 1, c]
        for c in range(hinges, n):
            speeds[c] = 2.0 / dt * (xs[i, c] - xs[i - 1, c]) - speeds[c]
    return Histories(us, xs, fs, states, 0)
