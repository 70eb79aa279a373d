"""A best-first search through layouts that differ by adding, dropping, moving or regrouping dampers.

The cuts rank every neighbour without an analysis. Only a layout that might beat the best is analysed, and
each analysis sharpens the cuts. Layouts that can't beat it still serve as stepping stones.
"""

import heapq
from collections.abc import Iterable

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.discrete.merit import FAILED, Candidate, MeritFunction

_GAIN = 1e-4
"""The least relative improvement that is worth an analysis."""
_PAIRED = 16, 24
"""How many of the best changes to dampers in place are paired with how many of the best changes of any kind."""
_POLISHED = 6
_NEAR = 1.05
_KEPT = 60
"""Neighbours of one layout that join the queue."""


def _distinct(layouts: Indices) -> Indices:
    return layouts[list({row.tobytes(): index for index, row in enumerate(layouts)}.values())]


class Neighbourhood:
    """A neighbourhood is the layouts that lie a few changes from a given one."""

    def __init__(self, merit_function: MeritFunction, best: Candidate, brief: bool = False) -> None:
        self._merit_function, self._layouts, self.best = merit_function, merit_function.layouts, best
        cheap = merit_function.problem.cheap
        self._patience = 2 if brief else 40 if cheap else 10
        self._analyses = (60 if cheap else 4) * len(best.layout) + 30
        self._queue: list[tuple[float, int, int, Indices]] = []
        self._seen: set[bytes] = set()
        self._reached: dict[bytes, tuple[float, Indices, Array]] = {}
        self._polished: set[bytes] = set()
        self._probed: set[bytes] = set()

    def search(self, starts: Iterable[Indices]) -> Candidate:
        first = _distinct(self._layouts.canonical(np.array([self.best.layout, *starts])))
        self._probe(first)
        self._enqueue(first, every=True)
        self._explore()
        while self._polish() and self._analyses > 0:
            self._queue, self._seen = [], set()
            self._enqueue(self._layouts.canonical(self.best.layout[None]))
            self._explore()
        return self.best

    def _polish(self) -> bool:
        """Size the best few layouts on the true peaks, where no cut can mislead. True if another then leads."""
        merit_function, before = self._merit_function, self.best
        if merit_function.layouts.fixed:
            rivals = merit_function.affordable(self._neighbours(before.layout), before)
            rivals = rivals[rules.hold(rivals != NONE)] if (rules := self._layouts.space.rules) else rivals
            self._probe(rivals[np.argsort(merit_function.estimate(rivals)[0], kind="stable")[: 5 * self._patience]])
            return self.best is not before
        self.best = merit_function.polish(before)
        self._polished.add(self._layouts.canonical(before.layout[None]).tobytes())
        self._probe(self._singles(before.layout)[0])
        ranked = sorted(self._reached.items(), key=lambda item: item[1][0])
        for key, (estimate, layout, sizes) in ranked[: _POLISHED if merit_function.problem.cheap else 0]:
            if key not in self._polished and estimate < before.merit * _NEAR:
                self._polished.add(key)
                self._take(merit_function.polish(merit_function.analyse(layout, sizes)))
        return self.best.merit < before.merit * (1 - _GAIN) and not np.array_equal(self.best.layout, before.layout)

    def _explore(self) -> None:
        idle = 0
        while self._queue and self._analyses > 0:
            estimate, order, version, layout = heapq.heappop(self._queue)
            if version != self._merit_function.cuts.version:
                estimate = float(self._merit_function.estimate(layout[None])[0][0])
                if self._queue and estimate > self._queue[0][0]:
                    heapq.heappush(self._queue, (estimate, order, self._merit_function.cuts.version, layout))
                    continue
            promising = self._promising(estimate)
            if not promising and idle >= self._patience:
                break
            before = self.best.merit
            reached = self._size(layout)
            improved = self.best.merit < before * (1 - _GAIN)
            # A layout that turned out poor waits its turn before its neighbours are looked at.
            if promising and not improved and self._queue and reached > self._queue[0][0] and order >= 0:
                heapq.heappush(self._queue, (reached, -order - 1, self._merit_function.cuts.version, layout))
                continue
            idle = 0 if improved else idle + 1
            self._enqueue(self._neighbours(layout))

    def _promising(self, estimate: float) -> bool:
        return estimate < self.best.merit * (1 - _GAIN)

    def _size(self, layout: Indices) -> float:
        """Analyse a layout until the cuts are right about it, or rule it out. Returns their last estimate."""
        merit_function = self._merit_function
        # Cuts from far away can be wrong, so an affordable analysis checks each verdict.
        checked, last = not merit_function.problem.cheap, np.zeros(0)
        self._probe(layout[None])
        for _ in range(15):
            (estimate,), (sizes,) = merit_function.estimate(layout[None])
            if (checked and not self._promising(estimate)) or np.array_equal(sizes, last):
                break
            candidate, last = merit_function.analyse(layout, sizes), sizes
            checked = not self._take(candidate)
            if self._promising(estimate) or not checked or candidate is self.best:
                merit_function.cuts.add(candidate.sizes)
            if checked and abs(candidate.merit - estimate) <= _GAIN * estimate:
                break
        merit_function.cuts.reconcile(
            self.best.ratio if merit_function.problem.space.budgeted else max(self.best.ratio, 1), merit_function.scale
        )
        self._reached[layout.tobytes()] = estimate, layout, sizes
        return float(estimate)

    def _probe(self, layouts: Indices) -> None:
        """Where analyses are cheap, try layouts once without the cuts, which may wrongly rule them out."""
        if self._merit_function.problem.cheap:
            for layout in self._layouts.canonical(layouts[self._layouts.valid(layouts)]):
                if layout.tobytes() not in self._probed:
                    self._probed.add(layout.tobytes())
                    self._take(self._merit_function.probe(layout, self.best))

    def _take(self, candidate: Candidate) -> bool:
        """True if the analysis contradicts a cut."""
        self._analyses -= 1
        self.best = min(self.best, candidate, key=lambda each: each.merit)
        return self._merit_function.cuts.observe(candidate.sizes)

    def _singles(self, layout: Indices) -> tuple[Indices, Indices, Indices]:
        """The layouts one change away, and the variable and group of each change."""
        variables, groups = self._layouts.changes(layout)
        singles = np.tile(layout, (len(variables), 1))
        singles[np.arange(len(variables)), variables] = groups
        return singles, variables, groups

    def _neighbours(self, layout: Indices) -> Indices:
        singles, variables, groups = self._singles(layout)
        order = np.argsort(self._rank(singles), kind="stable") if len(singles) else variables
        first, second = np.meshgrid(order[layout[variables[order]] != NONE][: _PAIRED[0]], order[: _PAIRED[1]])
        first, second = first.ravel(), second.ravel()
        pairs = singles[first]
        pairs[np.arange(len(first)), variables[second]] = groups[second]
        wholes = (
            *self._layouts.regroupings(layout),
            *self._layouts.plane_changes(layout, self._merit_function.reference),
        )
        return _distinct(self._layouts.canonical(np.vstack([singles, pairs, *wholes])))

    def _rank(self, singles: Indices) -> Indices:
        """Changes that keep the limits take turns with those that don't, since a move needs one of each."""
        merits = self._merit_function.estimate(singles)[0]
        ranks = np.zeros(len(merits), dtype=np.intp)
        for kind in (merits < FAILED, merits >= FAILED):
            ranks[kind] = np.argsort(np.argsort(merits[kind], kind="stable"))
        return ranks

    def _enqueue(self, layouts: Indices, every: bool = False) -> None:
        layouts = layouts[[row.tobytes() not in self._seen for row in layouts]]
        layouts = layouts[self._layouts.valid(layouts)]
        merits = self._merit_function.estimate(layouts)[0] if len(layouts) else np.zeros(0)
        for index in np.argsort(merits, kind="stable")[: None if every else _KEPT]:
            layout = layouts[index].copy()
            self._seen.add(layout.tobytes())
            heapq.heappush(
                self._queue, (float(merits[index]), len(self._seen), self._merit_function.cuts.version, layout)
            )
