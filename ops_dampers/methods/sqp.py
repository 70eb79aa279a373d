"""Least cost by sequential quadratic programming on the true peaks.

The problem is that of Lavan and Amir, "Simultaneous topology and sizing optimization of viscous dampers in
seismic retrofitting of 3D irregular frame structures", with continuous sizes. Their one smoothed
constraint is replaced by a constraint for each peak, so that the answer meets the limits exactly.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.methods.local.least_cost import least_cost, near_least_cost
from ops_dampers.methods.local.least_ratio import least_ratio, least_response
from ops_dampers.methods.local.valleys import End, with_other_valleys
from ops_dampers.methods.problem import COLLAPSED, Outcome, Problem, cost, meets, on_all_records
from ops_dampers.methods.resizing import resize, uniform

_HOPELESS = 1.1
"""A costly search spends little on polishing a design whose worst ratio stays over this."""


def sqp(problem: Problem) -> Outcome:
    if problem.space.budgeted:
        return on_all_records(problem, partial(_spend, problem))
    return on_all_records(problem, partial(optimise, problem))


def optimise(problem: Problem, last: Array | None) -> Outcome:
    """The best design for the active records. `last` is a design known to be near it."""
    even = uniform(problem) if problem.cheap else _even(problem) if last is None else last
    starts = [resize(problem, even, 12 if problem.cheap else 6).sizes if last is None else last]
    if problem.cheap or problem.ratios(starts[0]).min() >= COLLAPSED:  # the problem isn't convex, so try a second basin
        starts.append(even)
    found = [least_cost(problem, start, may_widen=len(starts) == 1) for start in starts]
    return _best(problem, found if any(found) else [_rescue(problem, [*starts, even])], even)


def _best(problem: Problem, found: Sequence[Outcome | None], near: Array) -> Outcome:
    """Of those `found`, and of any in other valleys."""
    ends = with_other_valleys(problem, [End.of(problem, each) for each in found], near)
    valid = [each for each in ends if each.outcome]
    best = min(valid, key=lambda each: each.merit).outcome if valid else None
    return replace(best or Outcome(problem.space.lower, False), ends=tuple(each.merit for each in ends))


def rough_design(problem: Problem) -> Array:
    """One that is near enough to the least cost to start another search from."""
    return near_least_cost(problem, resize(problem, _even(problem), 6).sizes)


def _even(problem: Problem) -> Array:
    """Equal sizes that roughly suit all the records, so that little is spent on one that proves not to govern."""
    even = uniform(problem)
    return uniform(problem) if problem.widen(Outcome(even, False)) else even


def _spend(problem: Problem, last: Array | None) -> Outcome:
    """The least response within the budget, from equal sizes and from sizes that follow the responses."""
    space = problem.space

    def afford(shape: Array) -> Array:
        for _ in range(8):
            sizes = np.clip(shape, space.lower, space.upper)
            shape = sizes * np.clip(
                0.99 * space.budget / (cost(problem, Outcome(sizes, True)) or 1e-300), 1e-6, 10
            ) ** (1 / space.power)
        return sizes

    starts = [afford(np.full(len(space.lower), problem.typical_size)) if last is None else last]
    if problem.cheap:
        starts.append(afford((starts[0] + starts[0].mean()) * (problem.spans * problem.ratios(starts[0])).max(1) ** 4))
    return _best(problem, [least_response(problem, start) for start in starts], starts[0])


def _rescue(problem: Problem, starts: list[Array]) -> Outcome:
    """Look hard for a design within the limits. Failing that, give the cheapest that exceeds them least.

    A locked storey drives the ones above it, so the upper bounds are one start among several.
    """
    starts = sorted([*starts, problem.space.upper], key=lambda sizes: problem.ratios(sizes).max())
    if problem.cheap:
        spread = np.exp(np.random.default_rng(0).normal(0, 1.5, (4, len(problem.space.upper))))
        starts += list(np.clip(spread * starts[0].mean(), problem.space.lower, problem.space.upper))
    tried = []
    for start in starts[: None if problem.cheap else 1]:
        tried.append(least_ratio(problem, start))
        if meets(problem, tried[-1].sizes):
            return least_cost(problem, tried[-1].sizes) or Outcome(tried[-1].sizes, False)
    best = min(tried, key=lambda outcome: problem.ratios(outcome.sizes).max())
    lowest = problem.ratios(best.sizes).max()
    if lowest > _HOPELESS and not problem.cheap:
        return Outcome(near_least_cost(problem, best.sizes, lowest), best.converged)
    trimmed = least_cost(problem, best.sizes, allowed=lowest * 1.0005) or best
    return Outcome(trimmed.sizes, best.converged)
