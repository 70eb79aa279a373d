"""Where dampers may go, and where drift is measured."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from ops_dampers.errors import InputError
from ops_dampers.schema import Integer, Listed, Lower, Name, Positive, spec


def _pair(nodes: tuple[int, ...]) -> tuple[int, ...]:
    if len(nodes) != 2 or nodes[0] == nodes[1]:
        raise InputError(f"should be the tags of two different nodes, but is {list(nodes)}")
    return nodes


Axis = Annotated[Literal["x", "y", "z"], Lower]
NodePair = Annotated[tuple[Annotated[Integer, Field(gt=-(2**31), lt=2**31)], ...], Listed, AfterValidator(_pair)]


@spec
class Location:
    """A candidate location: a place where one damper may go.

    Parameters
    ----------
    name
        What the result, and any value that is given by name, calls this location.
    nodes
        The tags of the nodes at its two ends.
    direction
        Without it, the damper is a real diagonal along the line between the nodes. With it, the damper acts on their
        relative movement along that axis, as in a chevron or a toggle.
    factor
        The stroke is this times the relative movement, and the force on the frame is this times the damper's. By
        default it is the `factor` of the dampers.
    """

    name: Name
    _: KW_ONLY
    nodes: NodePair
    direction: Axis | None = None
    factor: Positive | None = None


@spec
class Drift:
    """A drift to measure: the movement of one node relative to another, along an axis.

    Parameters
    ----------
    name
        What the result, and any limit that is given by name, calls this drift.
    nodes
        The tags of the two nodes. The drift is the second one's movement less the first one's.
    direction
        The axis along which it is measured.
    height
        The height that a limit on the drift ratio refers to; by default the nodes' difference in level.
    """

    name: Name
    _: KW_ONLY
    nodes: NodePair
    direction: Axis = "x"
    height: Positive | None = None
