"""Telling from a search's steps when it has nothing more to gain."""

from itertools import takewhile
from typing import NamedTuple

from ops_dampers.methods.problem import TIGHT

_WINDOW = 6
"""The steps over which a search that doesn't close in is judged."""
_WANDER = 5
"""Over those, the cost may wander by this many times the gain that is worth one step."""
_HEADWAY = 0.1
"""The share of its excess over the limits that it must shed in them."""
_TRIFLE = 0.02
_ELASTICITY = 2.0
"""About the least share by which the cost changes, for each share that the worst ratio does."""
_FAR, _FLOUNDERING = 1.1, 6
"""Over this ratio, two steps that take more trials than this show that the limits are out of reach from there."""


class _Step(NamedTuple):
    cost: float
    ratio: float
    trials: int


class Trail:
    """A trail is the designs that a local search has stepped to. A step is worth the share `gain` of the cost."""

    def __init__(self, gain: float) -> None:
        self._gain, self._steps, self._trials = gain, list[_Step](), 0

    def tried(self) -> None:
        self._trials += 1

    def stepped(self, cost: float, ratio: float) -> None:
        """To the design last tried. A step that wasn't cut back is what the search's own model proposed."""
        self._steps.append(_Step(cost, ratio, self._trials))
        self._trials = 0

    def has_settled(self, best: float) -> bool:
        """Whether a whole step gained next to nothing, or the cost has long kept near the `best` within the limits."""
        if len(self._steps) < 2:
            return False
        before, last = self._steps[-2:]
        # A step that comes back within the limits pays for that, which hides what it gained.
        gained = abs(before.cost / (last.cost or 1e-300) - 1) + _ELASTICITY * max(before.ratio - last.ratio, 0)
        if last.trials == 1 and last.ratio <= max(TIGHT, 1 + self._gain / 10) and gained <= self._gain:
            return last.ratio > TIGHT or best <= last.cost * (1 + self._gain)
        costs = [best, *(step.cost for step in self._steps[-_WINDOW:])]
        return len(costs) > _WINDOW and max(costs) <= min(costs) * (1 + _WANDER * self._gain)

    def has_stalled(self) -> bool:
        """Whether the worst ratio has long been over the limit, and falls too slowly to get there."""
        over = list(takewhile(lambda step: step.ratio > TIGHT, reversed(self._steps)))
        if sum(step.trials for step in over[:2]) > _FLOUNDERING and over[0].ratio > _FAR:
            return True
        excesses = [step.ratio - 1 for step in over]
        return len(excesses) > _WINDOW and min(excesses) > (1 - _HEADWAY) * min(excesses[_WINDOW:])

    def is_level(self) -> bool:
        """Whether the worst ratio has stopped falling, or falls by a mere trifle of its excess."""
        ratios = [step.ratio for step in self._steps]
        trifle = max(_WANDER * self._gain, _TRIFLE * (1 - 1 / min(ratios)))
        return len(ratios) > _WINDOW and min(ratios) > (1 - trifle) * min(ratios[:-_WINDOW])
