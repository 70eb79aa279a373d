"""Responses of a given design, on one engine or on both."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import AnalysisError, InputError, suggest
from ops_dampers.motions.record import summary
from ops_dampers.motions.suites import SYNTHETIC
from ops_dampers.study.case import Case
from ops_dampers.study.peaks import Analyst
from ops_dampers.study.results import Analysis, Comparison, DamperResult, DriftResult, RecordComparison
from ops_dampers.study.verification import Check

_MODES_SHOWN = 6


def sizes_by_name(case: Case, sizes: Mapping[str, float] | None) -> Array:
    names = case.layout.location_names
    if not isinstance(sizes, Mapping | None):
        raise InputError("should map locations' names to sizes, as a result's sizes do", "sizes")
    for name, size in (sizes or {}).items():
        if name not in names:
            raise InputError(f"the study has no location '{name}'; {suggest(str(name), names)}", "sizes")
        if not (isinstance(size, int | float | np.number) and 0 <= size < np.inf):
            raise InputError(f"should be a number, zero or more, but is {size!r}", f"sizes.{name}")
    return np.array([(sizes or {}).get(name, 0.0) for name in names], dtype=float)


def describe(analyst: Analyst, bare_analyst: Analyst, sizes: Array, check: Check | None = None) -> dict[str, Any]:
    """The fields of an `Analysis`."""
    case, layout = analyst.case, analyst.case.layout
    names = [motion.name for motion in case.motions]
    case.stage("Analysing the frame")
    peaks = analyst.peaks(sizes, every=True)
    combined, limited = analyst.combine(peaks), case.study.limits is not None
    drift, stroke, force = (combined[name].tolist() for name in ("drift", "stroke", "force"))
    bare = _bare_drifts(bare_analyst)
    governing = peaks["drift"].argmax(axis=0).tolist()
    verified = analyst.combine(check.peaks)["drift"].tolist() if check else []
    return {
        "units": str(case.units),
        "engine": analyst.engine.name,
        "statistic": case.study.records.statistic,
        "periods": tuple(case.linear.periods[:_MODES_SHOWN].tolist()),
        "damping_ratios": tuple(case.linear.damping_ratios[:_MODES_SHOWN].tolist()),
        "sizes": dict(zip(layout.location_names, sizes.tolist(), strict=True)),
        "max_ratio": float(case.limits.ratios(combined).max()) if limited else None,
        "dampers": tuple(
            DamperResult(
                name=location.name,
                nodes=location.nodes,
                direction=location.direction,
                factor=layout.location_links[j].factor,
                brace_stiffness=float(case.braces[j]) if np.isfinite(case.braces[j]) else None,
                size=float(sizes[j]),
                force=force[j],
                stroke=stroke[j],
            )
            for j, location in enumerate(layout.locations)
        ),
        "drifts": tuple(
            DriftResult(
                name=name,
                limit=float(case.limits["drift"][i]) if limited else None,
                bare=bare and bare[i],
                peak=drift[i],
                record=names[governing[i]],
                verified=verified[i] if check and governing[i] in check.motions else None,
            )
            for i, name in enumerate(layout.drift_names)
        ),
        "peaks": {name: tuple(row) for name, row in zip(names, peaks["drift"].tolist(), strict=True)},
        "records": tuple(map(summary, case.records)),
        "synthetic": _synthetic(case),
        "warnings": tuple(case.warnings),
    }


def _synthetic(case: Case) -> bool:
    return any(record.source == SYNTHETIC for record in case.records)


def _bare_drifts(analyst: Analyst) -> Any:
    analyst.case.stage("Analysing the bare frame")
    try:
        return analyst.combine(analyst.peaks(0 * analyst.case.terms.lower))["drift"].tolist()
    except AnalysisError as error:
        analyst.case.warnings.append(f"The bare frame's drifts are unknown. {error}")
        return None


def run_analysis(case: Case, sizes: Array, engine: str) -> Analysis:
    if engine == "native" and not case.exact:
        case.warnings.append("These figures are from a linear approximation of the model; OpenSees may differ.")
    analyst = Analyst(case, ("native" if case.exact else "opensees") if engine == "auto" else engine)
    return Analysis(**describe(analyst, analyst, sizes))


def run_comparison(case: Case, sizes: Array) -> Comparison:
    native, opensees = case.engine("native"), case.engine("opensees")
    case.stage("Comparing")
    next(native.respond(sizes, [case.motions[0].until(2)]))  # compiling isn't analysis
    rows, native_seconds, started = [], 0.0, time.perf_counter()
    for truth in opensees.respond(sizes, case.motions):
        before = time.perf_counter()
        ours = next(native.respond(sizes, [truth.motion])).history("drift")
        native_seconds += time.perf_counter() - before
        theirs = truth.history("drift")
        peaks = np.abs(theirs).max(axis=0)
        # A drift that symmetry holds at zero has only round-off to compare.
        scale = np.maximum(peaks, 1e-3 * peaks.max() + np.finfo(float).tiny)
        rows.append(
            RecordComparison(
                name=truth.motion.name,
                history_difference=float((np.abs(ours - theirs) / scale).max()),
                peak_difference=float((np.abs(np.abs(ours).max(axis=0) - peaks) / scale).max()),
            )
        )
    return Comparison(
        history_difference=max(row.history_difference for row in rows),
        peak_difference=max(row.peak_difference for row in rows),
        records=tuple(rows),
        seconds={"native": native_seconds, "opensees": time.perf_counter() - started - native_seconds},
        synthetic=_synthetic(case),
        warnings=tuple(case.warnings),
    )
