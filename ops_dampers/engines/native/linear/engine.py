"""Linear time histories by complex modes, and exact derivatives of their discrete equations.

The equations are linear and time-invariant. A change in size j therefore acts as a force along device j, equal
to its force over its size. Each response's derivative is its response to that force.
"""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.engines.base import FINAL, EngineName, Quantity, Response, Samples, by_response
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear import kernels
from ops_dampers.engines.native.linear.modal import Modal
from ops_dampers.engines.native.nonlinear.engine import NonlinearEngine
from ops_dampers.engines.native.run import GAUGES, Run
from ops_dampers.engines.native.signals import rate, rate_transposed
from ops_dampers.engines.native.threads import spread
from ops_dampers.motions.excitation import Excitation

_DESIGNS_KEPT = 4
_AT_ONCE = 12
"""Runs that are made before any is handed over."""


def _both_ends(signal: Array) -> Array:
    summed = signal.copy()
    summed[1:] += signal[:-1]
    return summed


class _ModalRun(Run):
    """One linear analysis, held as the histories of its complex modes."""

    law: LinearLaw

    def __init__(self, engine: "LinearEngine", modal: Modal, sizes: Array, motion: Excitation) -> None:
        super().__init__(engine.model, engine.law, engine.parts, sizes, motion)
        self.modal, self.discrete = modal, modal.discrete(motion.dt)
        inputs = self.discrete.ground[list(motion.freedoms)]
        self._modes = kernels.march(self.discrete.poles, modal.pairs, inputs, _both_ends(motion.acceleration))
        self._forces = np.zeros((0, len(sizes)))

    def read(self, rows: Array) -> Array:
        return self._modes @ (rows @ self.modal.shapes).T

    def terms(self, quantity: Quantity) -> list[tuple[Array, int]]:
        """Rows on the modes, each with how often it is differentiated in time. A force is for a unit size."""
        law, shapes = self.law, self.modal.shapes
        if quantity != "force":
            name, order = GAUGES[quantity]
            count = self.model.member_channels.limited if quantity == "member" else None
            return [(getattr(self.model, name)[:count] @ shapes, order)]
        viscous = [(law.damping * self.model.strokes @ shapes, 1)] if law.damping else []
        return viscous + ([(self.modal.elastic, 0)] if law.stiffness or law.arms else [])

    def forces_until(self, end: int) -> Array:
        if len(self._forces) < end:
            modes, dt = self._modes[:end], self.motion.dt
            first, *rest = (rate(modes @ rows.T, dt, order) for rows, order in self.terms("force"))
            self._forces = sum(rest, first)
        return self._forces[:end]

    @cached_property
    def unit_forces(self) -> Array:
        return self.forces_until(len(self._modes))


class LinearEngine:
    """The native engine for an elastic frame with linear dampers, which it steps in complex modes."""

    name: EngineName = "native"

    def __init__(self, model: LinearModel, law: LinearLaw, parts: int, threads: int = 1) -> None:
        self.model, self.law, self.parts, self.threads = model.braced(law.braces), law, parts, threads
        self.unbraced, self._stepping = model, NonlinearEngine(model, law, parts)
        self._modals: OrderedDict[bytes, Modal] = OrderedDict()
        self.analyses = 0

    @property
    def _states(self) -> int:
        return len(self.model.masses) + len(self.model.frequencies) + len(self.law.arms) * len(self.law.braces)

    def effort(self, motion: Excitation) -> float:
        return 2e-9 * self._states**3 + 4 * self._stepping_effort(motion)

    def _stepping_effort(self, motion: Excitation) -> float:
        """Of an analysis whose modes are known."""
        return 5e-11 * self._states * len(motion.acceleration) * (len(self.model.drifts) + len(self.law.braces))

    def modal(self, sizes: Array) -> Modal:
        if (key := sizes.tobytes()) not in self._modals:
            self._modals[key] = Modal.of(self.model, self.law, sizes)
            if len(self._modals) > _DESIGNS_KEPT:
                self._modals.popitem(last=False)
        return self._modals[key]

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        for first in range(0, len(runs), _AT_ONCE):
            jobs = [(self.modal(sizes), sizes, motion) for sizes, motion in runs[first : first + _AT_ONCE]]
            self.analyses += len(jobs)
            yield from spread(self._run, jobs, self.threads, sum(self._stepping_effort(job[2]) for job in jobs))

    def _run(self, job: tuple[Modal, Array, Excitation]) -> Response:
        modal, sizes, motion = job
        if not modal.sound:
            return self._stepping.run(sizes, motion)
        run = _ModalRun(self, modal, sizes.copy(), motion)
        run.history("drift")  # the drifts are always asked for, and here a thread is at hand
        return run

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        groups = by_response(samples)
        seconds = sum(self._stepping_effort(group[0].response.motion) for group in groups)
        found = spread(lambda group: list(map(self._differentiate, group)), groups, self.threads, seconds)
        return [each for group in found for each in group]

    def _differentiate(self, samples: Samples) -> Array:
        run, quantity, steps, channels = samples
        if not isinstance(run, _ModalRun):
            return self._stepping.differentiate([samples])[0]
        found = np.zeros((len(steps), len(run.sizes)))
        if quantity in FINAL or not len(steps):
            return found
        dt, order = run.motion.dt, np.argsort(steps, kind="stable")
        forces = run.forces_until(steps.max() + 1)
        powers, inputs = run.modal.powers(dt), np.ascontiguousarray(run.discrete.devices.T)
        for rows, times in run.terms(quantity):
            signals = _both_ends(rate(forces, dt, times))
            found[order] += kernels.convolve(
                powers, run.modal.pairs, inputs, signals, steps[order], rows[channels[order]]
            )
        if quantity == "force":
            found *= run.sizes[channels, None]
            found[np.arange(len(steps)), channels] += forces[steps, channels]
        for chosen, weight, direct in self._direct_forces(samples):
            found[chosen] += weight * self._differentiate(direct)
        return found

    def _direct_forces(self, samples: Samples) -> Iterator[tuple[Mask, float, Samples]]:
        """For each damper that bears on a support: which of the samples it is part of, its weight, and its forces."""
        run, quantity, steps, channels = samples
        for channel, location, weight in self.model.member_channels.by_dampers if quantity == "member" else ():
            if (chosen := channels == channel).any():
                yield chosen, weight, Samples(run, "force", steps[chosen], np.full(chosen.sum(), location))

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        """By the adjoint: one analysis backwards in time, driven by the weights, from the last of them."""
        run = samples[0].response
        if not isinstance(run, _ModalRun):
            return self._stepping.gradient(samples, weights)
        end = max(each.steps.max() for each in samples) + 1
        forces, total = run.forces_until(end), np.zeros(len(run.sizes))
        gauges, drives = [], []
        given = list(zip(samples, weights, strict=True))
        given += [(direct, by * weight[own]) for each, weight in given for own, by, direct in self._direct_forces(each)]
        for (_, quantity, steps, channels), weight in given:
            if quantity == "force":
                total += np.bincount(channels, weight * forces[steps, channels], len(total))
                weight = weight * run.sizes[channels]
            loaded, columns = np.unique(channels, return_inverse=True)
            pulses = np.zeros((end, len(loaded)))
            pulses[steps, columns] = weight
            for rows, times in () if quantity in FINAL else run.terms(quantity):
                gauges.append(rows[loaded])
                drives.append(rate_transposed(pulses, run.motion.dt, times)[::-1])
        if not gauges:
            return total
        modal, poles = run.modal, run.discrete.poles
        adjoint = kernels.march(
            modal.to_real(modal.to_complex(poles).conj()), modal.pairs, np.vstack(gauges), np.hstack(drives)
        )
        backwards = np.ascontiguousarray(_both_ends(forces)[::-1])
        return total + np.einsum("ja,ja->j", run.discrete.devices, backwards.T @ adjoint)
