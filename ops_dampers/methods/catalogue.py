"""Dampers from a maker's list, each with its price and capacities.

The continuous optimum, rounded, starts the search through neighbouring layouts that finishes `ramp`. With the
sizes fixed, the cuts also make a mixed-integer programme, whose answers can lie many moves away (outer
approximation).
"""

from functools import partial

from ops_dampers.arrays import Indices
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.discrete.levels import continuous_optimum, improve
from ops_dampers.methods.discrete.merit import Candidate, Judge
from ops_dampers.methods.discrete.neighbours import Neighbourhood
from ops_dampers.methods.discrete.selection import select
from ops_dampers.methods.problem import Outcome, Problem


def catalogue(problem: Problem) -> Outcome:
    terms, stock = problem.terms, problem.terms.stock
    assert stock is not None
    reference = continuous_optimum(problem, stock)
    capped = terms.groups < min(len(stock.lower), len(reference))
    judge = Judge(problem, Layouts(terms, stock, terms.groups), reference)
    best = None
    for most in range(1 if capped else terms.groups, terms.groups + 1):
        judge.layouts = layouts = Layouts(terms, stock, most)
        if layouts.anchors() is not None:
            first, *others = (layouts.nearest(reference * scale, stock.lower) for scale in (1.1, 0, 0.8, 1, 1.3, 2, 5))
            best = improve(judge, best, first, [layout for layout, _ in others], partial(_leap, judge))
    assert best is not None
    return best.outcome()


def _leap(judge: Judge, best: Candidate) -> Candidate:
    tried: list[Indices] = []
    while len(tried) < 12 and (layout := select(judge, best, tried)) is not None:
        tried.append(layout)
        best = Neighbourhood(judge, best, brief=True).search([layout])
    return best
