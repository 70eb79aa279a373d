"""Stationary random ground motion: white noise through the soil, as one damped oscillator."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

from ops_dampers.arrays import Array

STEP = 0.02
"""The mean peak of so rough a motion depends on the step that it is sampled at."""
_CALIBRATION = 4000


class Filter(NamedTuple):
    """A filter turns white noise into ground acceleration.

    ż = `matrix` z + `inlet` w, and the ground acceleration is `outlet` · z, for white noise w of unit intensity.
    """

    matrix: Array
    inlet: Array
    outlet: Array


def soil(omega: float, ratio: float, intensity: float = 1.0) -> Filter:
    """`intensity` is E[w(t) w(t + τ)] / δ(τ) at the bedrock."""
    matrix = np.array([[0, omega], [-omega, -2 * ratio * omega]])
    return Filter(matrix, np.array([0, -np.sqrt(intensity)]), matrix[1])


def simulate(ground: Filter, duration: float, count: int, seed: int) -> Array:
    """Shape (count, steps + 1), from rest. Each step adds noise of the exact covariance (Van Loan's method)."""
    matrix, inlet, outlet = ground
    joined = expm(np.block([[-matrix, np.outer(inlet, inlet)], [0 * matrix, matrix.T]]) * STEP)
    step = joined[2:, 2:].T
    spread = np.linalg.cholesky(step @ joined[:2, 2:])
    # RandomState's stream is frozen, so a seed gives the same motions in every NumPy release.
    random, state = np.random.RandomState(seed), np.zeros((2, count))
    motions = np.zeros((round(duration / STEP) + 1, count))
    for row in motions[1:]:
        state = step @ state + spread @ random.standard_normal((2, count))
        row[:] = outlet @ state
    return motions.T


@lru_cache(maxsize=16)
def intensity_for(omega: float, ratio: float, duration: float, peak: float) -> float:
    """That at which simulated motions have this mean peak."""
    return float(peak / np.abs(simulate(soil(omega, ratio), duration, _CALIBRATION, 0)).max(axis=1).mean()) ** 2
