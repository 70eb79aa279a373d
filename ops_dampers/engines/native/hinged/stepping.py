"""Compiled stepping of a hinged frame with dampers.

A step first lets the frame move with every channel's force held. Newton's method then finds the forces, among the
few channels that are active. `system.py` has the equations.
"""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.compiled import inlined, kernel
from ops_dampers.engines.native.hinged.active_set import add_row, empty_set, resolve, retangent
from ops_dampers.engines.native.hinged.laws import Terms
from ops_dampers.engines.native.hinged.state import commit_hinges, try_dampers, try_hinges, under_gravity
from ops_dampers.engines.native.hinged.system import StepSystem
from ops_dampers.engines.native.nonlinear.elements import Elements
from ops_dampers.engines.native.nonlinear.stepping import multiply

_TOLERANCE = 1e-10
_ITERATIONS = 200
_BOLD = 4
"""Iterations that take Newton's whole step. After them it is cut back wherever it overshoots."""
_SOFTENING = 25
"""Iterations after which a hinge's falling branch is left out of the tangent, so that every step goes downhill."""
_OVERSHOOT = 0.2
_HINGE_SLACK, _DAMPER_SLACK = 1e-9, 1e-3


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
def _misfit(wanted: Array, forces: Array, reaches: Array, moves: Array, misfits: Array) -> tuple[float, float]:
    """Set `misfits`. Returns the largest in terms of energy, and the slope of the energy along `moves`."""
    largest = slope = 0.0
    for c in range(len(misfits)):
        misfits[c] = wanted[c] - forces[c]
        largest = max(largest, abs(misfits[c]) * reaches[c])
        slope += misfits[c] * moves[c]
    return largest, slope


@inlined
def _advance(x: Array, forces: Array, moves: Array, changes: Array, share: float) -> None:
    for c in range(len(x)):
        x[c] += share * moves[c]
    for c in range(len(forces)):
        forces[c] += share * changes[c]


@kernel
def step_forward(
    system: StepSystem, terms: Terms, at_rest: Array, dampers: Elements, substeps: int, loads: Array, ground: Array
) -> Histories:
    """`at_rest` are the hinges' deformations under gravity, and `loads` (m, k) those of the columns of `ground`."""
    dt, masses, inverse, gauges, lags, flexibility, effects = system
    (q, m), n, hinges, steps = gauges.shape, len(flexibility), len(at_rest), len(ground)
    us, xs, fs = np.zeros((steps, m)), np.zeros((steps, q)), np.zeros((steps, n))
    states = np.zeros((steps, len(dampers.sizes)))
    state, active = under_gravity(terms, at_rest), empty_set(n)
    held = active.tangents
    reaches = np.sqrt(np.abs(np.diag(flexibility[:, :n])))
    reaches[:hinges] = 1.0
    slack = np.where(np.arange(n) < hinges, _HINGE_SLACK, _DAMPER_SLACK)
    v, load, delta, u, resisted = np.zeros(m), np.zeros(m), np.zeros(m), np.zeros(m), np.zeros(m)
    static, lagged, moves, speeds, effect = np.zeros(q), np.zeros(q), np.zeros(q), np.zeros(q), np.zeros(2 * m + q)
    wanted, tangents, misfits, changes = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    for i in range(1, steps):
        last, last_forces, x, forces = xs[i - 1], fs[i - 1], xs[i], fs[i]
        for a in range(m):
            load[a] = 4.0 / dt * masses[a] * v[a] - 2.0 * (us[i - 1, a] + resisted[a])
            for k in range(ground.shape[1]):
                load[a] += loads[a, k] * (ground[i - 1, k] + ground[i, k])
        multiply(inverse, load, delta)
        scale = 1e-300
        for a in range(m):
            u[a] = us[i - 1, a] + delta[a]
            scale = max(scale, abs(u[a]) + abs(resisted[a]))
        multiply(gauges, u, x)
        for c in range(q):
            x[c] += lags[c] * lagged[c] + (1.0 - lags[c]) * static[c]
            moves[c] = last[c] + dt * speeds[c]

        # The first guess is that hinges stay on their branches, and dampers keep their speed.
        try_dampers(dampers, substeps, dt, states[i - 1], last, speeds, moves, states[i], wanted, tangents)
        retangent(active, flexibility, tangents, slack)
        for c in range(n):
            forces[c] = last_forces[c]
            misfits[c] = (
                held[c] * (x[c] - last[c]) if c < hinges else wanted[c] - forces[c] + held[c] * (x[c] - moves[c])
            )
        converged = False
        for iteration in range(_ITERATIONS):
            resolve(active, flexibility, misfits, changes, moves)
            near, near_slope, far, far_slope, share, taken = 0.0, 0.0, 1.0, 0.0, 1.0, 0.0
            for c in range(n):
                near_slope += misfits[c] * moves[c]
            allowed = _OVERSHOOT * abs(near_slope) if iteration >= _BOLD and near_slope < 0.0 else np.inf
            largest = slope = 0.0
            for trial in range(40):
                _advance(x, forces, moves, changes, share - taken)
                try_hinges(terms, state, last, last_forces, x, wanted, tangents)
                try_dampers(dampers, substeps, dt, states[i - 1], last, speeds, x, states[i], wanted, tangents)
                largest, slope = _misfit(wanted, forces, reaches, moves, misfits)
                taken = share
                if slope > allowed:
                    far, far_slope = share, slope
                elif trial and slope < -allowed:
                    near, near_slope = share, slope
                else:
                    break
                share = near + (far - near) * min(max(near_slope / (near_slope - far_slope), 0.2), 0.8)
            converged = largest <= _TOLERANCE * scale and np.isfinite(slope)
            if converged or not np.isfinite(slope):
                break
            for c in range(hinges):
                # A stiff hinge that turns back would leap over its elastic range, and yield the other way.
                turned = (x[c] - last[c]) * (last[c] - xs[max(i - 2, 0), c]) < 0.0
                if iteration == 0 and turned and max(held[c], tangents[c]) < -0.9:
                    misfits[c], tangents[c] = last_forces[c] - forces[c], 0.0
                elif iteration > _SOFTENING:
                    tangents[c] = max(tangents[c], 1e-7 - 1.0)
                if abs(misfits[c]) <= 1e-3 * _TOLERANCE * scale:
                    misfits[c] = 0.0
            retangent(active, flexibility, tangents, slack)
        if not converged:
            return Histories(us, xs, fs, states, i)

        commit_hinges(terms, state, last, x)
        effect[:] = 0.0
        for c in range(n):
            if abs(forces[c] - last_forces[c]) * reaches[c] > 1e-3 * _TOLERANCE * scale:
                add_row(effect, effects, c, forces[c] - last_forces[c], len(effect))
            else:
                forces[c] = last_forces[c]
        for a in range(m):
            us[i, a] = u[a] - effect[a]
            v[a] = 2.0 / dt * (delta[a] - effect[a]) - v[a]
            resisted[a] += effect[m + a]
        for c in range(q):
            static[c] -= effect[2 * m + c]
            lagged[c] = lags[c] * lagged[c] + (1.0 - lags[c]) * static[c]
        for c in range(hinges, n):
            speeds[c] = 2.0 / dt * (x[c] - last[c]) - speeds[c]
    return Histories(us, xs, fs, states, 0)
