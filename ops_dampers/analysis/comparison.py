"""Running a given design on both engines, to see how far they differ."""

import time
from dataclasses import replace

import numpy as np

from ops_dampers.analysis.description import synthetic
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity
from ops_dampers.engines.opensees.cache import Cache
from ops_dampers.results.comparison import Comparison, RecordComparison

_COMPARED: tuple[Quantity, ...] = ("drift", "energy", "acceleration", "base_shear", "force", "stroke", "member")


def _scale(history: Array) -> Array:
    """Each channel's peak. One that symmetry holds at zero has only round-off to compare."""
    peaks = np.abs(history).max(axis=0)
    return np.maximum(peaks, 1e-3 * peaks.max() + np.finfo(float).tiny)


def _difference(ours: Array, theirs: Array) -> float:
    return float((np.abs(np.abs(ours).max(axis=0) - np.abs(theirs).max(axis=0)) / _scale(theirs)).max())


def run_comparison(prepared: RecordStudy, sizes: Array) -> Comparison:
    prepared = replace(prepared.tuned(sizes) or prepared, cache=Cache(None))  # it is being timed
    native, opensees = prepared.engine("native"), prepared.engine("opensees")
    prepared.log.stage("Comparing")
    next(native.respond([(sizes, prepared.motions[0].until(2))]))  # compiling isn't analysis
    rows, native_seconds, started = [], 0.0, time.perf_counter()
    for truth in opensees.respond([(sizes, motion) for motion in prepared.motions]):
        before = time.perf_counter()
        (ours,) = native.respond([(sizes, truth.motion)])
        drifts = ours.history("drift")
        native_seconds += time.perf_counter() - before
        theirs = truth.history("drift")
        by_peak: dict[str, float] = {
            name: _difference(ours.history(name), truth.history(name)) for name in _COMPARED if prepared.channels[name]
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
        synthetic=synthetic(prepared),
        warnings=prepared.warnings,
    )
