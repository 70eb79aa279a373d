"""Dampers from a maker's list, each with its price and capacities.

The continuous optimum, rounded, starts the search through neighbouring layouts that finishes `ramp`. With the
sizes fixed, the cuts also make a mixed-integer programme, whose answers can lie many moves away (outer
approximation).
"""

from functools import partial

from ops_dampers.arrays import Indices
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.discrete.levels import continuous_optimum, improve
from ops_dampers.methods.discrete.merit import Candidate, MeritFunction
from ops_dampers.methods.discrete.neighbours import Neighbourhood
from ops_dampers.methods.discrete.selection import select
from ops_dampers.methods.problem import Outcome, Problem


def catalogue(problem: Problem) -> Outcome:
    space, size_groups = problem.space, problem.space.size_groups
    assert size_groups is not None
    reference = continuous_optimum(problem, size_groups)
    capped = space.groups < min(len(size_groups.lower), len(reference))
    merit_function = MeritFunction(problem, Layouts(space, size_groups, space.groups), reference)
    best = None
    for most in range(1 if capped else space.groups, space.groups + 1):
        merit_function.layouts = layouts = Layouts(space, size_groups, most)
        if layouts.anchors() is not None:
            first, *others = (
                layouts.nearest(reference * scale, size_groups.lower) for scale in (1.1, 0, 0.8, 1, 1.3, 2, 5)
            )
            best = improve(
                merit_function, best, first, [layout for layout, _ in others], partial(_leap, merit_function)
            )
    assert best is not None
    return best.outcome()


def _leap(merit_function: MeritFunction, best: Candidate) -> Candidate:
    tried: list[Indices] = []
    while len(tried) < 12 and (layout := select(merit_function, best, tried)) is not None:
        tried.append(layout)
        best = Neighbourhood(merit_function, best, brief=True).search([layout])
    return best
