"""An expected value, and the row that says whether it was met."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from ops_dampers.bundled import MODELS
from ops_dampers.study.definition import Study, load_study

PUBLISHED, REFERENCE, REBUILT = "published", "reference", "reference, on a reconstruction"


@dataclass(frozen=True)
class Claim:
    """A claim is a figure that the package should reproduce.

    `tolerance` is a share of `expected`, or absolute if that is 0. With `at_most`, anything lower passes.
    """

    quantity: str
    expected: float
    tolerance: float
    origin: str
    compute: Callable[[], Any]
    at_most: bool = False

    def met(self, computed: float) -> bool:
        excess = (computed - self.expected) / (abs(self.expected) or 1)
        return (excess if self.at_most else abs(excess)) <= self.tolerance


@dataclass(frozen=True, kw_only=True)
class Row:
    """A row is one claim, with the figure that was found."""

    source: str
    quantity: str
    expected: float
    computed: float | None
    tolerance: float
    status: Literal["ok", "differs", "skipped"]
    origin: str
    at_most: bool
    note: str = ""


def example(name: str, folder: Path | None = None, **changes: Any) -> Study:
    study = load_study(MODELS / f"{name}.toml")
    if folder and study.records:
        changes["records"] = replace(study.records, directory=folder)
    return replace(study, **changes)
