"""Processes that run OpenSees, so that its one global model and its crashes stay out of the caller's."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Generic, Self, TypeVar

from loky import BrokenProcessPool, ProcessPoolExecutor, cpu_count

from ops_dampers.engines.opensees import transcript
from ops_dampers.errors import AnalysisError

T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_JOBS_PER_PROCESS = 200  # some OpenSees elements leak memory


@dataclass(frozen=True)
class Job(Generic[T]):
    label: str
    work: Callable[[], T]


class WorkerCrash(AnalysisError):
    """OpenSees ended its process. `place` is the last thing that the job marked in its transcript."""

    def __init__(self, label: str, place: str, said: str) -> None:
        self.place, self.said = (
            place,
            f"OpenSees ended its process, {f'saying: {said}' if said else 'with no message'}",
        )
        super().__init__(f"{label}: {self.said}")


def _start(log: Path, parent: int) -> None:
    def follow_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    transcript.begin(log)
    if os.name == "posix":
        threading.Thread(target=follow_parent, daemon=True).start()


def _perform(job: Job[T]) -> T:
    transcript.clear()
    try:
        return job.work()
    except Exception as error:
        if type(error).__name__ != "OpenSeesError":
            raise
        raise AnalysisError(f"{job.label}: OpenSees says: {transcript.last_message()}") from None


class _Slot:
    """One process with its own executor, so that a crash is pinned on the job that caused it."""

    def __init__(self, log: Path) -> None:
        self.log = log
        self._executor: Any = None
        self._jobs = 0

    def submit(self, job: Job[T]) -> Future[T]:
        if self._jobs >= _JOBS_PER_PROCESS:
            self.close()
        if self._executor is None:
            self._executor = ProcessPoolExecutor(
                1, initializer=_start, initargs=(self.log, os.getpid()), env=_ONE_THREAD
            )
        self._jobs += 1
        return self._executor.submit(_perform, job)

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)
        self._executor, self._jobs = None, 0


class Workers:
    """A context manager. Processes start when first needed."""

    def __init__(self, count: int | None = None) -> None:
        self._folder = TemporaryDirectory(prefix="ops-dampers-", ignore_cleanup_errors=True)
        self._slots = [_Slot(Path(self._folder.name) / f"{n}.log") for n in range(count or cpu_count())]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for slot in self._slots:
            slot.close()
        self._folder.cleanup()

    def run(self, job: Job[T], *, alone: bool = False) -> T:
        """With `alone`, the job gets a process that does nothing before or after it."""
        if alone:
            self._slots[0].close()
        try:
            (result,) = self.map([job])
            return result
        finally:
            if alone:
                self._slots[0].close()

    def map(self, jobs: Iterable[Job[T]]) -> Iterator[T]:
        """Results in the order of the jobs. Finish or close one map before starting another."""
        waiting = enumerate(jobs)
        idle = self._slots[::-1]
        running: dict[Future[T], tuple[int, Job[T], _Slot]] = {}
        finished: dict[int, T] = {}
        due = 0
        try:
            while True:
                with suppress(StopIteration):
                    while idle:
                        index, job = next(waiting)
                        slot = idle.pop()
                        running[slot.submit(job)] = index, job, slot
                while due in finished:
                    yield finished.pop(due)
                    due += 1
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    index, job, slot = running.pop(future)
                    try:
                        finished[index] = future.result()
                    except BrokenProcessPool:
                        slot.close()
                        raise WorkerCrash(job.label, *transcript.last_entry(slot.log)) from None
                    except Exception as error:
                        if type(error).__module__ == AnalysisError.__module__:
                            raise error from None  # the worker's traceback would only hide the message
                        raise
                    idle.append(slot)
        finally:
            for _, _, slot in running.values():
                slot.close()
