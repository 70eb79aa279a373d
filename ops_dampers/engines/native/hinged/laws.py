"""The compiled laws of hinges.

A hinge's inelastic deformation is a weighted sum of a few *terms*. Each term is a simple spring of unit stiffness,
with a strength each way. What it adds is its *departure*: the deformation less the spring's force.
"""

import math
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.compiled import inlined, kernel

PLASTIC, PEAK_ORIENTED, ELASTIC, ORIGIN_ORIENTED, SLIP = range(5)
"""A term unloads at its first stiffness, and reloads so too or towards its last peak; or it unloads the way it came,
or towards the origin, or at its first stiffness and is then slack. The last three pinch a loop."""

Departure = tuple[float, float, float, float, float, float]
"""The departure, then its derivatives by the deformation, the last departure, the last deformation, the peak on the
side of the force, and the travel."""


class HingeLaw(NamedTuple):
    """One hinge's terms.

    `constants` has a row for each: its strengths forward and backward, and for a plastic term the rate at which they
    decay with its travel, which is the sum of its slips.
    """

    kinds: Indices
    shares: Array
    constants: Array


class Terms(NamedTuple):
    """The laws of all hinges, end to end. Those of hinge h are from `starts[h]` up to `starts[h + 1]`."""

    starts: Indices
    kinds: Indices
    shares: Array
    constants: Array

    @classmethod
    def of(cls, laws: list[HingeLaw]) -> "Terms":
        starts = np.cumsum([0, *(len(law.kinds) for law in laws)])
        return cls(starts, *(np.concatenate(parts) for parts in zip(*laws, strict=True)))

    def among(self, chosen: Mask) -> "Terms":
        """Those of some of the hinges."""
        counts = np.diff(self.starts)
        kept = np.repeat(chosen, counts)
        return Terms(np.append(0, np.cumsum(counts[chosen])), self.kinds[kept], self.shares[kept], self.constants[kept])


@inlined
def _plastic(x: float, departure: float, strength: float, decay: float, travel: float) -> Departure:
    """This and the next three are for a positive force."""
    if decay != 0.0:
        strength *= math.exp(-decay * travel)
    if x - departure <= strength:
        return departure, 0.0, 1.0, 0.0, 0.0, 0.0
    return x - strength, 1.0, 0.0, 0.0, 0.0, decay * strength


@inlined
def _peak_oriented(x: float, departure: float, strength: float, last: float, peak: float) -> Departure:
    """Clough's rule."""
    aim, force = max(peak, strength), x - departure
    if x >= aim and force > strength:
        return x - strength, 1.0, 0.0, 0.0, 0.0, 0.0
    start, held = max(last, departure), max(last - departure, 0.0)
    if x >= aim or x <= start or strength - held >= (aim - start) * (1.0 - 1e-12):
        return departure, 0.0, 1.0, 0.0, 0.0, 0.0
    slope, along = (strength - held) / (aim - start), (x - start) / (aim - start)
    by_peak = slope * along if peak > strength else 0.0
    reached = x - held - slope * (x - start)
    if held > 0.0:
        return reached, 1.0 - slope, 1.0 - along, (along - 1.0) * (1.0 - slope), by_peak, 0.0
    return reached, 1.0 - slope, slope * (1.0 - along), 0.0, by_peak, 0.0


@inlined
def _pinched(kind: int, x: float, strength: float, peak: float) -> Departure:
    if kind == ELASTIC or peak <= strength or x >= peak:
        if x <= strength:
            return 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        return x - strength, 1.0, 0.0, 0.0, 0.0, 0.0
    if kind == ORIGIN_ORIENTED:
        slope = strength / peak
        return (1.0 - slope) * x, 1.0 - slope, 0.0, 0.0, slope * x / peak, 0.0
    if x <= peak - strength:
        return x, 1.0, 0.0, 0.0, 0.0, 0.0
    return peak - strength, 0.0, 0.0, 0.0, 1.0, 0.0


@inlined
def side_of(kind: int, x: float, departure: float) -> int:
    """0 if a term's force at `x` is forward, and 1 if it is backward."""
    return int(x < departure) if kind <= PEAK_ORIENTED else int(x < 0.0)


@inlined
def depart(
    kind: int,
    side: int,
    strength: float,
    decay: float,
    x: float,
    last: float,
    departure: float,
    peak: float,
    travel: float,
) -> Departure:
    """One term at the deformation `x`. `strength` and `peak` are those on its `side`, and the peak has its sign."""
    sign = 1.0 - 2.0 * side
    if kind == PLASTIC:
        found = _plastic(sign * x, sign * departure, strength, decay, travel)
    elif kind == PEAK_ORIENTED:
        found = _peak_oriented(sign * x, sign * departure, strength, sign * last, sign * peak)
    else:
        found = _pinched(kind, sign * x, strength, sign * peak)
    return sign * found[0], found[1], found[2], found[3], found[4], sign * found[5]


@kernel
def departures(kinds: Indices, constants: Array, path: Array, starts: Mask) -> Array:
    """Shape (terms, steps): each term's along a `path` of deformations. It is new again wherever `starts` says."""
    found = np.zeros((len(kinds), len(path)))
    for term, kind in enumerate(kinds):
        forward, backward, decay = constants[term]
        last = departure = high = low = travel = 0.0
        for step, x in enumerate(path):
            if starts[step]:
                last = departure = high = low = travel = 0.0
            side = side_of(kind, x, departure)
            strength, peak = (backward, low) if side else (forward, high)
            reached = depart(kind, side, strength, decay, x, last, departure, peak, travel)[0]
            travel += abs(reached - departure)
            last, departure, high, low = x, reached, max(high, x), min(low, x)
            found[term, step] = departure
    return found
