"""Several engines as one: each analyses the building with its mass in one place."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Engine, Response, Samples
from ops_dampers.motions.excitation import Excitation


class ByCase:
    """This engine hands each run to the one of its `engines` that the motion's `case` numbers."""

    def __init__(self, engines: Sequence[Engine]) -> None:
        self._engines, self.name, self.analyses = engines, engines[0].name, 0

    def effort(self, motion: Excitation) -> float:
        return self._engines[motion.case].effort(motion)

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        self.analyses += len(runs)
        for case, same in groupby(runs, key=lambda run: run[1].case):
            yield from self._engines[case].respond(list(same))

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        groups = groupby(samples, key=lambda each: each.response.motion.case)
        return [found for case, same in groups for found in self._engines[case].differentiate(list(same))]

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        return self._engines[samples[0].response.motion.case].gradient(samples, weights)
