"""Going from one group to the most allowed, so that another group never costs more."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.methods.design_space import NONE, SizeGroups
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.discrete.merit import FAILED, Candidate, MeritFunction
from ops_dampers.methods.discrete.neighbours import Neighbourhood
from ops_dampers.methods.discrete.scatter import surveyed
from ops_dampers.methods.linked import TiedProblem
from ops_dampers.methods.problem import Outcome, Problem
from ops_dampers.methods.sqp import sqp


def continuous_optimum(problem: Problem, size_groups: SizeGroups) -> Array:
    """With every size free, and nothing paid but for size and force. It also activates the records that matter."""
    space = problem.space
    usable = Layouts(space, size_groups, len(size_groups.lower)).allowed[:, :-1].any(axis=1)
    free = replace(
        space,
        upper=np.minimum(space.upper, size_groups.upper.max()) * usable,
        per_size=space.per_size + float(np.median(size_groups.price / size_groups.upper)),
        per_damper=0 * space.per_damper,
        per_group=0.0,
        size_groups=None,
    )
    return sqp(_Relaxed(problem, np.arange(len(space.lower)), free)).sizes


class _Relaxed(TiedProblem):
    """Its designs belong to no size group, so they have no capacities to check."""

    def expand(self, outcome: Outcome) -> Outcome:
        return replace(outcome, layout=np.full(len(outcome.sizes), NONE))


def improve(
    merit_function: MeritFunction,
    before: Candidate | None,
    first: tuple[Indices, Array],
    starts: Iterable[Indices],
    refine: Callable[[Candidate], Candidate] = lambda best: best,
) -> Candidate:
    """The best design on all records, searching from `starts` and from `before`, the answer with a group fewer.

    `first` is a valid layout with its groups' sizes.
    """
    starts = [first[0], *starts, *([before.layout] if before else [])]
    best = merit_function.analyse(*first)
    while True:
        if before:
            before = merit_function.again(before)
            best = min(before, best, key=lambda candidate: candidate.merit)
        best = refine(Neighbourhood(merit_function, best).search(starts))
        if (elsewhere := surveyed(merit_function, best)).merit < best.merit * (1 - 1e-3):
            merit_function.cuts.observe(elsewhere.sizes)
            best = Neighbourhood(merit_function, elsewhere).search([])
        if not merit_function.problem.widen(best.outcome()):
            break
        merit_function.cuts.forget()
        best = merit_function.again(best)
        starts.append(best.layout)
    if before is None:
        return best
    dearer = before.merit < FAILED and best.cost > before.cost and not merit_function.problem.space.budgeted
    return before if dearer or best.merit > before.merit * (1 - 1e-5) else best


def adjusted(problem: Problem, design: Outcome) -> Outcome:
    """The best design near one that was found for a problem that has since changed a little."""
    space = problem.space
    assert space.size_groups is not None
    layouts = Layouts(space, space.counted_groups(design.sizes), space.groups)
    merit_function = MeritFunction(problem, layouts, design.sizes)
    sizes = (layouts.members(design.groups[None])[0] * design.sizes).max(axis=1)
    first = design.groups, np.where(sizes > 0, sizes, layouts.size_groups.lower)
    return improve(merit_function, None, first, []).outcome()
