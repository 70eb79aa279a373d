"""The responses of a design as plain data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ops_dampers.analysis.checks import ResponseChecks, layout_checks
from ops_dampers.analysis.columns import RAISED, column_warnings, columns_of
from ops_dampers.analysis.limits import Peaks
from ops_dampers.analysis.peaks import PeakAnalyser, PeakCheck
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.analysis.suites import describe_suite, is_synthetic, records_of
from ops_dampers.arrays import Array
from ops_dampers.engines.base import EngineName, Quantity
from ops_dampers.errors import AnalysisError
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.analysis import Analysis, DamperResult, ResponseResult
from ops_dampers.results.checks import AddedDamping, MemberResult

_MODES_SHOWN = 6


def common_fields(prepared: PreparedStudy, sizes: Array) -> dict[str, Any]:
    """Those of an `Analysis` that don't depend on how the frame is shaken."""
    linear, dampers = prepared.building.linear, prepared.study.dampers
    return {
        "units": str(prepared.units),
        "device": dampers.device,
        "size_unit": dampers.size_unit(prepared.units),
        "periods": tuple(linear.periods[:_MODES_SHOWN].tolist()),
        "damping_ratios": tuple(linear.damping_ratios[:_MODES_SHOWN].tolist()),
        "mass": prepared.building.mass,
        "sizes": dict(zip(prepared.layout.location_names, sizes.tolist(), strict=True)),
        "warnings": prepared.warnings,
        "checks": tuple(layout_checks(prepared, sizes)),
        "retried_steps": prepared.log.retried_steps,
    }


def height_of(prepared: PreparedStudy, drift: int) -> float | None:
    height = float(prepared.building.heights[drift])
    return height if np.isfinite(height) else None


def dampers_of(
    prepared: PreparedStudy, sizes: Array, demands: Array | None, records: list[str]
) -> tuple[DamperResult, ...]:
    """`demands` are the peak force, stroke and velocity by location."""
    law, device, found = prepared.law, prepared.study.dampers, []
    few = prepared.space.rules.few(sizes > 0) if prepared.space.rules else np.zeros(len(sizes), dtype=bool)
    for j, (location, size) in enumerate(zip(prepared.layout.locations, sizes.tolist(), strict=True)):
        force, stroke, velocity = [None] * 3 if demands is None else demands[:, j].tolist()
        brace, least = law.brace_stiffness(j), (device.redundancy_margin if few[j] else None) or 1.0
        found.append(
            DamperResult(
                name=location.name,
                nodes=location.nodes,
                direction=location.direction,
                factor=prepared.layout.location_links[j].factor,
                brace_stiffness=brace if brace < np.inf else None,
                size=size,
                law={**law.constants(sizes, j), **device.details(size, stroke)} if size else {},
                force=force,
                stroke=stroke,
                velocity=velocity,
                force_capacity=force and force * device.force_margin,
                stroke_capacity=stroke and stroke * max(device.stroke_margin, least),
                velocity_capacity=velocity and velocity * max(device.velocity_margin, least),
                record=records[j],
            )
        )
    return tuple(found)


class Description:
    """It analyses a design and the bare frame under every scenario, and reports their responses."""

    def __init__(
        self, prepared: RecordStudy, analyser: PeakAnalyser, sizes: Array, check: PeakCheck | None = None
    ) -> None:
        self._prepared, self._analyser, self._sizes, self._check = prepared, analyser, sizes, check
        prepared.check_law()
        prepared.log.stage("Analysing the frame")
        self._each, self.peaks = analyser.by_motion(sizes, every=True), analyser.peaks(sizes, every=True)
        for failure in analyser.failures(sizes)[:1]:
            raise AnalysisError(failure)
        prepared.log.stage("Analysing the bare frame")
        bare = prepared.bare_analyser(_bare_engine(prepared, analyser)) if sizes.any() else analyser
        self._bare = bare.peaks(prepared.no_dampers, every=True)
        self._warnings = [
            f"The bare frame's responses are unknown. {why}" for why in bare.failures(prepared.no_dampers)[:1]
        ]

    def _record(self, quantity: Quantity, scenario: int, channel: int) -> str:
        chosen = self._prepared.scenarios[scenario]
        return chosen.label(chosen.motions[int(np.argmax([run[quantity][channel] for run in self._each[scenario]]))])

    def _responses(self, quantity: Quantity) -> Iterator[ResponseResult]:
        prepared, check, peaks = self._prepared, self._check, self.peaks[quantity]
        for level, hazard in enumerate(prepared.hazards):
            rows = np.flatnonzero(prepared.limits.levels == level)
            limits = prepared.limits.values.get(quantity) if prepared.limited else None
            for k, name in enumerate(prepared.channels[quantity]):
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
                    height=height_of(prepared, k) if quantity in ("drift", "residual_drift") else None,
                )

    def _dampers(self) -> tuple[DamperResult, ...]:
        prepared, peaks = self._prepared, self.peaks
        # A damper that is lost has no stroke of its own.
        kept = np.array([scenario.factors > 0 for scenario in prepared.scenarios])
        demands = np.array([(peaks[name] * kept).max(axis=0) for name in ("force", "stroke", "velocity")])
        records = [self._record("force", int(worst), j) for j, worst in enumerate(peaks["force"].argmax(axis=0))]
        return dampers_of(prepared, self._sizes, demands, records)

    def _members(self) -> Iterator[MemberResult]:
        channels = self._prepared.building.member_limits
        at_rest = self._prepared.building.linear.member_channels.at_rest.tolist()
        for k, found in enumerate(self._responses("member")):
            own, rest = channels[k % len(channels)], at_rest[k % len(channels)]
            bare, peak, verified = (
                value and max(value - own.shift, 0.0) for value in (found.bare, found.peak, found.verified)
            )
            yield MemberResult(
                name=own.name,
                member=own.member,
                tag=own.tag,
                response=own.response,
                part=own.part,
                unit=self._prepared.units.of(own.quantity),
                level=found.level,
                limit=own.limit - own.shift,
                gravity=rest - own.shift,
                bare=bare,
                peak=peak or 0.0,
                record=found.record,
                verified=verified,
            )

    def _added_damping(self) -> Iterator[AddedDamping]:
        """With the building and the dampers as they are given."""
        prepared, used = self._prepared, np.flatnonzero(self._sizes).tolist()
        for level, hazard in enumerate(prepared.hazards if used else ()):
            own = [k for k, each in enumerate(prepared.scenarios) if each.level == level and not each.variant]
            ratios = np.array([run["added_damping"] for k in own for run in self._each[k]])
            totals, names = ratios.sum(axis=1), prepared.layout.location_names
            yield AddedDamping(
                level=hazard.name,
                ratio=float(totals.mean()),
                least=float(totals.min()),
                most=float(totals.max()),
                by_location={names[j]: float(ratios[:, j].mean()) for j in used},
            )

    def best_known(self) -> Peaks:
        """OpenSees' peaks for every scenario that it re-ran."""
        peaks = {name: values.copy() for name, values in self.peaks.items()}
        if check := self._check:
            for name, values in check.peaks.items():
                peaks[name][check.scenarios] = values
        return peaks

    def analysis(self, capacities: Peaks | None = None) -> Analysis:
        """`capacities` are those of the dampers that are bought."""
        prepared = self._prepared
        others: list[Quantity] = ["acceleration", "base_shear", "energy"]
        responses = [each for name in ["residual_drift", *others] for each in self._responses(name)]
        records = [each for hazard in prepared.hazards for each in records_of(hazard.suite, hazard.name)]
        columns = tuple(columns_of(prepared, self._sizes, self.peaks["column_force"], self._bare["column_force"]))
        common = common_fields(prepared, self._sizes)
        fields = {
            **common,
            "checks": (*ResponseChecks(prepared, self.best_known(), capacities or {}), *common["checks"]),
            "members": tuple(self._members()),
            "columns": columns,
            "added_damping": tuple(self._added_damping()),
            "engine": self._analyser.engine.name,
            "statistic": "mean" if prepared.by_mean else "max",
            "max_ratio": float(prepared.limits.ratios(self.peaks).max()) if prepared.limited else None,
            "dampers": self._dampers(),
            "drifts": tuple(self._responses("drift")),
            "responses": tuple(responses),
            "peaks": {
                motion.name: tuple(run["drift"].tolist())
                for scenario, runs in zip(prepared.scenarios, self._each, strict=True)
                for motion, run in zip(scenario.motions, runs, strict=True)
                if not scenario.variant
            },
            "records": tuple(records),
            "suites": tuple(describe_suite(hazard.suite, hazard.name) for hazard in prepared.hazards),
            "synthetic": synthetic(prepared),
            "warnings": (
                *prepared.warnings,
                *self._warnings,
                *_raised(responses),
                *column_warnings(columns, prepared.units.force),
            ),
        }
        return Analysis(**fields)


def _bare_engine(prepared: RecordStudy, analyser: PeakAnalyser) -> EngineName | None:
    """An analysis on hinges alone starts no run in OpenSees for the bare frame."""
    return "native" if analyser.native and prepared.hinges and "opensees" not in prepared.bare_analysers else None


def synthetic(prepared: RecordStudy) -> bool:
    return any(is_synthetic(hazard.suite) for hazard in prepared.hazards)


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
            if rise > RAISED:
                yield f"The dampers raise the {what} ({name}) by {rise - 1:.0%}; check {who}."
