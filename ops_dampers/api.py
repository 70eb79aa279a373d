"""The functions that users call."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ops_dampers.errors import InputError
from ops_dampers.fitting.fit import Fitted, fit_files
from ops_dampers.motions.suites import lacks_files
from ops_dampers.output.result_file import read_result, write_result
from ops_dampers.study.analysis import run_analysis, run_comparison, sizes_by_name
from ops_dampers.study.case import Case
from ops_dampers.study.definition import Study
from ops_dampers.study.design import run_design
from ops_dampers.study.recordless import run as recordless
from ops_dampers.study.results import Analysis, Comparison, Design
from ops_dampers.study.setting import prepared
from ops_dampers.study.variants import under_records, with_design

EngineName = Literal["auto", "native", "opensees"]


@dataclass(frozen=True, kw_only=True)
class Result(Design):
    """A design and the evidence for it. Its attributes are the keys of ``result.json``."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write ``result.json`` into `folder`, which is made if need be."""
        write_result(self, Path(folder))


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result, from its folder or its file."""
    return Result(**vars(read_result(Path(path))))


def design(
    study: Study,
    *,
    engine: EngineName = "auto",
    verify: Literal["governing", "all", "none"] = "governing",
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
        Where to search. ``auto`` is the native engine, then OpenSees if that finds the model nonlinear.
    verify
        The records that OpenSees re-runs. ``governing`` widens to all where the native model is in doubt.
    workers
        OpenSees processes; by default one a core.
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
    started = time.perf_counter()
    choices = _option("engine", engine, *_ENGINES), _option("verify", verify, "governing", "all", "none")
    if criterion := getattr(study, "criterion", None):
        with prepared(recordless.SETTINGS[criterion.kind], study, workers, progress, scheduler, timeout) as setting:
            return Result(**vars(recordless.run_design(setting, *choices, started)))
    with prepared(Case, study, workers, progress, scheduler, timeout) as case:
        return Result(**vars(run_design(case, *choices, started)))


def analyze(
    study: Study,
    sizes: Design | Mapping[str, float] | None = None,
    *,
    engine: EngineName = "auto",
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Analysis:
    """Periods and peak responses, bare or with dampers: a `Result`, or `sizes` by location.

    A study with a criterion gets that too, and is run under any records that it has.

    ``auto`` is the native engine where that is exact, and OpenSees otherwise. The rest is as in `design`.
    """
    choice = _option("engine", engine, *_ENGINES)
    study, sizes = with_design(study, sizes)
    judged = None
    if study.criterion:
        with prepared(
            recordless.SETTINGS[study.criterion.kind], study, workers, progress, scheduler, timeout
        ) as setting:
            judged = Analysis(**recordless.describe(setting, sizes_by_name(setting, sizes)))
        if study.records is None:
            return judged
        if lacks_files(study.records.suite, study.records.directory):
            return replace(
                judged, warnings=(*judged.warnings, "The records were not run; give their folder with --records.")
            )
    with prepared(Case, under_records(study), workers, progress, scheduler, timeout) as case:
        return replace(
            run_analysis(case, sizes_by_name(case, sizes), choice), criterion=judged.criterion if judged else None
        )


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
    with prepared(Case, under_records(study), workers, progress, scheduler, timeout) as case:
        return run_comparison(case, sizes_by_name(case, sizes))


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


def _option(name: str, value: str, *choices: str) -> str:
    if str(value).lower() not in choices:
        raise InputError(f"is {value!r}; choose from {', '.join(choices)}", name)
    return value.lower()


_ENGINES = ("auto", "native", "opensees")
