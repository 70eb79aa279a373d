"""The screens that the commands end on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from ops_dampers.fitting.fit import Fitted
from ops_dampers.output import check_tables, tables, verdict
from ops_dampers.output.tables import Table
from ops_dampers.output.wording import number
from ops_dampers.results.analysis import Analysis
from ops_dampers.results.comparison import Comparison
from ops_dampers.results.design import Design
from ops_dampers.results.suite import Preview, SuiteResult
from ops_dampers.results.tradeoff import Curve
from ops_dampers.scaffold.inspection import Inspection
from ops_dampers.scaffold.levels import Levels, listed
from ops_dampers.text import to_toml
from ops_dampers.units import ANGULAR, GRAVITY, Units
from ops_dampers.validation import summary
from ops_dampers.validation.claims import Row


def _console() -> Console:
    # Without markup, names from the user's files stay text. A log has no width to wrap at.
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 1000
    return console


def _say(line: str = "", style: str = "") -> None:
    _console().print(line, style=style)


def _show(*shown: Table) -> None:
    for table in (table for table in shown if table.rows):
        drawn = rich.table.Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
        for heading in table.columns:
            drawn.add_column(Text(heading), justify="left" if heading in table.text else "right", overflow="fold")
        for row in table.rows:
            drawn.add_row(*map(Text, row))
        _say(f"\n{table.title}", "bold")
        _console().print(drawn)


def _warnings(found: Analysis | Comparison | Curve | Preview) -> None:
    _say()
    for warning in verdict.warnings(found):
        _say(f"Warning: {warning}", "yellow")


def _show_checks(analysis: Analysis) -> None:
    _show(check_tables.columns(analysis, most=8), check_tables.added_damping(analysis))
    if analysis.added_damping:
        _say(check_tables.ADDED_DAMPING)
    skipped = [check.rule for check in analysis.checks if check.status == "not checked"]
    _show(check_tables.checks(replace(analysis, checks=tuple(c for c in analysis.checks if c.status != "not checked"))))
    if skipped:
        _say(f"These rules are not checked, as the study doesn't ask for them: {'; '.join(skipped).lower()}.")


def show_design(design: Design, folder: Path | None) -> None:
    if design.status != "feasible" or design.verification is None:
        _say(f"\nThis design is {verdict.label(design)}.", "bold red")
    _say("\nPeriods of the bare frame: " + ", ".join(f"{period:.3f} s" for period in design.periods[:3]))
    _show(tables.criterion(design), tables.path(design), tables.drifts(design), tables.responses(design))
    _show(tables.dampers(design), tables.groups(design))
    _show_checks(design)
    _warnings(design)
    _say(f"Status: {verdict.label(design)}", "bold green" if design.status == "feasible" else "bold red")
    for line in verdict.findings(design):
        _say(line)
    if folder:
        _say(f"Results are in {folder}")
        if (report := folder / "report.html").is_file():
            _say(f"Open {report} in a browser.")


def show_tradeoff(curve: Curve, folder: Path) -> None:
    _show(tables.tradeoff(curve))
    _warnings(curve)
    _say(f"Results are in {folder}")


def _show_levels(levels: Levels) -> None:
    if not levels.taken:
        _say("The model has no height, so each spring from one mass to the next is taken for a storey.")
        return
    base, floors = listed(levels.taken[:1]), levels.taken[1:]
    storeys = f"{len(floors)} storey{'s' * (len(floors) > 1)}"
    _say(f"Levels taken: the base at {base}, and floors at {listed(floors, most=len(floors))} ({storeys}).", "bold")
    if levels.passed:
        _say("Levels passed over:")
    for reason in dict.fromkeys(reason for _, reason in levels.passed):
        _say(f"  {listed([level for level, own in levels.passed if own == reason])}: {reason}")
    if levels.leaning:
        more = f"; and {len(levels.leaning) - 4} more" * (len(levels.leaning) > 4)
        _say(f"Leaning columns, which get no damper or drift: {'; '.join(levels.leaning[:4])}{more}.")
    for doubt in levels.doubts:
        _say(f"Check: {doubt}", "yellow")
    if levels.passed or levels.doubts:
        _say("To choose other floors, give their levels with --levels.")


def show_inspection(found: Inspection, units: Units | None) -> None:
    _show_levels(found.levels)
    _say(f"Found {len(found.locations)} candidate locations and {len(found.drifts)} drifts.")
    _say(f"Periods: {', '.join(f'{period:.4g} s' for period in found.periods)}. Mass: {found.mass:.6g}.")
    if units:
        weight = number(found.mass * GRAVITY / units.metres, 4)
        _say(f"Levels are in {units.length} and mass in {units.mass}, so the building weighs {weight} {units.force}.")
    for note in found.notes:
        _say(f"Warning: {note}", "yellow")


def show_analysis(analysis: Analysis) -> None:
    kinds = (tables.modes, tables.criterion, tables.drifts, tables.responses, tables.dampers)
    _show(*(kind(analysis) for kind in kinds))
    _show_checks(analysis)
    _warnings(analysis)
    for line in (*verdict.scaling(analysis), *verdict.retries(analysis)):
        _say(line)
    worst = f"the worst response is {analysis.max_ratio:.4f} of its limit" if analysis.max_ratio else ""
    _say(f"On the {analysis.engine} engine, {worst or verdict.largest(analysis)}.", "bold")


def show_comparison(comparison: Comparison) -> None:
    rows = comparison.records
    columns = {
        "Motion": [row.name for row in rows],
        "Drift\nhistory": [f"{row.history_difference:.1e}" for row in rows],
        **{
            f"{name.replace('_', ' ').capitalize()}\npeak": [f"{row.responses[name]:.1e}" for row in rows]
            for name in comparison.responses
        },
    }
    _show(Table("Largest difference between the engines, over the peak", columns, ("Motion",)))
    _warnings(comparison)
    native, opensees = comparison.seconds["native"], comparison.seconds["opensees"]
    history, peak = comparison.history_difference, comparison.peak_difference
    _say(f"Drift histories differ by at most {history:.1e}, peaks by {peak:.1e}.", "bold")
    _say(f"Native {native:.3g} s; OpenSees {opensees:.3g} s over its workers, {opensees / native:,.0f} times as long.")


def _partner(row: Mapping[str, Any]) -> str:
    return "vertical" if row["vertical"] else row["partner"] or "none" * bool(row["station"])


def show_records(rows: Sequence[Mapping[str, Any]]) -> None:
    peaks = [None if row["units"] == ANGULAR else row["pga"] for row in rows]
    columns = {
        "Name": [row["name"] for row in rows],
        "Step\ns": [f"{row['dt']:g}" for row in rows],
        "Points": [str(row["points"]) for row in rows],
        "Length\ns": [f"{(row['points'] - 1) * row['dt']:.2f}" for row in rows],
        "Read as": [row["units"] for row in rows],
        "Peak\nm/s²": ["-" if peak is None else f"{peak:.4g}" for peak in peaks],
        "Peak\ng": ["-" if peak is None else f"{peak / GRAVITY:.4g}" for peak in peaks],
    }
    _show(Table("Records", columns, ("Name",)))
    known = {key.capitalize(): [row[key] for row in rows] for key in ("event", "station", "component")}
    known = {heading: cells for heading, cells in {**known, "Partner": list(map(_partner, rows))}.items() if any(cells)}
    if known:
        _show(Table("What they are", {"Name": columns["Name"], **known}, ("Name", *known)))


def show_suite(found: Preview, manifest: Path, plot: Path) -> None:
    _show(tables.motions_of([SuiteResult(level="", motions=found.motions, target=found.target)]))
    _warnings(found)
    if found.target:
        _say(verdict.against_target(len(found.motions), found.target), "bold")
    _say(f"The spectra are plotted in {plot}. To use the suite, put this in a study:")
    pairs = '\n  direction = ["x", "y"]' if len(found.motions[0].records) == 2 else ""
    _say(f"  [records]\n  suite = {to_toml(manifest.as_posix())}  # relative to the study{pairs}")


def show_fit(fitted: Fitted) -> None:
    """As the table of a study file, so that it can be pasted."""
    low, high = fitted.band
    print(f"# The {fitted.model} model, in the data's units. It misses them by {fitted.error:.2%} (root mean square).")
    for warning in fitted.warnings:
        print(f"# Warning: {warning}")
    print('[dampers]\ndevice = "fractional"')
    for name, value in fitted.constants._asdict().items():
        print(f"{name} = {float(f'{value:.6g}')}")
    if high > 1.05 * low:
        print(f"band = [{low:.4g}, {high:.4g}]  # Hz, as tested")
    print("# Add max_size, in multiples of the tested damper. The study needs the data's units.")


def show_validation(rows: Sequence[Row]) -> None:
    _say(summary.opening(rows), "bold")
    for section in summary.sections(rows):
        _say(f"\n{section.title}\n{'=' * len(section.title)}", "bold")
        for table, notes in section.tables:
            _show(table)
            for note in notes:
                _say(f"\n{note}")
    _say()
    for problem in summary.problems(rows):
        _say(problem, "yellow")
    _say(summary.tally(rows), "bold")
