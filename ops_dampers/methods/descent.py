"""The local searches that SLSQP does: least cost within the limits, least response within a budget, least excess."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ops_dampers.arrays import Array
from ops_dampers.methods.pricing import Pricing
from ops_dampers.methods.problem import COLLAPSED, TIGHT, Outcome, Problem

_RESTARTS = 4
_ITERATIONS = 100


_FALLS = 10


class _Enough(Exception):
    """There is no use in going on."""


def _slsqp(
    problem: Problem,
    objective: Callable[[Array], tuple[float, Array]],
    start: Array,
    bounds: tuple[Array, Array],
    margins: Callable[[Array], Array],
    derivatives: Callable[[Array], Array],
) -> Any:
    """Minimise the objective, which gives its gradient too, with margins(x) ≥ 0."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        return minimize(
            objective,
            start,
            jac=True,
            method="SLSQP",
            bounds=np.transpose(bounds),
            constraints={"type": "ineq", "fun": margins, "jac": derivatives},
            options={"maxiter": _ITERATIONS, "ftol": 1e-6 if problem.cheap else 2e-5},
        )


def _last(x: Array) -> tuple[float, Array]:
    return x[-1], np.eye(1, len(x), len(x) - 1)[0]


def least_cost(problem: Problem, start: Array, allowed: float = 1.0) -> Outcome | None:
    """The cheapest design met on the way whose ratios are within `allowed`, or None if there was none."""
    best: Array | None = None
    merit = paid = np.inf
    falls = 0

    def margins(x: Array) -> Array:
        nonlocal best, merit, paid, falls
        sizes = pricing.sizes(x)
        values, cost = problem.constraints(sizes) / allowed, pricing.cost(sizes)
        # Where collapse bounds the design rather than a limit, gradients only lead over the edge again.
        falls += values.min() * allowed >= COLLAPSED
        if falls > _FALLS and best is not None:
            raise _Enough
        # The penalty keeps the tolerance on the limits from being mined for savings.
        if values.max() <= TIGHT and (penalised := cost * (1 + 20 * max(values.max() - 1, 0))) < merit:
            best, merit, paid = sizes, penalised, cost
        return np.append(1 - values, pricing.margins(x))

    def derivatives(x: Array) -> Array:
        return np.vstack([pricing.widened(-problem.jacobian(pricing.sizes(x)) / allowed), pricing.derivatives(x)])

    for _ in range(_RESTARTS):
        pricing, before = Pricing(problem, start), merit
        try:
            result = _slsqp(problem, pricing.value, pricing.start, pricing.bounds, margins, derivatives)
        except _Enough:
            converged = arrived = False
            break
        start, reached = pricing.sizes(result.x), result.fun * pricing.unit
        arrived = result.success and paid <= reached * (1 + 1e-3)
        # SLSQP can also stop short where its curvature estimate has gone bad; starting again resets that.
        settled = best is not None and merit > before * (1 - 1e-4)
        if converged := settled or (arrived and (not problem.cheap or result.nit < 3)):
            break
        if best is not None and not result.success and paid < reached:
            start = best
    return None if best is None else Outcome(best, converged or arrived)


def least_response(problem: Problem, start: Array) -> Outcome | None:
    """The design met on the way with the lowest worst ratio within the budget, or None if none was within it."""
    best: Array | None = None
    lowest, budget = np.inf, problem.space.budget
    aim = budget * (1 - (1e-5 if problem.space.per_force else 1e-9))

    def margins(x: Array) -> Array:
        nonlocal best, lowest
        sizes = pricing.sizes(x)
        values = problem.constraints(sizes)
        if values.max() < lowest and pricing.cost(sizes) <= budget * (1 + 1e-12):
            best, lowest = sizes, values.max()
        left = aim / pricing.unit - pricing.value(x[:-1])[0]
        return np.concatenate([x[-1] - values / unit, pricing.margins(x), [left]])

    def derivatives(x: Array) -> Array:
        by_size = pricing.widened(-problem.jacobian(pricing.sizes(x)) / unit)
        rows = np.vstack([by_size, pricing.derivatives(x), -pricing.value(x[:-1])[1]])
        return np.column_stack([rows, np.arange(len(rows)) < len(by_size)])

    for _ in range(_RESTARTS):
        pricing, before, unit = Pricing(problem, start), lowest, problem.ratios(start).max() / 10
        bounds = np.append(pricing.bounds[0], 0), np.append(pricing.bounds[1], np.inf)
        result = _slsqp(problem, _last, np.append(pricing.start, 10), bounds, margins, derivatives)
        if best is not None and (lowest > before * (1 - 1e-4) or (result.success and not problem.cheap)):
            return Outcome(best, True)
        start = pricing.sizes(result.x) if best is None else best
    return None if best is None else Outcome(best, False)


def least_ratio(problem: Problem, start: Array) -> Outcome:
    """Lower the worst ratio until it is 1 or stops falling. Sizes are searched on a logarithmic scale."""
    scale = problem.typical_size
    best, lowest = start, problem.ratios(start).max()

    def to_sizes(x: Array) -> Array:
        return np.clip(np.expm1(x[:-1]) * scale, problem.space.lower, problem.space.upper)

    def margins(x: Array) -> Array:
        nonlocal best, lowest
        sizes = to_sizes(x)
        values = problem.constraints(sizes)
        if values.max() < lowest:
            best, lowest = sizes, values.max()
        if lowest <= 1:
            raise _Enough
        return x[-1] - values / unit

    def derivatives(x: Array) -> Array:
        sizes = to_sizes(x)
        by_size = -problem.jacobian(sizes) * (sizes + scale) / unit
        return np.column_stack([by_size, np.ones(len(by_size))])

    bounds = (
        np.append(np.log1p(problem.space.lower / scale), 0),
        np.append(np.log1p(problem.space.upper / scale), np.inf),
    )
    for _ in range(_RESTARTS):
        before, unit = lowest, lowest / 10
        try:
            _slsqp(
                problem,
                _last,
                np.append(np.log1p(best / scale), 10),
                bounds,
                margins,
                derivatives,
            )
        except _Enough:
            return Outcome(best, True)
        if lowest > before * (1 - 1e-3):
            return Outcome(best, True)
    return Outcome(best, False)
