"""The files that a result is saved as."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, fields
from pathlib import Path

from ops_dampers.output import verdict
from ops_dampers.output.files import to_json, write_together
from ops_dampers.output.result_file import NAME, result_json
from ops_dampers.output.schedule import schedule, to_csv
from ops_dampers.output.scripts import check, python, tcl
from ops_dampers.results.design import FORMAT, Design
from ops_dampers.results.tradeoff import Curve

_OPTIONAL = ("add_dampers.py", "add_dampers.tcl", "built_model.py", "report.html")


def _ours(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as stream:
        return python.MARK.encode() in stream.read(1000)
    return False


def save_design(design: Design, folder: Path, report: bool) -> None:
    """A file that an earlier design left, and that this one has no twin for, is removed."""
    from ops_dampers.output.workbook import workbook  # XlsxWriter is slow to load, and only saving needs it

    files: dict[str, str | bytes] = {"schedule.csv": schedule(design), "schedule.xlsx": workbook(design)}
    if commands := design.commands:
        files["add_dampers.py"] = python.add_dampers(design, commands)
        files["add_dampers.tcl"] = tcl.add_dampers(design, commands)
        if commands.model:
            files["built_model.py"] = python.built_model(design, commands)
        if design.recheck:
            files |= check.check_files(design, commands)
    try:
        if report:
            from ops_dampers.output.report import report_html  # matplotlib is slow to load

            files["report.html"] = report_html(design)
    finally:  # a fault in drawing must not cost the design
        write_together(folder, {**files, NAME: result_json(design)})
        _remove_stale(folder, files.keys())


def _remove_stale(folder: Path, written: Collection[str]) -> None:
    for path in folder.glob("*"):
        is_our_name = path.name in _OPTIONAL or check.FILES.fullmatch(path.name)
        if is_our_name and path.name not in written and _ours(path):
            path.unlink()


def curve_json(curve: Curve) -> str:
    return to_json(
        {"format": FORMAT, **asdict(Curve(**{each.name: getattr(curve, each.name) for each in fields(Curve)}))}
    )


def save_curve(curve: Curve, folder: Path) -> None:
    from ops_dampers.output.plots.style import canvas, picture
    from ops_dampers.output.plots.tradeoff import plot_tradeoff

    plot_tradeoff(curve, (figure := canvas()).subplots())
    rows = [
        {"status": verdict.point_label(curve, point), curve.kind: point.limit, "cost": point.cost}
        | {"max_ratio": point.max_ratio, **{f"size {name}": size for name, size in point.sizes.items()}}
        for point in curve.points
    ]
    files = {"tradeoff.csv": to_csv(rows[0], rows), "tradeoff.json": curve_json(curve)}
    write_together(folder, {"tradeoff.png": picture(figure), **files})
