"""The commands. Heavy imports wait until a command runs, so that ``--help`` is quick."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.errors import AnalysisError, InputError, blame
from ops_dampers.output.files import check_writable, to_json, write_atomically

if TYPE_CHECKING:
    from ops_dampers.study.definition import Study

NO_FEASIBLE_DESIGN, BAD_INPUT, ANALYSIS_FAILURE, INTERRUPTED = 1, 2, 3, 130

app = typer.Typer(
    help="Least-cost dampers for OpenSeesPy models, proven in OpenSees.",
    epilog="Exit codes: 0 done; 1 no feasible design; 2 bad input; 3 analysis failure.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


class Engine(StrEnum):
    auto = "auto"
    native = "native"
    opensees = "opensees"


class Verify(StrEnum):
    governing = "governing"
    all = "all"
    none = "none"


def _option(name: str, text: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(name, help=text, metavar=metavar, **more)


StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file. A script in it is run as code.")]
Out = Annotated[Path | None, _option("--out", "Folder for the results. By default NAME-design.", "DIR")]
RecordsFolder = Annotated[Path | None, _option("--records", "Where the records' files are.", "DIR")]
Suite = Annotated[str | None, _option("--suite", "Use this suite instead of the study's records.", "NAME|FILE")]
MethodName = Annotated[
    str | None, _option("--method", "sqp, fully-stressed, ramp, catalogue, incremental or quasi-newton.", "NAME")
]
Groups = Annotated[str | None, _option("--groups", "The most sizes to buy, or auto for the cheapest number.", "N|auto")]
Budget = Annotated[float | None, _option("--budget", "Find the least drift that this much buys.", "COST")]
EngineName = Annotated[Engine, _option("--engine", "What runs the analyses.", case_sensitive=False)]
Verification = Annotated[Verify, _option("--verify", "The records that OpenSees re-runs.", case_sensitive=False)]
WorkerCount = Annotated[int | None, _option("--workers", "OpenSees processes. By default one a core.", "N", min=1)]
Scheduler = Annotated[str | None, _option("--scheduler", "Run OpenSees on this Dask cluster.", "ADDRESS")]
Timeout = Annotated[float | None, _option("--timeout", "Stop OpenSees after so long without progress.", "SECONDS")]
NoReport = Annotated[bool, _option("--no-report", "Write no report.html.")]
Json = Annotated[bool, _option("--json", "Print only JSON.")]
Design = Annotated[Path | None, _option("--design", "Add the dampers of a result.json or its folder.", "RESULT")]


@contextmanager
def _exit_codes() -> Iterator[None]:
    try:
        yield
    except (InputError, AnalysisError) as error:
        print(f"error: {error}", file=sys.stderr)
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else ANALYSIS_FAILURE) from None
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        raise
    except Exception:  # Python's own exit code would read as "no feasible design"
        traceback.print_exc()
        print("error: this is a fault in ops-dampers; please report it with the lines above", file=sys.stderr)
        raise typer.Exit(ANALYSIS_FAILURE) from None


def _load(path: Path, folder: Path | None, suite: str | None) -> "Study":
    from ops_dampers.motions.suites import locate_suite

    study = od.load_study(path)
    changes: dict[str, Any] = {}
    if suite:
        with blame("--suite"):
            changes = {"suite": locate_suite(suite)}
        if study.records is None:
            return replace(study, records=od.Records(suite=changes["suite"], directory=folder))
        if changes["suite"] != study.records.suite:
            changes |= dict.fromkeys(("files", "names", "directory", "dt", "units"))
    if study.records is None:
        return study
    if folder:
        changes["directory"] = folder
    return replace(study, records=replace(study.records, **changes))


def _override(study: "Study", method: str | None, groups: str | None, budget: float | None) -> "Study":
    """The flags replace the study's keys, and any of its method's keys that would then have no meaning."""
    from ops_dampers.methods import DISCRETE

    flags: dict[str, Any] = {"name": method, "groups": groups, "budget": budget}
    try:
        asked = od.Method(flags["name"], groups=flags["groups"])
        costs = study.costs if budget is None else replace(study.costs, budget=budget)
    except InputError as error:
        raise InputError(error.problem, "--method" if error.key == "name" else f"--{error.key}") from None
    name = asked.name or ("ramp" if groups and study.method_name not in DISCRETE else study.method_name)
    kept = replace(study.method, name=name) if name == study.method_name else od.Method(name)
    count = asked.groups or (study.method.groups if name in DISCRETE else None)
    return replace(study, costs=costs, method=replace(kept, groups=count))


def _sizes(path: Path | None, study: "Study") -> Any:
    from ops_dampers.output.result_file import read_fields

    if path is None:
        return None
    data = read_fields(path)
    if "status" in data and "versions" in data:
        return od.load_result(path)
    if data.get("units", study.units) != study.units:
        raise InputError(f"is {data['units']}, but the study's is {study.units}; design again", "units", str(path))
    return data["sizes"]


def _design(study: "Study", out: Path, as_json: bool, report: bool, **options: Any) -> int:
    from ops_dampers.cli import screens
    from ops_dampers.cli.progress import show_progress
    from ops_dampers.output.result_file import result_json

    check_writable(out)
    with show_progress() as progress:
        result = od.design(study, report=report, progress=progress, **options)
    saved = None
    try:
        result.save(out, report=report)
        saved = out
    finally:  # a design that can't be saved is still shown
        if as_json:
            print(result_json(result), end="")
        else:
            screens.show_design(result, saved)
    return 0 if result.status == "feasible" else NO_FEASIBLE_DESIGN


@app.command()
def demo(
    out: Out = None,
    records: RecordsFolder = None,
    suite: Suite = None,
    method: MethodName = None,
    groups: Groups = None,
    budget: Budget = None,
    engine: EngineName = Engine.auto,
    verify: Verification = Verify.governing,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    no_report: NoReport = False,
    as_json: Json = False,
) -> None:
    """Retrofit the Tso-Yao frame for synthetic motions; needs no files.

    With --records alone, it uses the SAC Los Angeles records in that folder.
    """
    suite = suite or (None if records else "synthetic")
    out = out or Path("demo-design")
    flags = (method, groups, budget, engine, verify, workers, scheduler, timeout, no_report, as_json)
    design(MODELS / "tso_yao.toml", out, records, suite, *flags)


@app.command()
def design(
    study: StudyFile,
    out: Out = None,
    records: RecordsFolder = None,
    suite: Suite = None,
    method: MethodName = None,
    groups: Groups = None,
    budget: Budget = None,
    engine: EngineName = Engine.auto,
    verify: Verification = Verify.governing,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    no_report: NoReport = False,
    as_json: Json = False,
) -> None:
    """Find the cheapest dampers that meet the limits, and check them in OpenSees."""
    with _exit_codes():
        loaded = _override(_load(study, records, suite), method, groups, budget)
        code = _design(
            loaded,
            out or Path(f"{study.stem}-design"),
            as_json,
            not no_report,
            engine=engine,
            verify=verify,
            workers=workers,
            scheduler=scheduler,
            timeout=timeout,
        )
    raise typer.Exit(code)


@app.command()
def tradeoff(
    study: StudyFile,
    limits: Annotated[
        str | None, _option("--limits", "Drift limits in the study's form, such as 0.008,0.01,0.015.", "A,B,...")
    ] = None,
    out: Annotated[Path | None, _option("--out", "Folder for the results. By default NAME-tradeoff.", "DIR")] = None,
    records: RecordsFolder = None,
    suite: Suite = None,
    method: MethodName = None,
    groups: Groups = None,
    engine: EngineName = Engine.auto,
    verify: Verification = Verify.governing,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    as_json: Json = False,
) -> None:
    """The cost of each drift limit, with its plot."""
    from ops_dampers.cli import screens
    from ops_dampers.cli.progress import show_progress
    from ops_dampers.output.folder import curve_json

    with _exit_codes():
        loaded = _override(_load(study, records, suite), method, groups, None)
        check_writable(out := out or Path(f"{study.stem}-tradeoff"))
        values: Any = limits and limits.split(",")
        options: dict[str, Any] = {"engine": engine, "verify": verify, "scheduler": scheduler, "timeout": timeout}
        with show_progress() as progress:
            curve = od.tradeoff(loaded, values, workers=workers, progress=progress, **options)
        if as_json:
            print(curve_json(curve), end="")
        else:
            screens.show_tradeoff(curve, out)
        curve.save(out)
    raise typer.Exit(0 if any(point.status == "feasible" for point in curve.points) else NO_FEASIBLE_DESIGN)


@app.command()
def analyze(
    study: StudyFile,
    design: Design = None,
    records: RecordsFolder = None,
    suite: Suite = None,
    engine: EngineName = Engine.auto,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    as_json: Json = False,
) -> None:
    """Periods and responses, bare or with given dampers."""
    from ops_dampers.cli import screens
    from ops_dampers.cli.progress import show_progress

    with _exit_codes():
        loaded = _load(study, records, suite)
        with show_progress() as progress:
            found = od.analyze(
                loaded,
                _sizes(design, loaded),
                engine=engine.value,
                workers=workers,
                scheduler=scheduler,
                timeout=timeout,
                progress=progress,
            )
        if as_json:
            print(to_json(asdict(found)), end="")
        else:
            screens.show_analysis(found)


@app.command()
def compare(
    study: StudyFile,
    design: Design = None,
    records: RecordsFolder = None,
    suite: Suite = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    as_json: Json = False,
) -> None:
    """Run both engines on the same case: differences and times."""
    from ops_dampers.cli import screens
    from ops_dampers.cli.progress import show_progress

    with _exit_codes():
        loaded = _load(study, records, suite)
        with show_progress() as progress:
            found = od.compare(
                loaded, _sizes(design, loaded), workers=workers, scheduler=scheduler, timeout=timeout, progress=progress
            )
        if as_json:
            print(to_json(asdict(found)), end="")
        else:
            screens.show_comparison(found)


@app.command()
def records(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files or glob patterns.")],
    dt: Annotated[float | None, _option("--dt", "The step, if the files don't state it.", "SECONDS")] = None,
    units: Annotated[str | None, _option("--units", "g, m/s2, cm/s2, ..., if the files don't.", "UNITS")] = None,
    column: Annotated[str | None, _option("--column", "Only this component: its number or label.", "N")] = None,
    scale: Annotated[float, _option("--scale", "Multiplies the values, such as raw counts.", "FACTOR")] = 1.0,
    wrapped: Annotated[bool, _option("--wrapped", "The rows continue one series.")] = False,
    as_json: Json = False,
) -> None:
    """Show what is read from ground-motion files."""
    from ops_dampers.cli import screens
    from ops_dampers.motions.excitation import doubts
    from ops_dampers.motions.files import RecordFile, read_files
    from ops_dampers.motions.record import summary

    with _exit_codes():
        entries = [
            RecordFile(path, dt=dt, units=units, column=column, scale=scale, wrapped=wrapped or None) for path in files
        ]
        found = [record for entry in entries for record in read_files(entry, Path.cwd(), all_columns=True)]
        if as_json:
            print(to_json([summary(record) for record in found]), end="")
        else:
            screens.show_records(found)
        for warning in doubts(found, [1.0] * len(found)):
            print(f"warning: {warning}", file=sys.stderr)


@app.command()
def fit(
    data: Annotated[list[Path], typer.Argument(metavar="DATA...", help="Tables of stiffness by frequency, or loops.")],
    model: Annotated[
        str, _option("--model", "five-parameter, four-parameter, kelvin or maxwell.", "NAME")
    ] = "five-parameter",
    plot: Annotated[Path | None, _option("--plot", "The picture. By default NAME-fit.png.", "FILE")] = None,
    no_plot: Annotated[bool, _option("--no-plot", "Write no picture.")] = False,
    as_json: Json = False,
) -> None:
    """Fit a fractional model to a damper's tests. The output pastes into a study."""
    from ops_dampers.cli import screens

    with _exit_codes():
        fitted = od.fit(*data, model=model)
        if as_json:
            print(to_json({**asdict(fitted), "points": [point._asdict() for point in fitted.points]}), end="")
        else:
            screens.show_fit(fitted)
        if not no_plot:
            from ops_dampers.output.plots.fit import plot_fit
            from ops_dampers.output.plots.style import canvas, write_picture

            plot_fit(fitted, (figure := canvas()).subplots())
            write_picture(figure, plot := plot or Path(f"{data[0].stem}-fit.png"))
            print(f"The fit is plotted in {plot}", file=sys.stderr)


@app.command()
def validate(
    records: Annotated[Path | None, _option("--records", "The SAC Los Angeles records' folder.", "DIR")] = None,
    markdown: Annotated[bool, _option("--markdown", "Print the tables in Markdown.")] = False,
    as_json: Json = False,
) -> None:
    """Recompute the papers' examples, and compare the engines. It exits 1 if any value differs."""
    from ops_dampers.cli import screens
    from ops_dampers.cli.progress import show_progress
    from ops_dampers.validation.run import validate as run

    with _exit_codes():
        with show_progress() as progress:
            rows = run(records, progress)
        if as_json:
            print(to_json([asdict(row) for row in rows]), end="")
        else:
            screens.show_validation(rows, markdown)
    raise typer.Exit(int(any(row.status == "differs" for row in rows)))


@app.command()
def init(
    path: Annotated[Path, typer.Argument(metavar="[FILE]", help="Where to write it.")] = Path("study.toml"),
    script: Annotated[Path | None, _option("--script", "Propose a study of this model. It is run.", "FILE")] = None,
    function: Annotated[str | None, _option("--function", "The script's function that builds it.", "NAME")] = None,
    units: Annotated[str | None, _option("--units", "The script's, such as kN-m or kip-in.", "UNITS")] = None,
    records: Annotated[Path | None, _option("--records", "The folder of AT2 files.", "DIR")] = None,
) -> None:
    """Write a commented starter study, or one for your own script."""
    with _exit_codes():
        path = path / "study.toml" if path.is_dir() else path
        for target in (path, *[path.with_suffix(".png")] * bool(script)):
            if target.exists():
                raise InputError(f"{target} exists already; name another file")
        if script:
            from ops_dampers.cli.starting import start_from_script

            start_from_script(path, script, function, units, records)
        elif function or units or records:
            raise InputError("--function, --units and --records go with --script; add it")
        else:
            write_atomically(path, (MODELS / "starter.toml").read_text("utf-8"))
    print(f"Wrote {path}. Edit it, then run: ops-dampers design {path}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console that lacks a character must not end the run
            stream.reconfigure(errors="replace")
    app(prog_name="ops-dampers")
