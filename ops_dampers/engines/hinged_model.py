"""A yielding structure as an elastic frame and its hinges.

A hinge is any place that can leave its initial stiffness: a spring, a truss, or one end of a member about one axis.
Its deformation x and its force s are scaled so that s = x while it is elastic, and s × dx is work. Its inelastic
deformation is p = x − s.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.linear_model import LinearModel


def bending_measures(inelastic: Array) -> Array:
    """Shape (steps, 4): a hinge's inelastic deformation if forward and if backward, and the most so far of each."""
    forward, backward = inelastic.clip(0), inelastic.clip(max=0)
    return np.column_stack([forward, backward, np.maximum.accumulate(forward), np.minimum.accumulate(backward)])


class Loading(NamedTuple):
    """The deformations that a hinge went through from new, and its forces at them."""

    deformations: Array
    forces: Array


class HingeTest(NamedTuple):
    """A hinge's response on its own: `pushed` each way, and `cycled`. It yields at the deformations `knees`.

    `lengthening` has the weights on its `bending_measures` that give its share of its member's elongation, if any.
    """

    pushed: tuple[Loading, Loading]
    cycled: Loading
    knees: tuple[float, float]
    lengthening: Array | None = None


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

    Its *channels* are the hinges, the elongations of the members that lengthen, the dampers' strokes, the drifts and
    the forces in members, in that order. A channel's force f resists its deformation; for the first two kinds it is −p.
    The modes that are left out respond statically:

        diag(masses) ü + damping u̇ + u + gaugesᵀ (f + released ḟ) = −groundᵀ a(t)
        x = gauges u + r,    retained ṙ + r = −residual f

    Attributes
    ----------
    elongations
        By hinge: the channel of its member's elongation, or −1.
    modes
        The lower ones.
    gauges, residual
        Shapes (channels, modes) and (channels, channels but the members').
    retained, released
        By channel, in seconds: the factors of stiffness-proportional damping that go on acting on a hinge's inelastic
        deformation, and that don't.
    """

    hinges: tuple[Hinge, ...]
    elongations: Indices
    modes: LinearModel
    gauges: Array
    residual: Array
    retained: Array
    released: Array

    @property
    def first_stroke(self) -> int:
        """The channel of the first damper."""
        return len(self.gauges) - len(self.modes.strokes) - len(self.modes.drifts) - len(self.modes.members)
