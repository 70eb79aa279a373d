"""A shear building's matrices, written down directly."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.inherent import Inherent
from ops_dampers.engines.linear_model import LinearModel, Modes
from ops_dampers.structures.shear import Chain


def shear_model(chain: Chain, inherent: Inherent, locations: Sequence[Link], drifts: Sequence[Link]) -> LinearModel:
    count = len(chain.storeys)
    floors = np.eye(count + 1)[:, 1:]
    storeys = np.diff(floors, axis=0)
    mass = np.diag(chain.masses)
    stiffness = storeys.T @ (chain.stiffnesses[:, None] * storeys)
    frequencies, shapes = Modes.solve(mass, stiffness)
    if inherent.kind == "modal":
        ratios = np.array(inherent.by_mode(len(frequencies)))
        inertia = mass @ shapes[:, : len(ratios)]
        damping = inertia * (2 * ratios * frequencies[: len(ratios)]) @ inertia.T
    else:
        on_mass, on_stiffness = inherent.rayleigh(frequencies)
        damping = on_mass * mass + on_stiffness * stiffness

    def rows(links: Sequence[Link]) -> Array:
        return np.array([link.factor * (floors[link.nodes[1]] - floors[link.nodes[0]]) for link in links])

    ground = np.zeros((count, 6))
    ground[:, 0] = chain.masses
    return LinearModel(mass, damping, stiffness, ground, rows(locations), rows(drifts), np.zeros(len(drifts)))
