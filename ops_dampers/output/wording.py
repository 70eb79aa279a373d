"""Numbers, names and units as they are shown."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

from ops_dampers.results.analysis import Analysis, DamperResult, ResponseResult
from ops_dampers.results.design import Design
from ops_dampers.results.tradeoff import Curve
from ops_dampers.units import Units

MEASURES = {"geomean": "geometric-mean", "srss": "SRSS", "rotd100": "RotD100"}
TITLES = {
    "drift": "Peak drift",
    "residual_drift": "Residual drift",
    "acceleration": "Floor acceleration",
    "base_shear": "Base shear",
    "energy": "Hysteretic energy",
    "transfer-function": "Drift transfer function",
    "random-vibration": "Mean peak drift",
    "energy-index": "Energy index",
}


def column(values: Sequence[float | None], digits: int = 4) -> list[str]:
    """Numbers with the same decimals: enough for `digits` figures of the largest."""
    largest = max((abs(value) for value in values if value), default=1.0)
    decimals = max(0, digits - 1 - math.floor(math.log10(largest)))
    form = f",.{decimals}f" if decimals <= 8 and largest < 1e13 else f".{digits - 1}e"
    return ["-" if value is None else format(value, form) for value in values]


def number(value: float | None, digits: int = 5) -> str:
    return column([value], digits)[0]


def unit_of(analysis: Analysis, quantity: str) -> str:
    if quantity == "drift" and analysis.criterion and not analysis.peaks:
        return analysis.criterion.unit
    return Units.parse(analysis.units).of(quantity)


def has_ratios(analysis: Analysis) -> bool:
    """Whether drifts are shown in percent: each needs a storey's height, which that of a bearing, say, is not."""
    heights = [drift.height or 0.0 for drift in analysis.drifts]
    return bool(heights) and min(heights) > statistics.median(heights) / 4


def in_percent(response: ResponseResult) -> ResponseResult:
    """A drift over its storey's height."""
    assert response.height
    values = {key: getattr(response, key) for key in ("limit", "bare", "peak", "verified")}
    return replace(response, **{key: value and 100 * value / response.height for key, value in values.items()})


def acts_on(damper: DamperResult) -> str:
    return f"{damper.direction} drift" if damper.direction else "diagonal"


def cost_unit(design: Design) -> str:
    if design.study["costs"]["objective"] == "force":
        return unit_of(design, "force")
    return design.size_unit if math.isclose(design.cost, sum(design.sizes.values())) else "as priced"


def limit_heading(curve: Curve) -> str:
    return f"Drift limit ({curve.limit_unit})"


def simulated(analysis: Analysis) -> bool:
    """Whether its verified figures are means over simulated records, of which OpenSees may have run only some."""
    return analysis.criterion is not None and analysis.criterion.kind == "random-vibration" and not analysis.peaks


def title_of(analysis: Analysis, quantity: str) -> str:
    by_criterion = quantity == "drift" and analysis.criterion and not analysis.peaks
    return TITLES[analysis.criterion.kind if analysis.criterion and by_criterion else quantity]
