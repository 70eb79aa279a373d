"""The commands. Heavy imports wait until a command runs, so that ``--help`` is quick."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.cli import motions
from ops_dampers.cli.exits import NO_FEASIBLE_DESIGN, exit_codes
from ops_dampers.cli.inputs import given_design, load, override
from ops_dampers.cli.options import (
    Budget,
    Design,
    Engine,
    EngineName,
    Groups,
    Json,
    MethodName,
    NoReport,
    Out,
    RecordsFolder,
    Scheduler,
    StudyFile,
    Suite,
    Timeout,
    Verification,
    Verify,
    WorkerCount,
    option,
)
from ops_dampers.errors import InputError
from ops_dampers.output.files import check_writable, to_json, write_atomically

if TYPE_CHECKING:
    from ops_dampers.study.definition import Study

app = typer.Typer(
    help="Least-cost dampers for OpenSees models, proven in OpenSees.",
    epilog="Exit codes: 0 done; 1 no feasible design; 2 bad input; 3 analysis failure.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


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
    with exit_codes():
        loaded = override(load(study, records, suite), method, groups, budget)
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
        str | None, option("--limits", "Drift limits in the study's form, such as 0.008,0.01,0.015.", "A,B,...")
    ] = None,
    out: Annotated[Path | None, option("--out", "Folder for the results. By default NAME-tradeoff.", "DIR")] = None,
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

    with exit_codes():
        loaded = override(load(study, records, suite), method, groups, None)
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

    with exit_codes():
        loaded = load(study, records, suite)
        with show_progress() as progress:
            found = od.analyze(
                loaded,
                given_design(design, loaded),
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

    with exit_codes():
        loaded = load(study, records, suite)
        with show_progress() as progress:
            found = od.compare(
                loaded,
                given_design(design, loaded),
                workers=workers,
                scheduler=scheduler,
                timeout=timeout,
                progress=progress,
            )
        if as_json:
            print(to_json(asdict(found)), end="")
        else:
            screens.show_comparison(found)


app.command()(motions.records)
app.command()(motions.suite)


@app.command()
def fit(
    data: Annotated[list[Path], typer.Argument(metavar="DATA...", help="Tables of stiffness by frequency, or loops.")],
    model: Annotated[
        str, option("--model", "five-parameter, four-parameter, kelvin or maxwell.", "NAME")
    ] = "five-parameter",
    plot: Annotated[Path | None, option("--plot", "The picture. By default NAME-fit.png.", "FILE")] = None,
    no_plot: Annotated[bool, option("--no-plot", "Write no picture.")] = False,
    as_json: Json = False,
) -> None:
    """Fit a fractional model to a damper's tests. The output pastes into a study."""
    from ops_dampers.cli import screens

    with exit_codes():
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
    records: Annotated[Path | None, option("--records", "The SAC Los Angeles records' folder.", "DIR")] = None,
    markdown: Annotated[bool, option("--markdown", "Print the tables in Markdown.")] = False,
    as_json: Json = False,
    strict: Annotated[bool, option("--strict", "Exit 1 if any row is skipped, too.")] = False,
) -> None:
    """Compare with published values, our own references and OpenSees. It exits 1 if a value differs unexpectedly."""
    from ops_dampers.cli import screens
    from ops_dampers.cli.progress import show_progress
    from ops_dampers.validation import summary
    from ops_dampers.validation.run import validate as run

    with exit_codes():
        with show_progress() as progress:
            rows = run(records, progress)
        if as_json:
            print(to_json([asdict(row) for row in rows]), end="")
            print(summary.opening(rows), *summary.problems(rows), summary.tally(rows), sep="\n", file=sys.stderr)
        elif markdown:
            print(summary.as_markdown(rows))
        else:
            screens.show_validation(rows)
    failures = ("differs", "skipped") if strict else ("differs",)
    raise typer.Exit(int(any(row.status in failures for row in rows)))


@app.command()
def init(
    path: Annotated[Path, typer.Argument(metavar="[FILE]", help="Where to write it.")] = Path("study.toml"),
    script: Annotated[
        Path | None, option("--script", "Run this Python, Tcl or notebook model, and propose a study.", "FILE")
    ] = None,
    function: Annotated[str | None, option("--function", "The script's function that builds it.", "NAME")] = None,
    units: Annotated[str | None, option("--units", "The script's, such as kN-m or kip-in.", "UNITS")] = None,
    records: Annotated[Path | None, option("--records", "The folder of ground-motion files.", "DIR")] = None,
    levels: Annotated[
        str | None, option("--levels", "The floors' levels in the model's units, such as 0,3.5,7.", "A,B,...")
    ] = None,
    argument: Annotated[
        list[str] | None,
        option("--argument", "One for the function, such as storeys=6. Repeat for more.", "NAME=VALUE"),
    ] = None,
    model: Annotated[int | None, option("--model", "Which to take, from 1, if the script builds several.", "N")] = None,
) -> None:
    """Write a commented starter study, or one for your own script."""
    with exit_codes():
        path = path / "study.toml" if path.is_dir() else path
        for target in [path, path.with_suffix(".png")] if script else [path]:
            if target.exists():
                raise InputError(f"{target} exists already; name another file")
        if script:
            from ops_dampers.cli.starting import script_of, start_from_script

            start_from_script(path, script_of(script, function, argument or [], model), units, records, levels)
        elif function or units or records or levels or argument or model is not None:
            raise InputError(
                "--function, --argument, --model, --levels, --units and --records go with --script; add it"
            )
        else:
            write_atomically(path, (MODELS / "starter.toml").read_text("utf-8"))
    print(f"Wrote {path}. Edit it, then run: ops-dampers design {path}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console that lacks a character must not end the run
            stream.reconfigure(errors="replace")
    app(prog_name="ops-dampers")
