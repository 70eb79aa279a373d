"""The functions that users call."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ops_dampers.output.result_file import read_result, write_result
from ops_dampers.study.analysis import run_analysis, run_comparison, sizes_by_name
from ops_dampers.study.case import open_case, option
from ops_dampers.study.definition import Study
from ops_dampers.study.design import run_design
from ops_dampers.study.results import Analysis, Comparison, Design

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
    progress
        Called with a line that says what is being done.

    Raises
    ------
    InputError, AnalysisError
    """
    started = time.perf_counter()
    choices = option("engine", engine, *_ENGINES), option("verify", verify, "governing", "all", "none")
    with open_case(study, workers, progress) as case:
        return Result(**vars(run_design(case, *choices, started)))


def analyze(
    study: Study,
    sizes: Mapping[str, float] | None = None,
    *,
    engine: EngineName = "auto",
    workers: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Analysis:
    """Periods and peak responses, bare or with dampers of the `sizes` given by location.

    ``auto`` is the native engine where that is exact, and OpenSees otherwise. The rest is as in `design`.
    """
    choice = option("engine", engine, *_ENGINES)
    with open_case(study, workers, progress) as case:
        return run_analysis(case, sizes_by_name(case, sizes), choice)


def compare(
    study: Study,
    sizes: Mapping[str, float] | None = None,
    *,
    workers: int | None = None,
    progress: Callable[[str], None] | None = None,
) -> Comparison:
    """Run every record on both engines, and give their differences and times. Arguments are as in `analyze`."""
    with open_case(study, workers, progress) as case:
        return run_comparison(case, sizes_by_name(case, sizes))


_ENGINES = ("auto", "native", "opensees")
