"""Running a study's method on a problem."""

from copy import copy

import numpy as np

from ops_dampers.analysis.limits import ResponseLimits
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import Case
from ops_dampers.arrays import Array
from ops_dampers.criteria.peaks.problem import PeakProblem
from ops_dampers.devices.laws.base import LinearLaw, PowerLaw
from ops_dampers.devices.viscous import Viscous
from ops_dampers.methods import METHODS
from ops_dampers.methods.design_space import DesignSpace
from ops_dampers.methods.linked import TiedProblem
from ops_dampers.methods.problem import TIGHT, Outcome, Problem
from ops_dampers.methods.sqp import sqp
from ops_dampers.model.prepared import Setting


def solve(setting: Setting, problem: Problem, start: Array | None = None, asked: str | None = None) -> Outcome:
    """`start` is a design near the answer. `asked` names the one start that the study wants, and overrides it."""
    space = problem.space
    if asked:
        share = space.budget / (space.per_size * space.count.sum()) if space.budgeted else problem.typical_size
        start, problem.cheap = np.clip(share * (asked == "uniform"), space.lower, space.upper), False
    if start is not None:
        problem.start = start
    tied = TiedProblem(problem, setting.variables, space.merged(setting.variables))
    return tied.expand(METHODS[setting.study.method_name](tied))


def holds(case: Case, analyser: PeakAnalyser, outcome: Outcome, below: float, above: float) -> bool:
    """Whether a design that was made for trimmed motions just meets the limits under the whole ones."""
    ratio = case.limits_for(outcome).ratios(analyser.peaks(outcome.sizes)).max()
    return not case.space.budgeted and ratio <= 1 + above and (ratio >= 1 - below or not outcome.sizes.any())


def search_records(case: Case, analyser: PeakAnalyser) -> tuple[Outcome, list[int]]:
    """A design, and the scenarios that it was searched on."""
    if (twin := case.trimmed()) is None:
        problem = pose(case, analyser)
        return solve(case, problem, case.start, case.study.method.start), problem.active
    outcome, active = solve(twin, rough := pose(twin, twin.analyser(analyser.engine.name)), case.start), rough.active
    if holds(case, analyser, outcome, 1e-3, TIGHT - 1):
        return outcome, active
    problem = PeakProblem(case, analyser, active)
    return solve(case, problem, outcome.sizes if outcome.sizes.any() else None), problem.active


def pose(case: Case, analyser: PeakAnalyser) -> PeakProblem:
    """Nonlinear viscous dampers start from a linear design, converted by equal energy per cycle."""
    law, device, conditions = case.law, case.study.dampers, case.conditions
    if not (
        isinstance(law, PowerLaw) and isinstance(device, Viscous) and case.limited and "drift" in case.limits.values
    ):
        return PeakProblem(case, analyser)
    usual = float(device.equal_energy(conditions.frequency * conditions.stroke))
    twin, none = copy(case), 0 * case.space.lower
    twin.space = DesignSpace(lower=none, upper=case.space.upper / usual, count=none + 1, per_damper=none)
    twin.limits, twin.watched = ResponseLimits({"drift": case.limits.values["drift"]}, case.limits.levels), ["drift"]
    twin.history = []
    twin.typical_size = case.typical_size / usual
    linear = twin.analyser("native", LinearLaw(law.braces))
    rough = PeakProblem(twin, linear)
    rough.cheap = False  # a start needn't be the best of several
    sizes = sqp(rough).sizes
    peaks = linear.peaks(sizes, rough.active, every=True)
    governing = twin.limits.ratios(peaks, rough.active).max(axis=1).argmax()
    problem = PeakProblem(case, analyser, [rough.active[governing]])
    start = sizes * device.equal_energy(conditions.frequency * peaks["stroke"].max(axis=0).clip(1e-300))
    problem.start = np.clip(start, case.space.lower, case.space.upper) if start.any() else None
    return problem
