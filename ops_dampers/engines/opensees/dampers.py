"""OpenSees commands that add dampers to a model, without constraints and without clashing with its tags."""

import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import Branch, Law
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.model import Command, Model


class InstalledDamper(NamedTuple):
    """One damper: the elements whose forces add up to factor × its own, and the link that is its stroke."""

    elements: list[int]
    stroke: Link
    commands: list[Command]


class Installation:
    """A design as commands.

    Parts in series meet at a massless node with one free direction, because the `Series` material drops the
    strain rate and `Maxwell` is inaccurate. A material takes the device's law as the frame feels it, with the
    geometric factor applied.

    Attributes
    ----------
    nodes
        Adds those nodes, fully fixed. Modal damping needs them to exist when ``eigen`` runs.
    dampers
        By location, for those that have one. Their commands free the nodes, and add the rest.
    """

    def __init__(
        self, model: Model, geometry: Geometry, locations: Sequence[Link], law: Law, sizes: Array, first_tag: int = 0
    ) -> None:
        self.geometry = Geometry(dict(geometry.coordinates), dict(geometry.freedoms))
        self.nodes: list[Command] = []
        self.dampers: dict[int, InstalledDamper] = {}
        self._commands: list[Command] = []
        self._node_tags = count(first_tag or max(geometry.coordinates) + 1)
        self._tags = count(first_tag or max(model.free_tag("element", "uniaxialMaterial"), geometry.last_element + 1))
        for index in np.flatnonzero(sizes).tolist():
            link, self._commands = locations[index], []
            self._direction = geometry.direction(link)
            parts = law.opensees_parts(sizes, index, link.factor)
            if math.isfinite(parts.brace):
                link = self._spring(link, parts.brace)
            elements = [
                self._join(link if branch.spring is None else self._spring(link, branch.spring), branch)
                for branch in parts.branches
            ]
            self.dampers[index] = InstalledDamper(elements, link, self._commands)

    @property
    def elements(self) -> list[Command]:
        return [command for damper in self.dampers.values() for command in damper.commands]

    def force_queries(self, location: int) -> list[tuple[int | str, ...]]:
        """The arguments of `eleResponse` whose answers add up to a damper's force times its factor.

        Under `Linear`, a twoNodeLink's own force is that of the step's first guess. Its material's is right.
        """
        damper = self.dampers[location]
        stale = {command[2] for command in damper.commands if command[:2] == ("element", "twoNodeLink")}
        return [(tag, "material", "1", "stress") if tag in stale else (tag, "basicForce") for tag in damper.elements]

    def _spring(self, link: Link, stiffness: float) -> Link:
        """Add a spring at the link's first node, and return the link from its free end."""
        start, node = link.nodes[0], next(self._node_tags)
        place = self.geometry.coordinates[node] = self.geometry.coordinates[start]
        freedoms = self.geometry.freedoms[node] = self.geometry.freedoms[start]
        self.nodes += [self._builder(start), ("node", node, *place), ("fix", node, *[1] * freedoms)]
        self._commands.append(("remove", "sp", node, int(np.argmax(np.abs(self._direction))) + 1))
        self._join(Link((start, node), 0), Branch("Elastic", (stiffness,)))
        return Link((node, link.nodes[1]), link.axis, link.factor)

    def _builder(self, node: int) -> Command:
        return ("model", "basic", "-ndm", self.geometry.dimensions, "-ndf", self.geometry.freedoms[node])

    def _join(self, link: Link, branch: Branch) -> int:
        """None of these elements takes Rayleigh damping. A zeroLength ignores the distance between its nodes."""
        direction, tag, values = self._direction, next(self._tags), branch.values
        diagonal = link.axis is None and self.geometry.dimensions > 1
        along = np.pad(direction, (0, 3 - len(direction)))
        across = np.cross(np.eye(3)[2 if len(direction) < 3 else np.argmin(np.abs(along))], along).tolist()
        if not diagonal:
            element = ("zeroLength", tag, *link.nodes, "-mat", tag, "-dir", 1, "-orient", *along.tolist(), *across)
        elif branch.strain_powers is None:
            orientation = ("-orient", *across) if len(direction) == 3 else ()
            element = ("twoNodeLink", tag, *link.nodes, "-mat", tag, "-dir", 1, *orientation)
        else:
            # A twoNodeLink would be prestressed by what gravity has moved. A truss isn't, but works in strain.
            length = float(np.linalg.norm(self.geometry.span(link)))
            values = tuple(value * length**power for value, power in zip(values, branch.strain_powers, strict=True))
            element = ("truss", tag, *link.nodes, 1.0, tag)
        self._commands += [
            self._builder(link.nodes[1]),
            ("uniaxialMaterial", branch.material, tag, *values),
            ("element", *element),
        ]
        return tag
