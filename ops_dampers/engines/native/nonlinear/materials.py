"""Compiled laws of local elements, each with one state variable.

Each takes the state at the start of a step and the step's movement. It returns the new state, then its
derivatives by the movement, the old state, the old velocity and the compliance.
"""

import math

from ops_dampers.compiled import inlined, kernel
from ops_dampers.devices.laws.base import BILINEAR, BOUC_WEN, RELIEF
from ops_dampers.engines.native.nonlinear.relief import relief

Step = tuple[float, float, float, float, float]


@kernel
def _root(linear: float, factor: float, power: float, target: float, guess: float) -> tuple[float, float]:
    """The y with linear × y + factor × y^power = target, for power ≥ 1; and y^power. It is convex, so Newton works."""
    if power == 1.0:
        y = target / (linear + factor)
        return y, y
    if target <= 1e-150:
        return 0.0, 0.0
    y = guess if guess > 0.0 else target / linear
    raised = 0.0
    for _ in range(100):
        y = min(y, target / linear)
        raised = y**power
        if factor * raised > 2.0 * target:
            raised = target / factor
            y = raised ** (1.0 / power)
        step = (target - linear * y - factor * raised) / (linear * y + power * factor * raised)
        y *= 1.0 + step
        if abs(step) < 1e-5:
            # The last step is taken to second order, which saves a power.
            bend = 0.5 * power * (power - 1.0) * step * step
            second = -factor * raised * bend / (linear * y + power * factor * raised)
            return y * (1.0 + second), raised * (1.0 + power * (step + second) + bend)
    return y, raised


@inlined
def bilinear(state: float, moved: float, limit: float) -> tuple[float, float]:
    """The elastic part of the movement, and 1 unless it slips."""
    trial = state + moved
    return min(max(trial, -limit), limit), 1.0 if abs(trial) <= limit else 0.0


@kernel
def bouc_wen(state: float, moved: float, limit: float, sharpness: float) -> Step:
    """ż = ẋ (1 − |z / limit|^sharpness) while loading and ẋ otherwise, by backward Euler as in OpenSees."""
    trial = state + moved
    if trial * moved <= 0.0:
        return trial, 1.0, 1.0, 0.0, 0.0
    share, raised = _root(limit, abs(moved), sharpness, abs(trial), min(abs(trial) / limit, 1.0))
    by_state = 1.0 / (1.0 + abs(moved) * sharpness * raised / max(share * limit, 1e-300))
    return math.copysign(share * limit, trial), (1.0 - raised) * by_state, by_state, 0.0, 0.0


@kernel
def viscous(
    state: float, moved: float, velocity: float, dt: float, exponent: float, compliance: float, substeps: int
) -> Step:
    """compliance × φ̇ + sgn(φ) |φ|^(1 / exponent) = ẋ, where φ is force over size.

    The trapezoidal rule takes `substeps` along a velocity that varies linearly, as in OpenSees' ViscousDamper.
    """
    half, inverse = 0.5 * dt / substeps, 1.0 / exponent
    flow = state if exponent == 1.0 else math.copysign(abs(state) ** inverse, state)
    slope = 1.0 if exponent == 1.0 else inverse * flow / state if state != 0.0 else 0.0 if exponent < 1 else 1e30
    by_moved, by_state, by_velocity, by_compliance = 0.0, 1.0, 0.0, 0.0
    for k in range(substeps):
        middle = (k + 0.5) / substeps
        of_moved, of_velocity = 2.0 * middle / substeps, 2.0 * half * (1.0 - 2.0 * middle)
        target = compliance * state - half * flow + of_moved * moved + of_velocity * velocity
        carried, before = compliance - half * slope, state
        if exponent <= 1.0:
            state, flow = _root(compliance, half, inverse, abs(target), abs(state))
        else:
            flow, state = _root(half, compliance, exponent, abs(target), abs(flow))
        slope = 1.0 if exponent == 1.0 else inverse * flow / state if state != 0.0 else 0.0 if exponent < 1 else 1e30
        state, flow = math.copysign(state, target), math.copysign(flow, target)
        scale = 1.0 / (compliance + half * slope)
        by_moved = (carried * by_moved + of_moved) * scale
        by_state *= carried * scale
        by_velocity = (carried * by_velocity + of_velocity) * scale
        by_compliance = (carried * by_compliance + before - state) * scale
    return state, by_moved, by_state, by_velocity, by_compliance


@kernel
def advance(
    kind: int,
    state: float,
    moved: float,
    velocity: float,
    dt: float,
    first: float,
    second: float,
    third: float,
    substeps: int,
) -> Step:
    """`first`, `second` and `third` are the law's constants, in the order of its own arguments."""
    if kind == BILINEAR:
        state, elastic = bilinear(state, moved, first)
        return state, elastic, elastic, 0.0, 0.0
    if kind == BOUC_WEN:
        return bouc_wen(state, moved, first, second)
    if kind == RELIEF:
        return relief(state, moved, velocity, dt, first, second, third)
    return viscous(state, moved, velocity, dt, first, second, substeps)
