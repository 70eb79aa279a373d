"""schedule.csv: one row a damper."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

from ops_dampers.output import verdict
from ops_dampers.output.wording import acts_on, unit_of
from ops_dampers.results.design import Design

_FIRST = ("status", "location", "node_i", "node_j", "acts_on", "factor", "group", "device", "size", "size_unit")
_LAST = (
    *("brace_stiffness", "peak_force", "peak_stroke", "peak_velocity", "force_capacity", "stroke_capacity"),
    *("governing_record", "force_unit", "length_unit", "time_unit", "velocity_capacity"),
)


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that begins like a formula, so an apostrophe goes before it."""
    if isinstance(value, float):
        return f"{value:.9g}"
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith((*"=+-@", *"＝＋－＠")) else value  # noqa: RUF001


def to_csv(columns: Iterable[str], rows: Iterable[Mapping[str, Any]]) -> str:
    """With a byte-order mark only where a spreadsheet needs one."""
    stream, names = io.StringIO(), list(columns)
    # Some spreadsheets split at semicolons, so a row that has one is quoted throughout.
    writer = csv.writer(stream, quoting=csv.QUOTE_ALL)
    csv.writer(stream).writerow(map(_cell, names))
    for row in rows:
        cells = [_cell(row.get(name)) for name in names]
        (writer if any(";" in str(cell) for cell in cells) else csv.writer(stream)).writerow(cells)
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text


def schedule(design: Design) -> str:
    groups = {location: group.name for group in design.groups for location in group.locations}
    used, status = [damper for damper in design.dampers if damper.size], verdict.label(design)
    rows: list[dict[str, Any]] = [
        {
            "status": status,
            "location": damper.name,
            "node_i": damper.nodes[0],
            "node_j": damper.nodes[1],
            "acts_on": acts_on(damper),
            "factor": damper.factor,
            "group": groups.get(damper.name),
            "device": design.device,
            "size": damper.size,
            "size_unit": design.size_unit.replace("·", "*"),
            **damper.law,
            "brace_stiffness": damper.brace_stiffness,
            "peak_force": damper.force,
            "peak_stroke": damper.stroke,
            "peak_velocity": damper.velocity,
            "force_capacity": damper.force_capacity,
            "stroke_capacity": damper.stroke_capacity,
            "velocity_capacity": damper.velocity_capacity,
            "governing_record": damper.record,
            "force_unit": unit_of(design, "force"),
            "length_unit": unit_of(design, "stroke"),
            "time_unit": "s",
        }
        for damper in used
    ]
    constants = dict.fromkeys(name for damper in used for name in damper.law)
    # An empty schedule would read as "no dampers needed".
    if not rows and design.status != "feasible":
        rows = [{"status": status}]
    return to_csv([*_FIRST, *constants, *_LAST], rows)
