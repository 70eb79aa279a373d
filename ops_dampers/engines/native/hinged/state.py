"""The state of a frame's hinges and dampers in a compiled analysis, and their forces at a trial deformation.

Channels count their deformations and forces from the state under gravity.
"""

import math
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.compiled import kernel
from ops_dampers.engines.native.hinged.laws import ELASTIC, PLASTIC, Terms, depart, side_of
from ops_dampers.engines.native.nonlinear.elements import Elements
from ops_dampers.engines.native.nonlinear.materials import Stepping, advance_damper


class HingeState(NamedTuple):
    """All hinges at the end of a step.

    Attributes
    ----------
    at_rest
        Shape (2, hinges): the deformation and the inelastic deformation under gravity.
    peaks
        Shape (hinges, 2): the furthest deformations forward and backward.
    elastic
        Shape (hinges, 2): the channel's deformations between which nothing but its deformation changes.
    departures, travels
        By term.
    """

    at_rest: Array
    peaks: Array
    elastic: Array
    departures: Array
    travels: Array


@kernel
def under_gravity(terms: Terms, deformations: Array) -> HingeState:
    count, total = len(deformations), len(terms.kinds)
    at_rest = np.vstack((deformations, np.zeros(count)))
    state = HingeState(at_rest, np.zeros((count, 2)), np.zeros((count, 2)), np.zeros(total), np.zeros(total))
    state.elastic[:, 0] = np.inf
    commit_hinges(terms, state, -deformations, np.zeros(count))
    for hinge in range(count):
        own = slice(terms.starts[hinge], terms.starts[hinge + 1])
        at_rest[1, hinge] = (terms.shares[own] * state.departures[own]).sum()
    return state


@kernel
def try_hinges(
    terms: Terms, state: HingeState, last: Array, last_forces: Array, x: Array, forces: Array, tangents: Array
) -> None:
    """Set the hinges' `forces` and `tangents` at `x`, which they reach from `last`."""
    starts, kinds, shares, constants = terms
    at_rest, peaks, elastic, departures, travels = state
    for hinge in range(len(peaks)):
        if elastic[hinge, 0] <= x[hinge] <= elastic[hinge, 1]:
            forces[hinge], tangents[hinge] = last_forces[hinge], 0.0
            continue
        now, before = at_rest[0, hinge] + x[hinge], at_rest[0, hinge] + last[hinge]
        force, tangent = at_rest[1, hinge], 0.0
        for term in range(np.uint64(starts[hinge]), np.uint64(starts[hinge + 1])):
            kind, departure = kinds[term], departures[term]
            side = side_of(kind, now, departure)
            strength, decay, peak = constants[term, side], constants[term, 2], peaks[hinge, side]
            found = depart(kind, side, strength, decay, now, before, departure, peak, travels[term])
            force -= shares[term] * found[0]
            tangent -= shares[term] * found[1]
        forces[hinge], tangents[hinge] = force, tangent


@kernel
def commit_hinges(terms: Terms, state: HingeState, last: Array, x: Array) -> None:
    """Move the state from `last` to `x`."""
    starts, kinds, _, constants = terms
    at_rest, peaks, elastic, departures, travels = state
    for hinge in range(len(peaks)):
        if elastic[hinge, 0] <= x[hinge] <= elastic[hinge, 1]:
            continue
        now, before = at_rest[0, hinge] + x[hinge], at_rest[0, hinge] + last[hinge]
        high, low, least, most = max(peaks[hinge, 0], now), min(peaks[hinge, 1], now), -np.inf, np.inf
        for term in range(np.uint64(starts[hinge]), np.uint64(starts[hinge + 1])):
            kind, departure = kinds[term], departures[term]
            side = side_of(kind, now, departure)
            forward, backward, decay = constants[term, 0], constants[term, 1], constants[term, 2]
            strength, peak = constants[term, side], peaks[hinge, side]
            departures[term] = depart(kind, side, strength, decay, now, before, departure, peak, travels[term])[0]
            travels[term] += abs(departures[term] - departure)
            if kind == PLASTIC:
                left = math.exp(-decay * travels[term]) if decay != 0.0 else 1.0
                least, most = (
                    max(least, departures[term] - left * backward),
                    min(most, departures[term] + left * forward),
                )
            elif (-backward <= now <= forward) if kind == ELASTIC else (-backward <= low and high <= forward):
                least, most = max(least, -backward), min(most, forward)
            else:
                least = np.inf
        peaks[hinge, 0], peaks[hinge, 1] = high, low
        elastic[hinge, 0], elastic[hinge, 1] = least - at_rest[0, hinge], most - at_rest[0, hinge]


@kernel
def try_dampers(
    dampers: Elements,
    stepping: Stepping,
    states: Array,
    last: Array,
    speeds: Array,
    x: Array,
    reached: Array,
    forces: Array,
    tangents: Array,
) -> None:
    """Set the dampers' `forces` and `tangents` at `x`, and the states that their elements have `reached`."""
    channels, _, kinds, sizes, direct, hysteretic, first, second, _, third = dampers
    for channel in channels:
        forces[channel] = tangents[channel] = 0.0
    for e, channel in enumerate(channels):
        moved = x[channel] - last[channel]
        reached[e], slope, _, _, _ = advance_damper(
            stepping, kinds[e], states[e], moved, speeds[channel], (first[e], second[e], third[e])
        )
        forces[channel] += sizes[e] * (direct[e] * x[channel] + hysteretic[e] * reached[e])
        tangents[channel] += sizes[e] * (direct[e] + hysteretic[e] * slope)
