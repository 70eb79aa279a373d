"""Limits on responses, and the peaks that are held against them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import cast

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.engines.base import Quantity
from ops_dampers.errors import InputError, blame
from ops_dampers.schema import spread
from ops_dampers.study.options import Limits, share

Peaks = dict[Quantity, Array]
"""By quantity, arrays whose last axis is its channels: drifts, say, or locations."""
Channels = Mapping[Quantity, Sequence[str]]

_CHANNELS = {"energy": "parts", "base_shear": "axes", "force": "locations", "stroke": "locations"}


def label(quantity: Quantity, channel: str) -> str:
    """A drift goes by its name alone."""
    return channel if quantity == "drift" else f"{quantity.replace('_', ' ')} {channel}"


@dataclass(frozen=True, eq=False)
class ResponseLimits:
    """The limits on every response, as numbers.

    `values` have shape (levels, channels), and are infinite where there is no limit. `levels` are by scenario.
    """

    values: Peaks
    levels: Indices

    @cached_property
    def limited(self) -> dict[Quantity, Mask]:
        return {name: values.min(axis=0) < np.inf for name, values in self.values.items()}

    def of(self, quantity: Quantity, scenarios: Sequence[int] | None = None) -> Array:
        """Shape (scenarios, channels)."""
        return self.values[quantity][self.levels if scenarios is None else self.levels[list(scenarios)]]

    def ratios(self, peaks: Peaks, scenarios: Sequence[int] | None = None) -> Array:
        """Shape (scenarios, the limited channels of all the quantities). A failed analysis gives infinity."""
        parts = [np.zeros((len(self.levels if scenarios is None else scenarios), 0))]
        for name, limited in self.limited.items():
            with np.errstate(invalid="ignore"):
                parts.append(
                    np.nan_to_num(peaks[name] / self.of(name, scenarios), nan=np.inf, posinf=np.inf)[:, limited]
                )
        return np.hstack(parts)

    def labels(self, channels: Channels) -> list[str]:
        """Of the columns of `ratios`."""
        return [
            label(name, channels[name][k]) for name, kept in self.limited.items() for k in np.flatnonzero(kept).tolist()
        ]

    def tightened(self, more: Peaks) -> "ResponseLimits":
        """`more` hold at every level."""
        none = np.full((self.levels.max() + 1, 1), np.inf)
        merged = {name: np.minimum(limits, self.values.get(name, none)) for name, limits in more.items()}
        return replace(self, values={**self.values, **merged})


def resolve(limits: Limits, channels: Channels, heights: Array, bare: Callable[[Quantity], float]) -> Peaks:
    """One level's limits as numbers. `bare` gives the bare frame's worst of a quantity."""
    found: Peaks = {}
    for key in (field.name for field in fields(limits) if getattr(limits, field.name) is not None):
        quantity, value = cast(Quantity, key.removesuffix("_ratio")), getattr(limits, key)
        names = channels[quantity]
        with blame(key):
            if not names:
                raise InputError("needs yielding storeys or members, or a script's structure.parts; add them")
            if isinstance(value, str):
                if not 0 < (worst := bare(quantity)) < np.inf:
                    why = "its analysis fails" if worst else "that is zero"
                    raise InputError(f"is a share of the bare frame's response, but {why}; give a number")
                found[quantity] = np.full(len(names), share(value) * worst)
                continue
            found[quantity] = spread(
                value, names, "", _CHANNELS.get(key, "drifts"), None if quantity == "drift" else np.inf
            )
            if key == "drift_ratio":
                found[quantity] *= _heights(found[quantity], heights)
    return found


def _heights(ratios: Array, heights: Array) -> Array:
    if ratios.max() > 0.2:
        raise InputError(f"is {ratios.max():g}, but is a fraction; write 1% as 0.01")
    for index in np.flatnonzero(np.isnan(heights)):
        raise InputError(
            f"needs a height for each drift: structure.height in a shear building, or drifts[{index}].height where "
            "its nodes don't differ in level; add it, or use limits.drift"
        )
    return heights
