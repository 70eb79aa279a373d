"""A yielding structure as an elastic frame and its hinges.

A hinge is any place that can leave its initial stiffness: a spring, a truss, or one end of a member about one axis.
Its deformation x and its force s are scaled so that s = x while it is elastic, and s × dx is work. Its inelastic
deformation is p = x − s.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ops_dampers.arrays import Array
from ops_dampers.engines.linear_model import LinearModel


class Loading(NamedTuple):
    """The deformations that a hinge went through from new, and its forces at them."""

    deformations: Array
    forces: Array


class HingeTest(NamedTuple):
    """A hinge's response on its own: `pushed` each way, and `cycled`. It yields at the deformations `knees`."""

    pushed: tuple[Loading, Loading]
    cycled: Loading
    knees: tuple[float, float]


class Hinge(NamedTuple):
    """One hinge.

    Attributes
    ----------
    element, nodes, along
        Where to draw it: that share of the way from the first node to the second.
    at_rest
        Its deformation and its force under gravity.
    test
        Hinges that are alike share one.
    """

    element: int
    nodes: tuple[int, ...]
    along: float
    at_rest: tuple[float, float]
    test: HingeTest


@dataclass(frozen=True, eq=False, kw_only=True)
class HingedModel:
    """The frame at its initial stiffness, with all that is needed to let its hinges yield.

    Its *channels* are the hinges, the dampers' strokes and the drifts, in that order. A channel's force f resists its
    deformation; a hinge's is −p. The modes that are left out respond statically:

        diag(masses) ü + damping u̇ + u + gaugesᵀ (f + released ḟ) = −groundᵀ a(t)
        x = gauges u + r,    retained ṙ + r = −residual f

    Attributes
    ----------
    modes
        The lower ones.
    gauges, residual
        Shapes (channels, modes) and (channels, channels).
    retained, released
        By channel, in seconds: the factors of stiffness-proportional damping that go on acting on a hinge's inelastic
        deformation, and that don't.
    """

    hinges: tuple[Hinge, ...]
    modes: LinearModel
    gauges: Array
    residual: Array
    retained: Array
    released: Array
