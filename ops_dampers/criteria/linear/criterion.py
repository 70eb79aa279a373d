"""What the criteria of the linear frame share."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ops_dampers.analysis.limits import resolve
from ops_dampers.arrays import Array
from ops_dampers.criteria.base import DesignCriterion, SearchOptions, Solution
from ops_dampers.criteria.linear.problem import CriterionProblem, Evaluation
from ops_dampers.criteria.linear.solution import LinearCheck, LinearSolution
from ops_dampers.criteria.recheck import Recheck
from ops_dampers.criteria.solving import solve
from ops_dampers.devices.laws.linear import LinearLaw, as_linear
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.dynamic import Dynamic
from ops_dampers.errors import InputError, blame
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.analysis import Analysis

_TUNINGS = 20
TUNED = 1e-5
UNDAMPED = 1e-6
"""A mode with less of critical damping than this has none."""


class Scales(NamedTuple):
    """The bare frame's responses, if they are bounded, and the limits. Without any in the study they only scale."""

    bare: Array | None
    limits: Array


@dataclass(frozen=True, eq=False)
class LinearCriterion(DesignCriterion):
    """A measure of the linear frame's response, computed from its matrices.

    Attributes
    ----------
    tolerance, allowance
        How far OpenSees may differ; and how far over a limit OpenSees' figure may be.
    earlier_scales
        Those of the criterion that this one was made from, so that tuning the law doesn't move the limits.
    """

    prepared: PreparedStudy
    earlier_scales: Scales | None = None

    tolerance: ClassVar[float] = 1e-2
    allowance: ClassVar[float] = 1e-2
    needs_damping: ClassVar[bool] = True

    @classmethod
    def of(cls, bare: PreparedStudy) -> Self:
        """Raises `InputError` unless the frame is elastic and its response bounded."""
        assert bare.study.criterion is not None
        if bare.building.is_inelastic:
            raise InputError(
                f"'{bare.study.criterion.kind}' is a linear method, but the model can yield "
                f"({bare.building.nonlinearity}); make it elastic, or design it for records",
                "criterion.kind",
            )
        criterion = cls(bare.with_dampers(bare.conditions))
        criterion.check_damped(bare.no_dampers if cls.needs_damping else criterion._typical_sizes)
        return criterion

    def on(self, prepared: PreparedStudy) -> Self:
        """The same criterion, for the study with another law."""
        return replace(self, prepared=prepared, earlier_scales=self._scales)

    def posed(self, options: SearchOptions) -> Self:
        if options.engine == "opensees":
            raise InputError(
                "is 'opensees', but a criterion is computed from the model's matrices; use 'auto'", "engine"
            )
        return self

    @property
    def law(self) -> LinearLaw:
        return as_linear(self.prepared.law)

    @property
    def _typical_sizes(self) -> Array:
        return np.minimum(self.prepared.typical_size, self.prepared.space.upper)

    @cached_property
    def model(self) -> LinearModel:
        return self.prepared.building.linear.excited(self.prepared.freedoms)

    @cached_property
    def mode(self) -> int:
        return self.model.dominant_mode(self.prepared.main_freedom)

    def dynamic(self, sizes: Array, law: LinearLaw | None = None) -> Dynamic:
        law = law or self.law
        return Dynamic(self.model.braced(law.braces), law, sizes)

    def damped(self, sizes: Array) -> bool:
        roots = self.dynamic(sizes).modal.roots
        natural = np.abs(roots) < 1e4 * self.model.frequencies[-1]
        return bool((-roots.real > UNDAMPED * np.abs(roots))[natural].all())

    def check_damped(self, sizes: Array) -> None:
        if not self.damped(sizes):
            which = "the frame with its dampers" if sizes.any() else "the bare frame"
            raise InputError(
                f"{which} has a mode that is undamped or unstable, so its response is unbounded; give every mode "
                "some damping",
                "damping",
            )

    @property
    def names(self) -> list[str]:
        """Of the responses."""
        return self.prepared.layout.drift_names

    @cached_property
    def _scales(self) -> Scales:
        if self.earlier_scales:
            return self.earlier_scales
        none, given = self.prepared.no_dampers, self.prepared.study.limits
        bare = self.evaluate(none).values[:, 0] if self.damped(none) else None
        worst = float((self.evaluate(self._typical_sizes).values if bare is None else bare).max())
        if given is None:
            return Scales(bare, np.full(len(self.names), worst))
        with blame("limits"):
            limits = resolve(given, {"drift": self.names}, self.prepared.building.heights, lambda _: worst)
        return Scales(bare, limits["drift"])

    @property
    def bare(self) -> Array | None:
        return self._scales.bare

    @property
    def limits(self) -> Array:
        return self._scales.limits

    @property
    @abstractmethod
    def unit(self) -> str:
        """That of the responses."""

    @abstractmethod
    def evaluate(self, sizes: Array) -> Evaluation:
        """The responses of one design."""

    @abstractmethod
    def check_in_opensees(self, sizes: Array, everything: bool) -> LinearCheck:
        """Run analyses whose results the linear model predicts."""

    @abstractmethod
    def recheck(self, sizes: Array, check: LinearCheck | None) -> Recheck:
        """How a script can run those analyses. `check` is what they gave, if they were run."""

    def _held_against(self, values: Array) -> Array:
        """The limits; or if the study sets none, the largest of a design's `values`."""
        return self.limits if self.prepared.study.limits else np.full(len(values), np.nanmax(values))

    def problem(self) -> CriterionProblem:
        return CriterionProblem(self.prepared, self.evaluate, self.limits, self.prepared.space, len(self.model.masses))

    def search(self, options: SearchOptions) -> Solution:
        """A law that depends on frequency is taken at that of the last design, until the two agree."""
        criterion, start = self, options.start
        for _ in range(_TUNINGS):
            outcome = solve(criterion.prepared, criterion.problem(), start, self.prepared.study.method.start)
            start = outcome.sizes if outcome.sizes.any() else None
            tuned = criterion.prepared.tuned(outcome.sizes, TUNED)
            if tuned is None:
                break
            criterion = criterion.on(tuned)
        solution = criterion.refined(outcome)
        solution.criterion.check_damped(solution.outcome.sizes)
        return solution

    def analyse(self, sizes: Array) -> Analysis:
        """Of a design that the user gives, with the law taken at its frequency."""
        tuned = replace(self, prepared=self.prepared.tuned(sizes) or self.prepared)
        return LinearSolution(tuned, Outcome(sizes, converged=True)).analysis()

    def refined(self, outcome: Outcome) -> LinearSolution:
        """The solution, once any keys of the dampers that are free have been designed too."""
        return LinearSolution(self, outcome)

    def details(self, sizes: Array) -> dict[str, float]:
        """Figures of the damped frame for the result."""
        root = self.dynamic(sizes).root(self.mode)
        return {"frequency": abs(root[0]) / (2 * np.pi), "damping_ratio": -root[0].real / abs(root[0])} if root else {}

    def demands(self, sizes: Array) -> Array | None:
        """Shape (3, locations): each device's peak force, stroke and velocity, if the criterion has a scale."""
        return None

    def curves(self, sizes: Array) -> dict[str, Any]:
        """What the criterion's own plot shows."""
        return {}
