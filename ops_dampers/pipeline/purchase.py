"""What a design buys, and what it costs."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import Case
from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.prepared import Setting
from ops_dampers.results.design import DamperResult, GroupResult, PlainRamp


def groups_of(case: Setting, outcome: Outcome, dampers: Sequence[DamperResult]) -> tuple[GroupResult, ...]:
    """The sizes to order, largest first."""
    if case.space.size_groups is None:
        return ()
    catalogue, groups = case.study.dampers.catalogue, []
    sizes = {group: float(outcome.sizes[outcome.groups == group][0]) for group in np.setdiff1d(outcome.groups, NONE)}
    for number, group in enumerate(sorted(sizes, key=lambda group: -sizes[group]), start=1):
        members, product = np.flatnonzero(outcome.groups == group).tolist(), catalogue and catalogue.products[group]
        groups.append(
            GroupResult(
                name=product.name if product else f"G{number}",
                size=sizes[group],
                locations=tuple(case.layout.location_names[j] for j in members),
                force=max(dampers[j].force or 0 for j in members) or None,
                stroke=max(dampers[j].stroke or 0 for j in members) or None,
                price=product and product.price,
                force_capacity=product and product.force_capacity,
                stroke_capacity=product and product.stroke_capacity,
            )
        )
    return tuple(groups)


def costs_of(case: Setting, outcome: Outcome, peaks: Peaks) -> dict[str, float]:
    """The parts that aren't zero."""
    parts = case.space.costs(outcome.sizes, outcome.groups, peaks.get("force", outcome.sizes))
    return {name: value for name, value in parts.items() if value}


def plain_ramp(case: Case, analyser: PeakAnalyser, outcome: Outcome) -> PlainRamp | None:
    peaks = analyser.peaks(outcome.sizes)
    if analyser.failures(outcome.sizes):
        return None
    return PlainRamp(
        cost=sum(costs_of(case, outcome, {name: each.max(axis=0) for name, each in peaks.items()}).values(), 0.0),
        max_ratio=float(case.limits.ratios(peaks).max()) if case.limited else None,
        sizes=dict(zip(case.layout.location_names, outcome.sizes.tolist(), strict=True)),
    )
