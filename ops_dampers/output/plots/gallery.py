"""The plots that a result has, by name."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from ops_dampers.output.drawings.elevation import elevations, plot_elevations
from ops_dampers.output.drawings.grid import BuildingGrid
from ops_dampers.output.drawings.hinges import plot_hinges
from ops_dampers.output.drawings.mounts import Mount, mounts_of
from ops_dampers.output.drawings.plan import plans, plot_plan
from ops_dampers.output.drawings.spatial import plot_in_space
from ops_dampers.output.plots import curves
from ops_dampers.output.plots.profiles import plot_profile
from ops_dampers.output.wording import has_ratios, title_of
from ops_dampers.results.analysis import ResponseResult
from ops_dampers.results.design import Design
from ops_dampers.text import listed

_USUAL = (4.5, 3.1)
_CONVERGENCE = (
    "The designs tried. Each was judged by only the records that were known to govern by then, so a cheaper one that "
    "is within the limits here failed under another record, or broke another rule."
)


class Plot(NamedTuple):
    """A plot is one figure of a result, with its caption.

    `section` is the part of the report that it belongs to, if any, and `inches` its width and height there.
    """

    name: str
    section: str
    caption: str
    draw: Callable[[Axes], None]
    inches: tuple[float, float] = _USUAL


def _drawings(design: Design, grid: BuildingGrid, mounts: list[Mount]) -> Iterator[Plot]:
    """In 3D, ``frame`` has all the elevations side by side. The report shows each by itself instead."""
    planes = elevations(grid, mounts)
    whole = partial(plot_elevations, design, planes)
    if not grid.is_spatial:
        yield Plot("frame", "elevations", "Elevation.", whole, planes[0].inches)
        return
    yield Plot("frame", "", "The frames that hold dampers.", whole)
    in_space = partial(plot_in_space, design, grid, mounts)
    yield Plot("frame 3D", "space", "The whole building.", in_space, (6.6, 4.5 if len(grid.levels) < 12 else 7.5))
    for plane in planes:
        draw = partial(plot_elevations, design, [plane])
        names = listed([mount.name for mount in plane.mounts if mount.size], 3)
        caption = f"Elevation on line {plane.name}" + (f", with {names}." if names else ".")
        yield Plot(f"elevation {plane.name}", "elevations", caption, draw, plane.inches)
    for plan in plans(grid, mounts):
        yield Plot(f"plan {plan.name}", "plans", f"{plan.title}.", partial(plot_plan, design, plan), plan.inches)


def _hinges(design: Design, grid: BuildingGrid, mounts: list[Mount]) -> Iterator[Plot]:
    hinges, statistic = design.evidence.get("hinges", {}), "mean" if design.statistic == "mean" else "largest"
    for state, frame in (("bare", "without dampers"), ("damped", "with the dampers")):
        if state in hinges:
            yielded = sum(ductility > 1 for ductility in hinges[state])
            caption = (
                f"{yielded} of {len(hinges[state])} hinges yield {frame}, by the {statistic} of OpenSees' peaks. "
                "Open circles have not yielded."
            )
            used = [mount for mount in mounts if mount.size and state == "damped"]
            draw = partial(plot_hinges, design.drawing, hinges, state, grid, used)
            inches = (
                (4.5, _profile_height(design)) if grid.is_spatial or not yielded else elevations(grid, [])[0].inches
            )
            yield Plot(f"hinges {state}", "hinges", caption, draw, inches)


def _profile_height(design: Design) -> float:
    floors = len({design.drawing.nodes[str(drift[1])][2] for drift in design.drawing.drifts})
    return min(max(3.2, 0.15 * floors), 6.0)


def _profiles(design: Design) -> Iterator[Plot]:
    drawing, names = design.drawing, list(dict.fromkeys(each.name for each in design.drifts))
    ends = dict(zip(names, drawing.drifts, strict=False))
    tops = {name: round(max(drawing.nodes[str(node)][2] for node in end[:2]), 6) for name, end in ends.items()}
    several = len({end[2] for end in ends.values()}) > 1
    kinds: dict[tuple[str, str, str], list[ResponseResult]] = {}
    for each in (*design.drifts, *design.responses):
        direction = ends[each.name][2] if several and each.quantity != "energy" and each.name in ends else ""
        kinds.setdefault((each.quantity, direction, each.level), []).append(each)
    for (quantity, direction, level), own in kinds.items():
        if quantity == "base_shear" or max(max(each.peak, each.bare or 0) for each in own) == 0:
            continue
        if quantity == "residual_drift" and all(each.peak == each.bare for each in own):  # only gravity's sway
            continue
        heights = [tops[each.name] for each in own] if quantity != "energy" and drawing.axes else []
        shared = 1 < len(set(heights)) < len(own)
        place = (f" along {direction}" if direction else "") + (f", {level}" if level else "")
        ending = ": the largest on each floor." if shared else "."
        section, inches = "drift" if quantity == "drift" else "responses", (4.5, _profile_height(design))
        draw = partial(plot_profile, design, own, heights if len(set(heights)) > 1 else None)
        name, title = " ".join(filter(None, (quantity, direction, level))), title_of(design, quantity)
        if has_ratios(design) and own[0].height:
            yield Plot(name, "", title + place + ending, draw)
            name, title = name.replace(quantity, f"{quantity}_ratio", 1), f"{title} ratio"
            draw = partial(draw, as_ratio=True)
        yield Plot(name, section, title + place + ending, draw, inches)


def gallery(design: Design) -> dict[str, Plot]:
    evidence, grid = design.evidence, BuildingGrid.of(design)
    mounts = mounts_of(design, grid)
    found = [*_drawings(design, grid, mounts), *_hinges(design, grid, mounts), *_profiles(design)]
    if loops := evidence.get("loops"):
        for name in loops["dampers"]:
            caption = f"Force against stroke of {name}, under {loops['record']}, around its peak."
            found.append(Plot(f"loop {name}", "loops", caption, partial(curves.loop, design, name)))
    if energy := evidence.get("energy_history"):
        rest = " The frame's share is what it dissipates, and what it holds as it sways." if "input" in energy else ""
        caption = f"Energy over time, under {energy['record']}.{rest}"
        found.append(Plot("energy_history", "energy", caption, partial(curves.energy_history, design), (6.5, 3.1)))
    both = evidence.get("engines", {})
    is_linear = design.engine == "opensees" and not (design.route and design.route.hinges)
    linear = " The native history is that of the linear model." if is_linear else ""
    simple = (
        ("transfer", "criterion", "The drift transfer function.", curves.transfer),
        ("path", "criterion", "The least response that each budget buys.", curves.path),
        ("placements", "criterion", "Where each budget goes.", curves.placements),
        ("simulation", "criterion", "Each drift's estimate against simulated records.", curves.simulation),
        ("spectra", "records", "The records' spectra, as scaled.", curves.spectra),
        ("convergence", "search", _CONVERGENCE, curves.convergence),
        ("engines", "search", f"Drift {both.get('drift')} under {both.get('record')}.{linear}", curves.engines),
    )
    for name, section, caption, draw in simple:
        if name in evidence or (design.path and name in ("path", "placements")):
            inches = (9.0, 3.8) if name == "spectra" else _USUAL
            found.append(Plot(name, section, caption, partial(draw, design), inches))
    return {plot.name: plot for plot in found}
