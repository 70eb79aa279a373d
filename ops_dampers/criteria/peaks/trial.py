"""One design under some scenarios: its largest peaks, and their derivatives."""

from collections.abc import Collection, Sequence

import numpy as np

from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Quantity, Samples
from ops_dampers.engines.native.signals import largest_peaks
from ops_dampers.errors import RunFailure


class Trial:
    """A trial is one design that a search has analysed under its active scenarios.

    It holds `count` peaks of each channel. `failed` is whether any of its analyses did.
    """

    def __init__(
        self, analyser: PeakAnalyser, sizes: Array, scenarios: Sequence[int], names: Collection[Quantity], count: int
    ) -> None:
        self._analyser, self.sizes, self._count = analyser, sizes.copy(), count
        self._factors = [analyser.scenarios[index].factors for index in scenarios]
        self.responses = analyser.respond(sizes, scenarios)
        self._found: dict[Quantity, list[list[tuple[Indices, Array]]]] = {}
        self._derivatives: dict[Quantity, Array] = {}
        self.values: dict[Quantity, Array] = {}
        """Shapes (scenarios, channels, peaks)."""
        self.failed = False
        try:
            for name in names:
                found = [[largest_peaks(each.history(name), count) for each in group] for group in self.responses]
                self._found[name] = found
                self.values[name] = np.array(
                    [sum(np.abs(values) for _, values in group) / len(group) for group in found]
                )
        except RunFailure:
            self.failed = True

    def derivatives(self, wanted: dict[Quantity, Array]) -> dict[Quantity, Array]:
        """Of `values`, by size; zero for those that `wanted`, of the same shapes, leaves out."""
        names = [name for name in wanted if name not in self._derivatives]
        samples, places = [], []
        for row, group in enumerate(self.responses):
            for member, response in enumerate(group):
                for name in names:
                    steps, values = self._found[name][row][member]
                    chosen = np.nonzero(wanted[name][row] & ((values != 0) | (np.arange(self._count) == 0)))
                    samples.append(Samples(response, name, steps[chosen], chosen[0]))
                    places.append((name, row, chosen, np.sign(values[chosen]) / len(group)))
        self._derivatives |= {name: np.zeros((*self.values[name].shape, len(self.sizes))) for name in names}
        found = self._analyser.engine.differentiate(samples) if samples else []
        for (name, row, chosen, signs), derivatives in zip(places, found, strict=True):
            self._derivatives[name][row][chosen] += signs[:, None] * derivatives * self._factors[row]
        return self._derivatives
