"""A study changed for another use: with a design's own keys, or under records instead of its criterion."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ops_dampers.errors import InputError
from ops_dampers.methods import DISCRETE
from ops_dampers.results.design import Design
from ops_dampers.study.criteria import RandomVibration
from ops_dampers.study.definition import Study
from ops_dampers.study.options import Costs, Method


def with_design(study: Study, design: Design | Mapping[str, float] | None) -> tuple[Study, Mapping[str, float] | None]:
    """A result also settles any keys of the dampers that it designed."""
    if not isinstance(study, Study):
        raise InputError(f"should be a Study, but is {study!r}; read a file with load_study", "study")
    if not isinstance(design, Design):
        return study, design
    for key, own in (("units", study.units), ("device", study.dampers.device)):
        if getattr(design, key) != own:
            raise InputError(f"the design's {key} is {getattr(design, key)}, but the study's is {own}; design again")
    costs = replace(study.costs, per_brace=0.0)
    return replace(study, dampers=replace(study.dampers, **design.chosen), costs=costs), design.sizes


def under_records(study: Study) -> Study:
    """Without its criterion, and whatever has a meaning only for that."""
    if study.criterion is None:
        return study
    if study.records is None:
        raise InputError("is required to run the study under records; add it, or give --suite", "records", study.source)
    direction = study.records.direction or study.criterion.direction
    dampers: Any = study.dampers
    if getattr(dampers, "max_brace_stiffness", None):
        dampers = replace(dampers, brace_stiffness=dampers.max_brace_stiffness, max_brace_stiffness=None)
    if getattr(dampers, "free", None):
        dampers = replace(dampers, free=None)
    return replace(
        study,
        criterion=None,
        dampers=dampers,
        records=replace(study.records, direction=(direction,) if isinstance(direction, str) else direction),
        limits=study.limits
        if isinstance(study.criterion, RandomVibration) and not isinstance(getattr(study.limits, "drift", 0), str)
        else None,
        costs=Costs(budget=sys.float_info.max),
        method=Method(study.method_name if study.method_name in DISCRETE else None),
    )
