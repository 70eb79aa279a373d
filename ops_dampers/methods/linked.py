"""A problem in which several locations share one size."""

from dataclasses import replace
from typing import cast

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.methods.design_space import NONE, DesignSpace
from ops_dampers.methods.problem import RATIO, Outcome, Problem, ProblemWithHessian


class TiedProblem:
    """This is a problem in which several locations share one variable.

    Variable `owners[j]` sets the inner problem's variable j. Where that is `NONE`, there is no damper.
    """

    def __init__(self, inner: Problem, owners: Indices, space: DesignSpace) -> None:
        self._inner, self._owners, self.space = inner, owners, space
        self._members = (owners[:, None] == np.arange(len(space.lower))).astype(float)
        self.typical_size, self.cheap = inner.typical_size, inner.cheap
        self.start: Array | None = None
        if inner.start is not None:
            self.start = np.clip(inner.start @ self._members / self._members.sum(axis=0), space.lower, space.upper)

    @property
    def spare_analyses(self) -> int:
        return self._inner.spare_analyses

    @property
    def spans(self) -> Mask:
        return self._members.T @ self._inner.spans > 0

    def _rows(self, kind: str) -> Mask | slice:
        return slice(None) if kind == RATIO else self._owners[self._inner.owners(kind)] != NONE

    def ratios(self, sizes: Array) -> Array:
        return self._inner.ratios(self._members @ sizes)

    def constraints(self, sizes: Array, kind: str = RATIO) -> Array:
        return self._inner.constraints(self._members @ sizes, kind)[self._rows(kind)]

    def jacobian(self, sizes: Array, kind: str = RATIO) -> Array:
        return self._inner.jacobian(self._members @ sizes, kind)[self._rows(kind)] @ self._members

    def hessian(self, sizes: Array, weights: Array) -> Array:
        return (
            self._members.T
            @ cast(ProblemWithHessian, self._inner).hessian(self._members @ sizes, weights)
            @ self._members
        )

    def owners(self, kind: str = RATIO) -> Indices:
        inner = self._inner.owners(kind)
        return inner if kind == RATIO else self._owners[inner][self._rows(kind)]

    def survey(self, designs: Array) -> tuple[Array, Array]:
        ratios, forces = self._inner.survey(designs @ self._members.T)
        return ratios, np.column_stack([forces[:, own > 0].max(axis=1) for own in self._members.T])

    def smooth(self, sizes: Array, power: float) -> tuple[Array, Array]:
        values, gradients = self._inner.smooth(self._members @ sizes, power)
        return values, gradients @ self._members

    def widen(self, outcome: Outcome) -> bool:
        return self._inner.widen(self.expand(outcome))

    def fork(self) -> Problem:
        return TiedProblem(self._inner.fork(), self._owners, self.space)

    def expand(self, outcome: Outcome) -> Outcome:
        """In the inner problem's variables."""
        return replace(
            outcome,
            sizes=self._members @ outcome.sizes,
            layout=np.append(outcome.groups, NONE)[self._owners],
            path=tuple(self._members @ sizes for sizes in outcome.path),
            plain=outcome.plain and self.expand(outcome.plain),
        )
