"""Analyses in OpenSees, and derivatives by forward differences, in parallel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.engines.base import FINAL, Quantity, Response, Samples
from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.engines.opensees.rig import Rig
from ops_dampers.engines.opensees.transient import shake
from ops_dampers.engines.opensees.workers import Job, Workers
from ops_dampers.errors import RunFailure
from ops_dampers.motions.excitation import Excitation

# Relative steps: as small as the noise of each kind of analysis allows.
_STEPS = {Behaviour.LINEAR: 1e-6, Behaviour.ELASTIC: 1e-5, Behaviour.UNKNOWN: 1e-3}


@dataclass(frozen=True, eq=False)
class _Run:
    sizes: Array
    motion: Excitation
    found: dict[Quantity, Array] | str

    def history(self, quantity: Quantity) -> Array:
        if isinstance(self.found, str):
            raise RunFailure(f"{self.motion.name}: {self.found}")
        return self.found[quantity]


class OpenSeesEngine:
    """`typical_size` scales the differences, which are taken only for the sizes that are `free`."""

    name = "opensees"

    def __init__(
        self, rig: Rig, workers: Workers, typical_size: float, free: Mask, progress: Callable[[str], None]
    ) -> None:
        self._rig, self._workers, self._progress = rig, workers, progress
        self._typical_size, self._free = typical_size, free
        self.analyses = 0

    def effort(self, motion: Excitation) -> float:
        return np.inf

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[_Run]:
        jobs = (
            Job(
                motion.name,
                partial(shake, self._rig, sizes, motion.dt, motion.freedoms, motion.acceleration, motion.tail),
            )
            for sizes, motion in runs
        )
        self._progress(f"OpenSees run 1 of {len(runs)}")
        for index, found in enumerate(self._workers.map(jobs)):
            self.analyses += 1
            self._progress(f"OpenSees run {min(index + 2, len(runs))} of {len(runs)}")
            yield _Run(runs[index][0].copy(), runs[index][1], found)

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        return np.concatenate(weights) @ np.concatenate(self.differentiate(samples))

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        """Differences are taken at fixed instants, so a peak that moves or changes sign does no harm."""
        ends: dict[Response, float] = {}
        for response, quantity, steps, _ in samples:
            ends[response] = max(ends.get(response, 1), np.inf if quantity in FINAL else steps.max(initial=0))
        trials = [(response, index) for response in ends for index in np.flatnonzero(self._free)]
        runs = []
        for response, index in trials:
            sizes = response.sizes.copy()
            sizes[index] += _STEPS[self._rig.behaviour] * (sizes[index] + self._typical_size)
            # What follows the last sample can't affect it.
            runs.append(
                (sizes, response.motion if ends[response] == np.inf else response.motion.until(int(ends[response])))
            )
        found = [np.zeros((len(each.steps), len(self._free))) for each in samples]
        for run, (base, index) in zip(self.respond(runs), trials, strict=True):
            for (response, quantity, steps, channels), derivatives in zip(samples, found, strict=True):
                if response is base and not isinstance(run.found, str):  # a failed run leaves that size as it is
                    change = run.history(quantity)[steps, channels] - base.history(quantity)[steps, channels]
                    derivatives[:, index] = change / (run.sizes[index] - base.sizes[index])
        return found
