"""A criterion as the `Problem` that methods see."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, cast

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.criteria.linear.criterion import Evaluation, Recordless
from ops_dampers.criteria.smoothing import aggregate
from ops_dampers.methods.design_space import DesignSpace
from ops_dampers.methods.problem import RATIO, Outcome

_SLACK = 0.3


class CriterionProblem:
    """`evaluate` and `space` may have more variables than the sizes."""

    def __init__(self, setting: Recordless, evaluate: Callable[[Array], Evaluation], space: DesignSpace) -> None:
        self._setting, self._evaluate, self.space, self._limits = setting, evaluate, space, setting.limits[:, None]
        self.typical_size, self.cheap = setting.typical_size, len(setting.model.masses) <= 60
        self.start: Array | None = None
        self._last: tuple[bytes, Evaluation] | None = None

    @cached_property
    def spans(self) -> Mask:
        spans = self._setting.building.linear.spans(self._setting.space.upper > 0)
        return spans if spans.shape[1] == len(self._limits) else spans.sum(axis=1, keepdims=True) > 0

    def _at(self, sizes: Array) -> Evaluation:
        if self._last is None or self._last[0] != sizes.tobytes():
            setting = self._setting
            self._last = sizes.tobytes(), self._evaluate(sizes)
            setting.native_runs += 1
            total = float(sizes[: len(setting.none)].sum())
            setting.history.append((total, float(self.ratios(sizes).max())))
            setting.stage(f"Searching (native), {setting.native_runs} analyses, total size {total:.6g}")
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

    def smooth(self, sizes: Array, power: float) -> tuple[Array, Array]:
        value, shares = aggregate(self.constraints(sizes), power)
        return np.array([value]), (shares @ self.jacobian(sizes))[None]

    def widen(self, outcome: Outcome) -> bool:
        return False

    def fork(self) -> "CriterionProblem":
        return self
