"""The matrices of one time step of a linear model with local nonlinear elements, by average acceleration.

With x = S u the elements' channels and f their forces, the mean of the equations at both ends of a step is

    D Δu = load − 2 u + 4 M v / dt − 2 Sᵀ f − Sᵀ Δf,    D = 4 M / dt² + 2 C / dt + I

D is diagonal unless damping couples the modes. So Δx = free − G Δf with G = S D⁻¹ Sᵀ, which no size changes.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ops_dampers.arrays import Array, Mask
from ops_dampers.engines.linear_model import LinearModel

_UNCOUPLED = 1e-9
"""Damping between two modes that is under this share of their own is round-off."""


class StepSystem(NamedTuple):
    """For n coordinates and the q channels that have a force.

    Attributes
    ----------
    inertias
        4 M / dt.
    diagonal, inverse
        D⁻¹, as whichever of the two isn't empty.
    gauges, pushes
        S, and D⁻¹ Sᵀ.
    usual, flexibility
        A typical tangent of each channel, and G as it would be with springs that stiff: (G⁻¹ + usual)⁻¹.
    reaches
        Its diagonal, by which a force's square becomes an energy.
    """

    inertias: Array
    diagonal: Array
    inverse: Array
    gauges: Array
    pushes: Array
    usual: Array
    flexibility: Array
    reaches: Array


class StepMatrices:
    """These are the parts of a `StepSystem` that serve every design."""

    def __init__(self, model: LinearModel, gauges: Array, dt: float) -> None:
        effective = np.diag(4 / dt**2 * model.masses + 1) + 2 / dt * model.damping
        own = np.diag(effective)
        self._inertias, self._gauges = 4 / dt * model.masses, gauges
        if (np.abs(effective - np.diag(own)) <= _UNCOUPLED * np.sqrt(np.outer(own, own))).all():
            self._diagonal, self._inverse = 1 / own, np.zeros((0, 0))
            self._pushes = gauges.T / own[:, None]
        else:
            self._diagonal, self._inverse = np.zeros(0), np.linalg.inv(effective).astype(float)
            self._pushes = self._inverse @ gauges.T
        self._flexibility = gauges @ self._pushes

    def system(self, forced: Mask, usual: Array) -> StepSystem:
        """Of the channels that are `forced`, whose tangents are about `usual`."""
        flexibility = self._flexibility[np.ix_(forced, forced)]
        if usual.any():
            flexibility = lapack.dgesv(np.eye(len(usual)) + flexibility * usual, flexibility)[2]
        return StepSystem(
            inertias=self._inertias,
            diagonal=self._diagonal,
            inverse=self._inverse,
            gauges=self._gauges[forced],
            pushes=np.ascontiguousarray(self._pushes[:, forced]),
            usual=usual,
            flexibility=np.ascontiguousarray(flexibility + flexibility.T) / 2,
            reaches=np.diag(flexibility).copy(),
        )
