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
    """A batch is up to `WIDTH` designs with their motions, which `Assembly.kind_of` finds alike.

    Channels in which no design has a damper or a spring are left out, since they have no force.
    """

    def __init__(self, assembly: Assembly, designs: Sequence[Elements], motions: Sequence[Excitation]) -> None:
        self._model, self.motions, self._stepping = assembly.model, motions, assembly.stepping(motions[0].dt)
        self._steps = np.array([motions[lane % len(motions)].dt for lane in range(WIDTH)])
        self.forced, self._elements = side_by_side(designs, len(assembly.gauges))
        usual = usual_tangents(self._stepping, self._steps, self._elements, assembly.velocity, int(self.forced.sum()))
        self.system = assembly.matrices.system(self._steps.tolist(), self.forced, usual.clip(0))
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
        loads = -self._model.ground[freedoms]
        coordinates = np.empty((len(self.motions), rows, loads.shape[1]))
        coordinates[:, 0] = 0.0
        failed = step_forward(self.system, self._stepping, self._steps, self._elements, loads, ground, coordinates)
        return Stepped(coordinates, failed)


def rounds(assembly: Assembly, motions: Sequence[Excitation]) -> Iterator[list[list[int]]]:
    """The numbers of the motions in each batch, for each run of them whose histories fit in memory."""
    first, longest, coordinates = 0, 0, len(assembly.model.masses)
    for index, motion in enumerate(motions):
        longest = max(longest, len(motion.acceleration))
        if index > first and 8 * coordinates * longest * (index + 1 - first) > _MOST_BYTES:
            yield _batched(assembly, motions, range(first, index))
            first, longest = index, len(motion.acceleration)
    yield _batched(assembly, motions, range(first, len(motions)))


def _batched(assembly: Assembly, motions: Sequence[Excitation], numbers: range) -> list[list[int]]:
    """Those of like length go together, since a batch takes as long as its longest."""
    kinds = {k: assembly.kind_of(motions[k].dt) for k in numbers}
    ordered, batches = sorted(numbers, key=lambda k: (kinds[k], -len(motions[k].acceleration))), []
    for _, alike in groupby(ordered, key=kinds.get):
        own = list(alike)
        batches += [own[first : first + WIDTH] for first in range(0, len(own), WIDTH)]
    return batches
