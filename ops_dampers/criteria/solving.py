"""Running a study's method on a problem."""

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.methods import METHODS
from ops_dampers.methods.discrete.levels import adjusted
from ops_dampers.methods.linked import TiedProblem
from ops_dampers.methods.problem import Outcome, Problem
from ops_dampers.methods.rules.continuous import within_rules
from ops_dampers.model.prepared import PreparedStudy


def solve(prepared: PreparedStudy, problem: Problem, start: Array | None = None, asked: str | None = None) -> Outcome:
    """`start` is a design near the answer. `asked` names the one start that the study wants, and overrides it."""
    space = problem.space
    if asked:
        start, problem.cheap = _named_start(problem, asked), False
    if start is not None:
        problem.start = start
    tied = TiedProblem(problem, prepared.variables, space.merged(prepared.variables))
    method = METHODS[prepared.study.method_name]
    if space.rules and space.rules.binding and space.size_groups is None:
        return tied.expand(within_rules(method, tied))
    return tied.expand(method(tied))


def adjust(prepared: PreparedStudy, problem: Problem, design: Outcome) -> Outcome:
    """Search only the layouts near a `design` in a few sizes, which takes a fraction of the method's analyses."""
    first = np.unique(prepared.variables, return_index=True)[1]
    tied = TiedProblem(problem, prepared.variables, problem.space.merged(prepared.variables))
    return tied.expand(adjusted(tied, Outcome(design.sizes[first], True, layout=design.groups[first])))


def _named_start(problem: Problem, name: str) -> Array:
    space, size = problem.space, 0.0
    if name == "uniform":
        size = space.budget / (space.per_size * space.count.sum()) if space.budgeted else problem.typical_size
    return np.clip(size, space.lower, space.upper)
