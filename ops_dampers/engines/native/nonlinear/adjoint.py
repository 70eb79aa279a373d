"""Exact derivatives of the equations in `stepping.py` by the elements' sizes, by the discrete adjoint."""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import kernel
from ops_dampers.devices.laws.base import BOUC_WEN, RELIEF, VISCOUS
from ops_dampers.engines.native.lanes import WIDTH, aligned_zeros, as_lanes, multiply
from ops_dampers.engines.native.nonlinear.elements import DIRECT, FIRST, GROWTH, HYSTERETIC, SECOND, THIRD, LaneElements
from ops_dampers.engines.native.nonlinear.materials import Stepping, bilinear, bouc_wen, viscous
from ops_dampers.engines.native.nonlinear.relief import relief_in_lanes
from ops_dampers.engines.native.nonlinear.solver import new_solver, resolve, solve_modes
from ops_dampers.engines.native.nonlinear.system import StepSystem, in_lanes

_TOLERANCE = 1e-6
"""The share of the change in a step's forces that may be left unbalanced, where a solve iterates."""
FORCE, BY_MOVED, BY_STATE, BY_SPEED, BY_SIZE = range(5)
"""What `retrace` gives of an element in a step: its force over its size, and the derivatives of its state."""


class Pulses(NamedTuple):
    """Term k adds Σ_i on_rows[k, i] × rows[k] · u[i] + on_states[k, i] × state[i, elements[k]] to lane `lanes[k]`."""

    lanes: Indices
    rows: Array
    on_rows: Array
    elements: Indices
    on_states: Array


class Linearised(NamedTuple):
    """The elements of one analysis. The first have `channels` that are forced; those of the others are rows of `idle`.

    Element e is column `places[e]` of `traced`, which is as `retrace` gives it. `elastic` and `carried` are the
    derivatives of its force by its channel's deformation and by its state.
    """

    channels: Indices
    idle: Array
    elastic: Array
    carried: Array
    places: Indices
    traced: Array


@kernel
def retrace(stepping: Stepping, elements: LaneElements, deformations: Array, count: int) -> Array:
    """Shape (steps, `count`, columns): the first of `FORCE` to `BY_SIZE`, along known `deformations` (steps, columns).

    Here each lane holds another element of the same analysis.
    """
    steps, blocks, rate = len(deformations), len(elements.kinds), 2.0 / stepping.dt
    found = np.empty((steps, count, blocks, WIDTH))
    out, x, constants = (
        as_lanes(found),
        as_lanes(deformations.reshape(steps, blocks, WIDTH)),
        as_lanes(elements.constants),
    )
    states = as_lanes(aligned_zeros(blocks, 3))
    for i in range(steps):
        for e in range(blocks):
            kind, state, flow, speed = elements.kinds[e], states[e, 0], states[e, 1], states[e, 2]
            moved, law = x[i, e] - x[max(i - 1, 0), e], (constants[e, FIRST], constants[e, SECOND], constants[e, THIRD])
            if kind == VISCOUS:
                step, flow = viscous(stepping, state, flow, moved, speed, law[0], law[1])
            elif kind == RELIEF:
                step = relief_in_lanes(state, moved, speed, stepping.dt, law, elements.used[e])
            elif kind == BOUC_WEN:
                step = bouc_wen(stepping, state, moved, law[0], law[1])
            else:
                step = bilinear(state, moved, law[0])
            states[e, 0], states[e, 1], states[e, 2] = step[0], flow, rate * moved - speed
            out[i, FORCE, e] = constants[e, DIRECT] * x[i, e] + constants[e, HYSTERETIC] * step[0]
            if count > 1:
                out[i, BY_MOVED, e], out[i, BY_STATE, e], out[i, BY_SPEED, e] = step[1], step[2], step[3]
                out[i, BY_SIZE, e] = step[4] * constants[e, GROWTH]
    return found.reshape(steps, count, blocks * WIDTH)


@kernel
def step_back(matrices: StepSystem, dt: float, elements: Linearised, pulses: Pulses) -> Array:
    """Shape (elements, lanes): the derivatives of each lane's sum of `pulses`.

    The adjoints of u and v are held as a part on the coordinates plus Sᵀ times a part on the channels.
    """
    channels, idle, elastic, carried, places, traced = elements
    system = in_lanes(matrices)
    (q, n), forced, rate = system.gauges.shape, len(channels), 2.0 / dt
    floats, on_states, derivatives = aligned_zeros(5, n), aligned_zeros(1, len(places)), aligned_zeros(1, len(places))
    modal, rows, solver = as_lanes(floats), as_lanes(aligned_zeros(3, q)), new_solver(q)
    u, v, load, solved, pushed = modal[0], modal[1], modal[2], modal[3], modal[4]
    ux, vx, moved = rows[0], rows[1], rows[2]
    inner, found, idle_moved = (
        as_lanes(on_states)[0],
        as_lanes(derivatives)[0],
        as_lanes(aligned_zeros(1, len(idle)))[0],
    )
    unbalanced, stiffer = solver.unbalanced, solver.stiffer
    for i in range(pulses.on_rows.shape[1] - 1, 0, -1):
        for k in range(len(pulses.lanes)):
            for a in range(n if pulses.on_rows[k, i] != 0.0 else 0):
                floats[0, a, pulses.lanes[k]] += pulses.on_rows[k, i] * pulses.rows[k, a]
            if pulses.on_states[k, i] != 0.0:
                on_states[0, pulses.elements[k], pulses.lanes[k]] += pulses.on_states[k, i]
        for a in range(n):
            load[a] = u[a] + rate * v[a]
        solve_modes(system, load, solved)
        multiply(system.gauges, solved, moved)

        for c in range(q):
            unbalanced[c], stiffer[c], vx[c] = ux[c] + rate * vx[c], 0.0, -vx[c]
        for e in range(forced):
            c, slope = channels[e], traced[i, BY_MOVED, places[e]]
            unbalanced[c] += slope * inner[e]
            stiffer[c] += elastic[e] + carried[e] * slope
        scale = 1e-200
        for c in range(q):
            unbalanced[c] -= stiffer[c] * moved[c]
            stiffer[c] -= system.usual[c]
            scale += unbalanced[c] * unbalanced[c] * system.reaches[c]
        resolve(system, solver, _TOLERANCE**2 * scale)

        multiply(system.across, solver.changes, pushed)
        for a in range(n):
            load[a] -= pushed[a]
        solve_modes(system, load, solved)
        for a in range(n):
            u[a], v[a] = u[a] - 2.0 * solved[a], system.inertias[a] * solved[a] - v[a]
        for e in range(forced):
            c, own = channels[e], places[e]
            force = moved[c] + solver.moves[c]
            net = inner[e] - carried[e] * force
            ux[c] -= 2.0 * elastic[e] * force
            vx[c] += traced[i, BY_SPEED, own] * net
            inner[e] = traced[i, BY_STATE, own] * net - carried[e] * force
            found[e] += traced[i, BY_SIZE, own] * net - (traced[i, FORCE, own] + traced[i - 1, FORCE, own]) * force
        multiply(idle, solved, idle_moved)
        for e in range(len(idle)):
            own = places[forced + e]
            found[forced + e] -= (traced[i, FORCE, own] + traced[i - 1, FORCE, own]) * idle_moved[e]
    return derivatives[0]
