"""Refusals of keys that the study's method or criterion would otherwise ignore."""

from dataclasses import fields

from ops_dampers.devices.fractional import Fractional
from ops_dampers.devices.friction import Friction
from ops_dampers.devices.oil import Oil
from ops_dampers.devices.viscoelastic import Viscoelastic
from ops_dampers.devices.viscous import Viscous
from ops_dampers.errors import InputError
from ops_dampers.methods import DISCRETE
from ops_dampers.methods.design_space import DesignSpace
from ops_dampers.study.definition import Study

_RECORDS = "records"
_COUNTING = ("sqp", "fully-stressed", *DISCRETE)
_LINEAR = ("transfer-function", "random-vibration")


def check_keys(study: Study, space: DesignSpace) -> None:
    _check_method(study, space)
    _check_criterion(study, space)


def _designs_braces(study: Study) -> bool:
    return isinstance(study.dampers, Viscoelastic) and study.dampers.max_brace_stiffness is not None


def _check_method(study: Study, space: DesignSpace) -> None:
    name, dampers = study.method_name, study.dampers
    if (name == "catalogue") != (dampers.catalogue is not None):
        remedy = "set it to 'catalogue', or remove that" if dampers.catalogue else "add one, or choose another method"
        state = "given" if dampers.catalogue else "absent"
        raise InputError(f"is '{name}', but dampers.catalogue is {state}; {remedy}", "method.name")
    only = {
        "method.groups": (study.method.groups, DISCRETE),
        "method.finish": (not space.finish, ("ramp",)),
        "method.start": (study.method.start, ("sqp",)),
        "dampers.max_count": (dampers.max_count, DISCRETE),
        "dampers.min_per_storey": (dampers.min_per_storey, _COUNTING),
        "dampers.min_per_side": (dampers.min_per_side, _COUNTING),
        "dampers.counted_size": (dampers.counted_size, _COUNTING[:3]),
        "dampers.group_min_size": (dampers.group_min_size, ("ramp",)),
        "dampers.group_max_size": (dampers.group_max_size, ("ramp",)),
        "dampers.max_brace_stiffness": (_designs_braces(study), ("sqp",)),
        "dampers.free": (isinstance(dampers, Fractional) and dampers.free, ("quasi-newton",)),
        "costs.per_damper": (space.per_damper.any(), DISCRETE),
        "costs.per_group": (space.per_group, DISCRETE),
        "costs.objective": (study.costs.objective != "cost", ("sqp", *DISCRETE) if space.largest_force else ("sqp",)),
        "costs.budget": (space.budgeted, ("sqp", *DISCRETE, "incremental", "quasi-newton")),
    }
    for key, (given, methods) in only.items():
        if given and name not in methods:
            raise InputError(f"has no meaning for method.name = '{name}'; remove it, or use '{methods[0]}'", key)
    if dampers.counted_size and not (dampers.min_per_storey or dampers.min_per_side):
        raise InputError("needs dampers.min_per_storey or min_per_side; add one, or remove it", "dampers.counted_size")
    if _designs_braces(study) and (dampers.min_per_storey or dampers.min_per_side):
        raise InputError("can't be designed under rules on layout; remove one", "dampers.max_brace_stiffness")
    if space.auto and not space.per_group:
        raise InputError(
            "is 'auto', but without costs.per_group another group is always cheaper; add that price, or give a number",
            "method.groups",
        )
    if not (space.per_size or space.per_force or space.per_damper.any() or dampers.catalogue):
        raise InputError("is zero, and so dampers cost nothing; give it or another price", "costs.per_size")
    if study.costs.per_brace and not _designs_braces(study):
        raise InputError(
            "needs dampers.max_brace_stiffness, so that there are braces to design; add it", "costs.per_brace"
        )
    if space.per_force and space.power > 1:
        raise InputError("has no meaning beside costs.objective = 'squares'; remove one", "costs.per_force")


def _check_criterion(study: Study, space: DesignSpace) -> None:
    kind, name, dampers = study.criterion.kind if study.criterion else _RECORDS, study.method_name, study.dampers
    limits = [key.name for key in fields(study.limits) if getattr(study.limits, key.name)] if study.limits else []
    products = dampers.catalogue.products if dampers.catalogue else ()
    only = {
        f"method.name = '{name}'": (
            name in ("incremental", "quasi-newton"),
            _LINEAR[:1] if name == "incremental" else ("energy-index",),
        ),
        f"dampers.device = '{dampers.device}'": (isinstance(dampers, Friction | Oil), (_RECORDS,)),
        "dampers.exponent": (isinstance(dampers, Viscous) and dampers.exponent != 1, (_RECORDS,)),
        "dampers.max_brace_stiffness": (_designs_braces(study), ("random-vibration",)),
        "dampers.property_factors": (dampers.property_factors, (_RECORDS,)),
        "dampers.lose_one": (dampers.lose_one, (_RECORDS,)),
        "a capacity in dampers.catalogue": (any(p.force_capacity or p.stroke_capacity for p in products), (_RECORDS,)),
        "a cost by force": (space.per_force, (_RECORDS,)),
        "members": (study.members, (_RECORDS,)),
        "scenarios.accidental_eccentricity": (study.accidental_eccentricity, (_RECORDS,)),
        "levels": (study.levels, (_RECORDS,)),
        **{
            f"limits.{key}": (True, (_RECORDS, *{"drift": _LINEAR, "drift_ratio": _LINEAR[1:]}.get(key, ())))
            for key in limits
        },
    }
    for key, (given, kinds) in only.items():
        if given and kind not in kinds:
            needed = (
                "records, since it is not for a linear method"
                if kinds[0] == _RECORDS
                else f"criterion.kind = '{kinds[0]}'"
            )
            raise InputError(f"{key} needs a design for {needed}; remove one or the other", "criterion")
    if not space.budgeted and (name == "incremental" or (kind == "energy-index" and name != "quasi-newton")):
        raise InputError(f"is required for method.name = '{name}' here; add the total to spend", "costs.budget")
