"""The compiled element of an oil damper, solved exactly through a step in which the velocity varies linearly.

With φ the force over the size, compliance × φ̇ + flow(φ) = ẋ. The flow is straight on each side of the relief velocity,
so there φ is a straight line plus one exponential. It is continuous, so where φ crosses adds nothing to a derivative.
"""

import math

from ops_dampers.compiled import inlined, inner, kernel
from ops_dampers.engines.native.lanes import Lanes, every, expm1, lane, where, with_lane

_MOST_BRANCHES = 6


@inlined
def _along(start: float, steady: float, drift: float, relaxation: float, time: float) -> float:
    return start + drift * time + (start - steady) * math.expm1(-time / relaxation)


@kernel
def _reaching(
    start: float, steady: float, drift: float, relaxation: float, goal: float, low: float, high: float
) -> float:
    """The time at which φ is `goal`, between two times from which to which it only rises or only falls."""
    rises, time = _along(start, steady, drift, relaxation, high) > goal, high
    for _ in range(60):
        decayed = math.expm1(-time / relaxation)
        excess = start + drift * time + (start - steady) * decayed - goal
        if (excess > 0.0) == rises:
            high = time
        else:
            low = time
        better = time - excess / (drift - (start - steady) * (1.0 + decayed) / relaxation)
        if abs(better - time) <= 1e-9 * time:
            return min(max(better, low), high)
        time = better if low < better < high else (low + high) / 2
    return time


@kernel
def _leaving(
    start: float, steady: float, drift: float, relaxation: float, least: float, most: float, span: float
) -> tuple[float, float]:
    """When φ first leaves the range from `least` to `most`, and the side, −1 or 1; or `span`, and 0. It turns once."""
    decay = drift * relaxation / (start - steady) if start != steady else 0.0
    turn = min(-relaxation * math.log(decay), span) if 0.0 < decay < 1.0 else span
    low = 0.0
    for high in (turn, span):
        reached = _along(start, steady, drift, relaxation, high) if high > low else start
        if reached > most or reached < least:
            goal, side = (most, 1.0) if reached > most else (least, -1.0)
            return _reaching(start, steady, drift, relaxation, goal, low, high), side
        low = high
    return span, 0.0


@kernel
def relief(
    state: float, moved: float, velocity: float, dt: float, limit: float, compliance: float, ratio: float
) -> tuple[float, float, float, float, float]:
    """As the laws in `materials`. `limit` is the relief velocity, and `ratio` the slope after it."""
    acceleration, time = 2.0 * (moved - velocity * dt) / dt**2, 0.0
    branch = 0.0 if abs(state) <= limit else math.copysign(1.0, state)
    by_state, by_velocity, by_acceleration, by_compliance = 1.0, 0.0, 0.0, 0.0
    for count in range(_MOST_BRANCHES):
        slope = 1.0 if branch == 0.0 else ratio
        relaxation, drift = compliance * slope, acceleration * slope
        steady = (velocity + acceleration * time) * slope + branch * limit * (1.0 - slope) - relaxation * drift
        least = -math.inf if branch < 0.0 else limit if branch > 0.0 else -limit
        most = math.inf if branch > 0.0 else -limit if branch < 0.0 else limit
        span, side = dt - time, 0.0
        if count < _MOST_BRANCHES - 1:
            span, side = _leaving(state, steady, drift, relaxation, least, most, span)
        gone = -math.expm1(-span / relaxation)
        left = 1.0 - gone
        by_state *= left
        by_velocity = left * by_velocity + slope * gone
        by_acceleration = left * by_acceleration + slope * (time * gone + span - relaxation * gone)
        by_compliance = left * by_compliance + slope * ((state - steady) * left * span / relaxation**2 - drift * gone)
        if side == 0.0:
            state += drift * span - (state - steady) * gone
            break
        state, branch, time = most if side > 0.0 else least, branch + side, time + span
    return state, by_acceleration * 2.0 / dt**2, by_state, by_velocity - by_acceleration * 2.0 / dt, by_compliance


@inner
def relief_in_lanes(
    state: Lanes, moved: Lanes, velocity: Lanes, dt: Lanes, constants: tuple[Lanes, Lanes, Lanes], used: int
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """The same in the first lanes that are `used`. Those that may leave their branch are taken one at a time."""
    limit, compliance, ratio = constants
    branch = where(abs(state) <= limit, 0.0, math.copysign(1.0, state))
    slope = where(branch == 0.0, 1.0, ratio)
    relaxation, drift = compliance * slope, (moved - velocity * dt) * (2.0 / (dt * dt)) * slope
    lag, spans = velocity * slope + branch * limit * (1.0 - slope) - relaxation * drift - state, dt / relaxation
    gone = -expm1(-spans)
    reached, by_state = state + drift * dt + lag * gone, 1.0 - gone
    by_moved = slope * (dt - relaxation * gone) * (2.0 / (dt * dt))
    by_velocity, by_compliance = (
        slope * gone - by_moved * dt,
        -slope * (lag * by_state * spans / relaxation + drift * gone),
    )

    # φ lies between its ends, unless it turns; and then no further out than its exponential alone would take it.
    turns = (drift + lag / relaxation) * (drift + lag * by_state / relaxation) < 0.0
    furthest = where(turns, state + lag * gone, state)
    low, high = min(reached, furthest), max(reached, furthest)
    stays = where(branch == 0.0, limit - max(high, -low), where(branch > 0.0, low, -high) - limit) >= 0.0
    for k in range(0 if every(stays) else used):
        if lane(where(stays, 0.0, 1.0), k):
            own = lane(limit, k), lane(compliance, k), lane(ratio, k)
            found = relief(
                lane(state, k), lane(moved, k), lane(velocity, k), lane(0.0 * state + dt, k), own[0], own[1], own[2]
            )
            reached, by_moved = with_lane(reached, found[0], k), with_lane(by_moved, found[1], k)
            by_state, by_velocity = with_lane(by_state, found[2], k), with_lane(by_velocity, found[3], k)
            by_compliance = with_lane(by_compliance, found[4], k)
    return reached, by_moved, by_state, by_velocity, by_compliance
