"""Analyses in OpenSees, and derivatives by forward differences, in parallel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.engines.base import Quantity, Response, Samples
from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.engines.opensees.transient import Rig, shake
from ops_dampers.engines.opensees.workers import Job, Workers
from ops_dampers.motions.excitation import Excitation

# Relative steps: as small as the noise of each kind of analysis allows.
_STEPS = {Behaviour.LINEAR: 1e-6, Behaviour.ELASTIC: 1e-5, Behaviour.UNKNOWN: 1e-4}


@dataclass(frozen=True, eq=False)
class _Run:
    motion: Excitation
    histories: dict[Quantity, Array]

    def history(self, quantity: Quantity) -> Array:
        return self.histories[quantity]


class OpenSeesEngine:
    """`typical_size` scales the differences, which are taken only for the sizes that are `free`."""

    name = "opensees"
    cheap = False

    def __init__(
        self, rig: Rig, workers: Workers, typical_size: float, free: Mask, progress: Callable[[str], None]
    ) -> None:
        self._rig, self._workers, self._progress = rig, workers, progress
        self._typical_size, self._free = typical_size, free
        self.analyses = 0

    def _run(self, cases: Sequence[tuple[Array, Excitation]]) -> Iterator[_Run]:
        jobs = (
            Job(
                motion.name,
                partial(shake, self._rig, sizes, motion.name, motion.dt, motion.freedoms, motion.acceleration),
            )
            for sizes, motion in cases
        )
        self._progress(f"OpenSees run 1 of {len(cases)}")
        for index, histories in enumerate(self._workers.map(jobs)):
            self.analyses += 1
            self._progress(f"OpenSees run {min(index + 2, len(cases))} of {len(cases)}")
            yield _Run(cases[index][1], histories)

    def respond(self, sizes: Array, motions: Sequence[Excitation]) -> Iterator[Response]:
        return self._run([(sizes, motion) for motion in motions])

    def gradient(self, sizes: Array, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        return np.concatenate(weights) @ np.concatenate(self.differentiate(sizes, samples))

    def differentiate(self, sizes: Array, samples: Sequence[Samples]) -> list[Array]:
        """Differences are taken at fixed instants, so a peak that moves or changes sign does no harm."""
        changes = _STEPS[self._rig.model.behaviour] * (sizes + self._typical_size)
        ends: dict[Excitation, int] = {}
        for sample in samples:
            ends[sample.response.motion] = max(ends.get(sample.response.motion, 1), sample.steps.max(initial=0))
        cases = [(index, motion) for motion in ends for index in np.flatnonzero(self._free)]
        # What follows the last sample can't affect it.
        runs = self._run(
            [
                (sizes + changes * (np.arange(len(sizes)) == index), motion.until(ends[motion]))
                for index, motion in cases
            ]
        )
        base = [response.history(quantity)[steps, channels] for response, quantity, steps, channels in samples]
        found = [np.zeros((len(values), len(sizes))) for values in base]
        for run, (index, motion) in zip(runs, cases, strict=True):
            for (response, quantity, steps, channels), values, derivatives in zip(samples, base, found, strict=True):
                if response.motion is motion:
                    derivatives[:, index] = (run.history(quantity)[steps, channels] - values) / changes[index]
        return found
