"""A few sizes of damper, with the sizes themselves to be chosen.

The method is Lavan and Amir's, "Simultaneous topology and sizing optimization of viscous dampers in seismic
retrofitting of 3D irregular frame structures", taken from two groups to any number. It ends on nearly binary
values and a smoothed constraint, so a finishing step searches exact layouts on the true peaks.
"""

from dataclasses import replace

from ops_dampers.arrays import Array
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.discrete.levels import continuous_optimum, improve
from ops_dampers.methods.discrete.merit import FAILED, Candidate, MeritFunction
from ops_dampers.methods.discrete.relaxation import Relaxation
from ops_dampers.methods.problem import Outcome, Problem, meets

_OVERSHOOT = "The finishing step is off, and plain RAMP ends over the limits; remove method.finish to meet them."
_PATIENCE = 2
"""With `groups = "auto"`, the search ends once this many more groups have saved nothing."""


def ramp(problem: Problem) -> Outcome:
    space = problem.space
    assert space.size_groups is not None
    reference = continuous_optimum(problem, space.size_groups)
    unfinished = problem.fork()
    merit_function: MeritFunction | None = None
    best: Candidate | None = None
    plain, idle = None, 0
    for groups in range(1 if space.finish or space.auto else space.groups, space.groups + 1):
        layouts = Layouts(space, space.counted_groups(reference).first(groups), groups)
        if layouts.anchors() is None or not layouts.allowed[:, :-1].any():
            continue
        rough = _plain(unfinished.fork(), layouts, reference)
        merit_function = merit_function or MeritFunction(problem, layouts, reference)
        merit_function.layouts = layouts
        first = rough.groups, (layouts.members(rough.groups[None])[0] * rough.sizes).max(axis=1)
        if space.finish:
            found = improve(merit_function, best, first, layouts.clusterings(reference))
        else:
            found = merit_function.analyse(*first)
            found = best if best and _rough_merit(best, problem) <= _rough_merit(found, problem) else found
        idle = idle + 1 if best and found.merit >= best.merit and best.merit < FAILED else 0
        plain = plain if space.auto and idle else rough
        best = found
        if space.auto and idle >= _PATIENCE:
            break
    assert best is not None
    if space.finish or meets(problem, best.sizes) or space.budgeted:
        return replace(best.outcome(), plain=plain)
    hopeless = not meets(problem, reference)
    return replace(best.outcome(hopeless), plain=plain, notes=() if hopeless else (_OVERSHOOT,))


def _rough_merit(candidate: Candidate, problem: Problem) -> float:
    """For plain RAMP, which may be a little over the limits."""
    return candidate.ratio if problem.space.budgeted else candidate.cost * max(candidate.ratio, 1) ** 5


def _plain(problem: Problem, layouts: Layouts, reference: Array) -> Outcome:
    """The paper's method: solve for the active records, add any that the design fails, and solve again."""
    outcome = None
    while outcome is None or problem.widen(outcome):
        outcome = Relaxation(problem, layouts, reference).solve() if reference.any() else Outcome(reference, True)
    return outcome
