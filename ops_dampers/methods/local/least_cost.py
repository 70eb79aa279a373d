"""The local search for the least cost within the limits."""

from typing import Any

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.methods.local.pricing import Pricing
from ops_dampers.methods.local.settling import Trail
from ops_dampers.methods.local.slsqp import Enough, slsqp
from ops_dampers.methods.local.working_set import WorkingSet
from ops_dampers.methods.problem import COLLAPSED, TIGHT, Outcome, Problem

_RESTARTS = 8
_REACH = 0.3
"""How far a short step may move a size, over a typical size."""
_FALLS = 10
_ROUGH_GAIN, _GAIN, _CHEAP_GAIN = 5e-2, 2e-4, 1e-7
"""The share of the cost that is worth another step."""
_NEARLY = 1.02
"""The worst ratio at which a design is near enough to the answer to tell which records matter."""


class _Again(Exception):
    """The constraints have changed, so the search must start again from the design in hand."""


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
                result = slsqp(self._problem, pricing.value, pricing.start, bounds, self._margins, self._slopes)
            except _Again:
                continue
            except Enough:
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
            raise Enough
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
            raise Enough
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
    for _ in range(_RESTARTS):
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


def near_least_cost(problem: Problem, start: Array, allowed: float = 1.0) -> Array:
    """A design within a few percent of it, which may be a little over the ratio `allowed`."""
    search = _CostSearch(problem, allowed, _ROUGH_GAIN, may_widen=True)
    search.run(start)
    return search.last if search.has_settled else start if search.best is None else search.best
