"""Analyses on a Dask cluster. A job carries its model and its motion, so the machines share no disk."""

import multiprocessing
from concurrent.futures import Future
from functools import cache
from importlib import metadata
from typing import Any, TypeVar

from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job, WorkerCrash
from ops_dampers.errors import AnalysisError, InputError

T = TypeVar("T")

_CONNECT = 10.0


def _versions() -> str:
    return ", ".join(f"{name} {metadata.version(name)}" for name in ("ops-dampers", "openseespy"))


@cache
def _local(timeout: float) -> Workers:
    # Dask's workers are daemons, which Python lets have no children. These end with their parent anyway.
    multiprocessing.current_process()._config["daemon"] = False  # type: ignore[attr-defined]
    return Workers(1, timeout)


def _persist(job: Job[T], timeout: float, versions: str) -> tuple[T | WorkerCrash, str]:
    """In a Dask worker, whose threads would otherwise share one OpenSees model."""
    if versions != _versions():
        raise InputError(f"has a worker with {_versions()}, but this machine has {versions}; match them", "scheduler")
    return _local(timeout).persist(job)


class Cluster(Workers):
    """These workers run their analyses on a Dask cluster.

    The script is still run, and its model reduced, on this machine.
    """

    def __init__(self, address: str, timeout: float) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("needs the dask extra; run: pip install 'ops-dampers[dask]'", "scheduler") from None
        try:
            self._client = distributed.Client(address, timeout=_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"can't connect to {address} ({error}); check that it is running", "scheduler") from None
        self._killed, self._sent = distributed.KilledWorker, _versions()
        super().__init__(max(self._available(), 1), timeout)

    def _available(self) -> int:
        return int(sum(self._client.nthreads().values()))

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self._client.close()

    def submit(self, job: Job[T]) -> Future[Any]:
        return self._client.submit(_persist, job, self.timeout, self._sent, pure=False)

    def collect(self, future: Future[Any], job: Job[T]) -> T | WorkerCrash:
        """Dask itself sends the job of a lost worker to another."""
        deserted = 0.0
        while True:
            try:
                future.result(1.0)
                return super().collect(future, job)
            except TimeoutError:
                available = self._available()
                self.count, deserted = max(available, 1), 0.0 if available else deserted + 1
                if deserted > self.timeout:
                    raise AnalysisError(f"the cluster has had no worker for {self.timeout:g} s; start some") from None
            except self._killed:
                return WorkerCrash(job.label, "", "every Dask worker that was given it died")
            except (InputError, AnalysisError):
                raise
            except Exception as error:
                raise AnalysisError(
                    f"{job.label}: the cluster failed ({type(error).__name__}: {error}); check that it is running, "
                    "and has ops-dampers on every machine"
                ) from None
