"""Layouts: which group each variable belongs to, if any. Functions take several at once, as rows."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.methods.design_space import NONE, DesignSpace, SizeGroups


class Layouts:
    """A layout gives each location a size group, or no damper; this is the set of them.

    Those that `space` allow, using at most `most` of the groups in `size_groups`.
    """

    def __init__(self, space: DesignSpace, size_groups: SizeGroups, most: int) -> None:
        self.space, self.size_groups, self.most = space, size_groups, most
        self.groups = len(size_groups.lower)
        self.fixed = bool((size_groups.lower == size_groups.upper).all())
        self._alike = all((values == values[0]).all() for values in size_groups)
        fits = (space.lower[:, None] <= size_groups.upper) & (space.upper[:, None] >= size_groups.lower)
        self.allowed: Mask = np.column_stack([fits & (space.upper > 0)[:, None], space.lower == 0])
        """Shape (variables, groups + 1); the last column is for no damper."""

    def members(self, layouts: Indices) -> Mask:
        """Shape (layouts, groups, variables)."""
        return layouts[:, None, :] == np.arange(self.groups)[:, None]

    def ranges(self, members: Mask) -> tuple[Array, Array]:
        """Bounds on each group's size, given who belongs to it."""
        lower = np.maximum((members * self.space.lower).max(axis=2), self.size_groups.lower)
        return lower, np.minimum(np.where(members, self.space.upper, np.inf).min(axis=2), self.size_groups.upper)

    def charges(self, layouts: Indices, counts: Array) -> Array:
        """The costs that don't depend on the sizes. `counts` are by group."""
        space = self.space
        return (
            (layouts != NONE) @ space.per_damper
            + counts @ self.size_groups.price
            + space.per_group * (counts > 0).sum(1)
        )

    def valid(self, layouts: Indices) -> Mask:
        members = self.members(layouts)
        lower, upper = self.ranges(members)
        return (
            self.allowed[np.arange(layouts.shape[1]), layouts].all(axis=1)
            & (lower <= upper).all(axis=1)
            & (members.any(axis=2).sum(axis=1) <= self.most)
            & ((layouts != NONE) @ self.space.count <= self.space.max_count)
            & (self.space.rules.hold(layouts != NONE) if self.space.rules else True)
        )

    def canonical(self, layouts: Indices) -> Indices:
        """Groups that differ in nothing are numbered as they first appear, so that no layout is tried twice."""
        if not self._alike:
            return layouts
        members = self.members(layouts)
        first = np.where(members.any(axis=2), members.argmax(axis=2), layouts.shape[1])
        ranks = np.argsort(np.argsort(first, axis=1, kind="stable"), axis=1)
        return np.where(layouts == NONE, NONE, np.take_along_axis(ranks, layouts, axis=1))

    def changes(self, layout: Indices) -> tuple[Indices, Indices]:
        """Each way to add, drop or regroup one variable's dampers: the variable, and its new group."""
        allowed = self.allowed.copy()
        allowed[np.arange(len(layout)), layout] = False
        if self._alike:
            allowed[:, :-1][:, np.setdiff1d(np.arange(self.groups), layout)[1:]] = False
        variables, groups = np.nonzero(allowed)
        return variables, np.where(groups == self.groups, NONE, groups)

    def regroupings(self, layout: Indices) -> Iterator[Indices]:
        """Whole groups dropped, merged, replaced or exchanged."""
        used = np.unique(layout[layout != NONE]).tolist()
        yield layout
        for old in used:
            for new in (NONE, *(used if self._alike else range(self.groups))):
                yield np.where(layout == old, new, layout)
        for one, other in () if self._alike else permutations(used, 2):
            yield np.select([layout == one, layout == other], [other, one], layout)

    def plane_changes(self, layout: Indices, preference: Array) -> Iterator[Indices]:
        """Under rules on layout, dampers come and go together: each plane emptied, or filled from one group."""
        rules = self.space.rules
        if not (rules and rules.binding):
            return
        present = layout != NONE
        for opened, members in zip(np.eye(len(rules.names), dtype=bool), rules.planes, strict=True):
            yield np.where(members, NONE, layout)
            for group in np.unique(layout[present]).tolist() if self._alike and present.any() else range(self.groups):
                filled = rules.completed(present, self.allowed[:, group], preference, opened)
                yield np.where(filled & (members | ~present), group, layout)

    def anchors(self) -> dict[int, float] | None:
        """Sizes of some groups, such that one suits each forced damper. None if there are no such sizes."""
        space, size_groups = self.space, self.size_groups

        def cover(waiting: list[int], chosen: dict[int, float]) -> dict[int, float] | None:
            if not waiting:
                return chosen
            # The damper with the lowest ceiling needs some group, and the largest size serves the most others.
            first, tried = waiting[0], set()
            for group in np.argsort(-size_groups.upper, kind="stable").tolist() if len(chosen) < self.most else ():
                bounds = size_groups.lower[group], size_groups.upper[group]
                if group not in chosen and self.allowed[first, group] and bounds not in tried:
                    tried.add(bounds)
                    size = min(space.upper[first], size_groups.upper[group])
                    if found := cover([j for j in waiting if space.lower[j] > size], {**chosen, group: size}):
                        return found
                    if self.fixed:
                        break
            return None

        return cover(sorted(np.flatnonzero(space.lower).tolist(), key=lambda j: space.upper[j]), {})

    def nearest(self, target: Array, sizes: Array) -> tuple[Indices, Array]:
        """The valid layout nearest to the sizes `target`, and its groups' sizes: `sizes`, where the rules allow."""
        space = self.space
        sizes = np.clip(sizes, self.size_groups.lower, self.size_groups.upper)
        for anchors in ({}, self.anchors() or {}):
            sizes[list(anchors)] = list(anchors.values())
            options = np.append(sizes, 0.0)
            fits = self.allowed & (space.lower[:, None] <= options) & (options <= space.upper[:, None])
            distance = np.where(fits, np.abs(options - target[:, None]), np.inf)
            shares = np.bincount(distance.argmin(axis=1), space.count * target, self.groups + 1)[:-1]
            shares[list(anchors)] = np.inf
            distance[:, np.argsort(-shares, kind="stable")[self.most :]] = np.inf
            if np.isfinite(distance.min(axis=1)).all():
                break
        layout = distance.argmin(axis=1)
        layout[options[layout] == 0] = NONE
        for j in np.argsort(target, kind="stable"):
            if space.count @ (layout != NONE) > space.max_count and not space.lower[j]:
                layout[j] = NONE
        return self._within_rules(layout, target, np.where(options > 0, distance, np.inf)), sizes

    def _within_rules(self, layout: Indices, target: Array, distance: Array) -> Indices:
        """Planes with too few dampers are filled. If that makes too many, the ones that need least are emptied."""
        space, rules = self.space, self.space.rules
        if not (rules and rules.binding):
            return layout
        usable, kept = np.isfinite(distance.min(axis=1)), layout != NONE
        present = rules.completed(kept, usable, target)
        if space.count @ present > space.max_count:  # first without those that the rules don't ask for
            present = rules.completed(space.lower > 0, usable, target, rules.planes @ kept)
        for plane in np.argsort(rules.counts[:, 0] @ target, kind="stable"):
            if space.count @ present <= space.max_count and rules.hold(present):
                break
            present = rules.completed((present & ~rules.planes[plane]) | (space.lower > 0), usable, target)
        return np.where(present, np.where(kept, layout, distance.argmin(axis=1)), NONE)

    def clusterings(self, target: Array) -> Iterator[Indices]:
        """Layouts that keep the largest one, two, ... of the sizes `target`, grouped by k-means."""
        ranked = np.sort(target[target > 0])[::-1]
        by_range = np.argsort(self.size_groups.lower + self.size_groups.upper, kind="stable")
        for kept in range(1, len(ranked) + 1):
            centres = np.quantile(ranked[:kept], (np.arange(self.groups) + 0.5) / self.groups)
            for _ in range(10):
                nearest = np.abs(ranked[:kept, None] - centres).argmin(axis=1)
                counts = np.bincount(nearest, minlength=self.groups)
                centres = np.where(counts, np.bincount(nearest, ranked[:kept], self.groups) / counts.clip(1), centres)
            sizes = np.empty(self.groups)
            sizes[by_range] = np.sort(centres)
            raised = np.where(target >= ranked[kept - 1], np.maximum(target, centres.min()), 0.0)
            yield self.nearest(raised, sizes)[0]
