"""Finding the channels' forces at the end of one step, by Newton's method among the few channels that are active.

Both searches start from the `free` deformations, which the channels would have if no force changed, and leave their
answer in the step's rows of the histories.
"""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.compiled import inlined, kernel
from ops_dampers.engines.native.hinged.active_set import ActiveSet, empty_set, resolve, retangent
from ops_dampers.engines.native.hinged.laws import Terms
from ops_dampers.engines.native.hinged.state import HingeState, try_dampers, try_hinges
from ops_dampers.engines.native.nonlinear.elements import Elements
from ops_dampers.engines.native.nonlinear.materials import Stepping

TOLERANCE = 1e-10
ROUND_OFF = 1e-13
"""Both are shares of a step's `scale`, which is about the root of twice the frame's strain energy."""
_QUICK_ITERATIONS, _CAREFUL_ITERATIONS, _CUTS = 8, 400, 40
_OVERSHOOT = 0.2
"""The slope of the energy at the end of a move, over that at its start, above which the move is cut back."""
_HINGE_SLACK, _DAMPER_SLACK = 1e-9, 1e-3
_YIELDED, _NEARLY_FREE = -0.9, 1e-6 - 1.0
"""Tangents. That of a hinge with no stiffness left is −1."""


class Channels(NamedTuple):
    """What acts along the channels. `reaches` turn each one's force into the units of a step's scale."""

    terms: Terms
    hinges: HingeState
    dampers: Elements
    stepping: Stepping
    flexibility: Array
    reaches: Array


class Step(NamedTuple):
    """The channels' deformations and forces and the dampers' states, as they were and as they are to be found."""

    last: Array
    last_forces: Array
    last_states: Array
    speeds: Array
    free: Array
    scale: float
    x: Array
    forces: Array
    states: Array


class Workspace(NamedTuple):
    """By channel: the forces that the laws want and their tangents; then what Newton's method makes of them."""

    active: ActiveSet
    slack: Array
    wanted: Array
    tangents: Array
    misfits: Array
    changes: Array
    moves: Array


@kernel
def workspace(hinges: int, forced: int, channels: int) -> Workspace:
    slack, rows = np.where(np.arange(forced) < hinges, _HINGE_SLACK, _DAMPER_SLACK), np.zeros((4, forced))
    return Workspace(empty_set(forced), slack, rows[0], rows[1], rows[2], rows[3], np.zeros(channels))


@inlined
def _move(channels: Channels, step: Step, work: Workspace, share: float) -> tuple[bool, float]:
    """Take this share of Newton's move. Returns whether the forces then fit, and the slope of the energy along it."""
    terms, hinges, dampers, stepping, _, reaches = channels
    last, last_forces, last_states, speeds, _, scale, x, forces, states = step
    _, _, wanted, tangents, misfits, changes, moves = work
    for c in range(len(x)):
        x[c] += share * moves[c]
    try_hinges(terms, hinges, last, last_forces, x, wanted, tangents)
    try_dampers(dampers, stepping, last_states, last, speeds, x, states, wanted, tangents)
    largest = slope = 0.0
    for c in range(len(forces)):
        forces[c] += share * changes[c]
        misfit = wanted[c] - forces[c]
        largest, slope = max(largest, abs(misfit) * reaches[c]), slope + misfit * moves[c]
        misfits[c] = misfit if abs(misfit) * reaches[c] > ROUND_OFF * scale else 0.0
    return largest <= TOLERANCE * scale and np.isfinite(slope), slope


@kernel
def quickly(channels: Channels, step: Step, work: Workspace) -> bool:
    """By whole moves, from the guess that hinges stay on their branches and dampers keep their speed."""
    _, hinges, dampers, stepping, flexibility, _ = channels
    last, last_forces, last_states, speeds, free, _, x, forces, states = step
    active, slack, wanted, tangents, misfits, changes, moves = work
    held, count = active.tangents, len(hinges.peaks)
    for c in range(count, len(forces)):
        x[c] = last[c] + stepping.dt * speeds[c]
    try_dampers(dampers, stepping, last_states, last, speeds, x, states, wanted, tangents)
    retangent(active, flexibility, tangents, slack)
    for c in range(count):
        misfits[c] = held[c] * (free[c] - last[c])
    for c in range(count, len(forces)):
        misfits[c] = wanted[c] - last_forces[c] + held[c] * (free[c] - x[c])
    _restart(step)
    for iteration in range(_QUICK_ITERATIONS):
        resolve(active, flexibility, misfits, changes, moves)
        if _move(channels, step, work, 1.0)[0]:
            return True
        for c in range(count if iteration == 0 else 0):
            # A stiff hinge that turns back leaps over its elastic range, and seems to yield the other way.
            if max(held[c], tangents[c]) < _YIELDED and (x[c] - last[c]) * speeds[c] < 0.0:
                misfits[c], tangents[c] = last_forces[c] - forces[c], 0.0
        retangent(active, flexibility, tangents, slack)
    return False


@inlined
def _restart(step: Step) -> None:
    x, free, forces, last_forces = step.x, step.free, step.forces, step.last_forces
    for c in range(len(x)):
        x[c] = free[c]
    for c in range(len(forces)):
        forces[c] = last_forces[c]


@kernel
def carefully(channels: Channels, step: Step, work: Workspace) -> bool:
    """Always downhill in energy, and by moves too short to reach a falling branch that is far away."""
    active, slack, _, tangents, misfits, changes, moves = work
    count = len(channels.hinges.peaks)
    _restart(step)
    moves[:], changes[:] = 0.0, 0.0
    fits, _ = _move(channels, step, work, 0.0)
    for _ in range(_CAREFUL_ITERATIONS):
        if fits:
            return True
        tangents[:count] = np.maximum(tangents[:count], _NEARLY_FREE)
        retangent(active, channels.flexibility, tangents, slack)
        resolve(active, channels.flexibility, misfits, changes, moves)
        near, near_slope, far_slope, taken = 0.0, (misfits * moves[: len(misfits)]).sum(), 0.0, 0.0
        if not np.isfinite(near_slope):
            return False
        allowed = _OVERSHOOT * -near_slope if near_slope < 0.0 else np.inf
        longest = step.scale + np.abs(step.x[:count] - step.last[:count]).max()
        share = far = min(1.0, longest / np.abs(moves[:count]).max())
        for cut in range(_CUTS):
            fits, slope = _move(channels, step, work, share - taken)
            taken = share
            if slope > allowed:
                far, far_slope = share, slope
            elif cut and slope < -allowed:
                near, near_slope = share, slope
            else:
                break
            share = near + (far - near) * min(max(near_slope / (near_slope - far_slope), 0.2), 0.8)
    return False
