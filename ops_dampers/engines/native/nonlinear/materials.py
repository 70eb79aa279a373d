"""Compiled laws of local elements, each with one state variable. Most take floats or lanes alike.

Each takes the state at the start of a step and the step's movement. It returns the new state, then its
derivatives by the movement, the old state, the old velocity and the compliance.
"""

import math
from typing import NamedTuple

from ops_dampers.arrays import Array
from ops_dampers.compiled import inner
from ops_dampers.devices.laws.base import BILINEAR, RELIEF
from ops_dampers.engines.native.lanes import Lanes, every, log2, where
from ops_dampers.engines.native.nonlinear.power_root import shares
from ops_dampers.engines.native.nonlinear.relief import relief

Step = tuple[Lanes, Lanes, Lanes, Lanes, Lanes]
Dashpot = tuple[Lanes, Lanes, Lanes, Lanes]
"""The power of its flow, its compliance, the inverse of that, and the part of z in `power_root` that is constant."""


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
def bouc_wen(stepping: Stepping, state: Lanes, moved: Lanes, limit: Lanes, sharpness: Lanes) -> Step:
    """ż = ẋ (1 − |z / limit|^sharpness) while loading and ẋ otherwise, by backward Euler as in OpenSees."""
    trial, per_limit = state + moved, 1.0 / limit
    z = (sharpness - 1.0) * log2(abs(trial) * per_limit) + log2(abs(moved) * per_limit)
    kept, lost = shares(stepping.storey_roots, z)
    loading = trial * moved > 0.0
    by_state = where(loading, kept / (kept + sharpness * lost), 1.0)
    raised = where(loading, min(lost * trial / moved, 1.0), 0.0)
    return where(loading, kept * trial, trial), (1.0 - raised) * by_state, by_state, 0.0, 0.0


@inner
def dashpot_constants(stepping: Stepping, exponent: Lanes, compliance: Lanes) -> Dashpot:
    power = 1.0 / exponent
    return power, compliance, 1.0 / compliance, log2(_half(stepping)) - power * log2(compliance)


@inner
def _half(stepping: Stepping) -> float:
    return 0.5 * stepping.dt / stepping.substeps


@inner
def substep_weights(stepping: Stepping, substep: int) -> tuple[float, float]:
    """The movement in a substep, by the step's and by the velocity at its start. The velocity varies linearly."""
    middle = (substep + 0.5) / stepping.substeps
    return 2.0 * middle / stepping.substeps, 2.0 * _half(stepping) * (1.0 - 2.0 * middle)


@inner
def dashpot_substep(
    stepping: Stepping, dashpot: Dashpot, state: Lanes, flow: Lanes, moved: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """By the trapezoidal rule: the new state and flow, and the state's derivative by `moved`.

    Last comes what is carried on: the derivative of the next substep's known side by that state.
    """
    (power, compliance, per_compliance, offset), half = dashpot, _half(stepping)
    known = compliance * state - half * flow + moved
    if every(power == 1.0):
        slope = 1.0 / (compliance + half)
        return slope * known, slope * known, slope, compliance - half
    stored, flowed = shares(stepping.dashpot_roots, (power - 1.0) * log2(abs(known)) + offset)
    stiffening = power * flowed / stored
    state, flow = stored * (known * per_compliance), flowed * (known * (1.0 / half))
    return state, flow, per_compliance / (1.0 + stiffening), compliance * (1.0 - stiffening)


@inner
def viscous(
    stepping: Stepping, state: Lanes, flow: Lanes, moved: Lanes, velocity: Lanes, exponent: Lanes, compliance: Lanes
) -> tuple[Step, Lanes]:
    """compliance × φ̇ + flow = ẋ, where φ is force over size and flow = sgn(φ) |φ|^(1 / exponent). Then the new flow.

    It takes its substeps along a velocity that varies linearly, as in OpenSees' ViscousDamper.
    """
    dashpot = dashpot_constants(stepping, exponent, compliance)
    stiffness = where(state == 0.0, where(exponent == 1.0, 1.0, 0.0), flow / (exponent * state))
    carried = compliance - _half(stepping) * stiffness
    by_moved, by_state, by_velocity, by_compliance = 0.0, 1.0, 0.0, 0.0
    for substep in range(stepping.substeps):
        (of_moved, of_velocity), before = substep_weights(stepping, substep), state
        state, flow, slope, onward = dashpot_substep(
            stepping, dashpot, state, flow, of_moved * moved + of_velocity * velocity
        )
        by_moved = (carried * by_moved + of_moved) * slope
        by_state *= carried * slope
        by_velocity = (carried * by_velocity + of_velocity) * slope
        by_compliance = (carried * by_compliance + before - state) * slope
        carried = onward
    return (state, by_moved, by_state, by_velocity, by_compliance), flow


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
