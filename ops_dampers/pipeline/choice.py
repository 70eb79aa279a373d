"""Choosing between a design under records and one by a criterion."""

from typing import cast

from ops_dampers.analysis.record_study import Case
from ops_dampers.criteria.linear import solution as recordless
from ops_dampers.criteria.linear.criterion import Recordless
from ops_dampers.model.prepared import Setting
from ops_dampers.pipeline.run import run_design
from ops_dampers.results.design import Design
from ops_dampers.study.definition import Study


def kind_of(study: Study) -> type[Setting]:
    criterion = getattr(study, "criterion", None)
    return recordless.SETTINGS[criterion.kind] if criterion else Case


def design_in(setting: Setting, engine: str, verification: str, report: bool, started: float) -> Design:
    if isinstance(setting, Recordless):
        return recordless.run_design(setting, engine, verification, report, started)
    return run_design(cast(Case, setting), engine, verification, report, started)
