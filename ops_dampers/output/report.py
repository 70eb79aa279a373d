"""report.html: one file that needs no network. Jinja escapes every name, and matplotlib does so in the plots."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ops_dampers.output import check_tables, tables, verdict
from ops_dampers.output.scripts.python import MARK
from ops_dampers.output.tables import Table
from ops_dampers.results.design import Design

_LONGEST = 400
"""Characters of one input's value; `result.json` has it whole."""
_PAGE_INCHES = 9.2


@cache
def _templates() -> Environment:
    loader = PackageLoader("ops_dampers.output")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def _inputs(data: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(data, dict) and key.count(".") < 1:
        for name, value in data.items():
            yield from _inputs(value, f"{key}.{name}" if key else name)
    elif data not in ([], ""):
        text = data if isinstance(data, str) else json.dumps(data, ensure_ascii=False)
        yield key, text if len(text) <= _LONGEST else text[:_LONGEST] + " … (whole in result.json)"


def _assumptions(design: Design) -> Iterator[str]:
    dampers = design.study["dampers"]
    yield "No compliance with any building code is claimed. Braces, connections and foundations are not designed."
    yield "The search is local: no cheaper design was found, but one may exist."
    if design.study["structure"].get("kind") == "script":
        yield "Only the study's drifts are limited. A column that it doesn't list may drift more."
    if damping := design.study.get("damping"):
        yield f"The frame's own damping is the study's assumption: {100 * damping['ratio']:g}% ({damping['kind']})."
    yield "Analyses start from rest and use average acceleration. The dampers add no mass and no Rayleigh damping."
    if any(damper.size and damper.direction for damper in design.dampers):
        yield "A damper that acts on drift puts no axial load on the columns. A real diagonal would, and damp less."
    if design.device != "friction" and any(damper.size and not damper.brace_stiffness for damper in design.dampers):
        yield "Where the schedule gives no brace stiffness, the mounting is taken as rigid."
    if design.statistic == "mean":
        yield "Every peak, the dampers' included, is the mean over the records. Single records give more."
    if factors := dampers.get("property_factors"):
        yield f"The limits are also checked with every damper at {factors[0]:g} and {factors[1]:g} times its size."
    else:
        yield "The dampers have exactly their nominal properties."
    if dampers["lose_one"]:
        yield "The limits are also checked with any one damper lost."
    if share := design.study.get("scenarios", {}).get("accidental_eccentricity"):
        yield f"The limits are also checked with each floor's mass moved by {100 * share:g}% of its width, either way."
    yield (
        f"Capacities are {dampers['force_margin']:g} times the peak force and {dampers['stroke_margin']:g} times the "
        f"stroke, and the test velocity is {dampers.get('velocity_margin', 1):g} times the peak."
    )
    if margin := dampers.get("redundancy_margin"):
        yield f"Where a storey has few dampers, the margins on stroke and velocity are at least {margin:g}."


def _own_ids(svg: str, prefix: str) -> str:
    """The pictures share one page."""
    return re.sub(r"<[^<>]*>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", tag[0]), svg)


def _figures(design: Design) -> dict[str, list[dict[str, Any]]]:
    """By section. A figure's `share` of the page's width keeps the lettering of all of them the same size."""
    from ops_dampers.output.plots.gallery import gallery
    from ops_dampers.output.plots.style import canvas, picture

    found: dict[str, list[dict[str, Any]]] = {}
    for number, plot in enumerate(each for each in gallery(design).values() if each.section):
        plot.draw((figure := canvas(*plot.inches)).subplots())
        svg = picture(figure, "svg").decode()
        svg = _own_ids(svg[svg.index("<svg") :], f"f{number}-")
        shown = {"svg": Markup(svg), "caption": plot.caption, "name": plot.name, "share": plot.inches[0] / _PAGE_INCHES}
        found.setdefault(plot.section, []).append(shown)
    return found


def _turning_view(design: Design) -> dict[str, Any] | None:
    """The page's policy lets this one script run, by its hash."""
    from ops_dampers.output.drawings.grid import BuildingGrid
    from ops_dampers.output.drawings.mounts import mounts_of
    from ops_dampers.output.drawings.spatial import scene

    if not (grid := BuildingGrid.of(design)).is_spatial:
        return None
    script = (Path(__file__).parent / "templates" / "view.js").read_text("utf-8")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return {"scene": scene(design, grid, mounts_of(design, grid)), "script": Markup(script), "hash": Markup(digest)}


def _summary(design: Design) -> dict[str, Any]:
    return {
        "good": design.status == "feasible" and design.verification is not None,
        "status": verdict.label(design),
        "findings": list(verdict.findings(design)),
        "warnings": verdict.warnings(design),
        "schedule": tables.dampers(design),
    }


def report_html(design: Design) -> str:
    keys, values = zip(*_inputs(design.study), strict=True)
    versions = ", ".join(f"{name} {version}" for name, version in design.versions.items())
    return (
        _templates()
        .get_template("report.html")
        .render(
            **_summary(design),
            mark=MARK,
            title=re.split(r"[\\/]", design.study.get("source", ""))[-1],
            figures=_figures(design),
            view=_turning_view(design),
            has_chevrons=any(damper.size and damper.direction for damper in design.dampers),
            is_partly_rerun=design.verification and any(each.verified is None for each in design.drifts),
            can_recheck=bool(design.recheck),
            tables={kind.__name__: kind(design) for kind in (*tables.OF_A_DESIGN, *check_tables.OF_A_DESIGN)},
            added_damping=check_tables.ADDED_DAMPING,
            assumptions=list(_assumptions(design)),
            inputs=Table("The study, with its defaults", {"Key": keys, "Value": values}, ("Key", "Value")),
            versions=versions,
        )
    )


def notebook_html(design: Design) -> str:
    return _templates().get_template("notebook.html").render(**_summary(design))
