"""The matrices of one time step of a hinged frame, by average acceleration. They don't depend on the dampers' sizes.

With G the gauges, the mean of the equations of motion at both ends of a step is

    (4M/dt² + 2C/dt + I) Δu = load − 2 u + 4 M v / dt − 2 Gᵀ f − Gᵀ (1 + 2 released / dt) Δf

and the modes that are left out give the channels r = lag × r + (1 − lag) × static, where static = −residual f.
"""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.hinged_model import HingedModel


class StepSystem(NamedTuple):
    """For m modes and q channels, of which the first n have forces.

    Attributes
    ----------
    inverse
        Of the matrix on Δu.
    flexibility
        Shape (n, q): row c is what a unit of Δf in channel c takes off the channels' deformations.
    effects
        Shape (n, 2 m + q): row c is what it takes off Δu, adds to Gᵀ f, and takes off the static deformations.
    """

    dt: float
    masses: Array
    inverse: Array
    gauges: Array
    lags: Array
    flexibility: Array
    effects: Array

    def among(self, channels: Indices) -> "StepSystem":
        """Without the other channels, whose forces must not change."""
        modes, forced = len(self.masses), channels[channels < len(self.flexibility)]
        return self._replace(
            gauges=self.gauges[channels],
            lags=self.lags[channels],
            flexibility=self.flexibility[np.ix_(forced, channels)],
            effects=self.effects[np.ix_(forced, np.append(np.arange(2 * modes), 2 * modes + channels))],
        )


def step_system(model: HingedModel, braces: Array | None, dt: float) -> StepSystem:
    """A damper's channel is its own stroke, without the stretch of any of these `braces`."""
    modes, first = model.modes, model.first_stroke
    forced = first + len(modes.strokes)
    inverse = np.linalg.inv(np.diag(4 / dt**2 * modes.masses + 1) + 2 / dt * modes.damping)
    static = model.residual.T[:forced].copy()
    if braces is not None:
        static[np.arange(first, forced), np.arange(first, forced)] += 1 / braces
    lags = model.retained / (model.retained + dt)
    pushes = ((1 + 2 / dt * model.released)[:, None] * model.gauges @ inverse)[:forced]
    return StepSystem(
        dt=dt,
        masses=modes.masses,
        inverse=inverse.astype(float),
        gauges=model.gauges,
        lags=lags,
        flexibility=pushes @ model.gauges.T + static * (1 - lags),
        effects=np.hstack([pushes, model.gauges[:forced], static]),
    )
