"""The two local searches that SLSQP does: least cost within the limits, and least excess over them."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import TIGHT, Outcome, Problem

_RESTARTS = 4
_ITERATIONS = 100


class _Met(Exception):
    """The limits are met, so there is no need to go on lowering the response."""


def _slsqp(
    problem: Problem,
    weights: Array,
    start: Array,
    bounds: tuple[Array, Array],
    margins: Callable[[Array], Array],
    derivatives: Callable[[Array], Array],
) -> Any:
    """Minimise weights · x, with margins(x) ≥ 0."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        return minimize(
            lambda x: weights @ x,
            start,
            jac=lambda _: weights,
            method="SLSQP",
            bounds=np.transpose(bounds),
            constraints={"type": "ineq", "fun": margins, "jac": derivatives},
            options={"maxiter": _ITERATIONS, "ftol": 1e-6 if problem.cheap else 2e-5},
        )


def least_cost(problem: Problem, start: Array, allowed: float = 1.0) -> Outcome | None:
    """The cheapest design met on the way whose ratios are within `allowed`, or None if there was none."""
    best: Array | None = None

    def to_sizes(x: Array) -> Array:
        # A trace of damping is round-off, and would be a damper to buy.
        return np.clip(np.where(x > 1e-7, x * scale, 0.0), problem.lower, problem.upper)

    def margins(x: Array) -> Array:
        nonlocal best
        sizes = to_sizes(x)
        values = problem.constraints(sizes) / allowed
        if values.max() <= TIGHT and (best is None or _merit(sizes, values) < merits[-1]):
            best = sizes
            merits.append(_merit(sizes, values))
        return 1 - values

    merits = [np.inf]
    converged = False
    for _ in range(_RESTARTS):
        scale = (start @ start / start.sum()) if start.any() else problem.typical_size
        before = merits[-1]
        result = _slsqp(
            problem,
            np.ones(len(start)),
            start / scale,
            (problem.lower / scale, problem.upper / scale),
            margins,
            lambda x: -problem.jacobian(to_sizes(x)) * scale / allowed,  # noqa: B023
        )
        start = to_sizes(result.x)
        arrived = result.success and best is not None and best.sum() <= start.sum() * (1 + 1e-3)
        # SLSQP can also stop short where its curvature estimate has gone bad; starting again resets that.
        settled = best is not None and merits[-1] > before * (1 - 1e-4)
        if converged := settled or (arrived and (not problem.cheap or result.nit < 3)):
            break
        if best is not None and not result.success and best.sum() < start.sum():
            start = best
    return None if best is None else Outcome(best, converged or arrived)


def _merit(sizes: Array, ratios: Array) -> float:
    """The cost, with enough of a penalty that the tolerance on the limits isn't mined for savings."""
    return float(sizes.sum() * (1 + 20 * max(ratios.max() - 1, 0)))


def least_ratio(problem: Problem, start: Array) -> Outcome:
    """Lower the worst ratio until it is 1 or stops falling. Sizes are searched on a logarithmic scale."""
    scale = problem.typical_size
    best, lowest = start, problem.ratios(start).max()

    def to_sizes(x: Array) -> Array:
        return np.clip(np.expm1(x[:-1]) * scale, problem.lower, problem.upper)

    def margins(x: Array) -> Array:
        nonlocal best, lowest
        sizes = to_sizes(x)
        values = problem.constraints(sizes)
        if values.max() < lowest:
            best, lowest = sizes, values.max()
        if lowest <= 1:
            raise _Met
        return x[-1] - values / unit

    def derivatives(x: Array) -> Array:
        sizes = to_sizes(x)
        by_size = -problem.jacobian(sizes) * (sizes + scale) / unit
        return np.column_stack([by_size, np.ones(len(by_size))])

    bounds = np.append(np.log1p(problem.lower / scale), 0), np.append(np.log1p(problem.upper / scale), np.inf)
    for _ in range(_RESTARTS):
        before, unit = lowest, lowest / 10
        try:
            _slsqp(
                problem,
                np.eye(len(start) + 1)[-1],
                np.append(np.log1p(best / scale), 10),
                bounds,
                margins,
                derivatives,
            )
        except _Met:
            return Outcome(best, True)
        if lowest > before * (1 - 1e-3):
            return Outcome(best, True)
    return Outcome(best, False)
