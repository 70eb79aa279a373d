"""Responses of a given design, on one engine or on both."""

import time
from collections.abc import Mapping

import numpy as np

from ops_dampers.analysis.description import Description, synthetic
from ops_dampers.analysis.record_study import Case
from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity
from ops_dampers.engines.opensees.cache import Cache
from ops_dampers.errors import InputError, suggest
from ops_dampers.model.prepared import Setting
from ops_dampers.results.design import Analysis, Comparison, RecordComparison

_COMPARED: tuple[Quantity, ...] = ("drift", "energy", "acceleration", "base_shear", "force", "stroke")


def sizes_by_name(case: Setting, sizes: Mapping[str, float] | None) -> Array:
    """It also takes the dampers' law at the frequency of that design."""
    names = case.layout.location_names
    if not isinstance(sizes, Mapping | None):
        raise InputError("should map locations' names to sizes, as a result's sizes do", "sizes")
    for name, size in (sizes or {}).items():
        if name not in names:
            raise InputError(f"the study has no location '{name}'; {suggest(str(name), names)}", "sizes")
        if not (isinstance(size, int | float | np.number) and 0 <= size < np.inf):
            raise InputError(f"should be a number, zero or more, but is {size!r}", f"sizes.{name}")
    found = np.array([(sizes or {}).get(name, 0.0) for name in names], dtype=float)
    case.tune(found)
    return found


def run_analysis(case: Case, sizes: Array, engine: str) -> Analysis:
    if engine == "native" and not case.building.exact:
        case.warnings.append("These figures are from a linear approximation of the model; OpenSees may differ.")
    analyser = case.analyser(("native" if case.building.exact else "opensees") if engine == "auto" else engine)
    return Analysis(**Description(case, analyser, sizes).fields())


def _scale(history: Array) -> Array:
    """Each channel's peak. One that symmetry holds at zero has only round-off to compare."""
    peaks = np.abs(history).max(axis=0)
    return np.maximum(peaks, 1e-3 * peaks.max() + np.finfo(float).tiny)


def _difference(ours: Array, theirs: Array) -> float:
    return float((np.abs(np.abs(ours).max(axis=0) - np.abs(theirs).max(axis=0)) / _scale(theirs)).max())


def run_comparison(case: Case, sizes: Array) -> Comparison:
    case.cache = Cache(None)  # it is being timed
    native, opensees = case.engine("native"), case.engine("opensees")
    case.stage("Comparing")
    next(native.respond([(sizes, case.motions[0].until(2))]))  # compiling isn't analysis
    rows, native_seconds, started = [], 0.0, time.perf_counter()
    for truth in opensees.respond([(sizes, motion) for motion in case.motions]):
        before = time.perf_counter()
        (ours,) = native.respond([(sizes, truth.motion)])
        drifts = ours.history("drift")
        native_seconds += time.perf_counter() - before
        theirs = truth.history("drift")
        by_peak: dict[str, float] = {
            name: _difference(ours.history(name), truth.history(name)) for name in _COMPARED if case.channels[name]
        }
        rows.append(
            RecordComparison(
                name=truth.motion.name,
                history_difference=float((np.abs(drifts - theirs) / _scale(theirs)).max()),
                peak_difference=by_peak["drift"],
                responses=by_peak,
            )
        )
    return Comparison(
        history_difference=max(row.history_difference for row in rows),
        peak_difference=max(row.peak_difference for row in rows),
        responses={name: max(row.responses[name] for row in rows) for name in rows[0].responses},
        records=tuple(rows),
        seconds={"native": native_seconds, "opensees": time.perf_counter() - started - native_seconds},
        synthetic=synthetic(case),
        warnings=case.all_warnings(),
    )
