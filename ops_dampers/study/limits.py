"""Limits on responses, and the peaks that are held against them."""

from collections.abc import Mapping, Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity

Peaks = dict[Quantity, Array]
"""By quantity, arrays whose last axis is its channels: drifts, say, or locations."""


class Allowed(Peaks):
    """The limit on each channel; infinite where there is none."""

    def ratios(self, peaks: Peaks) -> Array:
        """Peaks over limits, with the limited channels of all the quantities along the last axis."""
        return np.concatenate([(peaks[name] / limits)[..., np.isfinite(limits)] for name, limits in self.items()], -1)

    def labels(self, channels: Mapping[Quantity, Sequence[str]]) -> list[str]:
        """For `ratios`. A drift goes by its name alone."""
        return [
            channel if name == "drift" else f"{name.replace('_', ' ')} {channel}".strip()
            for name, limits in self.items()
            for channel, limit in zip(channels[name], limits, strict=True)
            if np.isfinite(limit)
        ]

    def tightened(self, more: Peaks) -> "Allowed":
        merged = {name: np.minimum(limits, self.get(name, np.inf)) for name, limits in more.items()}
        return Allowed({**self, **merged})
