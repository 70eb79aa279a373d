"""The columns and supports that stand beside each candidate location."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.geometry import supports
from ops_dampers.engines.opensees.members.responses import Reading, Structure
from ops_dampers.errors import InputError

_NEAR = 0.3
"""How far in plan a column may be from a damper's end, over the damper's rise. Panel zones set them apart."""


class Neighbour(NamedTuple):
    """A ``column`` by its element's tag, or a ``support`` by its node's, and the locations that it is beside."""

    kind: str
    tag: int
    locations: tuple[int, ...]


def find_neighbours(structure: Structure, locations: Sequence[Link]) -> dict[Neighbour, Reading]:
    """At each end of each location: the column in that storey, and the support under it. Tension is positive."""
    geometry, up = structure.geometry, structure.vertical
    if not 0 < up < geometry.dimensions:
        return {}
    places = {node: np.array(place) for node, place in geometry.coordinates.items()}
    columns = {
        tag: sorted(nodes, key=lambda node: places[node][up])
        for tag, nodes in structure.elements.items()
        if len(nodes) == 2 and _is_upright(places[nodes[1]] - places[nodes[0]], up)
    }
    tags, held = np.array(list(columns), dtype=int), np.array(sorted(supports(geometry)), dtype=int)
    ends = np.array([[places[node] for node in nodes] for nodes in columns.values()]).reshape(
        -1, 2, geometry.dimensions
    )
    feet = np.array([places[node] for node in held.tolist()]).reshape(-1, geometry.dimensions)
    beside: dict[tuple[str, int], dict[int, None]] = defaultdict(dict)
    for index, link in enumerate(locations):
        low, high = sorted(places[node][up] for node in link.nodes)
        crossing = (ends[:, 0, up] <= (low + high) / 2) & ((low + high) / 2 < ends[:, 1, up])
        below = feet[:, up] <= low + _NEAR * (high - low)
        for place in (places[node] for node in link.nodes):
            for kind, known, at in (
                ("column", tags[crossing], ends[crossing, 0]),
                ("support", held[below], feet[below]),
            ):
                apart = np.linalg.norm(np.delete(at - place, up, axis=1), axis=1)
                if len(known) and apart.min() <= _NEAR * (high - low):
                    beside[kind, int(known[apart.argmin()])][index] = None
    found = {}
    for (kind, tag), indices in sorted(beside.items()):
        neighbour = Neighbour(kind, tag, tuple(indices))
        if kind == "support":
            with suppress(InputError):
                found[neighbour] = structure.reaction(tag, up)
        elif term := structure.nodal_force(tag, columns[tag][0], up, -1.0):
            found[neighbour] = Reading("", [term])
    return found


def _is_upright(span: Array, up: int) -> bool:
    return bool(abs(span[up]) > 0.99 * np.linalg.norm(span))
