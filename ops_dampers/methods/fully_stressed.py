"""Fully stressed design: each damper follows the drift it spans, until that is at its limit or the damper is gone.

The rule is Levy and Lavan's, as described by Daniel, Lavan and Levy. Their fixed exponent is replaced by
one that adapts. The rule assumes that a damper lowers its own drift and that every drift has a damper;
where it can't meet the limits, gradients take over rather than call the study infeasible.
"""

from dataclasses import replace

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import Outcome, Problem, meets, on_all_records
from ops_dampers.methods.resizing import resize, uniform
from ops_dampers.methods.sqp import optimise

_NOTE = "The fully stressed rule could not meet the limits, so the search was finished by sqp."


def fully_stressed(problem: Problem) -> Outcome:
    def search(last: Array | None) -> Outcome:
        outcome = resize(problem, uniform(problem) if last is None else last, 2000 if problem.cheap else 150)
        if meets(problem, outcome.sizes):
            return outcome
        return replace(optimise(problem, outcome.sizes), notes=(_NOTE,))

    return on_all_records(problem, search)
