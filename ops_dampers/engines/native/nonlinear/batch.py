"""Analyses that are stepped side by side, one in each lane."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.native.lanes import WIDTH
from ops_dampers.engines.native.nonlinear.elements import Assembly, Elements, side_by_side
from ops_dampers.engines.native.nonlinear.stepping import step_forward
from ops_dampers.engines.native.nonlinear.trial_state import usual_tangents
from ops_dampers.motions.excitation import Excitation

_MOST_BYTES = 4e8
"""Of the histories that are made before any is handed over."""


class Stepped(NamedTuple):
    """The coordinates (lanes, steps, n), and each lane's first step that did not converge, or 0."""

    coordinates: Array
    failed: Indices


class Batch:
    """A batch is up to `WIDTH` designs with their motions, which have one time step.

    Channels in which no design has a damper or a spring are left out, since they have no force.
    """

    def __init__(self, assembly: Assembly, designs: Sequence[Elements], motions: Sequence[Excitation]) -> None:
        self._model, self.motions, dt = assembly.model, motions, motions[0].dt
        self.stepping = assembly.stepping(dt)
        self.forced, self._elements = side_by_side(designs, len(assembly.gauges))
        usual = usual_tangents(self.stepping, self._elements, assembly.velocity, int(self.forced.sum()))
        self.system = assembly.matrices(dt).system(self.forced, usual)
        self.shaken = self._step(max(len(each.acceleration) for each in motions))

    @cached_property
    def settled(self) -> Stepped:
        """With the free vibration too, which only the residual drift needs."""
        return self._step(max(len(each.acceleration) + each.tail for each in self.motions))

    def _step(self, rows: int) -> Stepped:
        freedoms = sorted({freedom for motion in self.motions for freedom in motion.freedoms})
        ground = np.zeros((rows, len(freedoms), WIDTH))
        for lane, motion in enumerate(self.motions):
            for freedom, values in zip(motion.freedoms, motion.acceleration.T, strict=True):
                ground[: len(values), freedoms.index(freedom), lane] = values
        loads = np.ascontiguousarray(-self._model.ground[freedoms].T)
        coordinates = np.empty((len(self.motions), rows, len(loads)))
        return Stepped(
            coordinates, step_forward(self.system, self.stepping, self._elements, loads, ground, coordinates)
        )


def rounds(motions: Sequence[Excitation], coordinates: int) -> Iterator[list[list[int]]]:
    """The numbers of the motions in each batch, for each run of them whose histories fit in memory."""
    first = longest = 0
    for index, motion in enumerate(motions):
        longest = max(longest, len(motion.acceleration))
        if index > first and 8 * coordinates * longest * (index + 1 - first) > _MOST_BYTES:
            yield _batched(motions, range(first, index))
            first, longest = index, len(motion.acceleration)
    yield _batched(motions, range(first, len(motions)))


def _batched(motions: Sequence[Excitation], numbers: range) -> list[list[int]]:
    """Those of like length go together, since a batch takes as long as its longest."""
    ordered, batches = sorted(numbers, key=lambda k: (motions[k].dt, -len(motions[k].acceleration))), []
    for _, alike in groupby(ordered, key=lambda k: motions[k].dt):
        own = list(alike)
        batches += [own[first : first + WIDTH] for first in range(0, len(own), WIDTH)]
    return batches
