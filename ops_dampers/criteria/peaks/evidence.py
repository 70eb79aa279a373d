"""What the report of a design under records shows beyond the verdict: spectra, histories and loops."""

from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ops_dampers.analysis.peaks import PeakAnalyser, PeakCheck
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.analysis.scenarios import first_periods
from ops_dampers.analysis.suites import spectra_of
from ops_dampers.arrays import Array
from ops_dampers.criteria.evidence import damped_modes, uniform
from ops_dampers.engines.base import Response
from ops_dampers.errors import RunFailure
from ops_dampers.motions.excitation import FREEDOMS

_POINTS = 1500
_ENERGY_POINTS = 600
_LOOPS = 4


def _thinned(*series: Array) -> list[Array]:
    """At most `_POINTS` of each, around the peak of the first."""
    stride = int(np.clip(len(series[0]) // (2 * _POINTS), 1, 3))
    peak = int(np.abs(series[0]).argmax())
    start = max(peak - _POINTS * stride // 3, peak % stride)
    return [each[start::stride][:_POINTS] for each in series]


def spectra(prepared: RecordStudy) -> dict[str, Any]:
    periods = first_periods(prepared.layout, prepared.building)
    found = spectra_of(prepared.hazards[0].suite, periods)
    return {"spectra": found | {"building_periods": periods}} if found["records"] else {}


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
    """The most loaded dampers' loops under the motion that loads them most, the energy, and the added damping."""
    nominal = [k for k, scenario in enumerate(prepared.scenarios) if not scenario.variant]
    runs = zip(nominal, analyser.by_motion(sizes, nominal, every=True), strict=True)
    _, k, n = max((peaks["force"].max(), k, n) for k, group in runs for n, peaks in enumerate(group))
    response = analyser.response(sizes, prepared.scenarios[k].motions[n])
    forces, strokes = response.history("force"), response.history("stroke")
    loaded = [j for j in np.argsort(-np.abs(forces).max(axis=0))[:_LOOPS].tolist() if sizes[j]]
    loops = {prepared.layout.location_names[j]: _thinned(strokes[:, j], forces[:, j]) for j in loaded}
    dampers = {name: {"stroke": stroke, "force": force} for name, (stroke, force) in loops.items()}
    return {
        "loops": {"record": response.motion.name, "dampers": dampers},
        "energy_history": energy_history(prepared, response),
        **damped_modes(prepared, sizes, response),
    }


def energy_history(prepared: RecordStudy, response: Response) -> dict[str, Any]:
    """The work done on the dampers so far, and the relative input energy if the base shears give it."""
    motion, forces, strokes = response.motion, response.history("force"), response.history("stroke")
    steps = {"dampers": (_midpoints(forces) * np.diff(strokes, axis=0)).sum(axis=1)}
    axes = [FREEDOMS[axis] for axis in prepared.channels["base_shear"]]
    if set(motion.freedoms) <= set(axes):
        # The base shear is the rate of the whole momentum. Less the ground's share, it is that of the relative one.
        rows = [axes.index(freedom) for freedom in motion.freedoms]
        masses = prepared.building.linear.momenta_carried[np.ix_(rows, motion.freedoms)]
        rates = response.history("base_shear")[:, rows] - motion.acceleration @ masses.T
        momenta = cumulative_trapezoid(rates, dx=motion.dt, axis=0, initial=0)
        steps["input"] = -motion.dt * (_midpoints(motion.acceleration) * _midpoints(momenta)).sum(axis=1)
    shown = np.unique(np.linspace(0, len(forces) - 1, _ENERGY_POINTS).astype(int))
    totals = {name: np.append(0.0, work.cumsum())[shown] for name, work in steps.items()}
    return {"record": motion.name, "time": shown * motion.dt, **totals}


def _midpoints(history: Array) -> Array:
    return (history[1:] + history[:-1]) / 2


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
