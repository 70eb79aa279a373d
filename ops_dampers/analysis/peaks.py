"""Peak responses of designs, by scenario."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ops_dampers.analysis.limits import Channels, Peaks
from ops_dampers.analysis.scenarios import Scenario
from ops_dampers.arrays import Array
from ops_dampers.engines.base import Engine, Quantity, Response
from ops_dampers.engines.native.signals import peak_sizes
from ops_dampers.engines.opensees.engine import OpenSeesRun
from ops_dampers.errors import RunFailure
from ops_dampers.motions.excitation import Excitation

Run = tuple[Array, Excitation]

_MOST_RUNS, _MOST_BYTES = 200, 3e8
"""OpenSees' latest responses are kept whole, up to these."""


@dataclass(frozen=True)
class PeakCheck:
    """OpenSees' `peaks` under `scenarios`, their `ratios` to the limits, and how far those are from the search's."""

    scenarios: list[int]
    peaks: Peaks
    ratios: Array
    difference: float

    @property
    def max_ratio(self) -> float:
        return float(self.ratios.max())

    @property
    def worst(self) -> int:
        """The row of that ratio."""
        return int(self.ratios.max(axis=1).argmax())


class PeakAnalyser:
    """It finds designs' peaks under a study's scenarios on one engine, and never repeats a costly analysis.

    The peaks of an analysis that fails are infinite, so it can't pass for a small response.
    """

    def __init__(
        self, engine: Engine, scenarios: Sequence[Scenario], channels: Channels, watched: Sequence[Quantity]
    ) -> None:
        self.engine, self.scenarios, self._channels, self._watched = engine, scenarios, channels, watched
        self.native = engine.name == "native"
        self._known: dict[tuple[bytes, Excitation], Peaks] = {}
        self._kept: dict[tuple[bytes, Excitation], tuple[Response, int]] = {}
        self._failures: dict[tuple[bytes, Excitation], str] = {}
        self._strategies: dict[tuple[bytes, Excitation], int] = {}

    def _runs(self, sizes: Array, scenarios: Iterable[int]) -> list[list[Run]]:
        chosen = [self.scenarios[index] for index in scenarios]
        return [[(sizes * each.factors, motion) for motion in each.motions] for each in chosen]

    def respond(self, sizes: Array, scenarios: Sequence[int]) -> list[list[Response]]:
        """For each scenario, the response to each of its motions."""
        groups = self._runs(sizes, scenarios)
        distinct = {(run[0].tobytes(), run[1]): run for group in groups for run in group}
        responses = dict(zip(distinct, self.engine.respond(list(distinct.values())), strict=True))
        for response in () if self.native else responses.values():
            self._keep(response, ())
        return [[responses[sizes.tobytes(), motion] for sizes, motion in group] for group in groups]

    def _keep(self, response: Response, quantities: Iterable[Quantity]) -> None:
        key = response.sizes.tobytes(), response.motion
        if isinstance(response, OpenSeesRun):
            self._strategies[key] = response.outcome.strategy
        try:
            names = quantities if self.native else self._channels
            found = {name: np.abs(response.history(name)).max(axis=0) for name in names}
            if not self.native:
                found |= self._keep_whole(response)
        except RunFailure as failure:
            self._failures[key] = str(failure)
            found = {name: np.full(len(channels), np.inf) for name, channels in self._channels.items()}
        self._known.setdefault(key, {}).update(found)

    def _keep_whole(self, response: Response) -> Peaks:
        """Returns how far its hinges went forward and backward, if they were recorded."""
        size, reaches = sum(response.history(name).nbytes for name in self._channels), Peaks()
        if (hinges := response.history("hinge_deformation")).size:
            size, reaches = size + 2 * hinges.nbytes, {"hinge_deformation": np.array([hinges.max(0), -hinges.min(0)])}
        self._kept[response.sizes.tobytes(), response.motion] = response, size
        while len(self._kept) > _MOST_RUNS or sum(own for _, own in self._kept.values()) > _MOST_BYTES + size:
            del self._kept[next(iter(self._kept))]
        return reaches

    def adopt(self, other: "PeakAnalyser") -> None:
        """Take over the analyses of another on the same engine, whose dampers may differ if they were all zero."""
        self._known |= other._known
        self._kept |= other._kept
        self._failures |= other._failures
        self._strategies |= other._strategies

    def response(self, sizes: Array, motion: Excitation) -> Response:
        kept = self._kept.get((sizes.tobytes(), motion))
        return kept[0] if kept else next(self.engine.respond([(sizes, motion)]))

    def by_motion(
        self, sizes: Array, scenarios: Sequence[int] | None = None, *, every: bool = False
    ) -> list[list[Peaks]]:
        """Of `every` quantity, or of those that the search watches; under `scenarios`, or all."""
        groups = self._runs(sizes, range(len(self.scenarios)) if scenarios is None else scenarios)
        names = list(self._channels if every else self._watched)
        keyed = {(run[0].tobytes(), run[1]): run for group in groups for run in group}
        if new := [run for key, run in keyed.items() if not {*names} <= self._known.get(key, {}).keys()]:
            for response in self.engine.respond(new):
                self._keep(response, names)
        return [
            [{name: self._known[run[0].tobytes(), run[1]][name] for name in names} for run in group] for group in groups
        ]

    def peaks(self, sizes: Array, scenarios: Sequence[int] | None = None, *, every: bool = False) -> Peaks:
        """Shapes (scenarios, channels)."""
        groups = self.by_motion(sizes, scenarios, every=every)
        return {
            name: np.array([sum(run[name] for run in group) / len(group) for group in groups]) for name in groups[0][0]
        }

    def survey(self, designs: Array, scenarios: Sequence[int]) -> Peaks:
        """Shapes (designs, scenarios, channels), of what a search watches. None of these analyses is remembered."""
        groups = [group for sizes in designs for group in self._runs(sizes, scenarios)]
        runs = [run for group in groups for run in group]
        found = {name: np.full((len(runs), len(self._channels[name])), np.inf) for name in self._watched}
        for row, response in enumerate(self.engine.respond(runs)):
            with suppress(RunFailure):
                for name, peaks in found.items():
                    peaks[row] = peak_sizes(response.history(name))
        counts = np.array([len(group) for group in groups])
        means = {
            name: np.add.reduceat(peaks, counts.cumsum() - counts) / counts[:, None] for name, peaks in found.items()
        }
        return {name: peaks.reshape(len(designs), len(scenarios), -1) for name, peaks in means.items()}

    def _keys(self, sizes: Array, scenarios: Iterable[int] | None) -> list[tuple[bytes, Excitation]]:
        groups = self._runs(sizes, range(len(self.scenarios)) if scenarios is None else scenarios)
        return list(dict.fromkeys((run[0].tobytes(), run[1]) for group in groups for run in group))

    def kept(self, sizes: Array, scenarios: Iterable[int] | None = None) -> list[Response]:
        """Those of these runs that OpenSees has made lately, and that did not fail."""
        return [self._kept[key][0] for key in self._keys(sizes, scenarios) if key in self._kept]

    def hinge_reaches(self, sizes: Array, scenario: int) -> list[Array]:
        """For each of its runs that recorded the hinges, shape (2, hinges): how far each went forward and backward."""
        known = (self._known.get(key, {}) for key in self._keys(sizes, [scenario]))
        return [peaks["hinge_deformation"] for peaks in known if "hinge_deformation" in peaks]

    def strategies(self, sizes: Array, scenario: int) -> list[int]:
        """For each of its runs, the number of the set-up of OpenSees that gave it; the first if it was never run."""
        return [self._strategies.get(key, 0) for key in self._keys(sizes, [scenario])]

    def failures(self, sizes: Array) -> list[str]:
        """Why analyses of this design failed, among those run so far."""
        return [self._failures[key] for key in self._keys(sizes, None) if key in self._failures]
