"""What the design pipeline asks of a criterion, and of a design that was found under one."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from ops_dampers.arrays import Array
from ops_dampers.criteria.recheck import Recheck
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.analysis import Analysis
from ops_dampers.results.design import Verification

EngineChoice = Literal["auto", "native", "opensees"]
VerifyChoice = Literal["governing", "all", "none"]


@dataclass(frozen=True, eq=False)
class SearchOptions:
    """Where to search, how much OpenSees re-runs, and a design that is thought to be near the answer."""

    engine: EngineChoice = "auto"
    verify: VerifyChoice = "governing"
    start: Array | None = None


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """What a criterion says of a design. The pipeline decides the status from it.

    Attributes
    ----------
    ratios, tolerance
        Each limited response over its limit; and how far above one a ratio may be.
    confirmed_by_opensees
        Whether OpenSees finds what the search believed: the limits just met, or not met.
    objections, refuted
        What OpenSees' runs say against a design whose ratios pass; and whether that is enough to withhold ``feasible``.
    recheck
        How a script can check it again.
    particulars
        The fields of a `Design` that only this criterion has.
    """

    analysis: Analysis
    costs: dict[str, float]
    ratios: dict[str, float]
    tolerance: float
    verification: Verification | None
    recheck: Recheck
    confirmed_by_opensees: bool = True
    objections: tuple[str, ...] = ()
    refuted: bool = False
    particulars: Mapping[str, Any] = field(default_factory=dict)


class DesignCriterion(ABC):
    """What a design is judged by."""

    prepared: PreparedStudy

    @abstractmethod
    def posed(self, options: SearchOptions) -> Self:
        """Ready for a search with these options. Raises `InputError` if they don't suit it."""

    @abstractmethod
    def search(self, options: SearchOptions) -> "Solution":
        """Run the study's method on this criterion's `Problem`."""


class Solution(ABC):
    """A design that a search has found, with what is known of it so far."""

    criterion: DesignCriterion
    outcome: Outcome

    @abstractmethod
    def verified(self, options: SearchOptions) -> Self:
        """With its check in OpenSees."""

    def retuned_criterion(self) -> DesignCriterion | None:
        """The criterion to search again under, if this design sways at another frequency than its law was taken at."""
        return None

    @abstractmethod
    def assessment(self) -> Assessment:
        """Its responses and costs, and how they stand to the limits."""

    @abstractmethod
    def evidence(self) -> dict[str, Any]:
        """What only the report and its plots show, as lists and arrays."""
