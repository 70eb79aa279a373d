"""The plots that a result has, by name."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from ops_dampers.output.plots import curves
from ops_dampers.output.plots.frame import link_of, plot_dampers
from ops_dampers.output.plots.hinges import plot_hinges
from ops_dampers.output.plots.profiles import plot_profile
from ops_dampers.output.wording import title_of, unit_of
from ops_dampers.results.analysis import ResponseResult
from ops_dampers.results.design import Design


class Plot(NamedTuple):
    """A plot is one figure of a result, with its caption.

    `section` is the part of the report that it belongs to.
    """

    name: str
    section: str
    caption: str
    draw: Callable[[Axes], None]


def _frames(design: Design) -> Iterator[Plot]:
    drawing, units = design.drawing, (unit_of(design, "stroke"), design.size_unit)
    links = [link_of(drawing, damper.nodes, damper.direction) for damper in design.dampers]
    draw = partial(plot_dampers, drawing, links, list(design.sizes.values()), units)
    on_drift = ""
    if any(len(link) > 2 for link in links):
        on_drift = " A damper that acts on drift is drawn between its two nodes."
    yield Plot("frame", "frame", "The dampers in place." + on_drift, draw())
    if all(len({place[axis] for place in drawing.nodes.values()}) > 1 for axis in (0, 1)):
        yield Plot("frame 3D", "oblique", "The whole frame.", draw(oblique=True))


def _hinges(design: Design) -> Iterator[Plot]:
    hinges, drawing = design.evidence.get("hinges", {}), design.drawing
    links = [link_of(drawing, damper.nodes, damper.direction) for damper in design.dampers]
    statistic = "mean" if design.statistic == "mean" else "largest"
    for state, frame in (("bare", "without dampers"), ("damped", "with the dampers")):
        if state in hinges:
            yielded = sum(ductility > 1 for ductility in hinges[state])
            caption = f"{yielded} of {len(hinges[state])} hinges yield {frame}, by the {statistic} of OpenSees' peaks."
            used = [link for link, size in zip(links, design.sizes.values(), strict=True) if size and state == "damped"]
            draw = partial(plot_hinges, drawing, hinges, state, used, unit_of(design, "stroke"))
            yield Plot(f"hinges {state}", "hinges", caption, draw)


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
        caption = title_of(design, quantity)
        if direction:
            caption += f" along {direction}"
        if level:
            caption += f", {level}"
        yield Plot(
            " ".join(filter(None, (quantity, direction, level))),
            "drift" if quantity == "drift" else "responses",
            caption + (": the largest on each floor." if shared else "."),
            partial(plot_profile, design, own, heights if len(set(heights)) > 1 else None),
        )


def gallery(design: Design) -> dict[str, Plot]:
    evidence, found = design.evidence, [*_frames(design), *_hinges(design), *_profiles(design)]
    if loops := evidence.get("loops"):
        caption = f"Under {loops['record']}, around its peak."
        found += [
            Plot(f"loop {name}", "loops", caption, partial(curves.loop, design, name)) for name in loops["dampers"]
        ]
    both = evidence.get("engines", {})
    is_linear = design.engine == "opensees" and not (design.route and design.route.hinges)
    linear = " The native history is that of the linear model." if is_linear else ""
    simple = (
        ("transfer", "criterion", "The drift transfer function.", curves.transfer),
        ("path", "criterion", "The least response that each budget buys.", curves.path),
        ("placements", "criterion", "Where each budget goes.", curves.placements),
        ("simulation", "criterion", "Each drift's estimate against simulated records.", curves.simulation),
        ("spectra", "records", "The records' spectra, as scaled.", curves.spectra),
        ("convergence", "search", "The designs tried, judged by the records then active.", curves.convergence),
        ("engines", "search", f"Drift {both.get('drift')} under {both.get('record')}.{linear}", curves.engines),
    )
    for name, section, caption, draw in simple:
        if name in evidence or (design.path and name in ("path", "placements")):
            found.append(Plot(name, section, caption, partial(draw, design)))
    return {plot.name: plot for plot in found}
