"""What must hold at every instant of any analysis: nodes stay tied, and forces balance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.constraints import Constraints
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.errors import CheckFailure

WIDEST_GAP = 1e-3
"""How far a support or a tie may give, as a share of the largest drift."""


@dataclass(frozen=True, eq=False)
class Gaps:
    """The constraints' equations as a sparse matrix, which gives how far each one is from holding.

    A gap in rotation counts as the drift that it would cause in a storey.

    Attributes
    ----------
    names
        For each equation, what it means for it to fail.
    """

    rows: Indices
    columns: Indices
    weights: Array
    names: tuple[str, ...]

    @classmethod
    def of(cls, constraints: Constraints, freedoms: Freedoms, drifts: Sequence[Link] = ()) -> "Gaps":
        geometry = freedoms.geometry
        storey = min((float(np.linalg.norm(geometry.span(link))) for link in drifts), default=0.0) or freedoms.extent
        rows: list[int] = []
        columns: list[int] = []
        weights: list[float] = []
        names: list[str] = []
        for equation in constraints.equations:
            (node, freedom), *others = equation
            if any(k > geometry.freedoms.get(tag, 0) for tag, k in equation):
                continue
            arm = 1.0 if freedom <= geometry.dimensions else storey
            rows += [len(names)] * len(equation)
            columns += map(freedoms.index, equation)
            weights += [arm * weight for weight in equation.values()]
            names.append(f"nodes {node} and {others[0][0]} came apart" if others else f"fixed node {node} moved")
        return cls(np.array(rows, dtype=np.intp), np.array(columns, dtype=np.intp), np.array(weights), tuple(names))

    def under(self, displacements: Array) -> Array:
        return np.abs(np.bincount(self.rows, self.weights * displacements[self.columns], len(self.names)))

    def widest(self, displacements: Array) -> float:
        return float(self.under(displacements).max(initial=0.0))

    def check(self, gaps: Array, drift: float) -> None:
        """Raises `CheckFailure` if one of `gaps` is wide beside the largest `drift`."""
        if not gaps.max(initial=0.0) <= WIDEST_GAP * drift:
            share = gaps.max() / drift if drift else np.inf
            raise CheckFailure(f"{self.names[gaps.argmax()]}, by {share:.2%} of the largest drift")


@dataclass(frozen=True, eq=False)
class Balance:
    """The first few modes, as virtual displacements on which all forces together must do no work.

    Each array has a row for each mode, over all the model's freedoms.

    Attributes
    ----------
    inertia, viscous
        M and C times the shapes, where C is the damping of the nodes and elements.
    modal
        The same for the modal damping that was asked for. OpenSees' reactions leave it out.
    ground
        Six columns: the work of the load of each unit ground acceleration.
    """

    shapes: Array
    inertia: Array
    viscous: Array
    modal: Array
    ground: Array
