"""Starting the processes that a run needs, and ending them with it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from threadpoolctl import threadpool_limits

from ops_dampers.engines.opensees.worker.cluster import Cluster
from ops_dampers.engines.opensees.worker.pool import TIMEOUT, Workers
from ops_dampers.errors import InputError, blame
from ops_dampers.study.definition import Study


@contextmanager
def running(
    study: Study, workers: int | None = None, scheduler: str | None = None, timeout: float | None = None
) -> Iterator[Workers]:
    """The OpenSees workers for one run of a study. Input errors that are raised inside name the study's file."""
    if not isinstance(study, Study):
        raise InputError(f"should be a Study, but is {study!r}; read a file with load_study", "study")
    _keep_freed_memory()
    # The matrices are small: threads would only slow them, and make results depend on the machine.
    with _pool(workers, scheduler, timeout) as started, blame(file=study.source), threadpool_limits(1, "blas"):
        yield started


def _keep_freed_memory() -> None:
    """Linux's allocator hands freed memory back unless it has seen a block this large come and go.

    Each analysis would then wait on the system for its histories' pages, which takes a third of a small one's time.
    """
    np.empty(30_000_000, dtype=np.uint8)


def _pool(workers: int | None, scheduler: str | None, timeout: float | None) -> Workers:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= 1024):
        raise InputError(f"should be a whole number from 1 to 1024, but is {workers!r}", "workers")
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"should be a number of seconds above zero, but is {timeout!r}", "timeout")
    if workers and scheduler:
        raise InputError("and scheduler are both given; keep one", "workers")
    return Cluster(str(scheduler), timeout or TIMEOUT) if scheduler else Workers(workers, timeout or TIMEOUT)
