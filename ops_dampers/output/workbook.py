"""schedule.xlsx: the dampers, their types, the checks and the records. Numbers are numbers, and names are text."""

import io
import math
import textwrap
from collections.abc import Iterator
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from ops_dampers.output import verdict
from ops_dampers.output.scripts.python import MARK
from ops_dampers.output.wording import acts_on, cost_unit, unit_of
from ops_dampers.results.analysis import DamperResult
from ops_dampers.results.checks import Check
from ops_dampers.results.design import Design, GroupResult
from ops_dampers.text import printable
from ops_dampers.units import GRAVITY

Row = dict[str, str | float | None]
"""From each heading, with its unit, to the cell."""
_CELL = {"text_wrap": True, "valign": "top"}
_HEADING = {"bold": True, "text_wrap": True, "valign": "vcenter", "bottom": 1, "bg_color": "#e8eef5"}
_LINE, _MOST_LINES = 16, 25
"""The height of a line of text in points, and the lines that the tallest row can have."""


def _constant_heading(design: Design, name: str) -> str:
    force, length = unit_of(design, "force"), unit_of(design, "stroke")
    by_ending = {
        "stiffness": f"{force}/{length}",
        "damping": design.size_unit if design.device in ("viscous", "oil") else f"{force}·s/{length}",
        "force": force,
        "velocity": f"{length}/s",
        "displacement": length,
        "thickness": length,
        "area": f"{length}²",
    }
    heading, unit = name.replace("_", " ").capitalize(), by_ending.get(name.rpartition("_")[2])
    return f"{heading} ({unit})" if unit else heading


def _are_alike(first: DamperResult, second: DamperResult) -> bool:
    """To a hundredth of a percent, since twins in a symmetric building differ by round-off."""
    constants = [(first.law[name], second.law[name]) for name in first.law if name != "shear_strain"]
    return all(math.isclose(*pair, rel_tol=1e-4) for pair in ((first.size, second.size), *constants))


def _types(design: Design) -> tuple[GroupResult, ...]:
    """The design's groups; or if it has none, a type for each different damper, from the largest."""
    if design.groups:
        return design.groups
    alike: list[list[DamperResult]] = []
    for damper in sorted((damper for damper in design.dampers if damper.size), key=lambda damper: -damper.size):
        if (same := next((each for each in alike if _are_alike(each[0], damper)), None)) is None:
            alike.append(same := [])
        same.append(damper)
    return tuple(
        GroupResult(
            name=f"T{number}",
            size=dampers[0].size,
            locations=tuple(damper.name for damper in dampers),
            force=_largest(dampers, "force"),
            stroke=_largest(dampers, "stroke"),
            price=None,
            force_capacity=None,
            stroke_capacity=None,
        )
        for number, dampers in enumerate(alike, start=1)
    )


def _largest(dampers: list[DamperResult], key: str) -> float | None:
    return max((value for damper in dampers if (value := getattr(damper, key)) is not None), default=None)


def _demands(design: Design, dampers: list[DamperResult]) -> Row:
    force, length, velocity = (unit_of(design, quantity) for quantity in ("force", "stroke", "velocity"))
    keys = {
        f"Peak force ({force})": "force",
        f"Peak stroke ({length})": "stroke",
        f"Peak velocity ({velocity})": "velocity",
        f"Force capacity needed ({force})": "force_capacity",
        f"Stroke capacity needed ({length})": "stroke_capacity",
        f"Test velocity ({velocity})": "velocity_capacity",
    }
    return {heading: _largest(dampers, key) for heading, key in keys.items()}


def _damper_rows(design: Design) -> Iterator[Row]:
    types = {location: each.name for each in _types(design) for location in each.locations}
    status = verdict.label(design)
    if not types:
        yield {"Status": status, "Location": "There are no dampers."}
    for damper in (damper for damper in design.dampers if damper.size):
        yield {
            "Status": status,
            "Location": damper.name,
            "Type": types[damper.name],
            "Node i": damper.nodes[0],
            "Node j": damper.nodes[1],
            "Acts on": acts_on(damper),
            "Factor": damper.factor,
            "Device": design.device,
            f"Size ({design.size_unit})": damper.size,
            **{_constant_heading(design, name): value for name, value in damper.law.items()},
            _constant_heading(design, "brace_stiffness"): damper.brace_stiffness,
            **_demands(design, [damper]),
            "Governing record": damper.record,
        }


def _type_rows(design: Design) -> Iterator[Row]:
    for each in _types(design):
        yield {
            "Type": each.name,
            "Count": len(each.locations),
            "Device": design.device,
            f"Size ({design.size_unit})": each.size,
            **_demands(design, [damper for damper in design.dampers if damper.name in each.locations]),
            f"Catalogue's force capacity ({unit_of(design, 'force')})": each.force_capacity,
            f"Catalogue's stroke capacity ({unit_of(design, 'stroke')})": each.stroke_capacity,
            "Price each": each.price,
            "Locations": ", ".join(each.locations),
        }


def _ratio(check: Check) -> float | None:
    if check.demand is None or not check.limit or check.at_least:
        return None
    return check.demand / check.limit


def _check_rows(design: Design) -> Iterator[Row]:
    for check in sorted(design.checks, key=lambda check: check.status == "not checked"):
        yield {
            "Rule": check.rule,
            "Level": check.level,
            "Demand": check.demand,
            "Must be": None if check.limit is None else "at least" if check.at_least else "at most",
            "Limit": check.limit,
            "Unit": cost_unit(design) if check.rule == "Budget" else check.unit,
            "Demand over limit": _ratio(check),
            "Where": check.where,
            "Governing case": check.case,
            "Result": check.status,
        }


def _record_rows(design: Design) -> Iterator[Row]:
    for record in design.records:
        is_rotation = "rad" in record["units"]
        yield {
            "Record": record["name"],
            **{key.capitalize(): record.get(key) for key in ("level", "event", "station", "component")},
            "Step (s)": record["dt"],
            "Points": record["points"],
            "Read as": record["units"],
            "Scale": record["scale"],
            "Scaled peak (g)": None if is_rotation else record["pga"] * abs(record["scale"]) / GRAVITY,
            "SHA-256": record["sha256"],
        }


def _note_rows(design: Design) -> Iterator[Row]:
    lines = [f"Status: {verdict.label(design)}", *verdict.findings(design)]
    lines += [f"Warning: {warning}" for warning in verdict.warnings(design)]
    return ({"Note": line} for line in lines)


def _number_format(values: list[Any]) -> str:
    """Enough decimals for four figures of the column's least. The cell holds the number whole."""
    sizes = [abs(value) for value in values if isinstance(value, float) and value]
    if not sizes:
        return "0"
    if min(sizes) < 1e-5:
        return "0.000E+00"
    return ("#,##0." + "0" * (3 - math.floor(math.log10(min(sizes))))).removesuffix(".")


def _add_column(book: Workbook, sheet: Worksheet, column: int, heading: str, cells: list[Any], widest: int) -> None:
    is_text = any(isinstance(cell, str) for cell in cells)
    side = {"align": "left", "indent": 1} if is_text else {"align": "right"}
    form = book.add_format(side | _CELL | {"num_format": "@" if is_text else _number_format(cells)})
    sheet.write_string(0, column, heading, book.add_format(side | _HEADING))
    for row, cell in enumerate(cells, start=1):
        if isinstance(cell, str):
            sheet.write_string(row, column, printable(cell), form)
        elif cell is not None:
            sheet.write_number(row, column, cell, form)
    longest = max(len(cell) if isinstance(cell, str) else 9 for cell in (*cells, *heading.split()))
    sheet.set_column(column, column, min(longest, widest) + 4)


def _add_sheet(book: Workbook, name: str, rows: list[Row], frozen: int = 1, widest: int = 66) -> None:
    """A column that is empty throughout is left out. The first `frozen` columns stay in view.

    Text of more than `widest` letters takes several lines.
    """
    sheet = book.add_worksheet(name)
    filled = {heading for row in rows for heading, cell in row.items() if cell not in (None, "")}
    headings = dict.fromkeys(heading for row in rows for heading in row if heading in filled)
    for column, heading in enumerate(headings):
        _add_column(book, sheet, column, heading, [row.get(heading) for row in rows], widest)
    if not rows:
        sheet.write_string(0, 0, f"This design has no {name.lower()}.")
    sheet.set_row(0, _LINE * (3 if len(headings) > 1 else 1))
    for number, row in enumerate(rows, start=1):
        lines = max(len(textwrap.wrap(str(cell), widest)) for cell in row.values())
        sheet.set_row(number, _LINE * min(lines, _MOST_LINES))
    sheet.freeze_panes(1, frozen)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def workbook(design: Design) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": f"Damper schedule: {verdict.label(design)}", "comments": MARK})
        _add_sheet(book, "Dampers", list(_damper_rows(design)), frozen=2)
        _add_sheet(book, "Types", list(_type_rows(design)))
        _add_sheet(book, "Checks", list(_check_rows(design)))
        _add_sheet(book, "Records", list(_record_rows(design)))
        _add_sheet(book, "Notes", list(_note_rows(design)), frozen=0, widest=120)
    return stream.getvalue()
