"""A structure as small matrices."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array

MASSLESS = 1e-12
"""Below this share of the first mode's 1/ω², a coordinate has no mode of its own."""


def flexibility_modes(mass: Array, stiffness: Array) -> tuple[Array, Array]:
    """1/ω², largest first, and shapes of unit stiffness as columns. This form admits a singular mass.

    It uses NumPy alone, because importing SciPy would double a worker's start-up time.
    """
    unit = np.linalg.inv(np.linalg.cholesky(stiffness)).T
    inverse_squares, vectors = np.linalg.eigh(unit.T @ mass @ unit)
    return inverse_squares[::-1], unit @ vectors[:, ::-1]


class Modes(NamedTuple):
    """Undamped modes, longest period first, as columns of `shapes` with unit modal mass."""

    frequencies: Array
    shapes: Array

    @classmethod
    def solve(cls, mass: Array, stiffness: Array) -> "Modes":
        inverse_squares, vectors = flexibility_modes(mass, stiffness)
        kept = inverse_squares > MASSLESS * inverse_squares[0]
        frequencies = inverse_squares[kept] ** -0.5
        return cls(frequencies, vectors[:, kept] * frequencies)


@dataclass(frozen=True, eq=False)
class LinearModel:
    """M ü + C u̇ + K u + strokesᵀ forces = −ground · a(t), for n coordinates. M may be singular.

    Attributes
    ----------
    ground
        Shape (n, 6): M times each rigid-body motion, rotations being about the origin.
    strokes, drifts
        Shapes (locations, n) and (drifts, n).
    initial_drifts
        Those that gravity leaves, which the earthquake's add to.
    """

    mass: Array
    damping: Array
    stiffness: Array
    ground: Array
    strokes: Array
    drifts: Array
    initial_drifts: Array

    @cached_property
    def modes(self) -> Modes:
        return Modes.solve(self.mass, self.stiffness)

    @property
    def periods(self) -> Array:
        return 2 * np.pi / self.modes.frequencies

    @property
    def damping_ratios(self) -> Array:
        frequencies, shapes = self.modes
        return np.einsum("im,im->m", shapes, self.damping @ shapes) / (2 * frequencies)

    def effective_masses(self, freedom: int) -> Array:
        """Of each mode, for shaking along `freedom`."""
        return (self.ground[:, freedom] @ self.modes.shapes) ** 2

    def dominant_mode(self, freedom: int) -> int:
        """The mode that shaking along `freedom` displaces most, from 0."""
        return int(np.argmax(self.effective_masses(freedom) / self.modes.frequencies))

    def likeness(self) -> Array:
        """Shape (locations, drifts): 1 where a stroke is a multiple of a drift, 0 where they are unrelated.

        It is their correlation when every coordinate holds equal strain energy.
        """
        rows = np.vstack([self.strokes, self.drifts])
        flexibility = rows @ np.linalg.solve(self.stiffness, rows.T)
        norms = np.sqrt(np.maximum(np.diag(flexibility), np.finfo(float).tiny))
        return np.abs(flexibility / norms / norms[:, None])[: len(self.strokes), len(self.strokes) :]

    def typical_size(self, freedom: int) -> float:
        """The dashpot that, at every location, adds about a tenth of critical damping to the dominant mode."""
        frequency = self.modes.frequencies[self.dominant_mode(freedom)]
        flexibility = np.einsum("jn,nj->j", self.strokes, np.linalg.solve(self.stiffness, self.strokes.T))
        return float(0.2 / (frequency * np.median(flexibility)))
