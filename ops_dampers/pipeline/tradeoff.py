"""The cost of each drift limit."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ops_dampers.errors import InputError
from ops_dampers.model.prepared import Setting
from ops_dampers.pipeline.choice import design_in, kind_of
from ops_dampers.results.design import Design, TradeoffPoint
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


def run_tradeoff(first: Setting, limits: Sequence[float] | None, engine: str, verification: str) -> list[Design]:
    """Tightest first, since each design is then a feasible start for the next. The model is reduced once."""
    study, designs = first.study, list[Design]()
    values = _values(study, limits)
    for number, limit in enumerate(values, start=1):
        started = time.perf_counter()
        setting = kind_of(study)(_with_limit(study, limit), first.workers, first.progress, first.building)
        setting.prefix = f"Limit {number} of {len(values)}. "
        if designs and designs[-1].status == "feasible" and any(designs[-1].sizes.values()):
            setting.start = np.array(list(designs[-1].sizes.values()))
        designs.append(design_in(setting, engine, verification, False, started))
    return designs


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
