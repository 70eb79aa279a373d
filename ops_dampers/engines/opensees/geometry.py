"""Where a model's nodes are, and whether the study's links fit them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.errors import InputError


@dataclass(frozen=True)
class Geometry:
    """Coordinates and numbers of freedoms, by node tag."""

    coordinates: dict[int, Sequence[float]]
    freedoms: dict[int, int]
    last_element: int = 0
    """The highest tag of an element."""

    @classmethod
    def read(cls) -> "Geometry":
        """Of the model now in this process."""
        ops = opensees()
        tags = ops.getNodeTags()
        return cls(
            {tag: ops.nodeCoord(tag) for tag in tags},
            {tag: len(ops.nodeDisp(tag)) for tag in tags},
            max(ops.getEleTags(), default=0),
        )

    @property
    def dimensions(self) -> int:
        return len(next(iter(self.coordinates.values())))

    def span(self, link: Link) -> Array:
        return np.subtract(self.coordinates[link.nodes[1]], self.coordinates[link.nodes[0]])

    def direction(self, link: Link) -> Array:
        """The unit vector along which a link acts."""
        if link.axis is not None or self.dimensions == 1:
            return np.eye(self.dimensions)[link.axis or 0]
        return self.span(link) / np.linalg.norm(self.span(link))

    def terms(self, link: Link) -> list[tuple[int, int, float]]:
        """Node, freedom (from 0) and weight of each displacement in a link's movement."""
        return [
            (node, freedom, sign * link.factor * cosine)
            for node, sign in zip(link.nodes, (-1, 1), strict=True)
            for freedom, cosine in enumerate(self.direction(link).tolist())
            if cosine
        ]

    def vertical(self, drifts: Iterable[Link]) -> int:
        """The axis along which storeys are stacked: 3D models are built with either y or z up."""
        found = [link for link in drifts if set(link.nodes) <= self.coordinates.keys()]
        axes = [axis for axis in range(self.dimensions) if all(link.axis != axis for link in found)]
        return max(reversed(axes), key=lambda axis: sum(abs(self.span(link)[axis]) for link in found), default=2)

    def check(self, locations: Sequence[Link], drifts: Sequence[Link]) -> None:
        for table, links in (("locations", locations), ("drifts", drifts)):
            for index, link in enumerate(links):
                if fault := self._fault(link, table == "locations"):
                    raise InputError(fault[1], f"{table}[{index}].{fault[0]}")

    def _fault(self, link: Link, damper: bool) -> tuple[str, str] | None:
        for node in link.nodes:
            if node not in self.coordinates:
                return "nodes", f"the model has no node {node}; use the tags of two of its nodes"
        if link.axis is not None and link.axis >= self.dimensions:
            return "direction", f"a {self.dimensions}D model has no '{'xyz'[link.axis]}' axis; choose another"
        span = np.abs(self.span(link))
        if link.axis is None and self.dimensions > 1 and not span.any():
            return (
                "nodes",
                "are at the same point, so a diagonal has no length; choose others, or give direction",
            )
        if not damper and self.dimensions > 1 and 0 < span[link.axis] == span.sum():
            return "direction", "is along the line between the nodes, not across it; choose a horizontal axis"
        counts = [self.freedoms[node] for node in link.nodes]
        if min(counts) < self.dimensions or (damper and counts[0] != counts[1]):
            return (
                "nodes",
                f"have {counts[0]} and {counts[1]} freedoms, which no element joins; choose like nodes",
            )
        return None


def supports(geometry: Geometry) -> set[int]:
    """The nodes of the model now in this process that can't move along any axis; in 3D, along the first two."""
    ops, held = opensees(), set(range(1, min(geometry.dimensions, 2) + 1))
    return {node for node in ops.getFixedNodes() if held <= set(ops.getFixedDOFs(node))}


def upright_axis(geometry: Geometry) -> int:
    """The last axis along which the supports of the model now in this process lie at the low end."""
    if not geometry.coordinates:
        return 2
    places = np.array(list(geometry.coordinates.values()))
    held = np.array([geometry.coordinates[node] for node in supports(geometry)] or places[:1])
    extents = np.ptp(places, axis=0)
    heights = (np.median(held, axis=0) - places.min(axis=0) + np.ptp(held, axis=0) / 4) / extents.clip(1e-300)
    upright = [axis for axis in range(1, geometry.dimensions) if extents[axis]]
    return min(reversed(upright), key=lambda axis: round(heights[axis], 3), default=2)
