"""The cases and the responses by which a design under records is checked again."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ops_dampers.analysis.checks import RULES, case_name
from ops_dampers.analysis.limits import Peaks, ResponseLimits
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.criteria.peaks.verification import NEAR
from ops_dampers.criteria.recheck import Case, Gauge, Recheck
from ops_dampers.engines.opensees.transient.signals import Signals


def recheck(prepared: RecordStudy, sizes: Array, capacities: Peaks, peaks: Peaks, opensees: PeakAnalyser) -> Recheck:
    """`peaks` are the design's under every scenario, and `capacities` those of the dampers that are bought."""
    limits = prepared.given_limits.tightened(capacities)
    if not prepared.limited:
        limits = limits.tightened({"drift": np.full(peaks["drift"].shape[1], peaks["drift"].max())})
    gauges = list(_gauges(prepared, limits))
    cases = list(_cases(prepared, sizes, limits, peaks, opensees, [gauge.rule for gauge in gauges]))
    levels = [hazard.name for hazard in prepared.hazards]
    reported = float(limits.ratios(peaks).max())
    return Recheck(cases, gauges, reported, prepared.tolerance, prepared.limited, levels)


def _gauges(prepared: RecordStudy, limits: ResponseLimits) -> Iterator[Gauge]:
    for quantity, limited in limits.limited.items():
        for channel in np.flatnonzero(limited).tolist():
            if quantity == "member":
                member = prepared.building.member_limits[channel]
                where = f"{member.where}, from rest" if member.shift else member.where
                names = member.name, where, prepared.units.of(member.quantity)
            else:
                names = RULES[quantity], prepared.channels[quantity][channel], prepared.units.of(quantity)
            measured = partial(Signals.of, quantity=quantity, channel=channel)
            yield Gauge(*names, limits.values[quantity][:, channel].tolist(), measured)


def _cases(
    prepared: RecordStudy, sizes: Array, limits: ResponseLimits, peaks: Peaks, opensees: PeakAnalyser, rules: list[str]
) -> Iterator[Case]:
    """The loss of a damper that isn't there is no case of its own. `rules` are those of the gauges."""
    kept = [k for k, scenario in enumerate(prepared.scenarios) if sizes[scenario.factors == 0].all()]
    ratios = limits.ratios({name: values[kept] for name, values in peaks.items()}, kept)
    governing = _governing(ratios, rules, limits.levels[kept])
    for row, index in enumerate(kept):
        scenario = prepared.scenarios[index]
        yield Case(
            name=case_name(scenario),
            motions=scenario.motions,
            strategies=opensees.strategies(sizes, index),
            governing=row in governing,
            level=scenario.level,
            factor=float(scenario.factors.max()) or 1.0,
            lost=None if scenario.factors.all() else int(scenario.factors.argmin()),
        )


def _governing(ratios: Array, rules: list[str], levels: np.ndarray) -> set[int]:
    """The rows that decide each rule at each level, and each response that is near the worst."""
    rows = set(ratios.argmax(axis=0)[ratios.max(axis=0) >= NEAR * ratios.max()].tolist())
    for rule in set(rules):
        worst = ratios[:, [each == rule for each in rules]].max(axis=1)
        by_level = (np.where(levels == level, worst, 0.0) for level in set(levels.tolist()))
        rows |= {int(own.argmax()) for own in by_level if own.any()}
    return rows
