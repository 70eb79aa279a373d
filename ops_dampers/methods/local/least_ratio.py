"""The local searches for the least worst ratio: within a budget, or at any cost."""

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.methods.local.pricing import Pricing
from ops_dampers.methods.local.settling import Trail
from ops_dampers.methods.local.slsqp import Enough, slsqp
from ops_dampers.methods.local.working_set import WorkingSet
from ops_dampers.methods.problem import Outcome, Problem

_RESTARTS = 4
_GAIN = 2e-4
"""The share of the ratio that is worth another step."""


def _last(x: Array) -> tuple[float, Array]:
    return x[-1], np.eye(1, len(x), len(x) - 1)[0]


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
        shown.follow(values)
        return np.concatenate([x[-1] - values[shown.rows] / unit, pricing.margins(x), [left]])

    def derivatives(x: Array) -> Array:
        by_size = pricing.widened(-problem.jacobian(pricing.sizes(x))[shown.rows] / unit)
        rows = np.vstack([by_size, pricing.derivatives(x), -pricing.value(x[:-1])[1]])
        return np.column_stack([rows, np.arange(len(rows)) < len(by_size)])

    for _ in range(_RESTARTS):
        pricing, before, unit = Pricing(problem, start), lowest, problem.ratios(start).max() / 10
        shown = WorkingSet(problem.owners())
        bounds = np.append(pricing.bounds[0], 0), np.append(pricing.bounds[1], np.inf)
        result = slsqp(problem, _last, np.append(pricing.start, 10), bounds, margins, derivatives)
        if best is not None and (lowest > before * (1 - 1e-4) or (result.success and not problem.cheap)):
            return Outcome(best, True)
        start = pricing.sizes(result.x) if best is None else best
    return None if best is None else Outcome(best, False)


def least_ratio(problem: Problem, start: Array) -> Outcome:
    """Lower the worst ratio until it is 1 or stops falling. Sizes are searched on a logarithmic scale."""
    scale = problem.typical_size
    best, lowest, trail = start, problem.ratios(start).max(), Trail(_GAIN)
    shown = WorkingSet(problem.owners())

    def to_sizes(x: Array) -> Array:
        return np.clip(np.expm1(x[:-1]) * scale, problem.space.lower, problem.space.upper)

    def margins(x: Array) -> Array:
        nonlocal best, lowest
        sizes = to_sizes(x)
        values = problem.constraints(sizes)
        if values.max() < lowest:
            best, lowest = sizes, values.max()
        if lowest <= 1:
            raise Enough
        shown.follow(values)
        return x[-1] - values[shown.rows] / unit

    def derivatives(x: Array) -> Array:
        sizes = to_sizes(x)
        trail.stepped(0.0, problem.ratios(sizes).max())
        if not problem.cheap and trail.is_level():
            raise Enough
        by_size = -problem.jacobian(sizes)[shown.rows] * (sizes + scale) / unit
        return np.column_stack([by_size, np.ones(len(by_size))])

    bounds = (
        np.append(np.log1p(problem.space.lower / scale), 0),
        np.append(np.log1p(problem.space.upper / scale), np.inf),
    )
    for _ in range(_RESTARTS):
        before, unit = lowest, lowest / 10
        try:
            slsqp(
                problem,
                _last,
                np.append(np.log1p(best / scale), 10),
                bounds,
                margins,
                derivatives,
            )
        except Enough:
            return Outcome(best, True)
        if lowest > before * (1 - 1e-3):
            return Outcome(best, True)
    return Outcome(best, False)
