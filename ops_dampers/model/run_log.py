"""The record of one run: its progress, warnings, counts, timings and history."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ops_dampers.engines.base import Engine
from ops_dampers.engines.opensees.engine import OpenSeesEngine
from ops_dampers.engines.opensees.transient.progress import SuiteProgress

Progress = Callable[[str], None]


class TrialPoint(NamedTuple):
    """One design that a search tried."""

    total_size: float
    worst_ratio: float


class RunLog:
    """Everything that changes during a run is written here, and nothing that is written here changes a design.

    Attributes
    ----------
    heading
        What each line of progress begins with.
    native_evaluations
        Native analyses beside those of the engines that are `counted`.
    seconds
        The time spent in each `timed` part.
    """

    def __init__(self, progress: Progress | None = None, heading: str = "") -> None:
        self._progress, self.heading, self._stage = progress, heading, ""
        self._started = time.perf_counter()
        self._engines: list[Engine] = []
        self.suites = SuiteProgress(self.report)
        self.warnings: list[str] = []
        self.history: list[TrialPoint] = []
        self.native_evaluations = 0
        self.seconds = {"optimize": 0.0, "verify": 0.0}

    def stage(self, name: str) -> None:
        self._stage = name
        self._show(name)

    def report(self, detail: str) -> None:
        """Show how far the current stage has come."""
        self._show(f"{self._stage}: {detail}")

    def _show(self, line: str) -> None:
        if self._progress:
            self._progress(self.heading + line)

    def warn(self, *warnings: str) -> None:
        self.warnings += warnings

    @contextmanager
    def timed(self, part: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds[part] += time.perf_counter() - started

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def counted(self, engine: Engine) -> Engine:
        """Count this engine's analyses from now on."""
        self._engines.append(engine)
        return engine

    @property
    def analyses(self) -> dict[str, int]:
        """Single-record runs so far, by engine."""
        counts = {"native": self.native_evaluations, "opensees": 0}
        for engine in self._engines:
            counts[engine.name] += engine.analyses
        return counts

    @property
    def _opensees_engines(self) -> list[OpenSeesEngine]:
        return [engine for engine in self._engines if isinstance(engine, OpenSeesEngine)]

    @property
    def reused(self) -> int:
        return sum(engine.reused for engine in self._opensees_engines)

    @property
    def retried_steps(self) -> int:
        return sum(engine.retried_steps for engine in self._opensees_engines)

    @property
    def redone(self) -> list[str]:
        """For each analysis that had to be set up another way, why."""
        return [why for engine in self._opensees_engines for why in engine.redone]

    @property
    def undecided(self) -> list[str]:
        """For each analysis with dampers that gave no verdict, why."""
        return [why for engine in self._opensees_engines for why in engine.undecided]
