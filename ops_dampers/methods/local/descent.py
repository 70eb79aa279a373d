"""The local searches that SLSQP does: least cost within the limits, least response within a budget, least excess."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ops_dampers.arrays import Array
from ops_dampers.methods.local.pricing import Pricing
from ops_dampers.methods.local.settling import Trail
from ops_dampers.methods.local.working_set import WorkingSet
from ops_dampers.methods.problem import COLLAPSED, TIGHT, Outcome, Problem

_RESTARTS, _COST_RESTARTS = 4, 8
_REACH = 0.3
_ITERATIONS = 100
_FALLS = 10
_ROUGH_GAIN, _GAIN, _CHEAP_GAIN = 5e-2, 2e-4, 1e-7
"""The share of the cost that is worth another step."""
_NEARLY = 1.02
"""The worst ratio at which a design is near enough to the answer to tell which records matter."""


class _Enough(Exception):
    """There is no use in going on."""


class _Again(Exception):
    """The constraints have changed, so the search must start again from the design in hand."""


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


class _CostSearch:
    """One search for the least cost. It keeps the `best` design that it meets within the limits."""

    def __init__(self, problem: Problem, allowed: float, gain: float, may_widen: bool) -> None:
        self._problem, self._allowed, self._gain, self._may_widen = problem, allowed, gain, may_widen
        self.best: Array | None = None
        self.paid = self.merit = np.inf
        self.has_settled, self._falls = False, 0

    def run(self, start: Array, reach: float = np.inf) -> Any:
        """SLSQP's result, with its cost as `fun`; None if it was stopped. `last` is then where it had got to.

        No size moves further than `reach` times a typical one.
        """
        self.last, self.has_settled = start, False
        while True:
            pricing = self._pricing = Pricing(self._problem, self.last)
            self._trail, self._shown = Trail(self._gain), WorkingSet(self._problem.owners())
            bounds = pricing.bounds_within(reach)
            try:
                result = _slsqp(self._problem, pricing.value, pricing.start, bounds, self._margins, self._slopes)
            except _Again:
                continue
            except _Enough:
                return None
            self.last, result.fun = pricing.sizes(result.x), result.fun * pricing.unit
            return result

    @property
    def cost_of_last(self) -> float:
        return self._pricing.cost(self.last)

    @property
    def is_blocked(self) -> bool:
        """Whether collapse bounds the design rather than a limit. Gradients then only lead over the edge again."""
        return self._falls > _FALLS and self.best is not None

    def _margins(self, x: Array) -> Array:
        sizes = self._pricing.sizes(x)
        values, cost = self._problem.constraints(sizes) / self._allowed, self._pricing.cost(sizes)
        self._trail.tried()
        self._falls += values.min() * self._allowed >= COLLAPSED
        if self.is_blocked:
            raise _Enough
        # The penalty keeps the tolerance on the limits from being mined for savings.
        if values.max() <= TIGHT and (penalised := cost * (1 + 20 * max(values.max() - 1, 0))) < self.merit:
            self.best, self.merit, self.paid = sizes, penalised, cost
        self._shown.follow(values)
        return np.append(1 - values[self._shown.rows], self._pricing.margins(x))

    def _slopes(self, x: Array) -> Array:
        """SLSQP asks for these once it has taken a step, so this is where a search can stop without wasting them."""
        problem, pricing, sizes = self._problem, self._pricing, self._pricing.sizes(x)
        self.last, ratio = sizes, problem.ratios(sizes).max() / self._allowed
        self._trail.stepped(pricing.cost(sizes), ratio)
        if self._may_widen and ratio <= _NEARLY:
            self._may_widen = problem.widen(Outcome(sizes, False))
            if self._may_widen:
                self.best, self.paid, self.merit = None, np.inf, np.inf
                raise _Again
        self.has_settled = self._trail.has_settled(self.paid)
        if self.has_settled or self._trail.has_stalled():
            raise _Enough
        by_size = problem.jacobian(sizes)[self._shown.rows] / self._allowed
        return np.vstack([pricing.widened(-by_size), pricing.derivatives(x)])


def least_cost(
    problem: Problem, start: Array, allowed: float = 1.0, *, gain: float | None = None, may_widen: bool = False
) -> Outcome | None:
    """The cheapest design met on the way whose ratios are within `allowed`, or None if there was none.

    It stops once a step saves less than the share `gain`. If it `may_widen`, it activates the records that matter as
    soon as it is near the limits, rather than close in on a design that they will overturn.
    """
    thorough = problem.cheap and gain is None
    search = _CostSearch(problem, allowed, gain or (_CHEAP_GAIN if thorough else _GAIN), may_widen)
    reach, converged = np.inf, False
    for _ in range(_COST_RESTARTS):
        before, excess = search.merit, problem.ratios(start).max() / allowed - 1
        result = search.run(start, reach)
        gained = search.merit <= before * (1 - 1e-4)
        ended = search.has_settled if result is None else result.success and search.paid <= result.fun * (1 + 1e-3)
        if search.is_blocked:
            break
        if search.best is None:
            start = search.last
            if result is None or (not thorough and problem.ratios(start).max() / allowed - 1 > 0.9 * excess):
                break
        elif ended and (search.paid >= search.cost_of_last * (1 - 1e-3)):
            # SLSQP can stop short where its curvature estimate has gone bad; starting again resets that.
            is_free = reach == np.inf and (result is None or not thorough or result.nit < 3)
            converged, start, reach = reach == np.inf or not gained, search.best, 2 * reach
            if is_free or not gained:
                break
        else:  # it has leapt out of the valley, or circles a kink in it, so shorter steps must shrink the best design
            converged = reach < _REACH and not gained
            if converged:
                break
            start, reach = search.best, min(reach if gained else reach / 4, _REACH)
    return None if search.best is None else Outcome(search.best, converged)


def near_least_cost(problem: Problem, start: Array) -> Array:
    """A design within a few percent of it, which may be a little over the limits."""
    search = _CostSearch(problem, 1.0, _ROUGH_GAIN, may_widen=True)
    search.run(start)
    return search.last if search.has_settled else start if search.best is None else search.best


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
        result = _slsqp(problem, _last, np.append(pricing.start, 10), bounds, margins, derivatives)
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
            raise _Enough
        shown.follow(values)
        return x[-1] - values[shown.rows] / unit

    def derivatives(x: Array) -> Array:
        sizes = to_sizes(x)
        trail.stepped(0.0, problem.ratios(sizes).max())
        if not problem.cheap and trail.is_level():
            raise _Enough
        by_size = -problem.jacobian(sizes)[shown.rows] * (sizes + scale) / unit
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
