"""Each location's storey, direction and side of the centre, for the rules on layout."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Link
from ops_dampers.errors import InputError
from ops_dampers.methods.design_space import DesignSpace
from ops_dampers.methods.rules.layout import LayoutRules
from ops_dampers.model.building import BuildingModel
from ops_dampers.study.definition import Study

Band = tuple[float, float]
"""The levels of a storey's floor and ceiling."""


def layout_rules(study: Study, building: BuildingModel, space: DesignSpace, variables: Indices) -> LayoutRules | None:
    """By location; None if the study has none. Rules that no layout can keep are refused."""
    dampers = study.dampers
    if not (dampers.min_per_storey or dampers.min_per_side or dampers.redundancy_margin):
        return None
    spatial = not building.chain and building.reduction.geometry.dimensions == 3
    if dampers.min_per_side and not spatial:
        raise InputError("needs a 3D model, whose storeys have two sides; remove it", "dampers.min_per_side")
    names, counts = _count(building, spatial)
    side, enough = dampers.min_per_side or 0, dampers.redundancy_per_side * spatial
    rules = LayoutRules(
        names=names,
        counts=counts,
        least=np.array([dampers.min_per_storey or 1, side, side]),
        enough=np.array([dampers.redundancy_per_storey, enough, enough]) * bool(dampers.redundancy_margin),
        margin=max((dampers.redundancy_margin or 1) / dampers.stroke_margin, 1.0),
        counted_size=dampers.counted_size,
    )
    _check(rules.merged(variables == np.arange(variables.max() + 1)[:, None]), space.merged(variables))
    return rules


def _band(building: BuildingModel, link: Link) -> Band:
    """Where levels are unknown, nodes are taken to be numbered from the ground up."""
    levels = [building.level(node) for node in link.nodes]
    low, high = sorted(link.nodes if np.isnan(levels).any() else levels)
    return low, high


def _storeys(bands: Sequence[Band]) -> list[Band]:
    """A band that holds the middle of a shorter one, as the roof's drift does, is no storey of its own."""
    storeys: list[Band] = []
    for low, high in bands:
        if not any(low <= (a + b) / 2 <= high or a < (low + high) / 2 < b for a, b in storeys):
            storeys.append((low, high))
    return sorted(storeys)


def _count(building: BuildingModel, spatial: bool) -> tuple[tuple[str, ...], Array]:
    layout, up = building.layout, building.vertical
    drifts, bands = ([_band(building, link) for link in each] for each in (layout.drift_links, layout.location_links))
    storeys = _storeys([*sorted(drifts, key=np.ptp), *bands])

    def storey_of(band: Band) -> int:
        middle = sum(band) / 2
        return min(range(len(storeys)), key=lambda k: max(storeys[k][0] - middle, middle - storeys[k][1]))

    keys = [
        (storey_of(band), int(np.where(np.arange(3) == up, -1, np.abs(building.direction(link))).argmax()))
        for band, link in zip(bands, layout.location_links, strict=True)
    ]
    planes = sorted(set(keys))
    counts = np.zeros((len(planes), 3, len(keys)))
    counts[[planes.index(key) for key in keys], 0, np.arange(len(keys))] = 1
    for row, (storey, axis) in enumerate(planes if spatial else ()):
        across = 3 - up - axis
        own = [k for k, link in enumerate(layout.drift_links) if (storey_of(drifts[k]), link.axis) == (storey, axis)]
        centre, width = _centre(building, storeys[storey], across, own)
        offsets = np.array([_place(building, link, across) for link in layout.location_links]) - centre
        counts[row, 1:] = counts[row, 0] * np.array([offsets < -0.01 * width, offsets > 0.01 * width])
    return tuple(f"storey {storey + 1}" + f" along {'xyz'[axis]}" * spatial for storey, axis in planes), counts


def _place(building: BuildingModel, link: Link, axis: int) -> float:
    return float(np.mean([building.reduction.geometry.coordinates[node][axis] for node in link.nodes]))


def _centre(building: BuildingModel, storey: Band, across: int, drifts: list[int]) -> tuple[float, float]:
    """The centre of stiffness, and the plan's width. A torque on the storey alone turns it about that centre.

    It takes two of the storey's `drifts` on different lines to tell; without them it is the middle of the plan.
    """
    places = np.array(list(building.reduction.geometry.coordinates.values()))
    plan = places[np.abs(places[:, building.vertical] - storey[1]) <= np.ptp(storey) / 2, across]
    lines = {_place(building, building.layout.drift_links[k], across): building.linear.drifts[k] for k in drifts}
    if len(lines) < 2 or max(lines) - min(lines) < 0.1 * np.ptp(plan):
        return float(plan.min() + plan.max()) / 2, float(np.ptp(plan))
    first, last = min(lines), max(lines)
    torque = lines[first] - lines[last]
    return first + (last - first) * float(lines[first] @ torque / (torque @ torque)), float(np.ptp(plan))


def _check(rules: LayoutRules, space: DesignSpace) -> None:
    """Both are by variable."""
    usable = space.upper > 0
    for name, tally in zip(rules.names, rules.tally(usable), strict=True):
        for k in np.flatnonzero((tally < rules.least) & (tally[0] > 0))[:1]:
            raise InputError(
                f"is {rules.least[k]}, but {name} has only {tally[k]:g} locations that can take a damper"
                f"{' on one side of its centre' * bool(k)}; add some, lower it, or give that storey a max_size of 0",
                "dampers.min_per_side" if k else "dampers.min_per_storey",
            )
    forced = space.count @ rules.completed(space.lower > 0, usable, -space.count)
    if (needed := max(forced, rules.least[0], 2 * rules.least[1])) > space.max_count:
        raise InputError(
            f"is {space.max_count:g}, but dampers.min_per_storey and min_per_side ask for at least {needed:g}; "
            "change one",
            "dampers.max_count",
        )
    if (price := needed * (space.per_size * (rules.counted_size or 0) ** space.power)) > space.budget:
        raise InputError(
            f"is {space.budget:g}, but the fewest dampers of dampers.counted_size that a storey may have cost "
            f"{price:g}; change one",
            "costs.budget",
        )
    largest = min(space.upper[usable].min(), space.size_groups.upper.max() if space.size_groups else np.inf)
    if (rules.counted_size or 0) > largest:
        raise InputError(f"is above the largest size allowed, {largest:g}; lower it", "dampers.counted_size")
