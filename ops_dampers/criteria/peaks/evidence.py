"""What the report of a design under records shows beyond the verdict: spectra, histories and loops."""

from typing import Any

import numpy as np

from ops_dampers.analysis.peaks import PeakAnalyser, PeakCheck
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.analysis.suites import spectra_of
from ops_dampers.arrays import Array
from ops_dampers.criteria.evidence import damped_modes, uniform
from ops_dampers.errors import RunFailure

_POINTS = 1500
_LOOPS = 4


def _thinned(*series: Array) -> list[Array]:
    """At most `_POINTS` of each, around the peak of the first."""
    stride = int(np.clip(len(series[0]) // _POINTS, 1, 3))
    peak = int(np.abs(series[0]).argmax())
    start = max(peak - _POINTS * stride // 3, peak % stride)
    return [each[start::stride][:_POINTS] for each in series]


def spectra(prepared: RecordStudy) -> dict[str, Any]:
    found = spectra_of(prepared.hazards[0].suite, prepared.building.linear.periods[:1].tolist())
    return {"spectra": found} if found["records"] else {}


def both_engines(prepared: RecordStudy, opensees: PeakAnalyser, design: Array, check: PeakCheck) -> dict[str, Any]:
    """The worst drift of the run that OpenSees finds worst, on both engines."""
    runs = opensees.kept(design, [check.scenarios[check.worst]])
    if not runs:
        return {}
    sizes, motion, theirs = runs[0].sizes, runs[0].motion, runs[0].history("drift")
    channel = int(np.abs(theirs).max(axis=0).argmax())
    try:
        ours = next(prepared.engine("native").respond([(sizes, motion)])).history("drift")
    except RunFailure:
        return {}
    series = _thinned(theirs[:, channel], ours[:, channel], np.arange(len(ours), dtype=float) * motion.dt)
    names = {"record": motion.name, "drift": prepared.layout.drift_names[channel]}
    return {"engines": {**names, **dict(zip(("opensees", "native", "time"), series, strict=True))}}


def hinges(prepared: RecordStudy, opensees: PeakAnalyser, sizes: Array) -> dict[str, Any]:
    """Each hinge's place, and its peak deformation in OpenSees over its yield one, by the study's statistic."""
    if not prepared.hinges:
        return {}
    found = prepared.hinges.frame.model.hinges
    knees = np.transpose([hinge.test.knees for hinge in found])
    figure: dict[str, Any] = {
        "elements": [hinge.element for hinge in found],
        "nodes": [list(hinge.nodes) for hinge in found],
        "along": [hinge.along for hinge in found],
    }
    nominal = [k for k, scenario in enumerate(prepared.scenarios) if not scenario.variant]
    for name, analyser, own in (("bare", prepared.bare_analyser(), prepared.no_dampers), ("damped", opensees, sizes)):
        by_scenario = (analyser.hinge_reaches(own, k) for k in nominal)
        if ductilities := [
            (np.array(runs)[..., : len(found)] / knees).max(axis=1).mean(axis=0) for runs in by_scenario if runs
        ]:
            figure[name] = np.max(ductilities, axis=0)
    return {"hinges": figure} if "damped" in figure else {}


def loops_and_modes(prepared: RecordStudy, analyser: PeakAnalyser, sizes: Array) -> dict[str, Any]:
    """The most loaded dampers' loops under the motion that loads them most, and the damping that they add."""
    nominal = [k for k, scenario in enumerate(prepared.scenarios) if not scenario.variant]
    runs = zip(nominal, analyser.by_motion(sizes, nominal, every=True), strict=True)
    _, k, n = max((peaks["force"].max(), k, n) for k, group in runs for n, peaks in enumerate(group))
    response = analyser.response(sizes, prepared.scenarios[k].motions[n])
    forces, strokes = response.history("force"), response.history("stroke")
    loaded = [j for j in np.argsort(-np.abs(forces).max(axis=0))[:_LOOPS].tolist() if sizes[j]]
    loops = {prepared.layout.location_names[j]: _thinned(strokes[:, j], forces[:, j]) for j in loaded}
    dampers = {name: {"stroke": stroke, "force": force} for name, (stroke, force) in loops.items()}
    return {"loops": {"record": response.motion.name, "dampers": dampers}} | damped_modes(prepared, sizes, response)


def equal_dampers(prepared: RecordStudy, sizes: Array, searched: list[int]) -> dict[str, Any]:
    """What the same damper everywhere would need. `searched` are the scenarios that governed the design."""
    native, active = prepared.analyser("native"), list(searched)

    def worst(trial: Array) -> float:
        """A design that fails under the active records needs no others."""
        ratio = float(prepared.limits.ratios(native.peaks(trial, active), active).max())
        if ratio > 1 and not prepared.space.budgeted:
            return ratio
        ratios = prepared.limits.ratios(native.peaks(trial)).max(axis=1)
        active.extend({int(ratios.argmax())} - {*active})
        return float(ratios.max())

    return uniform(prepared, sizes, worst, prepared.space.budgeted)
