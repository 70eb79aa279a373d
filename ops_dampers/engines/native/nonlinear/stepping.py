"""Compiled stepping of a linear model with local nonlinear elements, with one analysis in each lane.

A step lets the model move with every channel's force held, finds the forces by Newton's method among the channels
alone, and then adds their effects. `system.py` has the equations.
"""

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import inner, kernel
from ops_dampers.devices.laws.base import BILINEAR
from ops_dampers.engines.native.lanes import (
    Lanes,
    aligned_zeros,
    as_lanes,
    every,
    lane,
    multiply,
    where,
)
from ops_dampers.engines.native.nonlinear.elements import LaneElements
from ops_dampers.engines.native.nonlinear.materials import Stepping
from ops_dampers.engines.native.nonlinear.solver import Solver, flex, new_solver, resolve, solve_modes
from ops_dampers.engines.native.nonlinear.system import StepSystem, in_lanes
from ops_dampers.engines.native.nonlinear.trial_state import (
    Channels,
    ElementState,
    at_rest,
    by_lane,
    commit_elements,
    try_elements,
)

_TOLERANCE = 1e-11
"""On the unbalanced forces, as a share of the channels' deformations and forces. All are measured by their energy."""
_ROUGHLY = 1e-2
"""The share of them that one of Newton's moves may leave, while they are large."""
_ITERATIONS = 1000
_OVERSHOOT = 0.2
"""The slope of the energy at the end of a move, over that at its start, above which the move is halved."""


@inner
def _unbalance(
    system: StepSystem, stepping: Stepping, elements: ElementState, channels: Channels, solver: Solver, used: int
) -> tuple[Lanes, Lanes]:
    """Set the solver's unbalanced forces and tangents. Returns their energy, and the slope along its last moves."""
    unbalanced, stiffer, moves = solver.unbalanced, solver.stiffer, solver.moves
    for c in range(len(moves)):
        unbalanced[c], stiffer[c] = channels.forces[c], -system.usual[c]
    try_elements(stepping, elements, channels, used, unbalanced, stiffer)
    error = slope = 0.0
    for c in range(len(moves)):
        error += unbalanced[c] * unbalanced[c] * system.reaches[c]
        slope -= unbalanced[c] * moves[c]
    return error, slope


@inner
def _balance(
    system: StepSystem,
    stepping: Stepping,
    elements: ElementState,
    channels: Channels,
    solver: Solver,
    allowed: Lanes,
    smooth: bool,
    used: int,
) -> Lanes:
    """Newton's method, until the energy of the unbalanced forces is `allowed`. Returns that energy."""
    moved, forces, moves, changes = channels.moved, channels.forces, solver.moves, solver.changes
    error = start = length = 0.0
    for iteration in range(_ITERATIONS):
        error, slope = _unbalance(system, stepping, elements, channels, solver, used)
        going = error > allowed
        if every(~going):
            break
        # Stiff elements can make Newton's method cycle, so a move that overshoots the least energy is halved.
        overshot = going & (slope > _OVERSHOOT * start) & (length > 1e-9)
        if iteration > 2 and not every(~overshot):
            length = where(overshot, 0.5 * length, length)
            share = where(overshot, -length, 0.0)
            for c in range(len(moved)):
                moved[c] += share * moves[c]
                forces[c] += share * changes[c]
            continue
        rough = error * min(error * (_TOLERANCE**2 * 100.0 / allowed), _ROUGHLY**2) if smooth else 0.0
        resolve(system, solver, max(0.1 * allowed, rough))
        start, length = 0.0, 1.0
        for c in range(len(moved)):
            moved[c] += moves[c]
            forces[c] += changes[c]
            start += moves[c] * ((solver.stiffer[c] + system.usual[c]) * moves[c] - changes[c])
    return error


@kernel
def step_forward(
    matrices: StepSystem,
    shared: Stepping,
    steps: Array,
    given: LaneElements,
    loads: Array,
    ground: Array,
    coordinates: Array,
) -> Indices:
    """Fill in `coordinates` (lanes in use, rows, n). Returns each lane's first step that did not converge, or 0.

    `steps` are the lanes' time steps, and `loads` (k, n) are those of the accelerations in `ground` (rows, k, lanes).
    """
    (q, n), (used, rows, _) = matrices.gauges.shape, coordinates.shape
    system, stepping, shaking = in_lanes(matrices), by_lane(shared, steps), as_lanes(ground)
    floats, failed = aligned_zeros(5, n), np.zeros(used, dtype=np.intp)
    u, v, resisted, load, delta = as_lanes(floats)
    x, speeds, moved, forces, held, excess, free, work, softness = as_lanes(aligned_zeros(9, q))
    channels, solver, elements = Channels(x, speeds, moved, forces), new_solver(q), at_rest(stepping, given)
    smooth, sound, rate = elements.starts[BILINEAR + 1] < len(given.kinds), u[0] == 0.0, 2.0 / stepping.dt
    for c in range(q):
        softness[c] = 1.0 / max(system.reaches[c], 1e-300)  # a channel may never move
    for i in range(1, rows):
        for k in range(len(loads)):
            both_ends = shaking[i - 1, k] + shaking[i, k]
            for a in range(n):
                load[a] += loads[k, a] * both_ends
        solve_modes(system, load, delta)
        multiply(system.gauges, delta, free)

        # The guess is that forces depart from their usual tangents as they did in the last step.
        scale = 1e-200
        for c in range(q):
            work[c] = system.usual[c] * free[c] + excess[c]
            scale += (x[c] * x[c] + free[c] * free[c]) * softness[c] + held[c] * held[c] * system.reaches[c]
        flex(system, work, moved)
        for c in range(q):
            move = free[c] - moved[c]
            moved[c], forces[c] = move, held[c] + system.usual[c] * move + excess[c]
        allowed = where(sound, _TOLERANCE**2 * scale, np.inf)
        balanced = _balance(system, stepping, elements, channels, solver, allowed, smooth, used) <= allowed
        if not every(balanced | ~sound):
            for k in range(used):
                failed[k] = i if lane(where(sound & ~balanced, 1.0, 0.0), k) else failed[k]
            sound &= balanced

        for c in range(q):
            move, force, change = moved[c], forces[c], forces[c] - held[c]
            x[c], speeds[c], excess[c] = x[c] + move, rate * move - speeds[c], change - system.usual[c] * move
            held[c], work[c] = force, change
        commit_elements(elements)
        multiply(system.across, work, delta)
        for a in range(n):
            load[a], resisted[a] = load[a] - delta[a], resisted[a] + delta[a]
        solve_modes(system, load, delta)
        for a in range(n):
            reached, speed = u[a] + delta[a], rate * delta[a] - v[a]
            u[a], v[a], load[a] = reached, speed, system.inertias[a] * speed - 2.0 * (reached + resisted[a])
        for k in range(used):
            for a in range(n):
                coordinates[k, i, a] = floats[0, a, k]
    return failed
