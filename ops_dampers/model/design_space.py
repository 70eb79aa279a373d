"""A study's prices and site rules as `DesignSpace`, once they are known not to contradict each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ops_dampers.arrays import Indices
from ops_dampers.errors import InputError, blame, suggest
from ops_dampers.methods import DISCRETE
from ops_dampers.methods.design_space import DesignSpace, SizeGroups
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.schema import spread
from ops_dampers.study.compatibility import check_keys
from ops_dampers.study.definition import Study
from ops_dampers.units import Units

_MOST_AUTO = 8
_DEFAULT_GROUPS = 2


def design_space(study: Study, names: Sequence[str]) -> tuple[DesignSpace, Indices]:
    """The terms by location, and the variable that sets each location's size."""
    dampers, costs = study.dampers, study.costs
    lower, upper = dampers.bounds(names)
    by_force = costs.objective == "force"
    if dampers.catalogue:
        with blame("dampers.catalogue"):
            units = Units.parse(study.units)
            columns = {"size": dampers.size_unit(units), "force_capacity": units.force, "stroke_capacity": units.length}
            dampers.catalogue.check_units(columns)
    space = DesignSpace(
        lower=lower,
        upper=upper,
        count=np.ones(len(names)),
        per_damper=spread(costs.per_damper, names, "costs.per_damper", "locations"),
        per_size=float(not (dampers.catalogue or by_force)) if costs.per_size is None else costs.per_size,
        power=2 if costs.objective == "squares" else 1,
        per_group=costs.per_group,
        per_force=1.0 if by_force else costs.per_force,
        largest_force=by_force,
        budget=costs.budget or np.inf,
        max_count=dampers.max_count or np.inf,
        auto=study.method.groups == "auto",
        finish=study.method.finish,
    )
    check_keys(study, space)
    owners = _ties(dampers.tied or (), names, space)
    if study.method_name in DISCRETE:
        size_groups, groups = _size_groups(study, int(np.count_nonzero(space.merged(owners).upper)))
        space = replace(space, size_groups=size_groups, groups=groups)
    _check_rules(study, space.merged(owners), [names[j] for j in np.unique(owners, return_index=True)[1]])
    return space, owners


def _ties(tied: Sequence[Sequence[str]], names: Sequence[str], space: DesignSpace) -> Indices:
    owners = np.arange(len(names))
    for number, group in enumerate(tied):
        key = f"dampers.tied[{number}]"
        for name in group:
            if name not in names:
                raise InputError(f"'{name}' is not among the locations; {suggest(name, names)}", key)
        members = np.flatnonzero(np.isin(owners, owners[[names.index(name) for name in group]]))
        owners[members] = members[0]
        high, low = members[space.lower[members].argmax()], members[space.upper[members].argmin()]
        if space.lower[high] > space.upper[low]:
            raise InputError(
                f"gives '{names[high]}' and '{names[low]}' one size, but dampers.min_size of the first "
                f"({space.lower[high]:g}) is above dampers.max_size of the second ({space.upper[low]:g}); change one",
                key,
            )
    if not space.merged(owners := np.unique(owners, return_inverse=True)[1]).upper.any():
        raise InputError("ties every location to one whose dampers.max_size is zero; change one", "dampers.tied")
    return owners


def _size_groups(study: Study, candidates: int) -> tuple[SizeGroups, int]:
    """The groups to choose from, and the most to use."""
    dampers, asked = study.dampers, study.method.groups
    if isinstance(asked, int) and asked > candidates:
        counted = " (tied ones count once)" if dampers.tied else ""
        raise InputError(
            f"is {asked}, but only {candidates} candidates can take a damper{counted}; ask for fewer", "method.groups"
        )
    if dampers.catalogue:
        products = dampers.catalogue.products
        rows = [(p.size, p.size, p.price, p.force_capacity or np.inf, p.stroke_capacity or np.inf) for p in products]
        scales = [1, 1, study.costs.objective != "force", 1 / dampers.force_margin, 1 / dampers.stroke_margin]
        return SizeGroups(*(np.array(rows) * scales).T), min(asked, len(rows)) if isinstance(asked, int) else len(rows)
    bounds = {"min": dampers.group_min_size or 0.0, "max": dampers.group_max_size or np.inf}
    listed = [len(value) for value in bounds.values() if isinstance(value, Sequence)]
    usual = min(candidates, _MOST_AUTO if asked else _DEFAULT_GROUPS)
    count = asked if isinstance(asked, int) else listed[0] if listed else usual
    names = [str(number) for number in range(count)]
    lower, upper = (
        spread(value, names, f"dampers.group_{end}_size", "groups in method.groups") for end, value in bounds.items()
    )
    for group in np.flatnonzero(lower > upper):
        raise InputError(
            f"is {lower[group]:g}, above dampers.group_max_size ({upper[group]:g}); lower one or raise the other",
            "dampers.group_min_size",
        )
    return SizeGroups(lower, upper, np.zeros(count), *np.full((2, count), np.inf)), count


def _check_rules(study: Study, space: DesignSpace, names: Sequence[str]) -> None:
    """`space` and `names` are by variable."""
    forced = space.lower > 0
    if space.count @ forced > space.max_count:
        raise InputError(
            f"is {space.max_count:g}, but dampers.min_size forces {space.count @ forced:g} dampers; change one",
            "dampers.max_count",
        )
    if space.count[space.upper > 0].min() > space.max_count:
        raise InputError("is less than every set in dampers.tied; raise it", "dampers.max_count")
    least = space.per_size * space.lower**space.power
    if size_groups := space.size_groups:
        layouts = Layouts(space, size_groups, space.groups)
        fits = layouts.allowed[:, :-1]
        offer = "dampers.catalogue" if study.dampers.catalogue else "dampers.group_min_size to group_max_size"
        for j in np.flatnonzero(forced & ~fits.any(axis=1)).tolist():
            raise InputError(
                f"forces a size from {space.lower[j]:g} to {space.upper[j]:g} at '{names[j]}', but {offer} has "
                "none in that range; widen one",
                "dampers.min_size",
            )
        if not fits.any():
            raise InputError(f"is everywhere below the sizes of {offer}; change one", "dampers.max_size")
        if layouts.anchors() is None:
            raise InputError(
                f"allows {space.groups} sizes, too few to suit dampers.min_size and max_size at every location that "
                "must have a damper; allow more, or widen those bounds",
                "method.groups",
            )
        prices = size_groups.price + space.per_size * np.maximum(space.lower[:, None], size_groups.lower)
        least = np.where(fits, prices, np.inf).min(axis=1)
    needed = (space.count * least + space.per_damper)[forced].sum() + space.per_group * forced.any()
    if needed > space.budget:
        raise InputError(
            f"is {space.budget:g}, but the dampers that dampers.min_size forces cost at least {needed:g}; change one",
            "costs.budget",
        )
