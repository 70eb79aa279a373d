"""The papers' examples, as the studies in ``models/``."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from ops_dampers.api import Result, analyze, design
from ops_dampers.bundled import MODELS
from ops_dampers.results.analysis import Analysis, CriterionResult
from ops_dampers.study.definition import Study, load_study
from ops_dampers.study.options import Method


def example(name: str, folder: Path | None = None, **changes: Any) -> Study:
    """The study of that name, with its records in `folder`."""
    study = replace(load_study(MODELS / f"{name}.toml"), **changes)
    return replace(study, records=replace(study.records, directory=folder)) if folder and study.records else study


def feasible_cost(result: Result) -> float:
    """Not a number unless OpenSees finds the design feasible."""
    return result.cost if result.status == "feasible" else math.nan


def criterion_of(found: Analysis) -> CriterionResult:
    assert found.criterion is not None
    return found.criterion


class Examples:
    """These are the papers' examples that need real records.

    Each design is made once, however many claims read it.
    """

    def __init__(self, records: Path | None) -> None:
        self._records, self._designed, self.analysed = records, cache(self._design), cache(self._analyse)

    def study(self, name: str, **changes: Any) -> Study:
        return example(name, self._records, **changes)

    def _design(self, name: str, method: str, groups: int | None) -> Result:
        return design(self.study(name, method=Method(method, groups=groups)), report=False)

    def _analyse(self, name: str, *sizes: tuple[str, float]) -> Analysis:
        return analyze(self.study(name), dict(sizes))

    def designed(self, name: str, method: str = "sqp", groups: int | None = None) -> Result:
        return self._designed(name, method, groups)

    def cost(self, name: str, method: str = "sqp", groups: int | None = None) -> float:
        return feasible_cost(self.designed(name, method, groups))

    def ratio(self, name: str, sizes: dict[str, float]) -> float | None:
        """The worst drift over the limit, with these dampers."""
        return self.analysed(name, *sizes.items()).max_ratio
