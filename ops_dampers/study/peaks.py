"""Peak responses of designs, by record."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import QUANTITIES, Engine, Response
from ops_dampers.study.case import Case


class Peaks(NamedTuple):
    """Shapes (motions, drifts), (motions, locations) and (motions, locations)."""

    drift: Array
    stroke: Array
    force: Array


class Analyst:
    """One engine on one case, which never repeats an analysis for its peaks."""

    def __init__(self, case: Case, engine: str) -> None:
        self.case = case
        self.engine: Engine = case.engine(engine)
        self._known: dict[tuple[bytes, int], list[Array]] = {}

    def respond(self, sizes: Array, motions: Sequence[int]) -> list[Response]:
        responses = list(self.engine.respond(sizes, [self.case.motions[index] for index in motions]))
        if not self.engine.cheap:
            for index, response in zip(motions, responses, strict=True):
                self._keep(sizes, index, response)
        return responses

    def _keep(self, sizes: Array, motion: int, response: Response) -> None:
        self._known[sizes.tobytes(), motion] = [np.abs(response.history(name)).max(axis=0) for name in QUANTITIES]

    def peaks(self, sizes: Array, motions: Sequence[int] | None = None) -> Peaks:
        """Under `motions`, by position; by default under all."""
        wanted = range(len(self.case.motions)) if motions is None else motions
        if new := [index for index in wanted if (sizes.tobytes(), index) not in self._known]:
            responses = self.engine.respond(sizes, [self.case.motions[index] for index in new])
            for response, index in zip(responses, new, strict=True):
                self._keep(sizes, index, response)
        return Peaks(*map(np.array, zip(*(self._known[sizes.tobytes(), index] for index in wanted), strict=True)))

    def combine(self, peaks: Array) -> Array:
        """The study's statistic over the motions."""
        return peaks.mean(axis=0) if self.case.study.records.statistic == "mean" else peaks.max(axis=0)
