"""The decorator that compiles a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def kernel(function: Kernel) -> Kernel:
    # Sums may be reordered, but NaN and infinity keep their meaning.
    options = {"fastmath": {"reassoc", "contract"}, "nogil": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # there is no folder that the cache can be written to
        return numba.njit(**options)(function)
