"""Saying which analysis OpenSees is at, and how long its suite will still take."""

import time
from collections.abc import Callable, Sequence

from ops_dampers.motions.excitation import Excitation


class SuiteProgress:
    """It numbers the batches of analyses in one run, and learns their pace."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report, self._suites, self._seconds, self._steps = report, 0, 0.0, 0
        self._motions: Sequence[Excitation] = ()
        self._fresh: list[int] = []
        self._started = 0.0

    def begin(self, motions: Sequence[Excitation], held: Sequence[bool]) -> None:
        """The runs that are `held` on disk take no time."""
        self._suites, self._motions = self._suites + 1, motions
        self._fresh = [
            0 if known else len(each.acceleration) + each.tail for each, known in zip(motions, held, strict=True)
        ]

    def start(self, index: int) -> None:
        line = f"OpenSees suite {self._suites}, {self._motions[index].name} ({index + 1} of {len(self._motions)})"
        if self._steps:
            line += f", about {_duration(sum(self._fresh[index:]) * self._seconds / self._steps)} left in it"
        self._report(line)
        self._started = time.perf_counter()

    def finish(self, index: int) -> None:
        if self._fresh[index]:
            self._seconds += time.perf_counter() - self._started
            self._steps += self._fresh[index]


def _duration(seconds: float) -> str:
    return f"{max(seconds, 1):.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"
