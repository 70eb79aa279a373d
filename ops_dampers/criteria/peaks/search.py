"""Posing the problem of peaks under records, and solving it on one engine."""

from dataclasses import replace

import numpy as np

from ops_dampers.analysis.limits import ResponseLimits
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.criteria.peaks.problem import PeakProblem
from ops_dampers.criteria.solving import solve
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.methods.design_space import DesignSpace
from ops_dampers.methods.problem import TIGHT, Outcome
from ops_dampers.methods.sqp import rough_design

_SAME = 2e-4
"""The share by which the worst ratio may differ from a condensed model's."""


def just_meets(prepared: RecordStudy, analyser: PeakAnalyser, outcome: Outcome, below: float, above: float) -> bool:
    """Whether a design that was made for trimmed motions just meets the limits under the whole ones."""
    ratio = prepared.limits_for(outcome).ratios(analyser.peaks(outcome.sizes)).max()
    return not prepared.space.budgeted and ratio <= 1 + above and (ratio >= 1 - below or not outcome.sizes.any())


def search_records(prepared: RecordStudy, analyser: PeakAnalyser, start: Array | None) -> tuple[Outcome, list[int]]:
    """A design, and the scenarios that it was searched on."""
    trimmed = prepared.trimmed()
    if trimmed is None:
        return _search_whole(prepared, analyser, start)
    condensed = trimmed.condensed_analyser() if analyser.native else None
    rough = pose(trimmed, condensed or trimmed.analyser(analyser.engine.name))
    outcome = solve(trimmed, rough, start)
    if just_meets(prepared, analyser, outcome, 1e-3, TIGHT - 1):
        return outcome, rough.active
    return _search_again(prepared, analyser, outcome, rough.active)


def _search_whole(prepared: RecordStudy, analyser: PeakAnalyser, start: Array | None) -> tuple[Outcome, list[int]]:
    """On a condensed model if there is one; and on the whole model, unless that finds the same peaks."""
    condensed = prepared.condensed_analyser() if analyser.native else None
    problem = pose(prepared, condensed or analyser)
    outcome = solve(prepared, problem, start, prepared.study.method.start)
    if condensed is None:
        return outcome, problem.active
    believed, found = (prepared.limits_for(outcome).ratios(each.peaks(outcome.sizes)) for each in (condensed, analyser))
    if abs(found.max() - believed.max()) <= _SAME * believed.max():
        return outcome, problem.active
    return _search_again(prepared, analyser, outcome, problem.active)


def _search_again(
    prepared: RecordStudy, analyser: PeakAnalyser, near: Outcome, active: list[int]
) -> tuple[Outcome, list[int]]:
    """On the whole model and motions, from a design that was made on less."""
    problem = PeakProblem(prepared, analyser, active)
    return solve(prepared, problem, near.sizes if near.sizes.any() else None), problem.active


def pose(prepared: RecordStudy, analyser: PeakAnalyser) -> PeakProblem:
    """Dampers that have a linear equivalent start from the design for linear ones, converted by equal energy."""
    dampers, conditions, space = prepared.study.dampers, prepared.conditions, prepared.space
    usual = dampers.linear_equivalent(conditions.velocity)
    if usual is None or not (prepared.limited and "drift" in prepared.limits.values):
        return PeakProblem(prepared, analyser)
    none, locations = prepared.no_dampers, range(len(space.upper))
    linear = replace(
        prepared,
        law=LinearLaw(np.array([prepared.law.brace_stiffness(location) for location in locations])),
        typical_size=prepared.typical_size / float(usual),
        space=DesignSpace(lower=none, upper=space.upper / float(usual), count=none + 1, per_damper=none),
        limits=ResponseLimits({"drift": prepared.limits.values["drift"]}, prepared.limits.levels),
        watched=("drift",),
    )
    native = linear.condensed_analyser() or linear.analyser("native")
    rough = PeakProblem(linear, native, in_history=False)
    sizes = rough_design(rough)
    with_strokes = PeakAnalyser(native.engine, linear.scenarios, linear.channels, ("drift", "stroke"))
    peaks = with_strokes.peaks(sizes, rough.active)
    governing = linear.limits.ratios(peaks, rough.active).max(axis=1).argmax()
    problem = PeakProblem(prepared, analyser, [rough.active[governing]])
    factors = dampers.linear_equivalent(conditions.frequency * peaks["stroke"].max(axis=0).clip(1e-300))
    if factors is not None and sizes.any():
        problem.start = np.clip(sizes * factors, space.lower, space.upper)
    return problem
