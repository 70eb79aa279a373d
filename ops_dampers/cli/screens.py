"""The tables that the commands end on."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ops_dampers.motions.record import Record
from ops_dampers.study.results import Analysis, Comparison, Design, GroupResult
from ops_dampers.units import ANGULAR, GRAVITY, Units

_SYNTHETIC = "The records are synthetic: they represent no site, so don't build on this result."


def _console() -> Console:
    # Without markup, names from the user's files stay text. A log has no width to wrap at.
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 1000
    return console


def _say(line: str = "", style: str = "") -> None:
    _console().print(line, style=style)


def _table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], text: Sequence[int] = (0,)) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(Text(heading), justify="left" if index in text else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    _say(f"\n{title}", "bold")
    _console().print(table)


def _column(values: Sequence[float | None], digits: int = 4) -> list[str]:
    """Numbers with the same decimals: enough for `digits` figures of the largest."""
    largest = max((abs(value) for value in values if value), default=1.0)
    decimals = max(0, digits - 1 - math.floor(math.log10(largest)))
    return ["-" if value is None else f"{value:,.{decimals}f}" for value in values]


def _number(value: float) -> str:
    return _column([value], 5)[0]


def _listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _groups(design: Design) -> None:
    units, groups = Units.parse(design.units), design.groups
    if not groups:
        return
    columns = {
        "Group": [group.name for group in groups],
        "Count": [str(len(group.locations)) for group in groups],
        f"Size\n{design.size_unit}": _column([group.size for group in groups], 5),
    }
    optional: dict[str, list[float | None]] = {
        f"Force\n{units.force}": [group.force for group in groups],
        f"Capacity\n{units.force}": [group.force_capacity for group in groups],
        f"Stroke\n{units.length}": [group.stroke for group in groups],
        f"Capacity\n{units.length}": [group.stroke_capacity for group in groups],
        "Price\neach": [group.price for group in groups],
    }
    columns |= {heading: _column(values) for heading, values in optional.items() if any(values)}
    _table("Sizes to order", list(columns), zip(*columns.values(), strict=True))


def _costs(design: Design) -> None:
    total, best = sum(design.sizes.values()), "" if design.status == "feasible" else " of the best design found"
    _say(f"Total size{best}: {_number(total)} {design.size_unit}")
    if design.budget or not math.isclose(design.cost, total):
        parts = ", ".join(f"{name} {_number(value)}" for name, value in design.costs.items())
        budget = f" of a budget of {_number(design.budget)}" if design.budget else ""
        _say(f"Cost: {_number(design.cost)}{budget}" + (f" ({parts})" if len(design.costs) > 1 else ""))
    if design.ramp and design.ramp.sizes != design.sizes:
        ratio = f", at {design.ramp.max_ratio:.4f} of the limit" if design.ramp.max_ratio else ""
        _say(f"Before the finishing step, plain RAMP cost {_number(design.ramp.cost)}{ratio}.")


def _dampers(analysis: Analysis, groups: Sequence[GroupResult] = ()) -> None:
    units = Units.parse(analysis.units)
    names = {location: group.name for group in groups for location in group.locations}
    used = [damper for damper in analysis.dampers if damper.size > 0]
    if not used:
        return
    _table(
        f"Dampers, at {len(used)} of {len(analysis.dampers)} locations",
        (
            "Location",
            "Nodes",
            "Acts on",
            *["Group"] * bool(names),
            f"Size\n{analysis.size_unit}",
            f"Force\n{units.force}",
            f"Stroke\n{units.length}",
        ),
        zip(
            [damper.name for damper in used],
            [" to ".join(map(str, damper.nodes)) for damper in used],
            [f"{damper.direction} drift" if damper.direction else "diagonal" for damper in used],
            *([[names[damper.name] for damper in used]] if names else []),
            _column([damper.size for damper in used], 5),
            _column([damper.force for damper in used]),
            _column([damper.stroke for damper in used], 3),
            strict=True,
        ),
        text=range(4 if names else 3),
    )


def _drifts(analysis: Analysis) -> None:
    drifts = analysis.drifts
    series: dict[str, Sequence[float | None]] = {
        "Limit": [drift.limit for drift in drifts],
        "Bare": [drift.bare for drift in drifts],
    }
    if analysis.max_ratio is None:
        del series["Limit"]
    if any(analysis.sizes.values()):
        series["Damped"] = [drift.peak for drift in drifts]
    if any(drift.verified is not None for drift in drifts):
        series["OpenSees"] = [drift.verified for drift in drifts]
    cells = iter(_column([value for values in series.values() for value in values]))
    over = "the mean over" if analysis.statistic == "mean" else "the largest of"
    count = len(analysis.peaks)
    _table(
        f"Peak drifts in {Units.parse(analysis.units).length}, "
        + (f"{over} {count} motions" if count > 1 else "under one motion"),
        ("Drift", *series, "Of limit", "Worst record"),
        zip(
            [drift.name for drift in drifts],
            *([next(cells) for _ in drifts] for _ in series),
            [f"{(drift.verified or drift.peak) / drift.limit:.3f}" if drift.limit else "-" for drift in drifts],
            [drift.record for drift in drifts],
            strict=True,
        ),
        text=(0, len(series) + 2),
    )


def _warnings(found: Analysis | Comparison) -> None:
    _say()
    for warning in (*found.warnings, *[_SYNTHETIC] * found.synthetic):
        _say(f"Warning: {warning}", "yellow")


def _largest_drift(analysis: Analysis) -> str:
    largest = max(drift.verified or drift.peak for drift in analysis.drifts)
    return f"the largest drift is {_number(largest)} {Units.parse(analysis.units).length}"


def show_design(design: Design, folder: Path | None) -> None:
    _say("\nPeriods of the bare frame: " + ", ".join(f"{period:.3f} s" for period in design.periods[:3]))
    _drifts(design)
    _dampers(design, design.groups)
    _groups(design)
    _warnings(design)
    feasible, check = design.status == "feasible", design.verification
    _say(
        f"Status: {design.status}" + ("" if check else " (not verified in OpenSees)"),
        "bold green" if feasible else "bold red",
    )
    if any(design.sizes.values()) or not feasible or design.budget:
        _costs(design)
    else:
        _say("The frame meets its limits without dampers.")
    if check and check.max_ratio is not None:
        _say(f"OpenSees re-ran {_listed(check.records)}: the worst response is {check.max_ratio:.4f} of its limit.")
    elif check:
        _say(f"OpenSees re-ran {_listed(check.records)}: {_largest_drift(design)}.")
    if design.blocking:
        _say("Over the limit: " + _listed([f"{name} ({design.ratios[name]:.3f})" for name in design.blocking]))
    if design.status == "infeasible":
        larger = "add stronger dampers to the catalogue" if design.method == "catalogue" else "raise dampers.max_size"
        _say(
            "The budget doesn't buy the limits: raise it, or relax them."
            if design.budget
            else f"Relax those limits or the site rules, {larger}, add locations, or stiffen the braces or the frame."
        )
    _say(
        f"Method {design.method} on the {design.engine} engine: {design.analyses['native']:,} native and "
        f"{design.analyses['opensees']:,} OpenSees analyses in {design.seconds['total']:.1f} s."
    )
    if folder:
        _say(f"Results are in {folder}")


def show_analysis(analysis: Analysis) -> None:
    modes = enumerate(zip(analysis.periods, analysis.damping_ratios, strict=True), start=1)
    rows = [(str(mode), f"{period:.4f}", f"{ratio:.2%}") for mode, (period, ratio) in modes]
    _table("Modes of the bare frame", ("Mode", "Period (s)", "Damping"), rows)
    _drifts(analysis)
    _dampers(analysis)
    _warnings(analysis)
    worst = f"the worst response is {analysis.max_ratio:.4f} of its limit" if analysis.max_ratio else ""
    _say(f"On the {analysis.engine} engine, {worst or _largest_drift(analysis)}.", "bold")


def show_comparison(comparison: Comparison) -> None:
    rows = [(row.name, f"{row.history_difference:.1e}", f"{row.peak_difference:.1e}") for row in comparison.records]
    _table("Largest difference in drift between the engines, over the peak", ("Motion", "History", "Peak"), rows)
    _warnings(comparison)
    native, opensees = comparison.seconds["native"], comparison.seconds["opensees"]
    _say(
        f"Histories differ by at most {comparison.history_difference:.1e}, peaks by {comparison.peak_difference:.1e}.",
        "bold",
    )
    _say(f"Native {native:.3g} s; OpenSees {opensees:.3g} s over its workers, {opensees / native:,.0f} times as long.")


def show_records(records: Sequence[Record]) -> None:
    rows = [
        (
            record.name,
            f"{record.dt:g}",
            str(len(record.acceleration)),
            f"{(len(record.acceleration) - 1) * record.dt:.2f}",
            record.units,
            *(("-", "-") if record.units == ANGULAR else (f"{record.pga:.4g}", f"{record.pga / GRAVITY:.4g}")),
        )
        for record in records
    ]
    _table("Records", ("Name", "Step (s)", "Points", "Length (s)", "Read as", "Peak (m/s²)", "Peak (g)"), rows)
