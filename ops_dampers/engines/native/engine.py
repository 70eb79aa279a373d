"""Linear time histories, and exact derivatives of their discrete equations.

The equations are linear, symmetric and time-invariant. A change in dashpot j therefore acts as a force
−ẋⱼ(τ) along it, and by reciprocity

    ∂y(t)/∂cⱼ = −Σ_τ hⱼ(t − τ) ẋⱼ(τ),

where hⱼ is dashpot j's stroke after a unit pulse along the output y. One pulse serves every dashpot,
every instant, and every record with the same step.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import cast

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity, Response, Samples
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native import kernels
from ops_dampers.engines.native.system import System
from ops_dampers.motions.excitation import Excitation


@dataclass(eq=False)
class _Run:
    system: System
    sizes: Array
    motion: Excitation
    displacements: Array

    @cached_property
    def strokes(self) -> Array:
        return self.displacements @ self.system.dashpots.T

    @cached_property
    def velocities(self) -> Array:
        return kernels.differentiate_in_time(self.strokes, self.motion.dt)

    @cached_property
    def drifts(self) -> Array:
        return self.displacements @ self.system.drifts.T + self.system.initial_drifts

    def history(self, quantity: Quantity) -> Array:
        if quantity == "drift":
            return self.drifts
        return self.strokes if quantity == "stroke" else self.velocities * self.sizes


class NativeEngine:
    name = "native"
    cheap = True

    def __init__(self, model: LinearModel, braces: Array) -> None:
        self._system = System(model, braces)
        self.analyses = 0

    def respond(self, sizes: Array, motions: Sequence[Excitation]) -> Iterator[Response]:
        sizes = sizes.copy()
        stepper = cache(lambda dt: self._system.stepper(sizes, dt))
        for motion in motions:
            step, flexibility = stepper(motion.dt)
            load = -self._system.ground[list(motion.freedoms)] @ flexibility
            self.analyses += 1
            yield _Run(self._system, sizes, motion, kernels.march(step, load, motion.acceleration, motion.dt))

    def gradient(self, sizes: Array, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        """By the adjoint: one analysis, loaded by the weights in reverse order from the last of them."""
        system, total = self._system, np.zeros(len(sizes))
        for (response, quantity, steps, channels), weight in zip(samples, weights, strict=True):
            run, dt, end = cast(_Run, response), response.motion.dt, steps.max() + 1
            loaded, columns = np.unique(channels, return_inverse=True)
            pulses = np.zeros((end + 1, len(loaded)))
            np.add.at(pulses, (end - steps, columns), weight)
            if quantity == "force":
                total += np.bincount(channels, weight * run.velocities[steps, channels], len(sizes))
                pulses = kernels.differentiate_in_time(pulses * sizes[loaded], dt)
            step, flexibility = system.stepper(sizes, dt)
            rows = (system.drifts if quantity == "drift" else system.dashpots)[loaded]
            adjoint = kernels.march(step, rows @ flexibility, pulses, dt)[:0:-1]
            rates = kernels.differentiate_in_time(run.displacements[:end], dt)
            total -= np.einsum("ja,ab,jb->j", system.dashpots, adjoint.T @ rates, system.dashpots)
        return total

    def differentiate(self, sizes: Array, samples: Sequence[Samples]) -> list[Array]:
        found: dict[int, Array] = {}
        for dt in {sample.response.motion.dt for sample in samples}:
            group = {index: sample for index, sample in enumerate(samples) if sample.response.motion.dt == dt}
            found.update(zip(group, self._differentiate(sizes, list(group.values()), dt), strict=True))
        return [found[index] for index in range(len(samples))]

    def _differentiate(self, sizes: Array, samples: list[Samples], dt: float) -> list[Array]:
        system = self._system
        signals, outputs, ends, offset = [], [], [], 0
        for response, quantity, steps, channels in samples:
            signal = cast(_Run, response).velocities[: steps.max(initial=0) + 1]
            # A force is a size times a stroke's rate, and the rate commutes with the sum over τ.
            signals.append(kernels.differentiate_in_time(signal, dt) if quantity == "force" else signal)
            outputs.append(channels + (0 if quantity == "drift" else len(system.drifts)))
            ends.append(offset + steps)
            offset += len(signal)
        lengths = np.concatenate([sample.steps for sample in samples])
        total = np.zeros((0, len(sizes)))
        if len(lengths):
            pulsed, lanes = np.unique(np.concatenate(outputs), return_inverse=True)
            horizons = np.zeros_like(pulsed)
            np.maximum.at(horizons, lanes, lengths)
            order = np.argsort(-horizons)
            step, flexibility = system.stepper(sizes, dt)
            total = -kernels.correlate_impulses(
                step,
                np.vstack([system.drifts, system.dashpots])[pulsed[order]] @ flexibility,
                dt,
                np.ascontiguousarray(system.dashpots.T),
                horizons[order],
                np.argsort(order)[lanes],
                np.concatenate(ends),
                lengths,
                np.concatenate(signals),
            )
        parts = np.split(total, np.cumsum([len(sample.steps) for sample in samples])[:-1])
        for part, (response, quantity, steps, channels) in zip(parts, samples, strict=True):
            if quantity == "force":
                part *= sizes[channels, None]
                part[np.arange(len(part)), channels] += cast(_Run, response).velocities[steps, channels]
        return parts
