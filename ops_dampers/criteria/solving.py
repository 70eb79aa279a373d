"""Running a study's method on a problem."""

from copy import copy

import numpy as np

from ops_dampers.analysis.limits import Allowed
from ops_dampers.analysis.peaks import Analyst
from ops_dampers.analysis.record_study import Case
from ops_dampers.arrays import Array
from ops_dampers.criteria.peaks.problem import PeakProblem
from ops_dampers.devices.laws.base import LinearLaw, PowerLaw
from ops_dampers.devices.viscous import Viscous
from ops_dampers.methods import METHODS
from ops_dampers.methods.design_space import Terms
from ops_dampers.methods.linked import Linked
from ops_dampers.methods.problem import TIGHT, Outcome, Problem
from ops_dampers.methods.sqp import sqp
from ops_dampers.model.prepared import Setting


def solve(setting: Setting, problem: Problem, start: Array | None = None, asked: str | None = None) -> Outcome:
    """`start` is a design near the answer. `asked` names the one start that the study wants, and overrides it."""
    terms = problem.terms
    if asked:
        share = terms.budget / (terms.per_size * terms.count.sum()) if terms.budgeted else problem.typical_size
        start, problem.cheap = np.clip(share * (asked == "uniform"), terms.lower, terms.upper), False
    if start is not None:
        problem.start = start
    tied = Linked(problem, setting.variables, terms.merged(setting.variables))
    return tied.expand(METHODS[setting.study.method_name](tied))


def holds(case: Case, analyst: Analyst, outcome: Outcome, below: float, above: float) -> bool:
    """Whether a design that was made for trimmed motions just meets the limits under the whole ones."""
    ratio = case.limits_for(outcome).ratios(analyst.peaks(outcome.sizes)).max()
    return not case.terms.budgeted and ratio <= 1 + above and (ratio >= 1 - below or not outcome.sizes.any())


def search_records(case: Case, analyst: Analyst) -> tuple[Outcome, list[int]]:
    """A design, and the scenarios that it was searched on."""
    if (twin := case.trimmed()) is None:
        problem = pose(case, analyst)
        return solve(case, problem, case.start, case.study.method.start), problem.active
    outcome, active = solve(twin, rough := pose(twin, twin.analyst(analyst.engine.name)), case.start), rough.active
    if holds(case, analyst, outcome, 1e-3, TIGHT - 1):
        return outcome, active
    problem = PeakProblem(case, analyst, active)
    return solve(case, problem, outcome.sizes if outcome.sizes.any() else None), problem.active


def pose(case: Case, analyst: Analyst) -> PeakProblem:
    """Nonlinear viscous dampers start from a linear design, converted by equal energy per cycle."""
    law, device, site = case.law, case.study.dampers, case.site
    if not (
        isinstance(law, PowerLaw) and isinstance(device, Viscous) and case.limited and "drift" in case.limits.values
    ):
        return PeakProblem(case, analyst)
    usual = float(device.equal_energy(site.frequency * site.stroke))
    twin, none = copy(case), 0 * case.terms.lower
    twin.terms = Terms(lower=none, upper=case.terms.upper / usual, count=none + 1, per_damper=none)
    twin.limits, twin.watched = Allowed({"drift": case.limits.values["drift"]}, case.limits.levels), ["drift"]
    twin.history = []
    twin.typical_size = case.typical_size / usual
    linear = twin.analyst("native", LinearLaw(law.braces))
    rough = PeakProblem(twin, linear)
    rough.cheap = False  # a start needn't be the best of several
    sizes = sqp(rough).sizes
    peaks = linear.peaks(sizes, rough.active, every=True)
    governing = twin.limits.ratios(peaks, rough.active).max(axis=1).argmax()
    problem = PeakProblem(case, analyst, [rough.active[governing]])
    start = sizes * device.equal_energy(site.frequency * peaks["stroke"].max(axis=0).clip(1e-300))
    problem.start = np.clip(start, case.terms.lower, case.terms.upper) if start.any() else None
    return problem
