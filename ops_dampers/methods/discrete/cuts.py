"""Tangent planes of the responses, kept from every design that is analysed.

Where responses are convex in the sizes, the planes bound them from below, and so bound what any layout can
achieve. They aren't convex everywhere, so a plane that an analysis contradicts is lowered until it agrees.
"""

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.methods.problem import COLLAPSED, RATIO, Problem, peaks

_MOST = 600
LIMITS = 0


class Cuts:
    """Cuts are the tangent planes of the responses at the designs tried so far.

    Cut k says that channel `channels[k]` is at least ``offsets[k] + sizes @ slopes[:, k]``.

    Channel 0 is the worst ratio. Then come each variable's force over its size, and each one's stroke.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._count = count = len(problem.space.lower)
        self.slopes: Array = np.zeros((count, 0))
        self.offsets: Array = np.zeros(0)
        self.channels: Indices = np.zeros(0, dtype=np.intp)
        self._sources: Indices = np.zeros(0, dtype=np.intp)
        """Where an analysis' figures hold what each cut bounds: its channel, or else its own response."""
        self.binding: Mask = np.zeros(0, dtype=bool)
        """Those that have mattered since the last were discarded."""
        self.intensity: Array = np.zeros(count)
        """The last force over size seen at each variable, or a typical one."""
        self.version = 0
        self._seen = np.zeros(count, dtype=bool)
        self._points: list[tuple[Array, Array]] = []
        size_groups = problem.space.size_groups
        self._limited = size_groups.limited if size_groups else []

    def observe(self, sizes: Array) -> bool:
        """Take in an analysis. True if it contradicts a cut."""
        problem, present = self._problem, sizes > 0
        forces, strokes = np.full((2, self._count), np.inf)
        if "force" in problem.space.demands and present.any():
            forces[present] = self.intensity[present] = peaks(problem, sizes, "force")[present] / sizes[present]
            self._seen |= present
            self.intensity[~self._seen] = np.median(self.intensity[self._seen])
        if "stroke" in problem.space.demands:
            strokes = peaks(problem, sizes, "stroke")
        ratios = problem.ratios(sizes)
        # A cut that errs only far below the limit does no harm, and lowering it would.
        figures = [[ratios.max()], forces, strokes, np.maximum(ratios, 0.97 * ratios.max())]
        self._points.append((sizes, np.concatenate(figures)))
        return self._lower(self._points[-1:])

    def reconcile(self, level: float, scale: float) -> None:
        """Make the newer cuts fit for use far away, and agree with older analyses whose worst ratio is near `level`.

        A response that rises with a size soon levels off, as that damper locks, so a steep rise is not believed.
        """
        self.slopes = np.minimum(self.slopes, 0.1 * np.where(self.channels == LIMITS, level, abs(self.offsets)) / scale)
        self._points = [point for point in self._points if point[1][LIMITS] <= 1.05 * level][-200:]
        if self._points:
            self._lower(self._points)

    def forget(self) -> None:
        """After more records become active, the cuts still hold but the analyses don't."""
        self._points = []

    def _lower(self, points: list[tuple[Array, Array]]) -> bool:
        sizes, truth = map(np.array, zip(*points, strict=True))
        truth = truth[:, self._sources]
        excess = self.offsets + sizes @ self.slopes - truth
        wrong = np.where(excess > 2e-5 * truth, excess, 0.0).max(axis=0)
        self.offsets -= wrong
        self.version += bool(wrong.any())
        return bool(wrong.any())

    def add(self, sizes: Array) -> None:
        problem = self._problem
        if problem.ratios(sizes).min() == COLLAPSED and len(self.offsets):
            return
        if len(self.offsets) > _MOST:
            # Keep those that have mattered, and then the newest.
            kept = np.sort(np.argsort(self.binding, kind="stable")[-2 * _MOST // 3 :])
            self.slopes, self.offsets, self.channels = self.slopes[:, kept], self.offsets[kept], self.channels[kept]
            self._sources, self.binding = self._sources[kept], self.binding[:0]
        for kind in (RATIO, *self._limited):
            values, slopes, owners = (
                problem.constraints(sizes, kind),
                problem.jacobian(sizes, kind),
                problem.owners(kind),
            )
            largest = np.zeros(owners.max() + 1)
            np.maximum.at(largest, owners, values)
            wanted = values == largest[owners]
            if kind == RATIO:
                wanted = (wanted & (values > 0.4 * min(values.max(), 1))) | (values > 0.95 * values.max())
            elif kind == "force":
                wanted &= sizes[owners] > 0
            values, slopes, owners = values[wanted], slopes[wanted], owners[wanted]
            if kind == "force":
                # A force is concave in its own damper's size, but force over size is convex.
                values = values / sizes[owners]
                slopes[np.arange(len(owners)), owners] -= values
                slopes /= sizes[owners, None]
            first = 1 + self._count if kind == "stroke" else 1
            channels = np.zeros_like(owners) if kind == RATIO else first + owners
            self.slopes = np.ascontiguousarray(np.hstack([self.slopes, slopes.T]))
            self.offsets = np.append(self.offsets, values - slopes @ sizes)
            self.channels = np.append(self.channels, channels)
            self._sources = np.append(self._sources, 1 + 2 * self._count + owners if kind == RATIO else channels)
        self.binding = np.pad(self.binding, (0, len(self.offsets) - len(self.binding)))
        self.version += 1
