"""Going from one group to the most allowed, so that another group never costs more."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.methods.design_space import NONE, Stock
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.discrete.merit import FAILED, Candidate, Judge
from ops_dampers.methods.discrete.neighbours import Neighbourhood
from ops_dampers.methods.linked import Linked
from ops_dampers.methods.problem import Outcome, Problem
from ops_dampers.methods.sqp import sqp


def continuous_optimum(problem: Problem, stock: Stock) -> Array:
    """With every size free, and nothing paid but for size and force. It also activates the records that matter."""
    terms = problem.terms
    usable = Layouts(terms, stock, len(stock.lower)).allowed[:, :-1].any(axis=1)
    free = replace(
        terms,
        upper=np.minimum(terms.upper, stock.upper.max()) * usable,
        per_size=terms.per_size + float(np.median(stock.price / stock.upper)),
        per_damper=0 * terms.per_damper,
        per_group=0.0,
        stock=None,
    )
    return sqp(_Relaxed(problem, np.arange(len(terms.lower)), free)).sizes


class _Relaxed(Linked):
    """Its designs belong to no group of the stock, so they have no capacities to check."""

    def expand(self, outcome: Outcome) -> Outcome:
        return replace(outcome, layout=np.full(len(outcome.sizes), NONE))


def improve(
    judge: Judge,
    before: Candidate | None,
    first: tuple[Indices, Array],
    starts: Iterable[Indices],
    refine: Callable[[Candidate], Candidate] = lambda best: best,
) -> Candidate:
    """The best design on all records, searching from `starts` and from `before`, the answer with a group fewer.

    `first` is a valid layout with its groups' sizes.
    """
    starts = [first[0], *starts, *([before.layout] if before else [])]
    best = judge.analyse(*first)
    while True:
        if before:
            before = judge.again(before)
            best = min(before, best, key=lambda candidate: candidate.merit)
        best = refine(Neighbourhood(judge, best).search(starts))
        if not judge.problem.widen(best.outcome()):
            break
        judge.cuts.forget()
        best = judge.again(best)
        starts.append(best.layout)
    if before is None:
        return best
    dearer = before.merit < FAILED and best.cost > before.cost and not judge.problem.terms.budgeted
    return before if dearer or best.merit > before.merit * (1 - 1e-5) else best
