"""Which nodal accelerations make the floors' accelerations and the base shear."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.constraints import Constraints
from ops_dampers.engines.opensees.reduction.probe import Probe


class AccelerationGauges(NamedTuple):
    """These gauges read floor accelerations and base shears from the nodes' accelerations.

    `weights` turn the `nodeAccel` of `entries` into a value for each drift's floor, then one for each axis.
    """

    entries: list[tuple[int, int]]
    weights: Array


def floor_vectors(probe: Probe, constraints: Constraints, drifts: Sequence[Link]) -> Array:
    """For each drift, the unit vector on its upper node; or on the nearest with mass, if that one moves with none.

    The acceleration of a massless node means nothing, and Newmark's method lets it grow without bound.
    """
    geometry, entries = probe.freedoms.geometry, probe.freedoms.entries
    vertical, found = geometry.vertical(drifts), np.zeros((len(drifts), len(entries)))
    followers = {tie.follower for tie in constraints.ties}
    for row, link in zip(found, drifts, strict=True):
        places = {node: np.array(geometry.coordinates[node]) for node in link.nodes}
        top = max(reversed(link.nodes), key=lambda node: places[node][vertical : vertical + 1].sum())
        freedom = (link.axis or 0) + 1
        options = [
            index
            for index, (node, k) in enumerate(entries)
            if k == freedom and (probe.massive[index] or (node == top and top in followers))
        ] or [entries.index((top, freedom))]

        def distance(index: int, top: int = top) -> tuple[float, bool]:
            node = entries[index][0]
            span = np.abs(geometry.span(Link((top, node), None)))
            return span.sum() + 100 * span[vertical : vertical + 1].sum(), node != top

        row[min(options, key=distance)] = 1.0
    return found


def inertial(probe: Probe, vectors: Array) -> AccelerationGauges:
    used = np.flatnonzero(vectors.any(axis=0)).tolist()
    return AccelerationGauges([probe.freedoms.entries[index] for index in used], vectors[:, used])
