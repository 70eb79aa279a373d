"""Peak responses of designs, by record."""

from collections.abc import Iterable, Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Engine, Quantity, Response
from ops_dampers.study.case import Case
from ops_dampers.study.limits import Peaks


class Analyst:
    """One engine on one case, which never repeats a costly analysis for its peaks."""

    def __init__(self, case: Case, engine: str) -> None:
        self.case = case
        self.engine: Engine = case.engine(engine)
        self._known: dict[tuple[bytes, int], Peaks] = {}

    def respond(self, sizes: Array, motions: Sequence[int]) -> list[Response]:
        responses = list(self.engine.respond(sizes, [self.case.motions[index] for index in motions]))
        if not self.engine.cheap:
            for index, response in zip(motions, responses, strict=True):
                self._keep(sizes, index, response, ())
        return responses

    def _keep(self, sizes: Array, motion: int, response: Response, quantities: Iterable[Quantity]) -> None:
        names = quantities if self.engine.cheap else self.case.channels
        known = self._known.setdefault((sizes.tobytes(), motion), {})
        known.update({name: np.abs(response.history(name)).max(axis=0) for name in names})

    def peaks(self, sizes: Array, motions: Sequence[int] | None = None, *, every: bool = False) -> Peaks:
        """Shapes (motions, channels), under `motions` or all: of `every` quantity, or of those the search watches."""
        wanted = range(len(self.case.motions)) if motions is None else motions
        names, key = list(self.case.channels if every else self.case.watched), sizes.tobytes()
        if new := [index for index in wanted if not {*names} <= self._known.get((key, index), {}).keys()]:
            responses = self.engine.respond(sizes, [self.case.motions[index] for index in new])
            for response, index in zip(responses, new, strict=True):
                self._keep(sizes, index, response, names)
        return {name: np.array([self._known[key, index][name] for index in wanted]) for name in names}

    def combine(self, peaks: Peaks) -> Peaks:
        """The study's statistic over the motions."""
        statistic = np.mean if self.case.study.records.statistic == "mean" else np.max
        return {name: statistic(values, axis=0) for name, values in peaks.items()}
