"""A suite of motions as plain data: its records, its fit to the target, and its spectra."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ops_dampers.motions.record import summary
from ops_dampers.motions.scaling.doubts import too_few_for_a_mean
from ops_dampers.motions.scaling.measures import horizontal, measured, oscillator_peaks
from ops_dampers.motions.scaling.suite import Fit, Suite
from ops_dampers.motions.scaling.target import corners, extent, floor_of
from ops_dampers.motions.suites import SYNTHETIC
from ops_dampers.results.suite import MotionResult, Preview, SuiteResult, TargetResult
from ops_dampers.units import ANGULAR

_PLOTTED_PERIODS = 150


def records_of(suite: Suite, level: str = "") -> list[dict[str, Any]]:
    return [
        {**summary(record), "scale": scale, "level": level}
        for motion in suite.motions
        for record, scale in zip(motion.records, motion.scales, strict=True)
    ]


def is_synthetic(suite: Suite) -> bool:
    return any(record.source == SYNTHETIC for motion in suite.motions for record in motion.records)


def describe_suite(suite: Suite, level: str = "") -> SuiteResult:
    fit = suite.fit
    misfits = np.sqrt((np.log(fit.ratios) ** 2).mean(axis=1)).tolist() if fit else [None] * len(suite.motions)
    motions = tuple(
        MotionResult(
            name=motion.name,
            records=tuple(record.name for record in motion.records),
            event=" + ".join(dict.fromkeys(record.event for record in motion.records if record.event)),
            station=" + ".join(dict.fromkeys(record.station for record in motion.records if record.station)),
            components=tuple(record.component for record in motion.records),
            scale=motion.scale,
            misfit=misfit,
        )
        for motion, misfit in zip(suite.motions, misfits, strict=True)
    )
    return SuiteResult(level=level, motions=motions, target=_against_target(fit) if fit else None)


def _against_target(fit: Fit) -> TargetResult:
    target, mean = fit.target, fit.ratios.mean(axis=0)
    assert target.range is not None
    return TargetResult(
        measure=target.measure,
        match=target.match,
        range=target.range,
        floor=floor_of(target),
        common_factor=fit.common_factor,
        lowest_ratio=float(mean.min()),
        lowest_period=float(fit.periods[mean.argmin()]),
        candidates=fit.candidates,
    )


def spectra_of(suite: Suite, building_periods: Sequence[float] = ()) -> dict[str, Any]:
    """In g: of each motion by the target's measure, or without a target, of each component at 5%."""
    target, first = suite.fit and suite.fit.target, max(building_periods, default=1.0)
    low, high = (target.range if target else None) or (first / 5, 2 * first)
    periods = np.geomspace(min(0.1, low / 2), max(4.0, 1.5 * high), _PLOTTED_PERIODS)
    found: dict[str, Any] = {"periods": periods.tolist()}
    if target:
        curves = [measured(motion, periods, target) for motion in suite.motions]
        shown = np.unique(np.clip([*periods, *np.clip(corners(target), periods[0], periods[-1])], *extent(target)))
        found["target"] = {"periods": shown.tolist(), "accelerations": target.spectrum(shown).tolist()}
        found["damping"] = target.damping
    else:
        level = (motion for motion in suite.motions if any(r.pga and r.units != ANGULAR for r in motion.records))
        components = [component for motion in level for component in horizontal(motion)]
        curves = [oscillator_peaks(np.outer(values, [1.0, 0.0]), dt, periods, 0.05)[0] for values, dt in components]
    return found | {"records": {str(number): np.round(curve, 6).tolist() for number, curve in enumerate(curves)}}


def preview(suite: Suite, building_periods: Sequence[float], statistic: str) -> Preview:
    few = too_few_for_a_mean(len(suite.motions)) if statistic == "mean" else ()
    described = describe_suite(suite)
    return Preview(
        motions=described.motions,
        target=described.target,
        records=tuple(records_of(suite)),
        synthetic=is_synthetic(suite),
        warnings=(*suite.warnings, *few),
        spectra=spectra_of(suite, building_periods) | {"building_periods": list(building_periods)},
    )
