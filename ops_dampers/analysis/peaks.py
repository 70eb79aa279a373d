"""Peak responses of designs, by scenario."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ops_dampers.analysis.limits import Channels, Peaks
from ops_dampers.analysis.scenarios import Scenario
from ops_dampers.arrays import Array
from ops_dampers.engines.base import Engine, Quantity, Response
from ops_dampers.errors import RunFailure
from ops_dampers.motions.excitation import Excitation

Run = tuple[Array, Excitation]

_KEPT: tuple[Quantity, ...] = ("drift", "hinge_deformation", "hinge_force")
_MOST_RUNS, _MOST_BYTES = 200, 3e8
"""OpenSees' latest histories of those quantities are kept, up to these."""


class KeptRun(NamedTuple):
    """An OpenSees run, with its histories of drift, and of its hinges if it recorded them."""

    sizes: Array
    motion: Excitation
    histories: dict[Quantity, Array]

    @property
    def size(self) -> int:
        return sum(each.nbytes for each in self.histories.values())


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
        self._kept: dict[tuple[bytes, Excitation], KeptRun] = {}
        self._failures: dict[tuple[bytes, Excitation], str] = {}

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
        try:
            names = quantities if self.native else self._channels
            found = {name: np.abs(response.history(name)).max(axis=0) for name in names}
            if not self.native:
                self._keep_histories(response)
        except RunFailure as failure:
            self._failures[key] = str(failure)
            found = {name: np.full(len(channels), np.inf) for name, channels in self._channels.items()}
        self._known.setdefault(key, {}).update(found)

    def _keep_histories(self, response: Response) -> None:
        run = self._kept[response.sizes.tobytes(), response.motion] = KeptRun(response.sizes, response.motion, {})
        with suppress(KeyError):
            for name in _KEPT:
                run.histories[name] = response.history(name)
        while len(self._kept) > _MOST_RUNS or sum(each.size for each in self._kept.values()) > _MOST_BYTES + run.size:
            del self._kept[next(iter(self._kept))]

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

    def kept(self, sizes: Array, scenarios: Iterable[int]) -> list[KeptRun]:
        """Those of these runs that OpenSees has made lately."""
        keys = dict.fromkeys((run[0].tobytes(), run[1]) for group in self._runs(sizes, scenarios) for run in group)
        return [self._kept[key] for key in keys if key in self._kept]

    def failures(self, sizes: Array) -> list[str]:
        """Why analyses of this design failed, among those run so far."""
        keys = ((run[0].tobytes(), run[1]) for group in self._runs(sizes, range(len(self.scenarios))) for run in group)
        return [self._failures[key] for key in dict.fromkeys(keys) if key in self._failures]
