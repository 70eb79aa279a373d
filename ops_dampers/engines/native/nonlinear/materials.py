"""Compiled laws of local elements, each with one state variable. Most take floats or lanes alike.

Each takes the state at the start of a step and the step's movement. It returns the new state, then its
derivatives by the movement, the old state, the old velocity and the compliance.
"""

import math
from typing import NamedTuple

from ops_dampers.arrays import Array
from ops_dampers.compiled import inner
from ops_dampers.devices.laws.base import BILINEAR, BOUC_WEN, RELIEF
from ops_dampers.engines.native.lanes import Lanes, every, lane, log2, where, with_lane
from ops_dampers.engines.native.nonlinear.power_root import shares
from ops_dampers.engines.native.nonlinear.relief import relief

Step = tuple[Lanes, Lanes, Lanes, Lanes, Lanes]


class Stepping(NamedTuple):
    """What the laws share in an analysis. The tables are `root_table`'s, for the storeys and for the dashpots."""

    dt: float
    substeps: int
    storey_roots: Array
    dashpot_roots: Array


@inner
def bilinear(state: Lanes, moved: Lanes, limit: Lanes) -> Step:
    """The state is the elastic part of the movement."""
    trial = state + moved
    elastic = where(abs(trial) <= limit, 1.0, 0.0)
    return min(max(trial, -limit), limit), elastic, elastic, 0.0, 0.0


@inner
def bouc_wen(roots: Array, state: Lanes, moved: Lanes, limit: Lanes, sharpness: Lanes) -> Step:
    """ż = ẋ (1 − |z / limit|^sharpness) while loading and ẋ otherwise, by backward Euler as in OpenSees."""
    trial, per_limit = state + moved, 1.0 / limit
    kept, lost = shares(roots, (sharpness - 1.0) * log2(abs(trial) * per_limit) + log2(abs(moved) * per_limit))
    loading = trial * moved > 0.0
    by_state = where(loading, kept / (kept + sharpness * lost), 1.0)
    raised = where(loading, min(lost * trial / moved, 1.0), 0.0)
    return where(loading, kept * trial, trial), (1.0 - raised) * by_state, by_state, 0.0, 0.0


@inner
def viscous(
    stepping: Stepping, state: Lanes, flow: Lanes, moved: Lanes, velocity: Lanes, exponent: Lanes, compliance: Lanes
) -> tuple[Step, Lanes]:
    """compliance × φ̇ + flow = ẋ, where φ is force over size and flow = sgn(φ) |φ|^(1 / exponent). Then the new flow.

    The trapezoidal rule takes its substeps along a velocity that varies linearly, as in OpenSees' ViscousDamper.
    """
    dt, substeps, _, roots = stepping
    half, power, linear = 0.5 * dt / substeps, 1.0 / exponent, every(exponent == 1.0)
    per_compliance, per_half, per_substep = 1.0 / compliance, 1.0 / half, 1.0 / substeps
    offset = log2(half) - power * log2(compliance)
    carried = compliance - half * (1.0 if linear else where(state == 0.0, 0.0, power * flow / state))
    by_moved, by_state, by_velocity, by_compliance = 0.0, 1.0, 0.0, 0.0
    for k in range(substeps):
        middle = (k + 0.5) * per_substep
        of_moved, of_velocity = 2.0 * middle * per_substep, 2.0 * half * (1.0 - 2.0 * middle)
        before, target = state, compliance * state - half * flow + (of_moved * moved + of_velocity * velocity)
        if linear:
            scale = 1.0 / (compliance + half)
            state = flow = target * scale
            onward = carried
        else:
            stored, flowed = shares(roots, (power - 1.0) * log2(abs(target)) + offset)
            state, flow = stored * (target * per_compliance), flowed * (target * per_half)
            stiffening = power * flowed / stored
            scale, onward = per_compliance / (1.0 + stiffening), compliance * (1.0 - stiffening)
        by_moved = (carried * by_moved + of_moved) * scale
        by_state *= carried * scale
        by_velocity = (carried * by_velocity + of_velocity) * scale
        by_compliance = (carried * by_compliance + before - state) * scale
        carried = onward
    return (state, by_moved, by_state, by_velocity, by_compliance), flow


@inner
def _relief_by_lane(
    state: Lanes, moved: Lanes, velocity: Lanes, dt: float, limit: Lanes, compliance: Lanes, ratio: Lanes, used: int
) -> Step:
    reached = by_moved = by_state = by_velocity = by_compliance = 0.0 * state
    for k in range(used):
        own = relief(
            lane(state, k), lane(moved, k), lane(velocity, k), dt, lane(limit, k), lane(compliance, k), lane(ratio, k)
        )
        reached, by_moved = with_lane(reached, own[0], k), with_lane(by_moved, own[1], k)
        by_state, by_velocity = with_lane(by_state, own[2], k), with_lane(by_velocity, own[3], k)
        by_compliance = with_lane(by_compliance, own[4], k)
    return reached, by_moved, by_state, by_velocity, by_compliance


@inner
def advance_lanes(
    stepping: Stepping,
    kind: int,
    state: Lanes,
    flow: Lanes,
    moved: Lanes,
    velocity: Lanes,
    constants: tuple[Lanes, Lanes, Lanes],
    used: int,
) -> tuple[Step, Lanes]:
    """As `viscous`, for the first lanes that are `used`. The `constants` are in the order of the law's arguments."""
    first, second, third = constants
    if kind == BILINEAR:
        return bilinear(state, moved, first), flow
    if kind == BOUC_WEN:
        return bouc_wen(stepping.storey_roots, state, moved, first, second), flow
    if kind == RELIEF:
        return _relief_by_lane(state, moved, velocity, stepping.dt, first, second, third, used), flow
    return viscous(stepping, state, flow, moved, velocity, first, second)


@inner
def advance_damper(
    stepping: Stepping, kind: int, state: float, moved: float, velocity: float, constants: tuple[float, float, float]
) -> Step:
    """One damper's element alone, whose flow isn't kept."""
    first, second, third = constants
    if kind == BILINEAR:
        return bilinear(state, moved, first)
    if kind == RELIEF:
        return relief(state, moved, velocity, stepping.dt, first, second, third)
    flow = state if first == 1.0 else math.copysign(abs(state) ** (1.0 / first), state)
    return viscous(stepping, state, flow, moved, velocity, first, second)[0]
