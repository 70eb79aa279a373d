"""Time histories of a frame on its own hinges, with any dampers, and exact derivatives of their discrete equations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.devices.laws.base import Law
from ops_dampers.engines.base import EngineName, Quantity, Response, Samples, by_response, residual_weights
from ops_dampers.engines.hinged_model import HingedModel
from ops_dampers.engines.native.hinged.laws import HingeLaw, Terms
from ops_dampers.engines.native.hinged.lengthening import Lengthening
from ops_dampers.engines.native.hinged.sensitivity import Derivatives, step_derivatives
from ops_dampers.engines.native.hinged.state import under_gravity
from ops_dampers.engines.native.hinged.stepping import Histories, step_forward
from ops_dampers.engines.native.hinged.system import StepSystem, step_system
from ops_dampers.engines.native.nonlinear.elements import damper_elements, stepping
from ops_dampers.engines.native.nonlinear.materials import Stepping
from ops_dampers.engines.native.run import GAUGES, Run
from ops_dampers.engines.native.signals import rate
from ops_dampers.errors import RunFailure
from ops_dampers.motions.excitation import Excitation

_LANES = 32
"""Sizes that are differentiated by at once, which bounds the memory."""


@dataclass(frozen=True, eq=False)
class YieldingFrame:
    """A hinged model with a law for each hinge.

    Attributes
    ----------
    parts
        Shape (parts, hinges): ones for the hinges whose energy counts in each part.
    collapse
        The drifts at which the frame is taken to have fallen.
    """

    model: HingedModel
    laws: list[HingeLaw]
    lengthening: Lengthening
    parts: Array
    collapse: Array

    @cached_property
    def terms(self) -> Terms:
        return Terms.of(self.laws)

    @cached_property
    def at_rest(self) -> Array:
        """The hinges' deformations under gravity."""
        return np.array([hinge.at_rest[0] for hinge in self.model.hinges])


class _HingedRun(Run):
    """One analysis, with the histories that its derivatives need."""

    def __init__(self, engine: "HingedEngine", sizes: Array, motion: Excitation) -> None:
        frame = self._frame = engine.frame
        super().__init__(frame.model.modes, engine.law, len(frame.parts), sizes, motion)
        self._hinges, self._rows = len(frame.laws), len(motion.acceleration)
        self._strokes, self._drifts = frame.model.first_stroke, frame.model.first_stroke + len(sizes)
        self._first_member = self._drifts + len(self.model.drifts)
        """The first of their channels."""
        dampers = damper_elements(engine.law, sizes, self._strokes + np.arange(len(sizes)))
        self._setup = (
            engine.system(motion.dt),
            frame.terms,
            frame.lengthening,
            frame.at_rest,
            dampers,
            engine.stepping(motion.dt),
        )
        self._response = self._solve(motion.acceleration)

    def _solve(self, ground: Array) -> Histories:
        loads = np.ascontiguousarray(-self.model.ground[list(self.motion.freedoms)].T)
        return step_forward(*self._setup, loads, np.ascontiguousarray(ground))

    def _check(self) -> None:
        motion, response = self.motion, self._response
        drifts = np.abs(response.deformations[: response.failed or None, self._drifts : self._first_member])
        if len(fallen := np.flatnonzero(~(drifts < self._frame.collapse).all(axis=1))):
            raise RunFailure(
                f"{motion.name}: the frame collapsed at {fallen[0] * motion.dt:.4g} s in the native engine"
            )
        if response.failed:
            raise self._not_converged(response.failed)

    def read(self, rows: Array) -> Array:
        return self._response.coordinates[: self._rows] @ rows.T

    def _members(self, count: int) -> Array:
        channels = slice(self._first_member, self._first_member + count)
        return self._response.deformations[: self._rows, channels] + self.model.member_channels.at_rest[:count]

    def _history(self, quantity: Quantity) -> Array:
        tail = self.motion.tail
        if quantity == "residual_drift" and len(self._response.deformations) < self._rows + tail:
            self._response = self._solve(np.pad(self.motion.acceleration, ((0, tail), (0, 0))))
        self._check()
        deformations, forces = self._response.deformations[: self._rows], self._response.forces[: self._rows]
        dampers = slice(self._strokes, self._drifts)
        if quantity == "drift":
            return deformations[:, self._drifts : self._first_member] + self.model.initial_drifts
        if quantity == "residual_drift" and tail:
            weights = residual_weights(tail)
            settled = weights @ self._response.deformations[-len(weights) :, self._drifts : self._first_member]
            return (settled + self.model.initial_drifts)[None]
        if quantity == "force":
            return forces[:, dampers].copy()
        if quantity == "stroke":
            return deformations[:, dampers] - self.law.brace_stretches(forces[:, dampers])
        if quantity == "energy":
            return (self._frame.parts @ self._energies())[None]
        return super()._history(quantity)

    def _energies(self) -> Array:
        """The work of each hinge's force on its inelastic deformation."""
        deformations, forces = (each[: self._rows, : self._hinges] for each in self._response[1:3])
        at_rest = under_gravity(self._frame.terms, self._frame.at_rest).at_rest
        carried = deformations + forces + at_rest[0] - at_rest[1]
        return -np.einsum("th,th->h", carried[1:] + carried[:-1], np.diff(forces, axis=0)) / 2

    def derivatives(self, samples: Sequence[Samples]) -> list[Array]:
        """For each of `samples`, shape (values, locations)."""
        names, count = {each.quantity for each in samples if len(each.steps)}, len(self.sizes)
        steps = max(each.steps.max(initial=0) for each in samples) + 1
        if "energy" in names:
            steps = self._rows
        if "residual_drift" in names:
            steps = len(self._response.deformations)
        found = [np.zeros((len(each.steps), count)) for each in samples]
        for chosen in np.array_split(np.arange(count), -(-count // _LANES)) if names else ():
            by_size = self._step_derivatives(chosen, names, int(steps))
            for (_, quantity, at, channels), derivatives in zip(samples, found, strict=True):
                if len(at):
                    derivatives[:, chosen] = self._sampled(by_size, quantity, at, channels)
        return found

    def _step_derivatives(self, chosen: Indices, names: set[Quantity], steps: int) -> Derivatives:
        """By the `chosen` sizes. Hinges that stay elastic all the while are left out."""
        system, terms, lengthening, at_rest, dampers, laws = self._setup
        response, count = self._response, len(self.sizes)
        yielded = np.count_nonzero(response.forces[:steps, : self._hinges], axis=0) > 0
        hinges = np.flatnonzero(yielded)
        members = lengthening.channels[hinges]
        end = self._first_member + self.model.member_channels.limited * ("member" in names)
        channels = np.concatenate([hinges, np.unique(members[members >= 0]), np.arange(self._strokes, end)])
        strokes, drifts = np.split(np.flatnonzero(channels >= self._strokes), [count])  # the members follow the drifts
        watched = (
            np.arange(len(self.model.masses) if names & {"acceleration", "base_shear"} else 0),
            np.append(drifts, strokes[: count * ("stroke" in names)]),
            strokes[: count * bool(names & {"force", "stroke"})],
        )
        lanes = np.full(count, -1)
        lanes[chosen] = np.arange(len(chosen))
        found = step_derivatives(
            system.among(channels),
            terms.among(yielded),
            Lengthening(np.where(members >= 0, np.searchsorted(channels, members), -1), lengthening.weights[hinges]),
            at_rest[hinges],
            dampers._replace(channels=strokes[dampers.owners]),
            laws,
            response._replace(
                deformations=response.deformations[:steps].take(channels, axis=1),
                forces=response.forces[:steps].take(hinges, axis=1),
            ),
            lanes,
            watched,
            self._rows * ("energy" in names),
        )
        return found._replace(energies=self._frame.parts[:, hinges] @ found.energies)

    def _sampled(self, by_size: Derivatives, quantity: Quantity, steps: Indices, channels: Indices) -> Array:
        if quantity == "drift":
            return by_size.deformations[steps, channels]
        if quantity == "member":
            return by_size.deformations[steps, len(self.model.drifts) + channels]
        if quantity == "residual_drift":
            weights = residual_weights(self.motion.tail)
            return np.tensordot(weights, by_size.deformations[-len(weights) :, channels], 1)
        if quantity == "force":
            return by_size.forces[steps, channels]
        if quantity == "stroke":
            strokes = by_size.deformations[steps, channels - len(self.sizes)]
            braces = self.law.inner_braces
            return strokes if braces is None else strokes - by_size.forces[steps, channels] / braces[channels, None]
        if quantity == "energy":
            return by_size.energies[channels]
        name, order = GAUGES[quantity]
        moved = getattr(self.model, name) @ by_size.coordinates
        return rate(moved.reshape(len(moved), -1), self.motion.dt, order).reshape(moved.shape)[steps, channels]


class HingedEngine:
    """The native engine for a frame that yields.

    `typical` is a size and a velocity, by which a nonlinear viscous damper's substeps are chosen.
    """

    name: EngineName = "native"

    def __init__(self, frame: YieldingFrame, law: Law, typical: tuple[float, float]) -> None:
        self.frame, self.law, self._typical = frame, law, typical
        self.analyses = 0
        self._systems: dict[float, StepSystem] = {}

    def system(self, dt: float) -> StepSystem:
        if dt not in self._systems:
            self._systems[dt] = step_system(self.frame.model, self.law.separate_braces, dt)
        return self._systems[dt]

    def stepping(self, dt: float) -> Stepping:
        return stepping(self.law, dt, self._typical)

    def effort(self, motion: Excitation) -> float:
        channels, modes = self.frame.model.gauges.shape
        lanes = len(self.frame.model.modes.strokes)
        powers = self.law.powers_per_step(self.stepping(motion.dt).substeps)
        return len(motion.acceleration) * (5e-6 + lanes * (2e-10 * channels * (modes + channels / 4) + 4e-7 * powers))

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        for sizes, motion in runs:
            self.analyses += 1
            yield _HingedRun(self, sizes.copy(), motion)

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        return [found for own in by_response(samples) for found in cast(_HingedRun, own[0].response).derivatives(own)]

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        return np.concatenate(weights) @ np.concatenate(self.differentiate(samples))
