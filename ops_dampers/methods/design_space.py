"""The design space: what designs cost, and the rules that they must keep."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.methods.rules.layout import LayoutRules

NONE = -1
"""The group of a location that has no damper."""


class SizeGroups(NamedTuple):
    """The groups of equal dampers that can be bought: bounds on each one's size, its price, and what it can bear."""

    lower: Array
    upper: Array
    price: Array
    force: Array
    stroke: Array

    def first(self, count: int) -> "SizeGroups":
        return SizeGroups(*(values[:count] for values in self))

    @property
    def limited(self) -> list[str]:
        """The responses that some group has a capacity for."""
        return [name for name in ("force", "stroke") if np.isfinite(getattr(self, name)).any()]


@dataclass(frozen=True, eq=False, kw_only=True)
class DesignSpace:
    """The variables of a search, with their bounds, prices and site rules.

    Arrays are by variable. A variable is the size of `count` dampers, whose installation costs `per_damper`.

    Attributes
    ----------
    power
        What each size is raised to before it is priced.
    largest_force
        Whether `per_force` is paid once, on the largest force of all.
    size_groups
        The groups to choose from; None if every variable has a size of its own.
    groups, auto
        The most groups to use, and whether fewer may be tried once more stop paying.
    """

    lower: Array
    upper: Array
    count: Array
    per_damper: Array
    per_size: float = 1.0
    power: int = 1
    per_group: float = 0.0
    per_force: float = 0.0
    largest_force: bool = False
    budget: float = np.inf
    max_count: float = np.inf
    size_groups: SizeGroups | None = None
    groups: int = 0
    auto: bool = False
    finish: bool = True
    rules: LayoutRules | None = None

    @property
    def budgeted(self) -> bool:
        return self.budget < np.inf

    @property
    def demands(self) -> list[str]:
        """The devices' responses that prices or capacities depend on."""
        limited = self.size_groups.limited if self.size_groups else []
        return ["force", *limited] if self.per_force and "force" not in limited else limited

    def merged(self, owners: Indices) -> "DesignSpace":
        """With a variable for each value of `owners` but `NONE`."""
        members = owners == np.arange(owners.max() + 1)[:, None]
        return replace(
            self,
            lower=(members * self.lower).max(axis=1),
            upper=np.where(members, self.upper, np.inf).min(axis=1),
            count=members @ self.count,
            per_damper=members @ self.per_damper,
            rules=self.rules and self.rules.merged(members),
        )

    def costs(self, sizes: Array, groups: Indices, forces: Array) -> dict[str, float]:
        """The parts of a design's cost. `forces` are each variable's peak."""
        present = groups != NONE
        used = np.unique(groups[present])
        by_force = sum(self.count[groups == group].sum() * forces[groups == group].max() for group in used)
        by_force = forces[present].max(initial=0) if self.largest_force else by_force
        return {
            "size": float(self.per_size * (self.count @ sizes**self.power)),
            "catalogue": float(self.count[present] @ self.size_groups.price[groups[present]])
            if self.size_groups
            else 0.0,
            "dampers": float(self.per_damper[present].sum()),
            "groups": self.per_group * len(used),
            "force": float(self.per_force * by_force),
        }

    def capacities(self, groups: Indices, demand: str) -> Array:
        """Of the dampers in `groups`, whose last axis is the variables."""
        if self.size_groups is None:
            return np.full(groups.shape, np.inf)
        capacities = np.append(getattr(self.size_groups, demand), np.inf)[groups]
        if demand == "stroke" and self.rules:
            return capacities / np.where(self.rules.few(groups != NONE), self.rules.margin, 1.0)
        return capacities

    def counted_groups(self, free: Array) -> SizeGroups:
        """Under rules on layout, a group with no least size gets one, so that no token damper makes up the number."""
        assert self.size_groups is not None
        groups = self.size_groups
        if not (self.rules and self.rules.binding):
            return groups
        least = np.minimum(self.rules.least_size(free), np.minimum(groups.upper, self.upper[self.upper > 0].min()))
        given = (groups.lower > 0) & (self.rules.counted_size is None)
        return groups._replace(lower=np.where(given, groups.lower, np.maximum(groups.lower, least)))
