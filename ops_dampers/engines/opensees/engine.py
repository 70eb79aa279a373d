"""Analyses in OpenSees, and derivatives by forward differences, in parallel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.engines.base import FINAL, Quantity, Response, Samples
from ops_dampers.engines.opensees.cache import Cache, Found, digest, software
from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.engines.opensees.transient.earthquake import shake
from ops_dampers.engines.opensees.transient.rig import Rig
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job, WorkerCrash
from ops_dampers.errors import AnalysisError, RunFailure
from ops_dampers.motions.excitation import Excitation

# Relative steps: as small as the noise of each kind of analysis allows.
_STEPS = {Behaviour.LINEAR: 1e-6, Behaviour.ELASTIC: 1e-5, Behaviour.UNKNOWN: 1e-3}
_MOST_CRASHES = 3


@dataclass(frozen=True, eq=False)
class _Run:
    sizes: Array
    motion: Excitation
    found: Found

    def history(self, quantity: Quantity) -> Array:
        if isinstance(self.found, str):
            raise RunFailure(f"{self.motion.name}: {self.found}")
        return self.found[quantity]


class OpenSeesEngine:
    """`typical_size` scales the differences, which are taken only for the sizes that are `free`.

    `reused` counts the `analyses` that came from the cache.
    """

    name = "opensees"

    def __init__(
        self, rig: Rig, workers: Workers, cache: Cache, typical_size: float, free: Mask, progress: Callable[[str], None]
    ) -> None:
        self._rig, self._workers, self._cache, self._progress = rig, workers, cache, progress
        self._typical_size, self._free = typical_size, free
        self.analyses = self.reused = self._crashes = 0

    @cached_property
    def _key(self) -> str:
        return digest(software(), self._rig)

    def effort(self, motion: Excitation) -> float:
        return np.inf

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[_Run]:
        given = [(sizes, motion.dt, motion.freedoms, motion.acceleration, motion.tail) for sizes, motion in runs]
        keys = [digest(self._key, each) for each in given]
        held = list(map(self._cache.holds, keys))
        jobs = [Job(run[1].name, partial(shake, self._rig, *each)) for run, each in zip(runs, given, strict=True)]
        fresh = self._workers.map(job for job, known in zip(jobs, held, strict=True) if not known)
        for index, (sizes, motion) in enumerate(runs):
            self._progress(f"OpenSees run {index + 1} of {len(runs)}")
            if held[index] and (found := self._cache.get(keys[index])) is not None:
                self.reused += 1
            else:
                source = self._workers.map(jobs[index : index + 1]) if held[index] else fresh
                found = self._keep(keys[index], next(source))
            self.analyses += 1
            yield _Run(sizes.copy(), motion, found)

    def _keep(self, key: str, found: Found | WorkerCrash) -> Found:
        """A crash fails its own analysis only. It may be the machine's doing, so it is not kept."""
        if not isinstance(found, WorkerCrash):
            self._cache.put(key, found)
            return found
        self._crashes += 1
        if self._crashes > _MOST_CRASHES:
            raise AnalysisError(f"{found}. That is the fourth analysis to be lost twice; check the model on its own")
        return found.said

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
