"""The matrices of one time step of a linear model with local nonlinear elements, by average acceleration.

With x = S u the elements' channels and f their forces, the mean of the equations at both ends of a step is

    D Δu = load − 2 u + 4 M v / dt − 2 Sᵀ f − Sᵀ Δf,    D = 4 M / dt² + 2 C / dt + I

D is diagonal unless damping couples the modes. So Δx = free − G Δf with G = S D⁻¹ Sᵀ, which no size changes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.compiled import inlined
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.lanes import WIDTH, aligned

_UNCOUPLED = 1e-9
"""Damping between two modes that is under this share of their terms in D is round-off."""
_FEW = 20
"""Up to this many channels, a matrix for each lane fits in the processor's nearest cache."""


class StepSystem(NamedTuple):
    """For n coordinates and the q channels that have a force. A step's arrays have a last axis of lanes.

    Attributes
    ----------
    gauges, across
        S, and its transpose.
    inertias
        4 M / dt.
    diagonal, inverse
        D⁻¹, by lane or as one dense matrix; the other is empty.
    usual
        A typical tangent of each channel.
    flexibilities, flexibility
        G as it would be with springs that stiff, (G⁻¹ + usual)⁻¹, by lane or as one matrix; the other is empty.
    reaches
        Its diagonal, by which a force's square becomes an energy.
    """

    gauges: Array
    across: Array
    inverse: Array
    flexibility: Array
    inertias: Array
    diagonal: Array
    usual: Array
    flexibilities: Array
    reaches: Array

    def of_lane(self, lane: int) -> "StepSystem":
        """With that lane's in all of them."""
        return StepSystem(*self[:4], *(each.take([lane] * WIDTH, axis=-1) for each in self[4:]))


@inlined
def in_lanes(system: StepSystem) -> StepSystem:
    """With arrays of lanes in place of its last axes."""
    gauges, across, inverse, flexibility, inertias, diagonal, usual, flexibilities, reaches = system
    by_lane = aligned(inertias), aligned(diagonal), aligned(usual), aligned(flexibilities), aligned(reaches)
    return StepSystem(gauges, across, inverse, flexibility, by_lane[0], by_lane[1], by_lane[2], by_lane[3], by_lane[4])


class StepMatrices:
    """These are the parts of a `StepSystem` that serve every design.

    Attributes
    ----------
    by_lane
        Whether lanes have matrices of their own, so that they may differ in their time steps.
    """

    def __init__(self, model: LinearModel, gauges: Array) -> None:
        self._model, self._gauges, own = model, gauges, np.diag(model.damping)
        least = np.abs(own) + 2 * np.sqrt(model.masses.clip(0)) + 1e-4  # D dt / 2, at any step from 0.2 ms up
        self._coupled = (np.abs(model.damping - np.diag(own)) > _UNCOUPLED * np.sqrt(np.outer(least, least))).any()
        self.by_lane = len(gauges) <= _FEW and not self._coupled
        self._known: dict[float, tuple[Array, Array, Array]] = {}

    def _at(self, dt: float) -> tuple[Array, Array, Array]:
        """D⁻¹ in its two forms, and G."""
        if dt not in self._known:
            model, gauges = self._model, self._gauges
            effective = np.diag(4 / dt**2 * model.masses + 1) + 2 / dt * model.damping
            if self._coupled:
                inverse = np.linalg.inv(effective).astype(float)
                self._known[dt] = np.zeros(0), inverse, gauges @ inverse @ gauges.T
            else:
                diagonal = 1 / np.diag(effective)
                self._known[dt] = diagonal, np.zeros((0, 0)), gauges * diagonal @ gauges.T
        return self._known[dt]

    def system(self, steps: Sequence[float], forced: Mask, tangents: Array) -> StepSystem:
        """For each lane's time step, and the channels that are `forced`, with about these `tangents` (q, lanes)."""
        diagonals, inverses, wholes = zip(*map(self._at, steps), strict=True)
        usual = tangents.T if self.by_lane else tangents.mean(axis=1)[None]
        plain = np.array(wholes[: len(usual)])[:, forced][:, :, forced]
        stiffened = np.linalg.solve(np.eye(usual.shape[1]) + plain * usual[:, None], plain)
        stiffened = np.ascontiguousarray((stiffened + stiffened.transpose(0, 2, 1)).T / 2)
        lanes = np.arange(WIDTH) % len(usual)
        return StepSystem(
            gauges=self._gauges[forced],
            across=np.ascontiguousarray(self._gauges[forced].T),
            inverse=inverses[0],
            flexibility=np.zeros((0, 0)) if self.by_lane else stiffened[..., 0],
            inertias=4 * self._model.masses[:, None] / np.array(steps),
            diagonal=np.column_stack(diagonals),
            usual=usual.T.take(lanes, axis=1),
            flexibilities=stiffened if self.by_lane else np.zeros((0, 0, WIDTH)),
            reaches=stiffened.diagonal().T.take(lanes, axis=1),
        )
