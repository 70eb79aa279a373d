"""A whole design run, from a prepared case to its result."""

import platform
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import metadata
from typing import Any

import numpy as np

from ops_dampers.analysis.description import Description
from ops_dampers.analysis.limits import ResponseLimits
from ops_dampers.analysis.record_study import Case
from ops_dampers.arrays import Array
from ops_dampers.criteria.evidence import gather
from ops_dampers.engines.opensees.export import export
from ops_dampers.errors import AnalysisError
from ops_dampers.model.drawing import draw
from ops_dampers.model.prepared import Setting
from ops_dampers.pipeline.multifidelity.escalation import Found, Search
from ops_dampers.pipeline.purchase import costs_of, groups_of, plain_ramp
from ops_dampers.results.design import Commands, Design, Status, Verification
from ops_dampers.schema import to_data
from ops_dampers.study.definition import FORMAT


def run_design(case: Case, engine: str, verification: str, report: bool, started: float) -> Design:
    search = Search(case, engine, verification)
    found = search.run()
    outcome, check = found.outcome, found.check
    case.warnings += outcome.notes
    try:
        description = Description(case, found.analyser, outcome.sizes, check)
    except AnalysisError as error:
        raise AnalysisError(f"no design was found that can be analysed under every record. {error}") from None
    fields, peaks = description.fields(), {name: values.max(axis=0) for name, values in description.peaks.items()}
    costs = costs_of(case, outcome, peaks)
    cost, ratios, allowed = sum(costs.values(), 0.0), _ratios(case, found), 1 + case.tolerance
    worst = max(ratios.values(), default=0.0)

    status: Status = "feasible"
    if worst > allowed or cost > case.space.budget * allowed:
        status = "infeasible" if outcome.converged and found.sound and not case.undecided() else "not_converged"
        for why in case.undecided()[:1]:
            fields["warnings"] += (f"Some designs could not be judged, and one of them may meet the limits. {why}",)
    elif not outcome.converged and not case.limited:
        status = "not_converged"
    elif not outcome.converged:
        fields["warnings"] += ("The search stopped before it converged, so a better design may exist.",)

    def names(scenarios: list[int]) -> tuple[str, ...]:
        return tuple(case.scenarios[k].label(motion) for k in scenarios for motion in case.scenarios[k].motions)

    design = Design(
        **{**fields, "engine": found.engine, "max_ratio": worst if case.limited else None},
        status=status,
        corrected=found.corrected,
        cost=cost,
        costs=costs,
        groups=groups_of(case, outcome, fields["dampers"]),
        ramp=plain_ramp(case, case.analyser("native") if found.engine == "native" else found.analyser, outcome.plain)
        if outcome.plain and not found.corrected
        else None,
        verification=None
        if check is None
        else Verification(
            engine="opensees",
            records=names(check.scenarios),
            max_ratio=check.max_ratio if case.limited else None,
            difference=check.difference,
        ),
        blocking=tuple(sorted((name for name in ratios if ratios[name] > allowed), key=lambda name: -ratios[name])),
        ratios=ratios,
        active_records=names(found.active),
        **provenance(case, outcome.sizes, search.seconds, started),
    )
    return with_evidence(design, partial(gather, case, found, search.truth), started) if report else design


def with_evidence(design: Design, evidence: Callable[[], dict[str, Any]], started: float) -> Design:
    """Its analyses are not the search's, so they aren't counted; and a failure among them leaves the design whole."""
    try:
        design = replace(design, evidence=evidence())
    except AnalysisError as error:
        design = replace(design, warnings=(*design.warnings, f"The report lacks some figures. {error}"))
    return replace(design, seconds={**design.seconds, "total": time.perf_counter() - started})


def _exported(setting: Setting, sizes: Array) -> dict[str, Any]:
    """A design's `commands` and `guard`. A shear building has none on a machine where OpenSees can't be loaded."""
    layout = setting.layout
    try:
        setup = setting.setup(setting.law)
    except AnalysisError:
        return {"commands": None}
    commands, guard = export(setup, sizes, layout.location_names, setting.building.recording, bool(setting.study.damping))
    return {"commands": Commands(**commands), "guard": guard}


def provenance(setting: Setting, sizes: Array, seconds: dict[str, float], started: float) -> dict[str, Any]:
    """The fields of a `Design` that say how it was made."""
    return {
        "method": setting.study.method_name,
        "budget": setting.study.costs.budget,
        "analyses": setting.analyses(),
        "reused": setting.reused(),
        "seconds": {**seconds, "total": time.perf_counter() - started},
        "study": {"format": FORMAT, **to_data(setting.study)},
        "versions": _versions(),
        "drawing": draw(setting.building, setting.layout),
        **_exported(setting, sizes),
    }


def _ratios(case: Case, found: Found) -> dict[str, float]:
    """Each limited response over its limit, with OpenSees' figure for every scenario that it re-ran."""
    outcome, check = found.outcome, found.check
    limits = (case.limits if case.limited else ResponseLimits({}, case.limits.levels)).tightened(
        case.capacities(outcome)
    )
    ratios = limits.ratios(found.analyser.peaks(outcome.sizes))
    if check:
        ratios[check.scenarios] = limits.ratios(check.peaks, check.scenarios)
    return dict(zip(limits.labels(case.channels), np.max(ratios, axis=0).tolist(), strict=True))


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("ops-dampers", "openseespy", "numpy", "scipy", "numba", "highspy"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions
