"""The motions of a larger suite that fit a target best."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ops_dampers.arrays import Array, Indices

_STARTS = 6


@dataclass(frozen=True)
class Candidates:
    """These are motions that have each been fitted to the target.

    Attributes
    ----------
    ratios
        Shape (motions, periods): each one's spectrum over the target.
    scales, events
        Each one's factor, and the number of its event from 0.
    floor
        The least ratio of the mean, which a common factor makes up; 0 for none.
    scale_range, per_event
        The bounds. `weights` are what one motion outside each of them counts for, far more than any misfit.
    """

    ratios: Array
    scales: Array
    events: Indices
    floor: float
    scale_range: tuple[float, float]
    per_event: int
    weights: tuple[float, float]

    @cached_property
    def _moments(self) -> Array:
        """The mean of each motion's logarithms, and of their squares."""
        return np.array([np.log(self.ratios).mean(axis=1), (np.log(self.ratios) ** 2).mean(axis=1)])

    def scores(self, kept: Indices, added: Indices) -> Array:
        """Of `kept` with each of `added`, once all are scaled; lower is better.

        It is the mean square of the logarithm of a spectrum over the target: the mean's, plus a motion's on average.
        """
        mean = (self.ratios[kept].sum(axis=0) + self.ratios[added]) / (len(kept) + 1)
        rise = np.log(np.maximum(self.floor / mean.min(axis=1), 1))
        members = np.column_stack([np.tile(kept, (len(added), 1)), added])
        bias, square = self._moments[:, members].mean(axis=2)
        misfit = square + 2 * rise * bias + rise**2 + ((np.log(mean) + rise[:, None]) ** 2).mean(axis=1)

        scales, (least, most) = np.log(self.scales)[members] + rise[:, None], np.log(self.scale_range)
        outside = np.maximum(least - scales, scales - most) > 1e-12
        used = np.bincount(self.events[kept], minlength=len(self.events))
        excess = np.maximum(used - self.per_event, 0).sum() + (used[self.events[added]] >= self.per_event)
        return misfit + self.weights[0] * outside.sum(axis=1) + self.weights[1] * excess


def choose(candidates: Candidates, count: int) -> list[int]:
    """From each of several starts, add the best motion in turn; then swap one for another while that helps."""
    everyone = np.arange(len(candidates.scales))
    firsts = np.argsort(candidates.scores(everyone[:0], everyone), kind="stable")[:_STARTS]
    ends = []
    for first in firsts:
        chosen = np.array([first])
        while len(chosen) < count:
            chosen = np.append(chosen, _best_to_add(candidates, chosen)[1])
        ends.append(_swapped(candidates, chosen))
    return min(ends)[1]


def _best_to_add(candidates: Candidates, kept: Indices) -> tuple[float, int]:
    others = np.setdiff1d(np.arange(len(candidates.scales)), kept)
    scores = candidates.scores(kept, others)
    return float(scores.min()), int(others[scores.argmin()])


def _swapped(candidates: Candidates, chosen: Indices) -> tuple[float, list[int]]:
    score, improved = float(candidates.scores(chosen[:-1], chosen[-1:])[0]), True
    while improved:
        improved = False
        for place in range(len(chosen)):
            trial, motion = _best_to_add(candidates, np.delete(chosen, place))
            if motion != chosen[place] and trial < score - 1e-9:
                score, chosen[place], improved = trial, motion, True
    return score, sorted(chosen.tolist())
