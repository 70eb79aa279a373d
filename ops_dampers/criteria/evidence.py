"""What a report shows beyond the verdict: histories, spectra, added damping, and the same damper everywhere."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import Case
from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import LinearLaw, PowerLaw
from ops_dampers.engines.base import Response
from ops_dampers.engines.native.linear.dynamic import Dynamic
from ops_dampers.model.prepared import Setting
from ops_dampers.motions.record import in_si
from ops_dampers.motions.spectra import pseudo_accelerations
from ops_dampers.pipeline.multifidelity.escalation import Found
from ops_dampers.units import ANGULAR, GRAVITY

_POINTS = 1500
_LOOPS = 4
_MODES = 6
_SPECTRA = 44


def listed(data: Any) -> Any:
    """Arrays as lists of six figures, which is plenty to draw."""
    if isinstance(data, dict):
        return {key: listed(value) for key, value in data.items()}
    return [float(f"{value:.6g}") for value in data] if isinstance(data, np.ndarray) else data


def _thinned(*series: Array) -> list[Array]:
    """At most `_POINTS` of each, around the peak of the first."""
    stride = int(np.clip(len(series[0]) // _POINTS, 1, 3))
    peak = int(np.abs(series[0]).argmax())
    start = max(peak - _POINTS * stride // 3, peak % stride)
    return [each[start::stride][:_POINTS] for each in series]


def convergence(setting: Setting) -> dict[str, Any]:
    if len(setting.history) < 2:
        return {}
    trials = np.unique(np.linspace(0, len(setting.history) - 1, 400).astype(int))
    totals, ratios = np.array(setting.history)[trials].T
    return {"convergence": {"trial": trials + 1.0, "total": totals, "ratio": ratios}}


def uniform(setting: Setting, sizes: Array, worst: Callable[[Array], float], spend: bool) -> dict[str, Any]:
    """The least equal sizes that meet the limits; or, with `spend`, what the design's own total gives so."""
    space, usable = setting.space, setting.space.upper > 0

    def even(size: float) -> Array:
        return np.clip(size * usable, space.lower, space.upper)

    if not sizes.any():
        return {}
    size = float(sizes.sum() / usable.sum())
    if not spend:
        low = 0.0
        while worst(even(size)) > 1:
            if size >= space.upper.max():
                return {"uniform": {"total": None, "share": None}}
            low, size = size, 1.6 * size
        size = (
            brentq(lambda each: min(worst(even(each)), 1e3) - 1, low, size, rtol=2e-6) if worst(even(low)) > 1 else low
        )
    share = worst(even(size)) / worst(sizes) if spend else None
    return {"uniform": {"total": float(even(size).sum()), "share": share if share is None or share < np.inf else None}}


def damped_modes(setting: Setting, sizes: Array, response: Response | None = None) -> dict[str, Any]:
    """From the complex roots. For nonlinear dampers it is an estimate, by the linear ones that fit `response`."""
    linear, law = setting.building.linear, setting.law
    count = min(len(linear.frequencies), _MODES)
    if isinstance(law, LinearLaw):
        dynamic = Dynamic(linear.braced(law.braces), law, sizes)
        roots = [found[0] if (found := dynamic.root(mode)) else None for mode in range(count)]
        # A mode that no longer oscillates has no root of its own, and is given another's.
        nearest = {root: mode for mode, root in reversed(list(enumerate(roots))) if root}
        own = [root if root and nearest[root] == mode else None for mode, root in enumerate(roots)]
        periods, ratios = [s and 2 * np.pi / abs(s) for s in own], [s and -s.real / abs(s) for s in own]
        return {"modes": {"periods": periods, "damping_ratios": ratios, "estimated": False}}
    assert response is not None
    forces = response.history("force")
    moved = response.history("stroke") + (forces / law.braces if isinstance(law, PowerLaw) else 0)
    rates = np.gradient(moved, response.motion.dt, axis=0)
    strong = np.abs(forces)  # weights the cycles that matter
    pairs = zip(moved.T, rates.T, forces.T, strong.T, strict=True)
    fits = [np.linalg.lstsq(np.column_stack([x - x.mean(), v]) * w[:, None], f * w)[0] for x, v, f, w in pairs]
    stiffness, damping = np.clip(np.transpose(fits), 0, None) @ np.square(linear.strokes[:, :count])
    omegas = linear.frequencies[:count] * np.sqrt(1 + stiffness)
    ratios = ((np.diag(linear.damping)[:count] + damping) / (2 * linear.masses[:count] * omegas)).tolist()
    return {"modes": {"periods": (2 * np.pi / omegas).tolist()[:3], "damping_ratios": ratios[:3], "estimated": True}}


def _spectra(case: Case) -> dict[str, Any]:
    hazard, first = case.hazards[0], case.building.linear.periods[0]
    periods = np.geomspace(min(0.1, first / 5), max(4.0, 2 * first), 48)
    pairs = [pair for pair in zip(hazard.records, hazard.scales, strict=True) if pair[0].units != ANGULAR][:_SPECTRA]
    spectra = {
        str(number): scale * pseudo_accelerations(in_si(record), record.dt, periods) / GRAVITY
        for number, (record, scale) in enumerate(pairs)
    }
    found: dict[str, Any] = {"periods": periods, "records": spectra}
    if target := case.study.records and case.study.records.target:
        found["target"] = dict(zip(("periods", "accelerations"), target.curve(), strict=True))
    return {"spectra": found} if spectra else {}


def _engines(case: Case, found: Found, truth: PeakAnalyser) -> dict[str, Any]:
    """The worst drift of the run that OpenSees finds worst, on both engines."""
    if found.check is None:
        return {}
    for sizes, motion, theirs in truth.drifts(found.outcome.sizes, found.check.scenarios[found.check.worst])[:1]:
        channel = int(np.abs(theirs).max(axis=0).argmax())
        ours = next(case.engine("native").respond([(sizes, motion)])).history("drift")
        series = _thinned(theirs[:, channel], ours[:, channel], np.arange(len(ours), dtype=float) * motion.dt)
        names = {"record": motion.name, "drift": case.layout.drift_names[channel]}
        return {"engines": {**names, **dict(zip(("opensees", "native", "time"), series, strict=True))}}
    return {}


def gather(case: Case, found: Found, truth: PeakAnalyser) -> dict[str, Any]:
    sizes, analyser = found.outcome.sizes, found.analyser
    case.stage("Gathering the report's figures")
    evidence = convergence(case) | _spectra(case) | _engines(case, found, truth)
    if not sizes.any():
        return listed(evidence)
    nominal = [k for k, scenario in enumerate(case.scenarios) if not scenario.variant]
    runs = zip(nominal, analyser.by_motion(sizes, nominal, every=True), strict=True)
    _, k, n = max((peaks["force"].max(), k, n) for k, group in runs for n, peaks in enumerate(group))
    (response,) = analyser.engine.respond([(sizes, case.scenarios[k].motions[n])])
    forces, strokes = response.history("force"), response.history("stroke")
    loaded = [j for j in np.argsort(-np.abs(forces).max(axis=0))[:_LOOPS].tolist() if sizes[j]]
    loops = {case.layout.location_names[j]: _thinned(strokes[:, j], forces[:, j]) for j in loaded}
    evidence["loops"] = {
        "record": response.motion.name,
        "dampers": {name: {"stroke": stroke, "force": force} for name, (stroke, force) in loops.items()},
    }
    evidence |= damped_modes(case, sizes, response)
    if not case.building.unknown:  # each trial would take OpenSees runs
        native, active = case.analyser("native"), list(found.active)

        def worst(trial: Array) -> float:
            """A design that fails under the active records needs no others."""
            ratio = float(case.limits.ratios(native.peaks(trial, active), active).max())
            if ratio > 1 and not case.space.budgeted:
                return ratio
            ratios = case.limits.ratios(native.peaks(trial)).max(axis=1)
            active.extend({int(ratios.argmax())} - {*active})
            return float(ratios.max())

        evidence |= uniform(case, sizes, worst, case.space.budgeted)
    return listed(evidence)
