"""The arguments and flags that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer


class Engine(StrEnum):
    """The choices of ``--engine``."""

    auto = "auto"
    native = "native"
    opensees = "opensees"


class Verify(StrEnum):
    """The choices of ``--verify``."""

    governing = "governing"
    all = "all"
    none = "none"


def option(name: str, text: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(name, help=text, metavar=metavar, **more)


StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file. A script in it is run as code.")]
Out = Annotated[Path | None, option("--out", "Folder for the results. By default NAME-design.", "DIR")]
RecordsFolder = Annotated[Path | None, option("--records", "Where the records' files are.", "DIR")]
Suite = Annotated[str | None, option("--suite", "Use this suite instead of the study's records.", "NAME|FILE")]
MethodName = Annotated[
    str | None, option("--method", "sqp, fully-stressed, ramp, catalogue, incremental or quasi-newton.", "NAME")
]
Groups = Annotated[str | None, option("--groups", "The most sizes to buy, or auto for the cheapest number.", "N|auto")]
Budget = Annotated[float | None, option("--budget", "Find the least drift that this much buys.", "COST")]
EngineName = Annotated[Engine, option("--engine", "What runs the analyses.", case_sensitive=False)]
Verification = Annotated[Verify, option("--verify", "The records that OpenSees re-runs.", case_sensitive=False)]
WorkerCount = Annotated[
    int | None, option("--workers", "OpenSees processes and native threads. By default one a core.", "N", min=1)
]
Scheduler = Annotated[str | None, option("--scheduler", "Run OpenSees on this Dask cluster.", "ADDRESS")]
Timeout = Annotated[float | None, option("--timeout", "Stop OpenSees after so long without progress.", "SECONDS")]
NoReport = Annotated[bool, option("--no-report", "Write no report.html.")]
Json = Annotated[bool, option("--json", "Print only JSON.")]
Design = Annotated[Path | None, option("--design", "Add the dampers of a result.json or its folder.", "RESULT")]
