"""The elements of a batch of analyses as it is stepped: their forces and tangents at a trial deformation."""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.compiled import inlined, inner, kernel
from ops_dampers.devices.laws.base import BILINEAR, BOUC_WEN, RELIEF, VISCOUS
from ops_dampers.engines.native.lanes import LaneArray, Lanes, aligned, aligned_zeros, as_lanes
from ops_dampers.engines.native.nonlinear.elements import DIRECT, FIRST, HYSTERETIC, SECOND, SIZE, THIRD, LaneElements
from ops_dampers.engines.native.nonlinear.materials import (
    Stepping,
    bilinear,
    bouc_wen,
    dashpot_constants,
    dashpot_substep,
    substep_weights,
)
from ops_dampers.engines.native.nonlinear.relief import relief_in_lanes

_USUAL_SPEED = 0.2
_STATE, _FLOW, _REACHED, _NEW_FLOW, _SLOPE, _CARRIED = range(6)


class Channels(NamedTuple):
    """Their deformations and speeds before a step; then how far they have `moved`, and the forces that go with that."""

    x: LaneArray
    speeds: LaneArray
    moved: LaneArray
    forces: LaneArray


class ElementState(NamedTuple):
    """As `LaneElements`, with their `states`. Those of a kind are from its place in `starts` up to the next."""

    channels: np.ndarray
    starts: np.ndarray
    constants: LaneArray
    dashpots: LaneArray
    states: LaneArray


@inlined
def at_rest(stepping: Stepping, given: LaneElements) -> ElementState:
    """The `given` elements must be in the order of their kinds."""
    constants, count, starts = aligned(given.constants), len(given.kinds), np.zeros(RELIEF + 2, dtype=np.uintp)
    for kind in given.kinds:
        for later in range(kind + 1, len(starts)):
            starts[later] += 1
    dashpots = as_lanes(aligned_zeros(count, 4))
    for e in range(starts[VISCOUS], starts[VISCOUS + 1]):
        own = dashpot_constants(stepping, constants[e, FIRST], constants[e, SECOND])
        dashpots[e, 0], dashpots[e, 1], dashpots[e, 2], dashpots[e, 3] = own
    return ElementState(given.channels, starts, constants, dashpots, as_lanes(aligned_zeros(count, 6)))


@inner
def _try_dashpots(stepping: Stepping, elements: ElementState, channels: Channels) -> None:
    """As `viscous`, but with all taking each substep in turn: one alone would leave the processor waiting for each."""
    own, starts, _, dashpots, states = elements
    for substep in range(stepping.substeps):
        of_moved, of_velocity = substep_weights(stepping, substep)
        for e in range(starts[VISCOUS], starts[VISCOUS + 1]):
            dashpot = dashpots[e, 0], dashpots[e, 1], dashpots[e, 2], dashpots[e, 3]
            if substep == 0:
                state, flow, so_far = states[e, _STATE], states[e, _FLOW], 0.0
            else:
                state, flow, so_far = states[e, _REACHED], states[e, _NEW_FLOW], states[e, _CARRIED] * states[e, _SLOPE]
            moved = of_moved * channels.moved[own[e]] + of_velocity * channels.speeds[own[e]]
            state, flow, slope, states[e, _CARRIED] = dashpot_substep(stepping, dashpot, state, flow, moved)
            states[e, _REACHED], states[e, _NEW_FLOW], states[e, _SLOPE] = state, flow, (so_far + of_moved) * slope


@inner
def _bear(
    elements: ElementState,
    channels: Channels,
    e: int,
    state: Lanes,
    slope: Lanes,
    forces: LaneArray,
    tangents: LaneArray,
) -> None:
    """Let an element that has reached this `state` act on its channel."""
    c, constants = elements.channels[e], elements.constants
    size, direct, hysteretic = constants[e, SIZE], constants[e, DIRECT], constants[e, HYSTERETIC]
    force = forces[c] - size * (direct * (channels.x[c] + channels.moved[c]) + hysteretic * state)
    forces[c], tangents[c], elements.states[e, _REACHED] = (
        force,
        tangents[c] + size * (direct + hysteretic * slope),
        state,
    )


@inner
def try_elements(
    stepping: Stepping, elements: ElementState, channels: Channels, used: int, forces: LaneArray, tangents: LaneArray
) -> None:
    """Take their forces off `forces`, and add their tangents to `tangents`. Each kind has a short loop of its own."""
    (_, speeds, moved, _), (own, starts, constants, _, states) = channels, elements
    for e in range(starts[BILINEAR], starts[BILINEAR + 1]):
        step = bilinear(states[e, _STATE], moved[own[e]], constants[e, FIRST])
        _bear(elements, channels, e, step[0], step[1], forces, tangents)
    for e in range(starts[BOUC_WEN], starts[BOUC_WEN + 1]):
        step = bouc_wen(stepping, states[e, _STATE], moved[own[e]], constants[e, FIRST], constants[e, SECOND])
        _bear(elements, channels, e, step[0], step[1], forces, tangents)
    for e in range(starts[RELIEF], starts[RELIEF + 1]):
        law = constants[e, FIRST], constants[e, SECOND], constants[e, THIRD]
        step = relief_in_lanes(states[e, _STATE], moved[own[e]], speeds[own[e]], stepping.dt, law, used)
        _bear(elements, channels, e, step[0], step[1], forces, tangents)
    if starts[VISCOUS] < starts[VISCOUS + 1]:
        _try_dashpots(stepping, elements, channels)
    for e in range(starts[VISCOUS], starts[VISCOUS + 1]):
        _bear(elements, channels, e, states[e, _REACHED], states[e, _SLOPE], forces, tangents)


@inner
def commit_elements(elements: ElementState) -> None:
    states = elements.states
    for e in range(len(states)):
        states[e, _STATE], states[e, _FLOW] = states[e, _REACHED], states[e, _NEW_FLOW]


@inlined
def by_lane(stepping: Stepping, steps: Array) -> Stepping:
    """With each lane's own time step."""
    return Stepping(as_lanes(steps.reshape(1, -1))[0], stepping.substeps, stepping.storey_roots, stepping.dashpot_roots)


@kernel
def usual_tangents(shared: Stepping, steps: Array, given: LaneElements, velocity: float, count: int) -> Array:
    """Shape (`count` channels, lanes), as they start to move at a part of a typical `velocity`."""
    floats, stepping, used = aligned_zeros(6, count), by_lane(shared, steps), given.used[0] if count else 0
    x, speeds, moved, held, forces, tangents = as_lanes(floats)
    for c in range(count):
        speeds[c], moved[c] = _USUAL_SPEED * velocity, _USUAL_SPEED * velocity * stepping.dt
    try_elements(stepping, at_rest(stepping, given), Channels(x, speeds, moved, held), used, forces, tangents)
    return floats[5]
