"""Choosing between a design under records and one by a criterion."""

from typing import cast

from ops_dampers.study.case import Case
from ops_dampers.study.definition import Study
from ops_dampers.study.design import run_design
from ops_dampers.study.recordless import run as recordless
from ops_dampers.study.recordless.base import Recordless
from ops_dampers.study.results import Design
from ops_dampers.study.setting import Setting


def kind_of(study: Study) -> type[Setting]:
    criterion = getattr(study, "criterion", None)
    return recordless.SETTINGS[criterion.kind] if criterion else Case


def design_in(setting: Setting, engine: str, verification: str, report: bool, started: float) -> Design:
    if isinstance(setting, Recordless):
        return recordless.run_design(setting, engine, verification, report, started)
    return run_design(cast(Case, setting), engine, verification, report, started)
