"""Limits on the forces in members and supports, and on the rotations of hinges."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal

from pydantic import Field

from ops_dampers.errors import InputError
from ops_dampers.schema import Counts, Integer, Listed, Lower, Name, NonNegative, Positive, spec
from ops_dampers.structures.section import Lines

Tags = Annotated[tuple[Annotated[Integer, Field(gt=-(2**31), lt=2**31)], ...], Field(min_length=1), Listed]


@spec
class Members:
    """A limit on one response of some members or supports.

    It applies to the total response, gravity included, at every hazard level.

    Parameters
    ----------
    name
        What the result and the report call this limit.
    response
        ``axial``, ``shear`` or ``moment``, in a member's own axes; ``rotation``, of a hinge; or ``reaction``, of a
        support.
    elements, nodes
        The tags in your model. A reaction takes `nodes`, and the other responses take `elements`.
    lines, storeys, kind
        In a `Frame`, these may take the place of tags. They choose the ``columns`` (by default) or ``beams`` on any of
        these grid lines and in these storeys, or the supports under those columns. ``"x1-y4"`` is where two lines
        cross. Leaving out `lines` or `storeys` means all of them.
    limit
        The largest absolute value that is allowed.
    tension, compression
        Separate limits on an axial force or a vertical reaction, each as a positive number. ``tension = 0`` forbids any
        tension, and so forbids uplift.
    axis
        In 3D, the one local axis of a shear or moment that is limited; by default each is. For a reaction, one of
        ``x``, ``y``, ``z``, ``rx``, ``ry`` and ``rz``; by default the vertical.
    """

    name: Name
    _: KW_ONLY
    response: Annotated[Literal["axial", "shear", "moment", "rotation", "reaction"], Lower]
    elements: Tags | None = None
    nodes: Tags | None = None
    lines: Lines | None = None
    storeys: Counts | None = None
    kind: Annotated[Literal["columns", "beams"], Lower] | None = None
    limit: Positive | None = None
    tension: NonNegative | None = None
    compression: Positive | None = None
    axis: Annotated[Literal["x", "y", "z", "rx", "ry", "rz"], Lower] | None = None

    def __post_init__(self) -> None:
        reaction = self.response == "reaction"
        tags, other = ("nodes", "elements") if reaction else ("elements", "nodes")
        if getattr(self, other):
            raise InputError(f"doesn't go with response = '{self.response}'; give {tags}", other)
        if bool(getattr(self, tags)) == self.by_grid:
            raise InputError(f"needs {tags}, or else lines and storeys of a built frame; give one of the two")
        if reaction and (self.kind == "beams" or self.storeys not in (None, (1,))):
            raise InputError("is at the foot of the first storey's columns; choose those by lines alone", "response")
        signed = [key for key in ("tension", "compression") if getattr(self, key) is not None]
        if self.limit is None and not signed:
            raise InputError("is required; add it, or tension or compression", "limit")
        if self.limit and len(signed) == 2:
            raise InputError("has no meaning beside both tension and compression; remove it", "limit")
        if signed and self.response not in ("axial", "reaction"):
            raise InputError(f"applies to an axial force or a reaction, not a {self.response}; give limit", signed[0])
        if self.axis and self.response == "axial":
            raise InputError("has no meaning for an axial force; remove it", "axis")

    @property
    def by_grid(self) -> bool:
        return bool(self.lines or self.storeys or self.kind)

    @property
    def bounds(self) -> dict[int, float]:
        """The limits by sense: 1 for tension, −1 for compression, and 0 for either."""
        if self.tension is None and self.compression is None:
            return {0: self.limit or 0.0}
        given = {1: self.limit if self.tension is None else self.tension, -1: self.compression or self.limit}
        return {sense: limit for sense, limit in given.items() if limit is not None}
