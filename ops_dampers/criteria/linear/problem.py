"""A criterion as the `Problem` that methods see."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Protocol, cast

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.criteria.smoothing import aggregate
from ops_dampers.methods.design_space import DesignSpace
from ops_dampers.methods.problem import RATIO, Outcome
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.model.run_log import TrialPoint

_SLACK = 0.3


class Evaluation(Protocol):
    """One design under a criterion."""

    values: Array
    """Shape (responses, peaks), the largest peak first."""

    def jacobian(self, wanted: Mask) -> Array:
        """Of `values` by size; zero for those not `wanted`."""


class CriterionProblem:
    """A linear criterion's responses over their `limits`, as the constraints of a search.

    `evaluate` and `space` may have more variables than the sizes. `coordinates` is the size of the model.
    """

    def __init__(
        self,
        prepared: PreparedStudy,
        evaluate: Callable[[Array], Evaluation],
        limits: Array,
        space: DesignSpace,
        coordinates: int,
    ) -> None:
        self._prepared, self._evaluate, self.space, self._limits = prepared, evaluate, space, limits[:, None]
        self.typical_size, self.cheap = prepared.typical_size, coordinates <= 60
        self.spare_analyses = 0
        self.start: Array | None = None
        self._last: tuple[bytes, Evaluation] | None = None

    @cached_property
    def spans(self) -> Mask:
        spans = self._prepared.building.linear.spans(self._prepared.space.upper > 0)
        return spans if spans.shape[1] == len(self._limits) else spans.sum(axis=1, keepdims=True) > 0

    def _at(self, sizes: Array) -> Evaluation:
        if self._last is None or self._last[0] != sizes.tobytes():
            log = self._prepared.log
            self._last = sizes.tobytes(), self._evaluate(sizes)
            log.native_evaluations += 1
            total = float(sizes[: len(self._prepared.layout.locations)].sum())
            log.history.append(TrialPoint(total, float(self.ratios(sizes).max())))
            log.stage(f"Searching (native), {log.native_evaluations} analyses, total size {total:.6g}")
        return self._last[1]

    def ratios(self, sizes: Array) -> Array:
        return (self._at(sizes).values / self._limits)[:, 0]

    def constraints(self, sizes: Array, kind: str = RATIO) -> Array:
        return (self._at(sizes).values / self._limits).ravel()

    def jacobian(self, sizes: Array, kind: str = RATIO) -> Array:
        ratios = self._at(sizes).values / self._limits
        found = self._at(sizes).jacobian(ratios >= _SLACK * min(ratios.max(), 1))
        return (found / self._limits[..., None]).reshape(-1, len(sizes))

    def hessian(self, sizes: Array, weights: Array) -> Array:
        return cast(Any, self._at(sizes)).hessian(weights.reshape(len(self._limits), -1) / self._limits)

    def owners(self, kind: str = RATIO) -> Indices:
        assert self._last is not None
        return np.repeat(np.arange(len(self._limits)), self._last[1].values.shape[1])

    def survey(self, designs: Array) -> tuple[Array, Array]:
        return np.array([self.ratios(sizes).max() for sizes in designs]), 0 * designs

    def smooth(self, sizes: Array, power: float) -> tuple[Array, Array]:
        value, shares = aggregate(self.constraints(sizes), power)
        return np.array([value]), (shares @ self.jacobian(sizes))[None]

    def widen(self, outcome: Outcome) -> bool:
        return False

    def fork(self) -> "CriterionProblem":
        return self
