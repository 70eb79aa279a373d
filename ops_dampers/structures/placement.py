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
    """A candidate place for one damper.

    Parameters
    ----------
    nodes
        The tags of its two ends.
    direction
        Without it the damper is a real diagonal along the line between the nodes. With it the damper
        acts on their relative movement along that axis, as in a chevron or toggle.
    factor
        Stroke = factor × relative movement, and force on the frame = factor × device force.
    """

    name: Name
    _: KW_ONLY
    nodes: NodePair
    direction: Axis | None = None
    factor: Positive | None = None


@spec
class Drift:
    """The movement of the second node relative to the first, along an axis.

    Parameters
    ----------
    height
        For a limit on the drift ratio. By default the nodes' difference in level.
    """

    name: Name
    _: KW_ONLY
    nodes: NodePair
    direction: Axis = "x"
    height: Positive | None = None
