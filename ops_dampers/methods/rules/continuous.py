"""Keeping the layout rules where every size is free.

The design without the rules says which planes need dampers. In each, enough locations get a least size, and the search
is made again. A plane that needed little may then be cheaper with none, so those are tried too.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.methods.linked import TiedProblem
from ops_dampers.methods.problem import TIGHT, Outcome, Problem, cost

Method = Callable[[Problem], Outcome]

_MOST_CLOSINGS = 4
"""The planes that are tried without dampers, unless analyses are cheap."""


def within_rules(method: Method, problem: Problem) -> Outcome:
    rules, free = problem.space.rules, method(problem)
    assert rules is not None
    least, preference = rules.least_size(free.sizes), _preference(problem, free.sizes)
    counted = free.sizes >= least
    if not free.sizes.any() or (
        rules.hold(counted) and np.array_equal(rules.planes @ counted, rules.planes @ (free.sizes > 0))
    ):
        return free

    def attempt(opened: Mask, near: Outcome) -> Outcome:
        return _search(method, problem, opened, least, preference, near.sizes)

    totals = rules.counts[:, 0] @ free.sizes
    best = attempt(totals > 1e-3 * least, free)
    if _merit(problem, best)[0] > _merit(problem, free)[0] * TIGHT and not totals.all():
        every = attempt(rules.planes @ (problem.space.upper > 0), best)
        best = min(best, every, key=lambda each: _merit(problem, each))
    forced, needed = rules.planes @ (problem.space.lower > 0), max(rules.least[0], 2 * rules.least[1]) * least
    weak = [plane for plane in np.argsort(totals, kind="stable") if totals[plane] < needed and not forced[plane]]
    closings = 0
    for plane in weak:
        opened = rules.planes @ (best.sizes > 0)
        if opened[plane] and opened.sum() > 1 and (problem.cheap or closings < _MOST_CLOSINGS):
            opened[plane], closings = False, closings + 1
            best = min(best, attempt(opened, best), key=lambda each: _merit(problem, each))
    return best


def _merit(problem: Problem, outcome: Outcome) -> tuple[float, float]:
    """What must not be exceeded, and then what is to be least."""
    ratio, spent = float(problem.ratios(outcome.sizes).max()), cost(problem, outcome)
    return (max(spent / problem.space.budget, TIGHT), ratio) if problem.space.budgeted else (max(ratio, TIGHT), spent)


def _preference(problem: Problem, sizes: Array) -> Array:
    """The largest dampers, and then the locations where one would lower the governing responses most."""
    values = problem.constraints(sizes)
    benefit = -problem.jacobian(sizes)[values >= 0.98 * values.max()].sum(axis=0) / problem.space.count
    return np.argsort(np.lexsort((benefit, sizes))).astype(float)


def _search(method: Method, problem: Problem, opened: Mask, least: float, preference: Array, near: Array) -> Outcome:
    space, rules = problem.space, problem.space.rules
    assert rules is not None
    opened = opened | (rules.planes @ (space.lower > 0))
    required = rules.completed(np.zeros(len(near), dtype=bool), space.upper > 0, preference, opened)
    closed = ~(rules.planes @ required) @ rules.planes
    upper = np.where(closed, space.lower, space.upper)
    lower = np.clip(least * required, space.lower, upper)
    narrowed = TiedProblem(problem, np.arange(len(near)), replace(space, lower=lower, upper=upper))
    narrowed.start = np.clip(near, lower, upper)
    return method(narrowed)
