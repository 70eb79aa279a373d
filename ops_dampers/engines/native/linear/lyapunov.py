"""Quadratic measures of a damped design by the Lyapunov equation, with derivatives by its adjoint."""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag, lapack, schur

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.state_space import state_space
from ops_dampers.motions.kanai_tajimi import Filter

_TRACE = 1e-6, 1e-9
"""The least loss factor of a coordinate without mass, which needs an equation of motion, and of one with."""


class Lyapunov:
    """It solves the Lyapunov equations of the frame with its dampers, under filtered white noise.

    ẋ = `matrix` x + `inlet` w, where x is as in `state_space`, followed by the states of the ground's filter.

    `model` must already have the law's braces.
    """

    def __init__(
        self, model: LinearModel, law: LinearLaw, sizes: Array, ground: Filter | None = None, freedom: int = 0
    ) -> None:
        n, self.modes = len(model.masses), len(model.frequencies)
        least = np.where(np.arange(n) < self.modes, _TRACE[1], _TRACE[0]) / model.frequencies[0]
        model = replace(model, damping=model.damping + np.diag((least - np.diag(model.damping)).clip(0)))
        left, right, elastic = state_space(model, law, sizes)
        self._n, self._own, self._law, self._strokes = n, len(left), law, model.strokes
        inverse = np.linalg.inv(left)
        extra = len(ground.inlet) if ground else 0
        self.matrix: Array = block_diag(inverse @ right, ground.matrix) if ground else inverse @ right
        self._loads = np.pad(inverse[:, :n], ((0, extra), (0, 0)))
        self.inlet: Array = np.append(np.zeros(len(left)), ground.inlet if ground else ())
        if ground:
            self.matrix[:, len(left) :] -= np.outer(self._loads @ model.ground[freedom], ground.outlet)
        self._elastic = np.pad(elastic, ((0, 0), (0, extra)))
        self._triangle, self._turn = schur(self.matrix)

    def rows(self, rows: Array, rate: bool = False) -> Array:
        """Rows on the coordinates, as rows on x; or as those of their rates."""
        return rows @ self.matrix[: self._n] if rate else np.pad(rows, ((0, 0), (0, len(self.matrix) - self._n)))

    def structure(self, coordinates: Array | float = 1.0) -> Array:
        """A diagonal that is 1 on the frame's momenta, `coordinates` on its modes, and 0 on every other state."""
        diagonal = np.zeros(len(self.matrix))
        diagonal[: self.modes], diagonal[self._n : self._n + self.modes] = coordinates, 1.0
        return diagonal

    def arm_stretches(self, arm: int) -> Array:
        """Shape (locations, states): the stretch of that arm's spring in each device."""
        count = len(self._strokes)
        rows = np.eye(count, len(self.matrix), self._n + self.modes + arm * count)
        return rows * np.linalg.norm(self._strokes, axis=1)[:, None]

    @property
    def unit_forces(self) -> Array:
        return self._elastic + self._law.damping * self.rows(self._strokes, rate=True)

    def solve(self, source: Array, adjoint: bool = False) -> Array:
        """X in A X + X Aᵀ + source = 0, or with A transposed. One Schur form serves every solve."""
        turn, flags = self._turn, {"trana": "T" if adjoint else "N", "tranb": "N" if adjoint else "T"}
        solved, scale, _ = lapack.dtrsyl(self._triangle, self._triangle, -turn.T @ source @ turn, **flags)
        return turn @ solved @ turn.T / scale

    def influence(self, covariance: Array, adjoint: Array, along: Array, forces: Array) -> Array:
        """The derivative of tr(weights × covariance) by a force `forces[j]` · x along each row `along[j]`.

        `adjoint` is the adjoint solution for those weights.
        """
        return -2 * np.einsum("jx,jx->j", along @ self._loads.T @ adjoint, forces @ covariance)
