"""A shear building's matrices, written down directly."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.inherent import InherentDamping
from ops_dampers.engines.linear_model import LinearModel, flexibility_modes
from ops_dampers.structures.shear import Chain


def shear_model(
    chain: Chain, inherent: InherentDamping, locations: Sequence[Link], drifts: Sequence[Link]
) -> LinearModel:
    count = len(chain.storeys)
    across = np.eye(count) - np.eye(count, k=-1)
    masses, shapes = flexibility_modes(np.diag(chain.masses), across.T @ (chain.stiffnesses[:, None] * across))
    floors, frequencies = np.vstack([np.zeros(count), shapes]), masses**-0.5
    if inherent.kind == "modal":
        ratios = inherent.by_mode(count)
        damping = 2 * np.pad(ratios, (0, count - len(ratios))) / frequencies
    else:
        on_mass, on_stiffness = inherent.rayleigh(frequencies)
        damping = on_mass * masses + on_stiffness

    def rows(links: Sequence[Link]) -> Array:
        return np.array([link.factor * (floors[link.nodes[1]] - floors[link.nodes[0]]) for link in links])

    along = np.eye(1, 6)
    momenta = (chain.masses @ shapes)[None]
    return LinearModel(
        masses=masses,
        damping=np.diag(damping),
        ground=along.T @ momenta,
        strokes=rows(locations),
        drifts=rows(drifts),
        initial_drifts=np.zeros(len(drifts)),
        floors=floors[[max(link.nodes) for link in drifts]],
        floors_carried=np.repeat(along, len(drifts), axis=0),
        momenta=momenta,
        momenta_carried=chain.masses.sum() * along,
        storeys=np.diff(floors, axis=0),
        members=np.zeros((0, count)),
    )
