"""The commands that look at ground motions, with no model."""

import glob
import sys
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ops_dampers as od
from ops_dampers.cli.exits import exit_codes
from ops_dampers.cli.options import Json, RecordsFolder, option
from ops_dampers.errors import InputError, blame
from ops_dampers.output.files import check_writable, to_json

if TYPE_CHECKING:
    from ops_dampers.motions.selection import Records
    from ops_dampers.study.definition import Study

Step = Annotated[float | None, option("--dt", "The step, if the files don't state it.", "SECONDS")]
Units = Annotated[str | None, option("--units", "g, m/s2, cm/s2, ..., if the files don't.", "UNITS")]


def records(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, zip archives or glob patterns.")],
    dt: Step = None,
    units: Units = None,
    column: Annotated[str | None, option("--column", "Only this component: its number or label.", "N")] = None,
    scale: Annotated[float, option("--scale", "Multiplies the values, such as raw counts.", "FACTOR")] = 1.0,
    wrapped: Annotated[bool, option("--wrapped", "The rows continue one series.")] = False,
    as_json: Json = False,
) -> None:
    """Show what is read from ground-motion files, and how a pattern would pair them."""
    from ops_dampers.motions.files import RecordFile
    from ops_dampers.motions.identity.listing import list_files

    with exit_codes():
        keys: dict[str, Any] = {"dt": dt, "units": units, "column": column, "scale": scale, "wrapped": wrapped or None}
        rows, warnings = list_files([RecordFile(path, **keys) for path in files])
        if as_json:
            print(to_json(rows), end="")
        else:
            from ops_dampers.cli import screens

            screens.show_records(rows)
        for warning in warnings:
            print(f"warning: {warning}", file=sys.stderr)


def suite(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="SOURCE...",
            help="Files, folders, zips or patterns; or a built-in suite, a manifest, or a study with [records].",
        ),
    ],
    out: Annotated[Path, option("--out", "Folder for the manifest and the plot.", "DIR")] = Path("scaled-suite"),
    code: Annotated[str | None, option("--code", "The target's: asce7, ec8 or gb50011.", "CODE")] = None,
    sds: Annotated[float | None, option("--sds", "asce7: the plateau.", "G")] = None,
    sd1: Annotated[float | None, option("--sd1", "asce7: the acceleration at 1 s.", "G")] = None,
    tl: Annotated[float | None, option("--tl", "asce7: the long-period corner.", "SECONDS")] = None,
    ag: Annotated[float | None, option("--ag", "ec8: the design ground acceleration.", "G")] = None,
    ground: Annotated[str | None, option("--ground", "ec8: A to E.", "LETTER")] = None,
    kind: Annotated[int | None, option("--type", "ec8: 1 or 2.", "N")] = None,
    alpha_max: Annotated[float | None, option("--alpha-max", "gb50011: the plateau.", "G")] = None,
    tg: Annotated[float | None, option("--tg", "gb50011: the characteristic period.", "SECONDS")] = None,
    spectrum: Annotated[Path | None, option("--spectrum", "Instead of a code: a table of the target.", "FILE")] = None,
    periods: Annotated[str | None, option("--range", "The periods to match between.", "A,B")] = None,
    period: Annotated[float | None, option("--period", "Instead: the building's, for 0.2 to 2 times it.", "T")] = None,
    measure: Annotated[str | None, option("--measure", "geomean, srss or rotd100.", "NAME")] = None,
    match: Annotated[str | None, option("--match", "mean, envelope or suite.", "NAME")] = None,
    floor: Annotated[float | None, option("--floor", "The least of the mean over the target.", "SHARE")] = None,
    select: Annotated[int | None, option("--select", "Pick this many motions.", "N")] = None,
    scale_range: Annotated[str | None, option("--scale-range", "The factors that they may have.", "A,B")] = None,
    per_event: Annotated[int | None, option("--per-event", "The most from one event.", "N")] = None,
    direction: Annotated[
        str | None, option("--direction", "x, or x,y for pairs. By default x, but x,y for srss and rotd100.", "X,Y")
    ] = None,
    peer_factors: Annotated[bool, option("--peer-factors", "Scale as PEER's search results say.")] = False,
    folder: RecordsFolder = None,
    dt: Step = None,
    units: Units = None,
    as_json: Json = False,
) -> None:
    """Select and scale motions, plot them against their target, and write a manifest for a study."""
    from ops_dampers.cli import screens
    from ops_dampers.output.manifest import NAME, PLOT
    from ops_dampers.results.suite import Preview

    shape = {"code": code, "path": spectrum}
    constants = {"sds": sds, "sd1": sd1, "tl": tl, "ag": ag, "ground": ground, "type": kind}
    constants |= {"alpha_max": alpha_max, "tg": tg}
    matching = {"range": _pair(periods), "measure": measure, "match": match, "floor": floor}
    choosing = {"select": select, "scale_range": _pair(scale_range), "per_event": per_event}
    reading = {"direction": _pair(direction), "peer_factors": peer_factors or None, "dt": dt, "units": units}
    with exit_codes():
        check_writable(out)
        source = _source(sources)
        given = source.records if isinstance(source, od.Study) else source
        if given is None:
            raise InputError("has no [records]; add them", file=str(sources[0]))
        with blame("records"):
            target = _target(given, _given(shape), _given(constants | matching))
            given = replace(given, **_given({**choosing, **reading, "directory": folder, "target": target}))
        whole = replace(source, records=given) if isinstance(source, od.Study) else given
        found = od.scale_suite(whole, period=period)
        found.save(out)
        if as_json:
            print(to_json(asdict(Preview(**{key.name: getattr(found, key.name) for key in fields(Preview)}))), end="")
        else:
            screens.show_suite(found, out / NAME, out / PLOT)


def _pair(text: str | None) -> list[str] | None:
    return None if text is None else text.replace(",", " ").split()


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in flags.items() if value is not None}


def _target(records: "Records", shape: dict[str, Any], others: dict[str, Any]) -> Any:
    """The flags replace a file's keys. Another code or table replaces its constants too."""
    if not (shape or others):
        return None
    with blame("target"):
        if (old := records.target) and shape in ({}, {"code": old.code}):
            return replace(old, **others)
        kept = {key: getattr(old, key) for key in ("range", "measure", "match", "floor")} if old else {}
        return od.Target(**(kept | shape | others))


def _source(sources: list[Path]) -> "Study | Records":
    from ops_dampers.motions.suites import built_in_suites
    from ops_dampers.study.definition import load_study_or_records

    first = sources[0]
    if len(sources) == 1 and first.suffix.lower() == ".toml":
        return load_study_or_records(first)
    if len(sources) == 1 and str(first).lower() in built_in_suites() and not first.exists():
        return od.Records(suite=str(first))
    return od.Records(tuple(map(_as_pattern, sources)))


def _as_pattern(path: Path) -> Any:
    """A shell may have expanded a pattern, so files that are named here are treated as a pattern's."""
    if path.is_dir():
        return Path(glob.escape(str(path)), "*")
    if path.is_file() and (last := path.name[-1]).isalnum():
        return Path(f"{glob.escape(str(path)[:-1])}[{last}]")
    return path
