"""The responses of a design as plain data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import Case
from ops_dampers.arrays import Array
from ops_dampers.criteria.peaks.verification import PeakCheck
from ops_dampers.devices.laws.base import SlipLaw, law_constants
from ops_dampers.engines.base import Quantity
from ops_dampers.errors import AnalysisError
from ops_dampers.model.prepared import Setting
from ops_dampers.motions.record import summary
from ops_dampers.motions.suites import SYNTHETIC
from ops_dampers.results.design import DamperResult, ResponseResult

_MODES_SHOWN = 6
_RAISED = 1.02


def common_fields(setting: Setting, sizes: Array) -> dict[str, Any]:
    """Those of an `Analysis` that don't depend on how the frame is shaken."""
    linear, dampers = setting.building.linear, setting.study.dampers
    return {
        "units": str(setting.units),
        "device": dampers.device,
        "size_unit": dampers.size_unit(setting.units),
        "periods": tuple(linear.periods[:_MODES_SHOWN].tolist()),
        "damping_ratios": tuple(linear.damping_ratios[:_MODES_SHOWN].tolist()),
        "mass": setting.building.mass,
        "sizes": dict(zip(setting.layout.location_names, sizes.tolist(), strict=True)),
        "warnings": setting.all_warnings(),
        "retried_steps": setting.retried_steps(),
    }


def dampers_of(setting: Setting, sizes: Array, demands: Array | None, records: list[str]) -> tuple[DamperResult, ...]:
    """`demands` are the peak force, stroke and velocity by location."""
    law, device, found = setting.law, setting.study.dampers, []
    for j, (location, size) in enumerate(zip(setting.layout.locations, sizes.tolist(), strict=True)):
        force, stroke, velocity = [None] * 3 if demands is None else demands[:, j].tolist()
        brace = np.inf if isinstance(law, SlipLaw) else float(law.braces[j])
        found.append(
            DamperResult(
                name=location.name,
                nodes=location.nodes,
                direction=location.direction,
                factor=setting.layout.location_links[j].factor,
                brace_stiffness=brace if brace < np.inf else None,
                size=size,
                law={**law_constants(law, sizes, j), **device.details(size, stroke)} if size else {},
                force=force,
                stroke=stroke,
                velocity=velocity,
                force_capacity=force and force * device.force_margin,
                stroke_capacity=stroke and stroke * device.stroke_margin,
                record=records[j],
            )
        )
    return tuple(found)


class Description:
    def __init__(self, case: Case, analyser: PeakAnalyser, sizes: Array, check: PeakCheck | None = None) -> None:
        self._case, self._analyser, self._sizes, self._check = case, analyser, sizes, check
        case.check_law()
        case.stage("Analysing the frame")
        self._each, self.peaks = analyser.by_motion(sizes, every=True), analyser.peaks(sizes, every=True)
        for failure in analyser.failures(sizes)[:1]:
            raise AnalysisError(failure)
        case.stage("Analysing the bare frame")
        bare = case.bare("opensees" if case.building.unknown else "native") if sizes.any() else analyser
        self._bare = bare.peaks(0 * sizes, every=True)
        self._warnings = [f"The bare frame's responses are unknown. {why}" for why in bare.failures(0 * sizes)[:1]]

    def _record(self, quantity: Quantity, scenario: int, channel: int) -> str:
        chosen = self._case.scenarios[scenario]
        return chosen.label(chosen.motions[int(np.argmax([run[quantity][channel] for run in self._each[scenario]]))])

    def _responses(self, quantity: Quantity) -> Iterator[ResponseResult]:
        case, check, peaks = self._case, self._check, self.peaks[quantity]
        for level, hazard in enumerate(case.hazards):
            rows = np.flatnonzero(case.limits.levels == level)
            limits = case.limits.values.get(quantity) if case.limited else None
            for k, name in enumerate(case.channels[quantity]):
                worst, bare = int(rows[peaks[rows, k].argmax()]), self._bare[quantity][rows, k].max()
                verified = None
                if check and worst in check.scenarios:
                    verified = float(check.peaks[quantity][np.isin(check.scenarios, rows), k].max())
                yield ResponseResult(
                    quantity=quantity,
                    name=name,
                    level=hazard.name,
                    limit=float(limits[level, k]) if limits is not None and np.isfinite(limits[level, k]) else None,
                    bare=float(bare) if np.isfinite(bare) else None,
                    peak=float(peaks[worst, k]),
                    record=self._record(quantity, worst, k),
                    verified=verified,
                )

    def _dampers(self) -> tuple[DamperResult, ...]:
        case, peaks = self._case, self.peaks
        # A damper that is lost has no stroke of its own.
        kept = np.array([scenario.factors > 0 for scenario in case.scenarios])
        demands = np.array([(peaks[name] * kept).max(axis=0) for name in ("force", "stroke", "velocity")])
        records = [self._record("force", int(worst), j) for j, worst in enumerate(peaks["force"].argmax(axis=0))]
        return dampers_of(case, self._sizes, demands, records)

    def fields(self) -> dict[str, Any]:
        """Those of an `Analysis`."""
        case = self._case
        others: list[Quantity] = ["acceleration", "base_shear", "energy"]
        responses = [each for name in ["residual_drift", *others] for each in self._responses(name)]
        records = [
            {**summary(record), "scale": scale, "level": hazard.name}
            for hazard in case.hazards
            for record, scale in zip(hazard.records, hazard.scales, strict=True)
        ]
        return {
            **common_fields(case, self._sizes),
            "engine": self._analyser.engine.name,
            "statistic": "mean" if case.mean else "max",
            "max_ratio": float(case.limits.ratios(self.peaks).max()) if case.limited else None,
            "dampers": self._dampers(),
            "drifts": tuple(self._responses("drift")),
            "responses": tuple(responses),
            "peaks": {
                motion.name: tuple(run["drift"].tolist())
                for scenario, runs in zip(case.scenarios, self._each, strict=True)
                for motion, run in zip(scenario.motions, runs, strict=True)
                if not scenario.variant
            },
            "records": tuple(records),
            "synthetic": synthetic(case),
            "warnings": (*case.all_warnings(), *self._warnings, *_raised(responses)),
        }


def synthetic(case: Case) -> bool:
    return any(record.source == SYNTHETIC for hazard in case.hazards for record in hazard.records)


def _raised(responses: list[ResponseResult]) -> Iterator[str]:
    """Dampers that lower drift can still load the foundations or the contents more."""
    for quantity, what, who in (
        ("base_shear", "base shear", "the columns and foundations"),
        ("acceleration", "floor acceleration", "the floors and contents"),
    ):
        own = [each for each in responses if each.quantity == quantity and each.bare]
        # A response that symmetry holds near zero can double and mean nothing.
        notable = [each for each in own if each.peak > 0.2 * max(other.peak for other in own)]
        if notable:
            rise, name = max((each.peak / (each.bare or 1), each.name) for each in notable)
            if rise > _RAISED:
                yield f"The dampers raise the {what} ({name}) by {rise - 1:.0%}; check {who}."
