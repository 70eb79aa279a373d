"""A response over the height, before and after, against its limit."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ops_dampers.output.plots.style import BARE, CHECKED, DAMPED, LIMIT, finish, literal
from ops_dampers.output.wording import in_percent, simulated, title_of, unit_of
from ops_dampers.results.analysis import ResponseResult
from ops_dampers.results.design import Design


def _worst(responses: Sequence[ResponseResult], key: str) -> float:
    """Among those on one floor. The limit shown is that of the one nearest to its own."""
    if key == "limit":
        return max(responses, key=lambda each: each.peak / (each.limit or np.inf)).limit or np.nan
    if key == "verified":
        return max(responses, key=lambda each: each.peak).verified or np.nan
    return max((value for each in responses if (value := getattr(each, key)) is not None), default=np.nan)


def plot_profile(
    design: Design,
    responses: Sequence[ResponseResult],
    heights: Sequence[float] | None,
    ax: Axes,
    as_ratio: bool = False,
) -> None:
    """Without `heights`, each response has a row of its own."""
    floors: dict[float, list[ResponseResult]] = {}
    for row, each in enumerate(map(in_percent, responses) if as_ratio else responses):
        floors.setdefault(row if heights is None else heights[row], []).append(each)
    levels = sorted(floors)
    size = float(np.clip(60 / len(levels), 2, 5))
    tick = "|" if len(levels) == 1 else ""
    series = (
        ("limit", "Limit", {"color": LIMIT, "linestyle": "--", "marker": tick, "markersize": 30}),
        ("bare", "Bare", {"color": BARE, "marker": "o", "markersize": size}),
        ("peak", "Damped", {"color": DAMPED, "marker": "o", "markersize": size}),
        (
            "verified",
            "Simulated" if simulated(design) else "OpenSees",
            {"color": CHECKED, "linestyle": "", "marker": "x"},
        ),
    )
    for key, label, style in series:
        if np.isfinite(values := [_worst(floors[level], key) for level in levels]).any():
            ax.plot(values, levels, label=label, **style)
    ax.set_xlim(left=0)
    ax.xaxis.set_major_locator(MaxNLocator(5))
    if heights is None:
        shown = levels[:: len(levels) // 20 + 1]
        ax.set_yticks(shown, [literal(floors[level][0].name, 16) for level in shown])
    quantity = responses[0].quantity
    up = "Place (by name)" if heights is None else f"Height ({unit_of(design, 'stroke')})"
    unit = "ratio (%)" if as_ratio else f"({unit_of(design, quantity)})"
    finish(ax, f"{title_of(design, quantity)} {unit}", up)
