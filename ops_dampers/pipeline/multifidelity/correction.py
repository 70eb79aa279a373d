"""What turns the native engine's peaks into an estimate of OpenSees', learnt from the designs that both have run.

    log(estimate + floor) = power × log(native + floor) + offset + slopes · (place − the anchor's place)

The offset makes it exact at the anchor, the last design run. The slopes are a secant fit to the earlier ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity

_NOISE = 5e-3
"""The change of place below which a difference between two designs says little about a slope."""


class _Fit(NamedTuple):
    """The gap between the engines at one design, and its slopes."""

    place: Array
    offsets: Array
    slopes: Array


class Correction:
    """A correction turns the native engine's peaks into estimates of OpenSees'.

    `floors` keep a response of zero finite. Where a drift stands in for a quantity, `powers` has its exponent.
    """

    def __init__(self, floors: Peaks, powers: dict[Quantity, float], scale: float) -> None:
        self._floors, self._powers, self.scale = floors, powers, scale
        self._points: dict[int, dict[bytes, tuple[Array, Peaks]]] = {}
        self._fits: dict[tuple[int, Quantity], _Fit] = {}
        self.margin = 0.0
        """Raises every estimate, so that a search that keeps landing just outside the limits lands inside."""

    def place(self, sizes: Array) -> Array:
        """Responses are nearer to linear in this than in the sizes."""
        return np.log(sizes + self.scale)

    def _own(self, name: Quantity, values: Array, floors: Array) -> Array:
        return values + (1e-300 if name in self._powers else floors)

    def observe(self, sizes: Array, scenarios: Sequence[int], native: Peaks, true: Peaks) -> None:
        """Rows of `native` and `true` are those of `scenarios`. The design becomes their anchor."""
        for row, scenario in enumerate(scenarios):
            gaps = {
                name: np.log(true[name][row] + floors)
                - self._powers.get(name, 1.0) * np.log(self._own(name, native[name][row], floors))
                for name, floors in self._floors.items()
            }
            if not all(np.isfinite(gap).all() for gap in gaps.values()):
                continue
            points = self._points.setdefault(scenario, {})
            points[sizes.tobytes()] = self.place(sizes), gaps
            steps = np.array([place for place, _ in points.values()]) - self.place(sizes)
            # A far design says little too, since the gap isn't linear.
            doubt = _NOISE**2 + (0.5 * np.square(steps).sum(axis=1) / np.sqrt(len(sizes))) ** 2
            spread = np.linalg.solve(steps @ steps.T + np.diag(doubt), steps)
            for name, gap in gaps.items():
                changes = np.array([others[name] for _, others in points.values()]) - gap
                self._fits[scenario, name] = _Fit(self.place(sizes), gap, changes.T @ spread)

    def _gap(self, scenario: int, name: Quantity, sizes: Array) -> tuple[Array, Array]:
        """A scenario that OpenSees hasn't run takes the mean of those that it has."""
        if not self._points:  # the native engine failed where OpenSees did not
            return np.zeros(len(self._floors[name])), np.zeros((len(self._floors[name]), len(sizes)))
        fits = [self._fits[each, name] for each in ([scenario] if scenario in self._points else self._points)]
        gaps = [fit.offsets + fit.slopes @ (self.place(sizes) - fit.place) for fit in fits]
        return np.mean(gaps, axis=0), np.mean([fit.slopes for fit in fits], axis=0)

    def apply(
        self, name: Quantity, scenarios: Sequence[int], sizes: Array, values: Array
    ) -> tuple[Array, Array, Array]:
        """For native `values` (scenarios, channels, peaks): the estimates, and their derivatives by value and size."""
        gaps, slopes = map(np.array, zip(*(self._gap(each, name, sizes) for each in scenarios), strict=True))
        floors, power = self._floors[name][:, None], self._powers.get(name, 1.0)
        own = self._own(name, values, floors)
        raised = np.exp(power * np.log(own) + gaps[..., None]) * (1 + self.margin)
        return raised - floors, power * raised / own, raised[..., None] * (slopes / (sizes + self.scale))[:, :, None]
