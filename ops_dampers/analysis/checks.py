"""The table of checks: each rule, with its demand, its limit and the case that governs it."""

from collections.abc import Iterator

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.analysis.scenarios import Scenario
from ops_dampers.arrays import Array, Mask
from ops_dampers.engines.base import Quantity
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.checks import Check

RULES: dict[Quantity, str] = {
    "drift": "Drift",
    "residual_drift": "Residual drift",
    "acceleration": "Floor acceleration",
    "base_shear": "Base shear",
    "energy": "Hysteretic energy",
    "force": "Damper force",
    "stroke": "Damper stroke",
}


def unchecked(rule: str) -> Check:
    return Check(rule=rule, status="not checked")


def at_most(rule: str, demand: float, limit: float, tolerance: float, **more: str) -> Check:
    status = "pass" if demand <= limit + tolerance * abs(limit) else "fail"
    return Check(rule=rule, status=status, demand=float(demand), limit=float(limit), **more)  # type: ignore[arg-type]


def case_name(scenario: Scenario) -> str:
    if len(scenario.motions) == 1:
        return scenario.label(scenario.motions[0])
    angle = f" at {scenario.motions[0].angle:g}°" if scenario.motions[0].angle else ""
    return ", ".join(filter(None, (f"mean of {len(scenario.motions)} motions{angle}", scenario.variant)))


class ResponseChecks:
    """It holds a design's `peaks` under every scenario against the limits, and against its dampers' `capacities`."""

    def __init__(self, prepared: RecordStudy, peaks: Peaks, capacities: Peaks) -> None:
        self._prepared, self._peaks, self._capacities = prepared, peaks, capacities
        self._limits = prepared.given_limits

    def __iter__(self) -> Iterator[Check]:
        prepared, dampers = self._prepared, self._prepared.study.dampers
        for quantity, rule in RULES.items():
            yield from self._by_level(quantity, rule)
        yield from self._members()
        for quantity, capacities in self._capacities.items():
            rule = f"{RULES[quantity]} within the catalogue's capacity, less its margin"
            yield self._worst(rule, quantity, np.broadcast_to(capacities, self._peaks[quantity].shape))
        scenarios = prepared.scenarios
        yield self._among("Accidental torsion", [each.motions[0].case > 0 for each in scenarios])
        yield self._among("Bounds on the dampers' properties", [each.factors.max() not in (0, 1) for each in scenarios])
        yield self._among("Loss of any one damper", [dampers.lose_one and not each.factors.all() for each in scenarios])

    def _by_level(self, quantity: Quantity, rule: str) -> Iterator[Check]:
        limits, levels = self._limits.values.get(quantity), self._limits.levels
        if limits is None or np.isinf(limits).all():
            yield unchecked(rule)
            return
        for level in np.flatnonzero(np.isfinite(limits).any(axis=1)).tolist():
            yield self._worst(rule, quantity, np.where((levels == level)[:, None], limits[level], np.inf))

    def _members(self) -> Iterator[Check]:
        channels = self._prepared.building.member_limits
        if not channels:
            yield from map(unchecked, ("Forces in members", "Reactions and uplift"))
            return
        limits = self._limits.of("member")
        for name in dict.fromkeys(channel.name for channel in channels):
            yield self._worst(name, "member", np.where([each.name == name for each in channels], limits, np.inf))
        responses = {channel.response for channel in channels}
        yield from [unchecked("Forces in members")] if responses == {"reaction"} else []
        yield from [] if "reaction" in responses else [unchecked("Reactions and uplift")]

    def _worst(self, rule: str, quantity: Quantity, limits: Array) -> Check:
        """`limits` are by scenario and channel."""
        prepared, peaks = self._prepared, self._peaks[quantity]
        ratios = np.where(np.isfinite(limits), peaks.clip(max=1e300) / limits, -1)
        row, channel = map(int, np.unravel_index(ratios.argmax(), ratios.shape))
        where, unit, shift = prepared.channels[quantity][channel], prepared.units.of(quantity), 0.0
        if quantity == "member":
            member = prepared.building.member_limits[channel]
            where, unit, shift = member.where, prepared.units.of(member.quantity), member.shift
        demand = float(peaks[row, channel]) - shift
        return Check(
            rule=rule,
            status="pass" if ratios[row, channel] <= 1 + prepared.tolerance else "fail",
            demand=demand if np.isfinite(demand) else None,
            limit=float(limits[row, channel]) - shift,
            unit=unit,
            level=prepared.hazards[prepared.scenarios[row].level].name,
            where=where,
            case=case_name(prepared.scenarios[row]),
        )

    def _among(self, rule: str, chosen: list[bool]) -> Check:
        """The worst response over its limit in some of the scenarios."""
        prepared, limits = self._prepared, self._limits
        if not (any(chosen) and limits.values):
            return unchecked(rule)
        ratios = np.where(np.array(chosen)[:, None], limits.ratios(self._peaks), -1)
        row, column = map(int, np.unravel_index(ratios.argmax(), ratios.shape))
        return Check(
            rule=rule,
            status="pass" if ratios.max() <= 1 + prepared.tolerance else "fail",
            demand=float(ratios.max()) if np.isfinite(ratios.max()) else None,
            limit=1.0,
            unit="of limit",
            level=prepared.hazards[prepared.scenarios[row].level].name,
            where=limits.labels(prepared.channels)[column],
            case=case_name(prepared.scenarios[row]),
        )


def layout_checks(prepared: PreparedStudy, sizes: Array) -> Iterator[Check]:
    dampers, present = prepared.study.dampers, sizes > 0
    yield _fewest(prepared, "Dampers in a storey and direction", sizes, slice(0, 1), dampers.min_per_storey)
    yield _fewest(prepared, "Dampers on each side of the centre", sizes, slice(1, 3), dampers.min_per_side)
    yield _redundancy(prepared, present)
    if dampers.max_count:
        yield at_most("Dampers in all", present.sum(), dampers.max_count, 0.0)


def _fewest(prepared: PreparedStudy, rule: str, sizes: Array, counts: slice, least: int | None) -> Check:
    if not (least and (rules := prepared.space.rules)):
        return unchecked(rule)
    used = rules.planes @ (sizes > 0)
    if not used.any():
        return Check(rule=rule, status="pass", limit=least, at_least=True, where="there are no dampers")
    counted = (sizes > 0) & (sizes >= (rules.counted_size or 0) * (1 - 1e-9))
    tally = np.where(used, rules.tally(counted)[:, counts].min(axis=1), np.inf)
    return Check(
        rule=rule,
        status="pass" if tally.min() >= least else "fail",
        demand=float(tally.min()),
        limit=least,
        at_least=True,
        where=rules.names[int(tally.argmin())],
    )


def _redundancy(prepared: PreparedStudy, present: Mask) -> Check:
    rule, rules = "Margin where a storey has few dampers", prepared.space.rules
    if not (rules and (margin := prepared.study.dampers.redundancy_margin)):
        return unchecked(rule)
    count = int((rules.few(present) & present).sum())
    where = (
        f"applied to the stroke and velocity of {count} of the {present.sum()} dampers" if count else "needed nowhere"
    )
    return Check(rule=rule, status="pass", demand=margin if count else None, limit=margin, at_least=True, where=where)
