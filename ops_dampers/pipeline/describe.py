"""From a solution to the plain data of a result."""

import platform
from contextlib import suppress
from dataclasses import replace
from importlib import metadata
from typing import Any

import numpy as np

from ops_dampers.analysis.checks import at_most, unchecked
from ops_dampers.arrays import Array
from ops_dampers.criteria.base import Assessment, Solution
from ops_dampers.engines.opensees.export import export
from ops_dampers.errors import AnalysisError
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.drawing import draw
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.model.run_log import RunLog
from ops_dampers.pipeline.purchase import groups_of
from ops_dampers.pipeline.recheck import recheck_data
from ops_dampers.pipeline.status import blocking, decide_status
from ops_dampers.results.checks import Check
from ops_dampers.results.design import Commands, Design, Starts
from ops_dampers.schema import to_data
from ops_dampers.study.definition import FORMAT

_TRIALS_SHOWN = 400
_AGREED = 1.01


def describe(solution: Solution, report: bool) -> Design:
    """With `report`, it also gathers what only the report and its plots show."""
    prepared, outcome = solution.criterion.prepared, solution.outcome
    log, study = prepared.log, prepared.study
    log.warn(*outcome.notes)
    assessment = solution.assessment()
    verdict, analysis = decide_status(prepared, outcome, assessment), assessment.analysis
    commands, guard = _exported(prepared, outcome.sizes)
    checks = _checks(prepared, assessment)
    design = Design(
        **vars(replace(analysis, warnings=(*analysis.warnings, *verdict.warnings), checks=checks)),
        **assessment.particulars,
        status=verdict.status,
        method=study.method_name,
        starts=_starts(outcome),
        cost=sum(assessment.costs.values(), 0.0),
        costs=assessment.costs,
        budget=study.costs.budget,
        groups=groups_of(prepared, outcome, analysis.dampers),
        ratios=assessment.ratios,
        blocking=blocking(assessment),
        verification=assessment.verification,
        analyses=log.analyses,
        reused=log.reused,
        seconds={},
        study={"format": FORMAT, **to_data(study)},
        versions=_versions(),
        drawing=draw(prepared.building, prepared.layout),
        commands=commands,
        guard=guard,
        recheck=recheck_data(prepared, outcome.sizes, assessment.recheck, commands.highest_tag) if commands else {},
    )
    if report:
        design = _with_evidence(design, solution, log)
    return replace(design, seconds={**log.seconds, "total": log.elapsed})


def _starts(outcome: Outcome) -> Starts | None:
    best = min(outcome.ends, default=np.inf)
    if best == np.inf:
        return None
    return Starts(tried=len(outcome.ends), agreed=sum(end <= _AGREED * best for end in outcome.ends))


def _checks(prepared: PreparedStudy, assessment: Assessment) -> tuple[Check, ...]:
    """The analysis' own, with those that only a design has: of a criterion's limit, and of the budget."""
    checks, ratios, tolerance = list(assessment.analysis.checks), assessment.ratios, assessment.tolerance
    if criterion := prepared.study.criterion:
        worst, rule = max(ratios, key=ratios.__getitem__, default=""), f"Drift, by {criterion.kind.replace('-', ' ')}"
        drift = (
            at_most(rule, ratios[worst], 1.0, tolerance, unit="of limit", where=worst) if ratios else unchecked(rule)
        )
        checks[:0] = [drift, *map(unchecked, ("Forces in members", "Reactions and uplift", "Accidental torsion"))]
    if budget := prepared.study.costs.budget:
        checks.append(at_most("Budget", sum(assessment.costs.values()), budget, tolerance))
    return tuple(checks)


def _with_evidence(design: Design, solution: Solution, log: RunLog) -> Design:
    """Its analyses are not the search's, so they aren't counted; and a failure among them leaves the design whole."""
    log.stage("Gathering the report's figures")
    try:
        return replace(design, evidence=_as_lists(_convergence(log) | solution.evidence()))
    except AnalysisError as error:
        return replace(design, warnings=(*design.warnings, f"The report lacks some figures. {error}"))


def _convergence(log: RunLog) -> dict[str, Any]:
    if len(log.history) < 2:
        return {}
    trials = np.unique(np.linspace(0, len(log.history) - 1, _TRIALS_SHOWN).astype(int))
    totals, ratios = np.array(log.history)[trials].T
    return {"convergence": {"trial": trials + 1.0, "total": totals, "ratio": ratios}}


def _as_lists(data: Any) -> Any:
    """Arrays become lists of six figures, which is plenty to draw."""
    if isinstance(data, dict):
        return {key: _as_lists(value) for key, value in data.items()}
    return [float(f"{value:.6g}") for value in data] if isinstance(data, np.ndarray) else data


def _exported(prepared: PreparedStudy, sizes: Array) -> tuple[Commands | None, dict[str, Any]]:
    """A design's commands and their guard. A shear building has none on a machine where OpenSees can't be loaded."""
    try:
        setup = prepared.transient_setup(prepared.law)
    except AnalysisError:
        return None, {}
    names, script = prepared.layout.location_names, prepared.building.recording
    commands, guard = export(setup, sizes, names, script, damped=prepared.study.damping is not None)
    return Commands(**commands), guard


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("ops-dampers", "openseespy", "numpy", "scipy", "numba", "highspy"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions
