"""A design under a criterion of the linear frame: its check in OpenSees, and its description."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ops_dampers.analysis.description import common_fields, dampers_of, height_of
from ops_dampers.arrays import Array
from ops_dampers.criteria.base import Assessment, SearchOptions, Solution
from ops_dampers.criteria.evidence import damped_modes, uniform
from ops_dampers.methods.incremental import TIED
from ops_dampers.methods.problem import Outcome
from ops_dampers.results.analysis import Analysis, CriterionResult, ResponseResult
from ops_dampers.results.design import PathPoint, Verification

if TYPE_CHECKING:
    from ops_dampers.criteria.linear.criterion import LinearCriterion

_TOLERANCE = 1e-3


@dataclass(frozen=True, kw_only=True)
class LinearCheck:
    """OpenSees' `values` of the responses, NaN where it has none, and its largest relative `difference`."""

    runs: tuple[str, ...]
    values: Array
    difference: float
    details: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class LinearSolution(Solution):
    """A design under a linear criterion. `chosen` are the keys of the dampers that were designed too."""

    criterion: "LinearCriterion"
    outcome: Outcome
    chosen: dict[str, Any] = field(default_factory=dict)
    check: LinearCheck | None = None

    @property
    def _limited(self) -> bool:
        return self.criterion.prepared.study.limits is not None

    @cached_property
    def _values(self) -> Array:
        return self.criterion.evaluate(self.outcome.sizes).values[:, 0]

    def verified(self, options: SearchOptions) -> Self:
        return replace(self, check=self.criterion.check_in_opensees(self.outcome.sizes, options.verify == "all"))

    def analysis(self) -> Analysis:
        criterion, prepared, sizes, check = self.criterion, self.criterion.prepared, self.outcome.sizes, self.check
        assert prepared.study.criterion is not None
        prepared.check_law()
        criterion.check_damped(sizes)
        values, bare, limits = self._values, criterion.bare, criterion.limits
        proven = check.values if check else np.full(len(values), np.nan)
        responses = tuple(
            ResponseResult(
                quantity="drift",
                name=name,
                level="",
                limit=float(limits[i]) if self._limited else None,
                bare=None if bare is None else float(bare[i]),
                peak=float(values[i]),
                record="",
                verified=None if np.isnan(proven[i]) else float(proven[i]),
                height=height_of(prepared, i) if criterion.unit == prepared.units.length else None,
            )
            for i, name in enumerate(criterion.names)
        )
        return Analysis(
            **common_fields(prepared, sizes),
            engine="native",
            max_ratio=float((values / limits).max()) if self._limited else None,
            dampers=dampers_of(prepared, sizes, criterion.demands(sizes), [""] * len(sizes)),
            drifts=responses if criterion.names == prepared.layout.drift_names else (),
            criterion=CriterionResult(
                kind=prepared.study.criterion.kind,
                unit=criterion.unit,
                value=float(values.max()),
                bare=None if bare is None else float(bare.max()),
                verified=None if np.isnan(proven).all() else float(np.nanmax(proven)),
                details={**criterion.details(sizes), **(check.details if check else {})},
            ),
        )

    def assessment(self) -> Assessment:
        criterion, analysis, verification = self.criterion, self.analysis(), self._verification()
        objections, refuted = self._objections(verification)
        ratios = dict(zip(criterion.names, (self._values / criterion.limits).tolist(), strict=True))
        return Assessment(
            analysis=analysis,
            costs=self._costs(),
            ratios=ratios if self._limited else {},
            tolerance=_TOLERANCE,
            verification=verification,
            recheck=criterion.recheck(self.outcome.sizes, self.check),
            objections=objections,
            refuted=refuted,
            particulars={"chosen": self.chosen, "path": tuple(map(self._path_point, self.outcome.path))},
        )

    def evidence(self) -> dict[str, Any]:
        criterion, prepared, sizes = self.criterion, self.criterion.prepared, self.outcome.sizes

        def worst(trial: Array) -> float:
            if not criterion.damped(trial):
                return np.inf
            return float((criterion.evaluate(trial).values[:, 0] / criterion.limits).max())

        spend = prepared.space.budgeted or not self._limited
        return criterion.curves(sizes) | damped_modes(prepared, sizes) | uniform(prepared, sizes, worst, spend)

    def _costs(self) -> dict[str, float]:
        prepared = self.criterion.prepared
        costs, price = prepared.costs(self.outcome), prepared.study.costs.per_brace
        if price:
            braces = self.criterion.law.braces[self.outcome.sizes > 0]
            costs["braces"] = float(price * (braces**prepared.space.power).sum())
        return costs

    def _verification(self) -> Verification | None:
        if self.check is None:
            return None
        return Verification(
            engine="opensees",
            records=self.check.runs,
            max_ratio=float(np.nanmax(self.check.values / self.criterion.limits)) if self._limited else None,
            difference=self.check.difference,
        )

    def _objections(self, verification: Verification | None) -> tuple[tuple[str, ...], bool]:
        """What OpenSees' runs say against the design, and whether they refute it."""
        if verification is None:
            return (), False
        difference, ratio = verification.difference, verification.max_ratio
        if difference > self.criterion.tolerance:
            return (f"OpenSees differs from the linear model by {difference:.1%}, so it is not verified.",), True
        if ratio is not None and ratio > 1 + _TOLERANCE:
            said = f"The estimate meets the limits, but the runs that check it reach {ratio:.3f} of them."
            return (said,), ratio > 1 + self.criterion.allowance
        return (), False

    def _path_point(self, sizes: Array) -> PathPoint:
        criterion = self.criterion
        values = criterion.evaluate(sizes).values[:, 0]
        ratios = values / criterion.limits
        governing = np.flatnonzero(ratios >= ratios.max() * (1 - TIED)).tolist()
        return PathPoint(
            cost=float(criterion.prepared.space.per_size * sizes.sum()),
            value=float(values[ratios.argmax()]),
            governing=tuple(criterion.names[i] for i in governing),
            sizes=tuple(sizes.tolist()),
        )
