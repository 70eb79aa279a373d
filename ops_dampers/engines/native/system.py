"""A linear model with its dampers in place, and its time-stepping matrices."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ops_dampers.arrays import Array
from ops_dampers.engines.linear_model import LinearModel


class Stepper(NamedTuple):
    """`step` is as in `kernels`; a row of forces times `flexibility` is a row of its `load`."""

    step: Array
    flexibility: Array


class System:
    """Each flexible brace adds one massless coordinate: the stroke of the dashpot behind it.

    The dashpots then add only ``dashpots.T @ diag(sizes) @ dashpots`` to the damping matrix.
    """

    def __init__(self, model: LinearModel, braces: Array) -> None:
        flexible = np.flatnonzero(np.isfinite(braces))
        extra = len(flexible)

        def widen(rows: Array) -> Array:
            return np.pad(rows, ((0, 0), (0, extra)))

        self.dashpots = widen(model.strokes)
        own = np.eye(len(model.mass) + extra)[len(model.mass) :]
        stretch = self.dashpots[flexible] - own
        self.dashpots[flexible] = own
        self.mass = np.pad(model.mass, (0, extra))
        self.damping = np.pad(model.damping, (0, extra))
        self.stiffness = np.pad(model.stiffness, (0, extra)) + stretch.T @ (braces[flexible, None] * stretch)
        self.ground = widen(model.ground.T)
        self.drifts = widen(model.drifts)
        self.initial_drifts = model.initial_drifts

    def stepper(self, sizes: Array, dt: float) -> Stepper:
        """From the mean of the equations at both ends of a step:

        (4M/dt² + 2C/dt + K) Δu = p[i] + p[i+1] − 2 K u + 4 M v / dt
        """
        damping = self.damping + self.dashpots.T @ (sizes[:, None] * self.dashpots)
        effective = 4 / dt**2 * self.mass + 2 / dt * damping + self.stiffness
        factor = cho_factor(effective, check_finite=False)
        n = len(effective)
        solved = cho_solve(factor, np.hstack([-2 * self.stiffness, 4 / dt * self.mass, np.eye(n)]), check_finite=False)
        rows = np.ascontiguousarray(solved.T)
        return Stepper(rows[: 2 * n], rows[2 * n :])
