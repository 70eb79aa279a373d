"""Spreading compiled work, which doesn't hold Python's lock, over threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Job = TypeVar("Job")
Done = TypeVar("Done")

_WORTH_IT = 2e-3
"""The seconds of work below which starting threads would cost more than they save."""


def spread(work: Callable[[Job], Done], jobs: Sequence[Job], threads: int, seconds: float) -> list[Done]:
    """The results in the order of the jobs, which together take about these `seconds` on one core."""
    if min(threads, len(jobs)) < 2 or seconds < _WORTH_IT:
        return list(map(work, jobs))
    with ThreadPoolExecutor(min(threads, len(jobs))) as pool:
        return list(pool.map(work, jobs))
