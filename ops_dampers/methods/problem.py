"""What a method sees of a study, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from ops_dampers.arrays import Array, Mask

TIGHT = 1.0001
"""The largest ratio that a search accepts: a tenth of the allowance that verification gives."""


class Problem(Protocol):
    """Minimise the sum of the sizes, within bounds, so that every response over its limit is at most 1.

    Responses are those under the active records. They needn't fall as a size grows.
    """

    lower: Array
    upper: Array
    typical_size: float
    cheap: bool
    """Whether thousands of analyses are affordable."""

    @property
    def spans(self) -> Mask:
        """Shape (locations, responses): the responses that each damper acts on most directly."""

    def ratios(self, sizes: Array) -> Array:
        """Each response's peak over its limit."""

    def constraints(self, sizes: Array) -> Array:
        """The same, split by record and by peak, so that a change of governing peak is no kink."""

    def jacobian(self, sizes: Array) -> Array:
        """Of `constraints`: shape (constraints, locations)."""

    def widen(self, sizes: Array) -> bool:
        """Analyse every record, and activate those that the design fails. False if there are none."""


@dataclass(frozen=True)
class Outcome:
    """A search that `converged` has found a least-cost design, or one that exceeds the limits least."""

    sizes: Array
    converged: bool
    notes: tuple[str, ...] = ()


def meets(problem: Problem, sizes: Array) -> bool:
    return bool(problem.ratios(sizes).max() <= TIGHT)


def on_all_records(problem: Problem, search: Callable[[Array | None], Outcome]) -> Outcome:
    """Repeat `search`, giving it its last answer, until no inactive record matters."""
    outcome = None
    while outcome is None or problem.widen(outcome.sizes):
        if meets(problem, problem.lower):
            outcome = Outcome(problem.lower, True)
        else:
            outcome = search(None if outcome is None or outcome.sizes is problem.lower else outcome.sizes)
    return outcome
