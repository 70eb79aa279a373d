"""The cost of each drift limit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ops_dampers.criteria.base import SearchOptions, Solution
from ops_dampers.criteria.choice import criterion_of
from ops_dampers.criteria.peaks.criterion import PeakSolution
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.errors import InputError
from ops_dampers.model.prepared import prepare_bare
from ops_dampers.model.run_log import Progress, RunLog
from ops_dampers.pipeline.describe import describe
from ops_dampers.pipeline.run import find_design
from ops_dampers.results.design import Design
from ops_dampers.results.tradeoff import TradeoffPoint
from ops_dampers.study.definition import Study
from ops_dampers.study.options import share

_FACTORS = (0.7, 0.8, 0.9, 1.0, 1.15, 1.3, 1.5)
_MOST = 100


def own_limit(study: Study) -> tuple[str, float]:
    """The key that holds the study's drift limit, or ``share``; and its largest value."""
    limits = study.limits
    if study.costs.budget or not (limits and (limits.drift or limits.drift_ratio)):
        raise InputError(
            "needs drift or drift_ratio to vary, and no costs.budget; add or remove it", "limits", study.source
        )
    key, value = ("drift", limits.drift) if limits.drift else ("drift_ratio", limits.drift_ratio)
    if isinstance(value, str):
        return "share", share(value)
    return key, float(np.max(list(value.values()) if isinstance(value, Mapping) else value or 0.0))


def _with_limit(study: Study, limit: float) -> Study:
    """Limits that differ by drift keep their proportions."""
    (key, largest), limits = own_limit(study), study.limits
    assert limits is not None
    if key == "share":
        return replace(study, limits=replace(limits, drift=f"{100 * limit:.12f}%"))  # type: ignore[arg-type]
    value: Any = getattr(limits, key)
    if isinstance(value, Mapping):
        value = {name: each * limit / largest for name, each in value.items()}
    else:
        value = (np.array(value) * (limit / largest)).tolist()
    return replace(study, limits=replace(limits, **{key: value}))


def _values(study: Study, limits: Sequence[float] | None) -> list[float]:
    if limits is None:
        return [float(f"{factor * own_limit(study)[1]:.6g}") for factor in _FACTORS]
    try:
        values = sorted({float(limit) for limit in limits})
    except (TypeError, ValueError):
        values = []
    if not (0 < len(values) <= _MOST and all(0 < value < np.inf for value in values)):
        raise InputError(f"should be from 1 to {_MOST} numbers above zero, in the form of the study's own", "limits")
    return values


def run_tradeoff(
    study: Study, limits: Sequence[float] | None, options: SearchOptions, workers: Workers, progress: Progress | None
) -> list[Design]:
    """Tightest first, since each design is then a feasible start for the next. The model is reduced once."""
    values, designs, building = _values(study, limits), list[Design](), None
    tighter: Solution | None = None
    for number, limit in enumerate(values, start=1):
        log = RunLog(progress, heading=f"Limit {number} of {len(values)}. ")
        bare = prepare_bare(_with_limit(study, limit), workers, log, building)
        solution = find_design(criterion_of(bare, options), options)
        design = describe(solution, report=False)
        kept = _kept(tighter, solution, options) if tighter and not _is_as_good(design, designs[-1]) else None
        if kept and _is_as_good(again := describe(kept, report=False), design):
            solution, design = kept, again
        designs.append(design)
        building, sizes = solution.criterion.prepared.building, solution.outcome.sizes
        tighter = solution if design.status == "feasible" else None
        options = replace(options, start=sizes if tighter and sizes.any() else None)
    return designs


def _is_as_good(design: Design, other: Design) -> bool:
    return design.status == "feasible" and (other.status != "feasible" or design.cost <= other.cost)


def _kept(tighter: Solution, looser: Solution, options: SearchOptions) -> Solution | None:
    """The design for a tighter limit, judged under the looser one, so that a looser limit never costs more."""
    if not isinstance(looser, PeakSolution):
        return None
    kept = replace(looser, outcome=replace(tighter.outcome, ends=()), check=None)
    return kept.verified(options) if looser.check else kept


def curve_warnings(study: Study, limits: Sequence[float] | None, designs: Sequence[Design]) -> tuple[str, ...]:
    """Those that every design has, once; and then each design's own, with its limit."""
    shared = [warning for warning in designs[0].warnings if all(warning in design.warnings for design in designs)]
    own = [
        f"At the limit {limit:g}: {warning}"
        for limit, design in zip(_values(study, limits), designs, strict=True)
        for warning in design.warnings
        if warning not in shared
    ]
    return tuple(dict.fromkeys([*shared, *own]))


def points(study: Study, limits: Sequence[float] | None, designs: Sequence[Design]) -> tuple[TradeoffPoint, ...]:
    return tuple(
        TradeoffPoint(
            limit=limit,
            status=design.status,
            verified=design.verification is not None,
            cost=design.cost,
            max_ratio=design.max_ratio,
            sizes=design.sizes,
        )
        for limit, design in zip(_values(study, limits), designs, strict=True)
    )
