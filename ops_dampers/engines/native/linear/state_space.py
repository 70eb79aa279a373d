"""A linear model with linear devices, in first order: E ẋ = F x + G a − S forces."""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.engines.linear_model import LinearModel


class StateSpace(NamedTuple):
    """This is the frame with its dampers as a first-order system.

    x holds the coordinates u, then √mass × u̇ where there is mass, then the stretch of each arm's spring.

    Its square is thus about twice the energy, which keeps the eigenvectors well apart. E may be singular.
    A device's force is its size times (`elastic` x + damping × stroke rate).
    """

    left: Array
    right: Array
    elastic: Array


def state_space(model: LinearModel, law: LinearLaw, sizes: Array) -> StateSpace:
    """`model` must already have the law's braces."""
    strokes, (m, n), r = model.strokes, model.strokes.shape, len(model.frequencies)
    size = n + r + m * len(law.arms)
    left, right, elastic = np.zeros((size, size)), np.zeros((size, size)), np.zeros((m, size))
    elastic[:, :n] = law.stiffness * strokes
    massive, momenta = np.arange(r), n + np.arange(r)
    left[massive, momenta] = left[momenta, massive] = 1 / model.frequencies
    right[momenta, momenta] = 1.0
    for index, (stiffness, damping) in enumerate(law.arms):
        arms, norms = n + r + m * index + np.arange(m), np.linalg.norm(strokes, axis=1)
        elastic[np.arange(m), arms] = stiffness * norms
        left[arms, arms], left[arms, :n], right[arms, arms] = 1.0, -strokes / norms[:, None], -stiffness / damping
    pushed = strokes.T * sizes
    left[:n, :n] = model.damping + law.damping * pushed @ strokes
    if law.stiffness or law.arms:
        right[:n] = -pushed @ elastic
    right[np.arange(n), np.arange(n)] -= 1.0
    return StateSpace(left, right, elastic)
