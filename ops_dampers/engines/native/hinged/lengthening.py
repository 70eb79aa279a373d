"""Members that lengthen as they bend, as cracked concrete does. That moves a diagonal damper's ends, and the floors.

A member's inelastic elongation is a weighted sum of its hinges' `bending_measures` at the step before.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import kernel
from ops_dampers.engines.hinged_model import bending_measures

_RATE_WEIGHT = 4.0
"""Of a step's change beside the value itself, since a damper feels the rate."""
_DOUBT = 1e-3
"""How strongly a fit holds to the weights that were known, as a share of the sum of squares."""


class Lengthening(NamedTuple):
    """By hinge: the channel of its member's elongation, or −1; and the four weights on its measures."""

    channels: Indices
    weights: Array

    def refitted(self, earthquakes: Sequence[Array]) -> "Lengthening":
        """Each earthquake has the inelastic deformations in OpenSees, of shape (steps, hinges and elongations)."""
        weights = self.weights.copy()
        for channel in np.unique(self.channels[self.channels >= 0]):
            own = self.channels == channel
            tables = [
                np.column_stack([*map(bending_measures, each[:, np.flatnonzero(own)].T), each[:, channel]])
                for each in earthquakes
            ]
            rows = np.vstack(
                [part for each in tables for part in (each - each[0], _RATE_WEIGHT * np.diff(each, axis=0))]
            )
            measures, known = rows[:, :-1], weights[own].ravel()
            products = measures.T @ measures
            products += (_DOUBT * np.trace(products) / len(known) + 1e-300) * np.eye(len(known))
            weights[own] += np.linalg.solve(products, (rows[:, -1] - measures @ known) @ measures).reshape(-1, 4)
        return self._replace(weights=weights)


@kernel
def lengthen(lengthening: Lengthening, at_rest: Array, forces: Array, extremes: Array, wanted: Array) -> None:
    """Set the forces `wanted` of the elongations' channels, from the hinges' last `forces`.

    `at_rest` are the hinges' inelastic deformations under gravity, and `extremes` (hinges, 2) those since.
    """
    channels, weights = lengthening
    for channel in channels:
        if channel >= 0:
            wanted[channel] = 0.0
    for hinge, channel in enumerate(channels):
        if channel >= 0:
            start, bent = at_rest[hinge], at_rest[hinge] - forces[hinge]
            high = extremes[hinge, 0] = max(extremes[hinge, 0], bent, start)
            low = extremes[hinge, 1] = min(extremes[hinge, 1], bent, start)
            forward, backward = max(start, 0.0), min(start, 0.0)
            wanted[channel] -= weights[hinge, 0] * (max(bent, 0.0) - forward) + weights[hinge, 2] * (high - forward)
            wanted[channel] -= weights[hinge, 1] * (min(bent, 0.0) - backward) + weights[hinge, 3] * (low - backward)


@kernel
def lengthen_lanes(
    lengthening: Lengthening,
    at_rest: Array,
    forces: Array,
    extremes: Array,
    by_forces: Array,
    by_extremes: Array,
    carried: Array,
) -> None:
    """The derivative of `lengthen`, into `carried`."""
    channels, weights = lengthening
    for channel in channels:
        if channel >= 0:
            for w in range(carried.shape[1]):
                carried[channel, w] = 0.0
    for hinge, channel in enumerate(channels):
        if channel >= 0:
            bent = at_rest[hinge] - forces[hinge]
            side = int(bent < 0.0)
            is_extreme = abs(bent) > abs(extremes[hinge, side])
            if is_extreme:
                extremes[hinge, side] = bent
            for w in range(carried.shape[1]):
                if is_extreme:
                    by_extremes[hinge, side, w] = -by_forces[hinge, w]
                carried[channel, w] += weights[hinge, side] * by_forces[hinge, w]
                carried[channel, w] -= (
                    weights[hinge, 2] * by_extremes[hinge, 0, w] + weights[hinge, 3] * by_extremes[hinge, 1, w]
                )
