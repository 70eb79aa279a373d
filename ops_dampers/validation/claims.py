"""An expected value, where it comes from, and the row that says whether it was met."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["published", "reference", "engines"]
Status = Literal["ok", "differs as noted", "differs", "skipped"]
"""Only "differs" is a failure. A row "differs as noted" if it misses a published value by the gap on record."""

AGREES = 5e-3
"""The share of a published value within which ours agrees with it."""
AGREES_ON_LIMIT = 1e-3
"""The same for a drift beside its limit, where 0.5% is the gap between a design that holds and one that doesn't."""


@dataclass(frozen=True)
class Origin:
    """An origin says who gave an expected value: a paper, this project, or the other engine."""

    kind: Kind
    words: str


PUBLISHED = Origin("published", "published")
PUBLISHED_REBUILT = Origin("published", "published; our model has assumed inputs")
SCRIPT = Origin("reference", "our separate script")
CLOSED_FORM = Origin("reference", "closed form")
MEASURED = Origin("reference", "measured with this package")


@dataclass(frozen=True)
class Difference:
    """This records a published value that we don't reproduce: the value that we get instead, and why.

    The `reason` was established for `ours`, so it stands only while the computed value is within `tolerance` of that.
    """

    ours: float
    reason: str
    tolerance: float = 1e-3

    def explains(self, computed: float) -> bool:
        return abs(computed - self.ours) <= self.tolerance * abs(self.ours)


@dataclass(frozen=True)
class Claim:
    """A claim is a figure that the package should reproduce.

    `tolerance` is a share of `expected`, or absolute if that is 0. With `at_most`, anything lower passes.
    """

    quantity: str
    expected: float
    tolerance: float
    origin: Origin
    compute: Callable[[], Any]
    at_most: bool = False
    difference: Difference | None = None

    def met(self, computed: float) -> bool:
        excess = (computed - self.expected) / (abs(self.expected) or 1)
        return (excess if self.at_most else abs(excess)) <= self.tolerance


@dataclass(frozen=True, kw_only=True)
class Row:
    """A row is one claim, with the figure that was found.

    `noted` and `reason` are those of the claim's `Difference`, if it has one. `note` is about this run alone.
    """

    source: str
    quantity: str
    expected: float
    computed: float | None
    tolerance: float
    status: Status
    origin: str
    at_most: bool
    note: str = ""
    kind: Kind
    noted: float | None = None
    reason: str = ""
