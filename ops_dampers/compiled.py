"""The decorators that compile kernels."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def _compile(function: Kernel, **options: Any) -> Kernel:
    # Sums may be reordered, but NaN and infinity keep their meaning.
    options |= {"fastmath": {"reassoc", "contract"}, "nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # there is no folder that the cache can be written to
        return numba.njit(**options)(function)


def kernel(function: Kernel) -> Kernel:
    return _compile(function)


def inlined(function: Kernel) -> Kernel:
    """For a small kernel in an inner loop, where passing its arrays would cost as much as its work."""
    return _compile(function, inline="always")


def inner(function: Kernel) -> Kernel:
    """For one that makes no array and returns none. It then counts no references, and LLVM inlines it."""
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
