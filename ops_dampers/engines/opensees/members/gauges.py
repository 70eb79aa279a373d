"""The members and supports that are read in every analysis, as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Link
from ops_dampers.engines.members import MemberChannels
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.members.neighbours import Neighbour, find_neighbours
from ops_dampers.engines.opensees.members.responses import PLASTIC, Query, Reading, Structure
from ops_dampers.errors import InputError, blame


class MemberRequest(NamedTuple):
    """One limit on the `response` of the element or support `tag`, from the study's entry of this `number`.

    Attributes
    ----------
    sense
        1 for tension, −1 for compression, and 0 for the size of either.
    from_rest
        Whether the limit is zero. That has no ratio, so the change from rest is held against what gravity gives.
    yields
        Whether it is a built member with hinges.
    """

    number: int
    response: str
    tag: int
    axis: str | None
    sense: int
    from_rest: bool = False
    yields: bool = False


class Limited(NamedTuple):
    """A limited channel is one `part` of a `request`. It is raised by `shift`, which is zero unless it is from rest."""

    request: MemberRequest
    part: str
    shift: float


@dataclass(frozen=True, eq=False)
class MemberGauges:
    """Channel ``rows[k]`` has ``weights[k]`` times value ``columns[k]`` of all that the `queries` give, and an offset.

    `widths` are the numbers of values that each query gives, and `links` the elements that are twoNodeLinks.
    """

    queries: list[Query]
    widths: list[int]
    rows: Indices
    columns: Indices
    weights: Array
    offsets: Array
    links: list[int]
    limited: list[Limited]
    neighbours: list[Neighbour]
    channels: MemberChannels

    def answers(self) -> Array:
        """From the model now in this process."""
        ops = opensees()
        for tag in self.links:  # their other responses are out of date until this is asked
            ops.eleForce(tag)
        return np.fromiter(chain.from_iterable([getattr(ops, name)(*words) for name, *words in self.queries]), float)

    def combined(self, answers: Array) -> Array:
        """The channels, without the offsets and the dampers' own forces."""
        return np.bincount(self.rows, self.weights * answers[self.columns], len(self.offsets)).astype(float)

    def read(self) -> Array:
        return self.combined(self.answers()) + self.offsets

    @property
    def owners(self) -> Indices:
        """For each term, its query."""
        return np.searchsorted(np.cumsum(self.widths), self.columns, side="right")

    def elastic(self) -> "MemberGauges":
        """Without the plastic rotations, which a linear model has none of."""
        kept = np.array([PLASTIC not in query for query in self.queries], dtype=bool)
        values, terms = np.repeat(kept, self.widths), kept[self.owners]
        return replace(
            self,
            queries=[query for query, keep in zip(self.queries, kept, strict=True) if keep],
            widths=np.array(self.widths, dtype=int)[kept].tolist(),
            rows=self.rows[terms],
            columns=(np.cumsum(values) - 1)[self.columns[terms]],
            weights=self.weights[terms],
        )


def find_gauges(structure: Structure, requests: Sequence[MemberRequest], locations: Sequence[Link]) -> MemberGauges:
    """Of the model now in this process, which is at rest."""
    asked = []
    for request in requests:
        with blame(f"members[{request.number}]"):
            asked += [(request, reading) for reading in _readings(structure, request)]
    neighbours = find_neighbours(structure, locations)
    readings = [*(reading for _, reading in asked), *neighbours.values()]
    signs = np.array([request.sense or 1 for request, _ in asked] + [1] * len(neighbours), dtype=float)
    widths = {term.query: term.width for reading in readings for term in reading.terms}
    starts = dict(zip(widths, np.cumsum([0, *widths.values()]).tolist(), strict=False))
    terms = [(row, term) for row, reading in enumerate(readings) for term in reading.terms]
    gauges = MemberGauges(
        queries=list(widths),
        widths=list(widths.values()),
        rows=np.array([row for row, _ in terms], dtype=np.intp),
        columns=np.array([starts[term.query] + term.position for _, term in terms], dtype=np.intp),
        weights=np.array([signs[row] * term.weight for row, term in terms]),
        offsets=signs * [reading.offset for reading in readings],
        links=[query[1] for query in widths if query[0] == "eleResponse" and structure.is_link(query[1])],
        limited=[],
        neighbours=list(neighbours),
        channels=MemberChannels(),
    )
    at_rest = gauges.elastic().read()
    limited = [
        Limited(request, reading.part.strip(), max(-float(value), 0.0) * request.from_rest)
        for (request, reading), value in zip(asked, at_rest, strict=False)
    ]
    shifts = np.array([each.shift for each in limited] + [0.0] * len(neighbours))
    floors = np.array([0.0 if request.sense else -np.inf for request, _ in asked])
    by_dampers = tuple(
        (row, index, float(signs[row] * reading.sign * weight))
        for row, reading in enumerate(readings)
        for index, link in enumerate(locations if reading.nodes else ())
        for node, freedom, weight in (structure.geometry.terms(link) if reading.nodes & {*link.nodes} else ())
        if node in reading.nodes and freedom == reading.freedom
    )
    channels = MemberChannels(at_rest + shifts, floors, by_dampers)
    return replace(gauges, offsets=gauges.offsets + shifts, limited=limited, channels=channels)


def _readings(structure: Structure, request: MemberRequest) -> list[Reading]:
    dimensions, axis = structure.geometry.dimensions, request.axis
    if request.response != "reaction":
        if axis and dimensions < 3:
            raise InputError("chooses between two axes of bending, but the model is not 3D; remove it", "axis")
        return structure.readings(request.tag, request.response, axis, request.yields)
    freedoms = (("x",), ("x", "y", "rz"), ("x", "y", "z", "rx", "ry", "rz"))[dimensions - 1]
    if axis not in (None, *freedoms):
        raise InputError(f"is '{axis}', which a {dimensions}D model lacks; choose from {', '.join(freedoms)}", "axis")
    freedom = freedoms.index(axis) if axis else min(structure.vertical, dimensions - 1)
    if request.sense and freedom != structure.vertical:
        raise InputError("is not the vertical, so it has no tension or compression; give limit", "axis")
    return [structure.reaction(request.tag, freedom)._replace(part=axis or "")]
