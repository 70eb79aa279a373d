"""The functions that users call."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from ops_dampers.analysis.comparison import run_comparison
from ops_dampers.analysis.given_design import run_analysis, sizes_by_name
from ops_dampers.analysis.record_study import with_records
from ops_dampers.analysis.scenarios import first_periods
from ops_dampers.analysis.suites import preview
from ops_dampers.criteria.base import EngineChoice, SearchOptions, VerifyChoice
from ops_dampers.criteria.choice import criterion_of, linear_criterion
from ops_dampers.engines.opensees.drawing import lines
from ops_dampers.engines.opensees.worker.process import Job
from ops_dampers.errors import InputError, blame, suggest
from ops_dampers.fitting.fit import Fitted, fit_files
from ops_dampers.model.prepared import prepare_bare
from ops_dampers.model.run_log import RunLog
from ops_dampers.model.running import running
from ops_dampers.motions.scaling.suite import Suite, build_suite
from ops_dampers.motions.selection import Records
from ops_dampers.motions.suites import lacks_files
from ops_dampers.output.folder import save_curve, save_design
from ops_dampers.output.manifest import save_suite
from ops_dampers.output.result_file import read_result
from ops_dampers.output.wording import cost_unit, unit_of
from ops_dampers.pipeline.describe import describe
from ops_dampers.pipeline.run import find_design
from ops_dampers.pipeline.tradeoff import curve_warnings, own_limit, points, run_tradeoff
from ops_dampers.results.analysis import Analysis
from ops_dampers.results.comparison import Comparison
from ops_dampers.results.design import Design
from ops_dampers.results.suite import Preview
from ops_dampers.results.tradeoff import Curve
from ops_dampers.study.definition import Study
from ops_dampers.study.variants import under_records, with_design

if TYPE_CHECKING:  # matplotlib is slow to load, so plots import it when they are asked for
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Result(Design):
    """A design and the evidence for it. Its attributes are the keys of ``result.json``."""

    def save(self, folder: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write the result, the schedule, the OpenSeesPy files and the report. `folder` is made if need be."""
        save_design(self, Path(folder), report)

    @property
    def plots(self) -> tuple[str, ...]:
        """The names that `plot` takes."""
        from ops_dampers.output.plots.gallery import gallery

        return tuple(gallery(self))

    def plot(self, name: str = "drift", ax: "Axes | None" = None) -> Any:
        """Draw one of `plots`, or the first whose name begins so, on `ax` or on new axes. Returns the figure."""
        from ops_dampers.output.plots.gallery import gallery
        from ops_dampers.output.plots.style import axes
        from ops_dampers.output.verdict import label

        known = gallery(self)
        if not (found := known.get(name) or next((known[key] for key in known if key.startswith(f"{name} ")), None)):
            raise InputError(f"this result has no plot '{name}'; {suggest(str(name), known)}", "name")
        found.draw(ax := axes(ax))
        if label(self) != "feasible":
            ax.set_title(label(self), loc="left", pad=24, fontsize=9, color="#c0392b")
        return ax.figure

    def _repr_html_(self) -> str:
        from ops_dampers.output.report import notebook_html

        return notebook_html(self)


@dataclass(frozen=True, kw_only=True)
class Tradeoff(Curve):
    """Cost against the drift limit. `results` has the whole design of each of its `points`."""

    results: tuple[Result, ...] = field(repr=False)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write ``tradeoff.json``, ``.csv`` and ``.png`` into `folder`."""
        save_curve(self, Path(folder))

    def plot(self, ax: "Axes | None" = None) -> Any:
        """Draw it on `ax`, or on new axes. Returns the figure."""
        from ops_dampers.output.plots.style import axes
        from ops_dampers.output.plots.tradeoff import plot_tradeoff

        plot_tradeoff(self, ax := axes(ax))
        return ax.figure


@dataclass(frozen=True, kw_only=True)
class ScaledSuite(Preview):
    """Motions that are selected and scaled, and how they fit their target."""

    _suite: Suite = field(repr=False)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the manifest ``suite.toml``, which a study can name as its suite, with the records and the plot."""
        save_suite(self._suite, self, Path(folder))

    def plot(self, ax: "Axes | None" = None) -> Any:
        """Draw the spectra on `ax`, or on new axes. Returns the figure."""
        from ops_dampers.output.plots.spectra import plot_spectra
        from ops_dampers.output.plots.style import axes

        plot_spectra(self.spectra, self.target, self.spectra["building_periods"], ax := axes(ax))
        return ax.figure


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result, from its folder or its file."""
    return Result(**vars(read_result(Path(path))))


def design(
    study: Study,
    *,
    engine: EngineChoice = "auto",
    verify: VerifyChoice = "governing",
    report: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Find the cheapest dampers that meet the study's limits, and check them in OpenSees.

    A limit that can't be met is no error: look at the result's `status`.

    Parameters
    ----------
    engine
        Where to search. ``auto`` is the native engine, corrected by OpenSees if the model proves nonlinear.
    verify
        The records that OpenSees re-runs. ``governing`` widens to all where the native model is in doubt.
    report
        Whether to gather what only the report and its plots show, such as loops and spectra.
    workers
        OpenSees processes, and threads of the native engine; by default one a core.
    scheduler
        Instead: the address of a Dask scheduler, whose workers run OpenSees.
    timeout
        The seconds that a script may take, and that an analysis may go without a step; 600 by default.
    progress
        Called with a line that says what is being done.

    Raises
    ------
    InputError, AnalysisError
    """
    log, options = RunLog(progress), _search_options(engine, verify)
    with running(study, workers, scheduler, timeout) as pool:
        criterion = criterion_of(prepare_bare(study, pool, log), options)
        return Result(**vars(describe(find_design(criterion, options), report)))


def tradeoff(
    study: Study,
    limits: Sequence[float] | None = None,
    *,
    engine: EngineChoice = "auto",
    verify: VerifyChoice = "governing",
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Tradeoff:
    """Design for each of several drift limits, each from the last design. The rest is as in `design`.

    `limits` are in the form of the study's own: lengths, ratios, or fractions of the bare frame's worst. By default
    they are seven, from 0.7 to 1.5 times it. Limits that differ by drift keep their proportions to the largest.
    """
    options = _search_options(engine, verify)
    with running(study, workers, scheduler, timeout) as pool:
        kind, designs = own_limit(study)[0], run_tradeoff(study, limits, options, pool, progress)
    units = {"drift_ratio": "share of the storey's height", "share": "share of the bare frame's worst"}
    return Tradeoff(
        units=study.units,
        kind=kind,
        limit_unit=units.get(kind) or unit_of(designs[0], "drift"),
        cost_unit=cost_unit(designs[0]),
        points=points(study, limits, designs),
        synthetic=designs[0].synthetic,
        warnings=curve_warnings(study, limits, designs),
        results=tuple(Result(**vars(design)) for design in designs),
    )


def analyze(
    study: Study,
    sizes: Design | Mapping[str, float] | None = None,
    *,
    engine: EngineChoice = "auto",
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Analysis:
    """Periods and peak responses, bare or with dampers: a `Result`, or `sizes` by location.

    A study with a criterion gets that too, and is run under any records that it has.

    ``auto`` is the native engine where that is exact, and OpenSees otherwise. The rest is as in `design`.
    """
    choice = _search_options(engine).engine
    study, sizes = with_design(study, sizes)
    judged = None
    if study.criterion:
        with running(study, workers, scheduler, timeout) as pool:
            criterion = linear_criterion(prepare_bare(study, pool, RunLog(progress)))
            judged = criterion.analyse(sizes_by_name(criterion.prepared, sizes))
        if study.records is None:
            return judged
        if lacks_files(study.records.suite, study.records.directory):
            return replace(
                judged, warnings=(*judged.warnings, "The records were not run; give their folder with --records.")
            )
    study = under_records(study)
    with running(study, workers, scheduler, timeout) as pool:
        bare = prepare_bare(study, pool, RunLog(progress))
        prepared = with_records(bare.with_hinges() if choice == "native" else bare)
        analysis = run_analysis(prepared, sizes_by_name(prepared, sizes), None if choice == "auto" else choice)
    return replace(analysis, criterion=judged.criterion if judged else None)


def compare(
    study: Study,
    sizes: Design | Mapping[str, float] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Comparison:
    """Run every record on both engines, and give their differences and times. Arguments are as in `analyze`."""
    study, sizes = with_design(study, sizes)
    study = under_records(study)
    with running(study, workers, scheduler, timeout) as pool:
        prepared = with_records(prepare_bare(study, pool, RunLog(progress)).with_hinges())
        return run_comparison(prepared, sizes_by_name(prepared, sizes))


def scale_suite(records: Records | Study, *, period: float | None = None) -> ScaledSuite:
    """Select and scale motions as a design would, with no analysis.

    Parameters
    ----------
    records
        Without a direction, they are taken in pairs if the target's measure is ``srss`` or ``rotd100``, and else one
        at a time. A study's model is run only if it has to give the direction or the target's range.
    period
        The building's, in seconds. A target with no range gets 0.2 to 2 times it.
    """
    study, options = (records, records.records) if isinstance(records, Study) else (None, records)
    if not isinstance(options, Records):
        raise InputError("should be Records, or a study that has them", "records")
    if period is not None and not (isinstance(period, int | float) and 0.01 <= period <= 50):
        raise InputError(f"should be a number of seconds from 0.01 to 50, but is {period!r}", "period")
    target, periods = options.target, [period] if period else []
    directions: Sequence[str] = options.direction or (("x", "y") if target and target.measure != "geomean" else ("x",))
    if study and (options.direction is None or (target and not (target.range or period))):
        with running(study, 1) as pool:
            prepared = prepare_bare(study, pool, RunLog())
        directions, periods = prepared.layout.directions, periods or first_periods(prepared.layout, prepared.building)
    with blame(file=study.source if study else ""):
        suite = build_suite(options, directions, periods)
    return ScaledSuite(**vars(preview(suite, periods, options.statistic)), _suite=suite)


def fit(*paths: str | os.PathLike[str], model: str = "five-parameter") -> Fitted:
    """A fractional model from a damper's tests, whose constants `Fractional` takes.

    Parameters
    ----------
    paths
        Tables with the columns frequency (Hz), storage and loss; or loops with time, displacement and force.
    model
        ``five-parameter``, ``four-parameter``, ``kelvin`` or ``maxwell``.
    """
    return fit_files([Path(path) for path in paths], model)


def plot_model(study: Study, mode: int | None = None, ax: "Axes | None" = None) -> Any:
    """Draw the study's OpenSees model with opsvis, or its `mode` from 1. Returns the figure.

    A 3D model needs 3D axes, if any are given.
    """
    from ops_dampers.output.plots.model import plot_lines
    from ops_dampers.output.plots.style import axes

    with running(study, 1) as pool:
        prepared = prepare_bare(study, pool, RunLog())
        reduction, periods = prepared.building.reduction, prepared.building.linear.periods
        if (dimensions := reduction.geometry.dimensions) == 1:
            raise InputError("is 1D, which opsvis can't draw; use a result's plot('frame')", "structure")
        if mode is not None and not (isinstance(mode, int) and 1 <= mode <= len(periods)):
            raise InputError(f"should be a whole number from 1 to {len(periods)}, but is {mode!r}", "mode")
        if ax is not None and (ax.name == "3d") != (dimensions == 3):
            raise InputError(f"should be {dimensions}D axes, as the model is {dimensions}D", "ax")
        drawn = pool.run(Job("opsvis", partial(lines, reduction.model, mode, len(periods))), alone=True)
    plot_lines(drawn, prepared.units.length, ax := axes(ax, dimensions == 3))
    ax.set_title(f"Mode {mode}: {periods[mode - 1]:.3f} s" if mode else "")
    return ax.figure


def _search_options(engine: str, verify: str = "governing") -> SearchOptions:
    return SearchOptions(_one_of("engine", engine, EngineChoice), _one_of("verify", verify, VerifyChoice))


def _one_of(name: str, value: str, literal: Any) -> Any:
    if str(value).lower() not in get_args(literal):
        raise InputError(f"is {value!r}; choose from {', '.join(get_args(literal))}", name)
    return value.lower()
