"""Spreading jobs over processes, here or on a cluster. A job whose process is lost is tried once more."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

from loky import cpu_count

from ops_dampers.engines.opensees.worker.process import Job, Process, WorkerCrash

T = TypeVar("T")

TIMEOUT = 600.0
"""The seconds that a job may go without progress. For a script, that is all of it."""
_AHEAD = 4
"""Jobs under way or waiting to be collected, for each process."""


class Workers:
    """Workers are the processes that run OpenSees.

    A context manager. Each thread of its pool minds one process.

    Attributes
    ----------
    notes
        On jobs that had to be run again.
    """

    def __init__(self, count: int | None = None, timeout: float = TIMEOUT) -> None:
        self.count, self.timeout, self.notes = count or cpu_count(), timeout, list[str]()
        self._temporary = TemporaryDirectory(prefix="ops-dampers-", ignore_cleanup_errors=True)
        self.folder = Path(self._temporary.name)
        self._threads, self._stop = ThreadPoolExecutor(self.count), threading.Event()
        self._processes: list[Process] = []
        self._idle: list[Process] = []

    @property
    def threads(self) -> int:
        """How many the native engine may use, on this machine."""
        return min(self.count, cpu_count())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            process.close()
        self._temporary.cleanup()

    def _attempt(self, job: Job[T], alone: bool = False) -> T:
        try:
            process = self._idle.pop()
        except IndexError:
            process = Process(self.folder / f"{threading.get_ident()}-{len(self._processes)}.log", self.timeout)
            self._processes.append(process)
        try:
            if alone:
                process.close()
            return process.run(job, self._stop)
        finally:
            if alone:
                process.close()
            self._idle.append(process)

    def persist(self, job: Job[T]) -> tuple[T | WorkerCrash, str]:
        """In the calling thread: the job's result or its second crash, and a note on any first one."""
        note = ""
        while True:
            try:
                return self._attempt(job), note
            except WorkerCrash as crash:
                if note or self._stop.is_set():
                    return crash, note
                note = f"One analysis was lost, and run again. {crash}."

    def submit(self, job: Job[T]) -> Future[Any]:
        """Start `persist` somewhere."""
        return self._threads.submit(self.persist, job)

    def collect(self, future: Future[Any], job: Job[T]) -> T | WorkerCrash:
        found, note = future.result()
        if note:
            self.notes.append(note)
        return found

    def run(self, job: Job[T], *, alone: bool = False) -> T:
        """On this machine. With `alone`, the job gets one try, in a process that does nothing before or after it."""
        if alone:
            return self._threads.submit(self._attempt, job, True).result()
        if isinstance(found := Workers.collect(self, Workers.submit(self, job), job), WorkerCrash):
            raise found
        return found

    def map(self, jobs: Iterable[Job[T]]) -> Iterator[T | WorkerCrash]:
        """Results in the order of the jobs."""
        started: deque[tuple[Future[Any], Job[T]]] = deque()
        try:
            for job in jobs:
                started.append((self.submit(job), job))
                if len(started) >= _AHEAD * self.count:
                    yield self.collect(*started.popleft())
            while started:
                yield self.collect(*started.popleft())
        finally:
            for future, _ in started:
                future.cancel()
