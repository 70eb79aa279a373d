"""OpenSees commands that add dampers to a model, without constraints and without clashing with its tags."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.model import Command, Model


class Installation:
    """A design as commands.

    A flexible brace is a spring and a dashpot that meet at a massless node, because the `Series` material
    drops the strain rate and `Maxwell` is inaccurate. That node has one free direction.

    Attributes
    ----------
    nodes
        Adds those nodes, fully fixed. Modal damping needs them to exist when ``eigen`` runs.
    elements
        Frees them, and adds the rest.
    dashpots
        For each location that has a damper: its dashpot's element, and that element's stroke.
    """

    def __init__(
        self, model: Model, geometry: Geometry, locations: Sequence[Link], sizes: Array, braces: Array
    ) -> None:
        self.geometry = Geometry(dict(geometry.coordinates), dict(geometry.freedoms))
        self.nodes: list[Command] = []
        self.elements: list[Command] = []
        self.dashpots: dict[int, tuple[int, Link]] = {}
        self._node_tags = count(max(geometry.coordinates) + 1)
        self._tags = count(max(model.free_tag("element", "uniaxialMaterial"), geometry.last_element + 1))
        for index, (link, size, brace) in enumerate(zip(locations, sizes.tolist(), braces.tolist(), strict=True)):
            if size > 0:
                if np.isfinite(brace):
                    link = self._brace(link, brace)
                material = ("Viscous", size * link.factor**2, 1.0)
                self.dashpots[index] = self._join(link, material, self.geometry.direction(link)), link

    def _brace(self, link: Link, stiffness: float) -> Link:
        """Add a spring at the link's first node, and return the link from its free end."""
        start, node = link.nodes[0], next(self._node_tags)
        direction = self.geometry.direction(link)
        place = self.geometry.coordinates[node] = self.geometry.coordinates[start]
        freedoms = self.geometry.freedoms[node] = self.geometry.freedoms[start]
        self.nodes += [self._builder(start), ("node", node, *place), ("fix", node, *[1] * freedoms)]
        self.elements.append(("remove", "sp", node, int(np.argmax(np.abs(direction))) + 1))
        self._join(Link((start, node), 0), ("Elastic", stiffness * link.factor**2), direction)
        return Link((node, link.nodes[1]), link.axis, link.factor)

    def _builder(self, node: int) -> Command:
        return ("model", "basic", "-ndm", self.geometry.dimensions, "-ndf", self.geometry.freedoms[node])

    def _join(self, link: Link, material: Command, direction: Array) -> int:
        # Neither element takes Rayleigh damping. A zeroLength ignores the distance between its nodes.
        diagonal = link.axis is None and self.geometry.dimensions > 1
        along = np.pad(direction, (0, 3 - len(direction)))
        across = np.cross(np.eye(3)[2 if len(direction) < 3 else np.argmin(np.abs(along))], along)
        tag = next(self._tags)
        element = ("twoNodeLink" if diagonal else "zeroLength", tag, *link.nodes, "-mat", tag, "-dir", 1)
        orientation = ("-orient", *(() if diagonal else along.tolist()), *across.tolist())
        self.elements += [
            self._builder(link.nodes[1]),
            ("uniaxialMaterial", material[0], tag, *material[1:]),
            ("element", *element, *(() if diagonal and len(direction) < 3 else orientation)),
        ]
        return tag
