"""What OpenSees must be asked, to give one response of one element or support."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ops_dampers.engines.opensees.constraints import Constraints
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.errors import InputError

Query = tuple[Any, ...]
"""The name of an OpenSeesPy function, a tag, and any other arguments."""

PLASTIC = "plasticDeformation"
_ENDS = ("i", "j")
_SHEARS = {2: {"": 1}, 3: {"y": 1, "z": 2}}
_MOMENTS = {2: {"": 2}, 3: {"y": 4, "z": 5}}
_PLASTIC_ROTATIONS = {2: {"": (1, 2)}, 3: {"z": (1, 2), "y": (3, 4)}}


class Term(NamedTuple):
    """A term is `weight` times the value at `position` among the `width` that a `query` gives."""

    query: Query
    width: int
    position: int
    weight: float = 1.0


class Reading(NamedTuple):
    """A reading is one `part` of a response, such as the moment at one end: the sum of its terms and an `offset`.

    That of a support also takes the forces of any dampers at its `nodes`, along its `freedom`, times `sign`.
    """

    part: str
    terms: list[Term]
    offset: float = 0.0
    nodes: frozenset[int] = frozenset()
    freedom: int = 0
    sign: float = 1.0


class Structure:
    """It knows the model now in this process, which is at rest. `kinds` has each element's type, in lower case."""

    def __init__(self, geometry: Geometry, constraints: Constraints, kinds: dict[int, str], vertical: int) -> None:
        self._ops, self.geometry, self.vertical = opensees(), geometry, vertical
        self._constraints, self._kinds = constraints, kinds
        self.elements = {tag: self._ops.eleNodes(tag) for tag in self._ops.getEleTags()}
        self._at_node: dict[int, list[int]] = defaultdict(list)
        for tag, nodes in self.elements.items():
            for node in dict.fromkeys(nodes):
                self._at_node[node].append(tag)
        self._ops.reactions()

    def is_link(self, tag: int) -> bool:
        return self._kinds.get(tag) == "twonodelink"

    def nodal_force(self, tag: int, node: int, freedom: int, weight: float = 1.0) -> Term | None:
        """An element's resisting force at one of its nodes. None if it gives none."""
        counts = [self.geometry.freedoms[each] for each in self.elements[tag]]
        if len(self._ops.eleForce(tag)) != sum(counts):
            return None
        return Term(("eleForce", tag), sum(counts), sum(counts[: self.elements[tag].index(node)]) + freedom, weight)

    def reaction(self, node: int, freedom: int) -> Reading:
        """Along the vertical, uplift is positive. Nodes that are tied to the support pass their forces on to it."""
        if node not in self.geometry.freedoms:
            raise InputError(f"the model has no node {node}; use the tags of its supports", "nodes")
        nodes = self._tied(node, freedom + 1)
        held = [each for each in nodes if (each, freedom + 1) in self._constraints.fixed]
        if len(held) > 1:
            nodes, held = {node}, [each for each in held if each == node]
        if not held:
            raise InputError(f"node {node} is not fixed in freedom {freedom + 1}, so it has no reaction there", "nodes")
        sign = -1.0 if freedom == self.vertical else 1.0
        terms = [self.nodal_force(tag, each, freedom, sign) for each in sorted(nodes) for tag in self._at_node[each]]
        known = [term for term in terms if term]
        if len(known) < len(terms):
            raise InputError(f"an element at node {node} gives no forces at its nodes; limit a member instead", "nodes")
        # What is left over is the load on the support itself.
        total = sign * sum(self._ops.nodeReaction(each, freedom + 1) for each in nodes)
        offset = total - sum(term.weight * self._ops.eleForce(term.query[1])[term.position] for term in known)
        return Reading("", known, offset, frozenset(nodes), freedom, sign)

    def _tied(self, node: int, freedom: int) -> set[int]:
        pairs = [{tie.leader, tie.follower} for tie in self._constraints.ties if freedom in tie.following]
        nodes = {node}
        while more := set().union(*(pair for pair in pairs if pair & nodes)) - nodes:
            nodes |= more
        return nodes

    def readings(self, tag: int, response: str, axis: str | None, yields: bool) -> list[Reading]:
        """Tension is positive. `yields` marks a built member, which has hinges only in the earthquake analyses."""
        if tag not in self.elements:
            raise InputError(f"the model has no element {tag}; use its own tags", "elements")
        found = {
            name: list(self._readings(tag, name, axis, yields)) for name in ("axial", "shear", "moment", "rotation")
        }
        if not found[response]:
            others = [name for name, readings in found.items() if readings]
            about = f" about its axis {axis}" if axis and response != "axial" else ""
            remedy = f"it has {', '.join(others)}" if others else "limit a beam, column, truss or spring instead"
            what = "hinge rotation" if response == "rotation" else response
            raise InputError(
                f"element {tag} ({self._kinds.get(tag, 'of no known type')}) has no {what}{about}; {remedy}", "response"
            )
        return found[response]

    def _readings(self, tag: int, response: str, axis: str | None, yields: bool) -> Iterator[Reading]:
        nodes, kind = self.elements[tag], self._kinds.get(tag, "")
        if len(nodes) != 2 or self.geometry.dimensions == 1:
            return
        if "truss" in kind:
            if response == "axial":
                yield Reading("", [Term(("eleResponse", tag, "axialForce"), 1, 0)])
            return
        if response == "rotation" and (yields or self._ops.eleResponse(tag, PLASTIC)):
            width = 3 * (self.geometry.dimensions - 1)
            for name, positions in _PLASTIC_ROTATIONS[self.geometry.dimensions].items():
                for end, position in zip(_ENDS, positions, strict=True) if axis in (None, name) else ():
                    yield Reading(f"{name} at {end}", [Term(("eleResponse", tag, PLASTIC), width, position)])
        elif kind.startswith("zerolength") or (response == "rotation" and self.is_link(tag)):
            yield from self._of_spring(tag, response, axis)
        elif response != "rotation":
            yield from self._of_member(tag, response, axis)

    def _of_spring(self, tag: int, response: str, axis: str | None) -> Iterator[Reading]:
        """In the model's axes. A rotation that is tied is left out."""
        (first, second), dimensions = self.elements[tag], self.geometry.dimensions
        turns = {"": 2} if dimensions == 2 else {"x": 3, "y": 4, "z": 5}
        width = self.geometry.freedoms[first]
        for name, freedom in turns.items():
            if axis not in (None, name) or freedom >= width or second in self._tied(first, freedom + 1):
                continue
            if response == "rotation":
                ends = zip((first, second), (-1.0, 1.0), strict=True)
                yield Reading(name, [Term(("nodeDisp", node), width, freedom, sign) for node, sign in ends])
            elif response == "moment" and (term := self.nodal_force(tag, second, freedom)):
                yield Reading(name, [term])

    def _of_member(self, tag: int, response: str, axis: str | None) -> Iterator[Reading]:
        """In its own axes. Axial force and shear are the same at both ends, unless the member carries a load."""
        query, dimensions = ("eleResponse", tag, "localForce"), self.geometry.dimensions
        forces, half = np.array(self._ops.eleResponse(*query[1:])), 3 * (dimensions - 1)
        if len(forces) != 2 * half:
            return
        parts = {"": 0} if response == "axial" else (_SHEARS if response == "shear" else _MOMENTS)[dimensions]
        for name, position in parts.items():
            if axis not in (None, name) and response != "axial":
                continue
            ends = [Term(query, 2 * half, position, -1.0), Term(query, 2 * half, half + position)]
            if response != "moment" and np.isclose(-forces[position], forces[half + position], rtol=1e-6, atol=0):
                yield Reading(name, ends[1:])
            else:
                yield from (Reading(f"{name} at {end}", [term]) for end, term in zip(_ENDS, ends, strict=True))
