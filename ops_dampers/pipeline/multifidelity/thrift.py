"""What a corrected search asks of a round before it spends OpenSees runs on it."""

from dataclasses import dataclass

_PATIENCE = 8
"""Rounds on the same scenarios, after which a search aims a little inside the limits and asks more of a saving."""
_STAND_IN_SAVING = 8e-3
_SUITES = 3
"""A search on hinges hopes to end within this many, the bare frame's and the proof included."""
_SAVING_PER_SUITE, _SAVING_FOR_ALL = 2.5e-3, 1.2e-2
"""What a round must save, by its length; and one under a mean, or beyond the suites hoped for."""
_ERROR_LEFT = 0.15
"""The share of the last error in the worst ratio that the next round is likely to repeat."""
_MOST_MARGIN = 4e-3


@dataclass(frozen=True)
class Thrift:
    """The state of a search's spending.

    Attributes
    ----------
    spent, round
        In suites: the runs so far, and those of one more round.
    stale
        The rounds since the scenarios last changed.
    """

    on_hinges: bool
    by_mean: bool
    spent: float
    round: float
    stale: int

    @property
    def is_tight(self) -> bool:
        """Whether the proof would no longer fit, were the next round to fail."""
        return self.on_hinges and self.spent + self.round + 1 > _SUITES + 1e-9

    @property
    def least_saving(self) -> float:
        """The share of the cost that is worth another round."""
        saving = _STAND_IN_SAVING
        if self.on_hinges:
            is_cheap = not self.by_mean and self.spent + 1 <= _SUITES + 1e-9
            saving = _SAVING_PER_SUITE * self.round if is_cheap else _SAVING_FOR_ALL
        return saving * (1 + max(self.stale - _PATIENCE, 0))

    def margin(self, error: float, tolerance: float) -> float:
        """How far inside the limits to aim, after a round whose worst ratio was off by `error`."""
        margin = 1e-3 * max(self.stale - _PATIENCE, 0)
        if self.is_tight:
            margin += min(max(_ERROR_LEFT * error - tolerance / 4, 0.0), _MOST_MARGIN)
        return margin
