"""The forces in members and supports, as both engines report them."""

from dataclasses import dataclass, field

import numpy as np

from ops_dampers.arrays import Array


@dataclass(frozen=True, eq=False)
class MemberChannels:
    """The first `limited` channels are the responses that have limits. The rest are tensions beside the dampers.

    Attributes
    ----------
    at_rest
        Each one's value under gravity.
    floors
        By limited channel: 0 if only its positive part counts, and else minus infinity.
    by_dampers
        A channel, a location and a weight for each damper whose force goes straight into a support.
    """

    at_rest: Array = field(default_factory=lambda: np.zeros(0))
    floors: Array = field(default_factory=lambda: np.zeros(0))
    by_dampers: tuple[tuple[int, int, float], ...] = ()

    @property
    def limited(self) -> int:
        return len(self.floors)

    def with_dampers(self, values: Array, forces: Array) -> Array:
        """`values` are the histories of the first channels, from the frame alone."""
        for channel, location, weight in self.by_dampers:
            if channel < values.shape[1]:
                values[:, channel] += weight * forces[:, location]
        return values

    def judged(self, values: Array) -> Array:
        """The histories whose peaks are held against the limits."""
        return np.maximum(values[:, : self.limited], self.floors)

    def extremes(self, values: Array) -> Array:
        """One row: the most compression in each of the other channels, and then the most tension."""
        tensions = values[:, self.limited :]
        return np.append(-tensions.min(axis=0), tensions.max(axis=0)).clip(0)[None]
