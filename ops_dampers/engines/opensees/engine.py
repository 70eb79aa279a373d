"""Analyses in OpenSees, and derivatives by forward differences, in parallel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.engines.base import FINAL, EngineName, Quantity, Response, Samples
from ops_dampers.engines.opensees.cache import Cache, digest, software
from ops_dampers.engines.opensees.handlers import is_exact
from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.engines.opensees.transient.earthquake import Ground, shake
from ops_dampers.engines.opensees.transient.outcome import RunOutcome
from ops_dampers.engines.opensees.transient.progress import SuiteProgress
from ops_dampers.engines.opensees.transient.setup import TransientSetup
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job, WorkerCrash
from ops_dampers.errors import AnalysisError, RunFailure
from ops_dampers.motions.excitation import Excitation

# Relative steps: as small as the noise of each kind of analysis allows.
_STEPS = {Behaviour.LINEAR: 1e-6, Behaviour.ELASTIC: 1e-5, Behaviour.UNKNOWN: 1e-3}
_STEP_UNDER_PENALTY = 1e-4
_MOST_CRASHES = 3


@dataclass(frozen=True, eq=False)
class OpenSeesRun:
    """One OpenSees analysis of a design under a motion."""

    sizes: Array
    motion: Excitation
    outcome: RunOutcome

    def history(self, quantity: Quantity) -> Array:
        if self.outcome.failure:
            raise RunFailure(f"{self.motion.name}: {self.outcome.failure}")
        return self.outcome.histories[quantity]


class OpenSeesEngine:
    """This engine runs each analysis in a worker process, and differentiates by forward differences.

    `typical_size` scales the differences, which are taken only for the sizes that are `free`.

    Attributes
    ----------
    reused, retried_steps
        How many of its `analyses` came from the cache, and how many of their steps needed other settings.
    redone, undecided
        For each analysis whose first set-up was given up, and for each damped one that gave no verdict: why.
    """

    name: EngineName = "opensees"

    def __init__(
        self,
        setup: TransientSetup,
        workers: Workers,
        cache: Cache,
        typical_size: float,
        free: Mask,
        progress: SuiteProgress,
    ) -> None:
        self._setup, self._workers, self._cache, self._progress = setup, workers, cache, progress
        self._typical_size, self._free = typical_size, free
        self.analyses = self.reused = self.retried_steps = self._crashes = 0
        self.redone: list[str] = []
        self.undecided: list[str] = []

    @cached_property
    def _key(self) -> str:
        return digest(software(), self._setup)

    @cached_property
    def _step(self) -> float:
        least = _STEPS[Behaviour.LINEAR] if is_exact(self._setup.reduction.handlers[0]) else _STEP_UNDER_PENALTY
        return max(_STEPS[self._setup.behaviour], least)

    def effort(self, motion: Excitation) -> float:
        return np.inf

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[OpenSeesRun]:
        given = [(sizes, Ground(each.dt, each.freedoms, each.acceleration, each.tail)) for sizes, each in runs]
        keys = [digest(self._key, each) for each in given]
        held = list(map(self._cache.holds, keys))
        jobs = [Job(run[1].name, partial(shake, self._setup, *each)) for run, each in zip(runs, given, strict=True)]
        fresh = self._workers.map(job for job, known in zip(jobs, held, strict=True) if not known)
        self._progress.begin([motion for _, motion in runs], held)
        for index, (sizes, motion) in enumerate(runs):
            self._progress.start(index)
            if held[index] and (outcome := self._cache.get(keys[index])) is not None:
                self.reused += 1
            else:
                source = self._workers.map(jobs[index : index + 1]) if held[index] else fresh
                found = next(source)
                if isinstance(found, WorkerCrash) and found.ended:
                    again = partial(shake, self._setup, *given[index], found.said)
                    (found,) = self._workers.map([Job(motion.name, again)])
                outcome = self._keep(keys[index], found)
            self._progress.finish(index)
            run = OpenSeesRun(sizes.copy(), motion, outcome)
            self._count(run)
            yield run

    def _count(self, run: OpenSeesRun) -> None:
        outcome = run.outcome
        self.analyses += 1
        self.retried_steps += outcome.retried_steps
        if outcome.redone:
            self.redone.append(f"{run.motion.name}, {outcome.redone}")
        if outcome.failure and not outcome.collapsed and run.sizes.any():
            self.undecided.append(f"{run.motion.name}: {outcome.failure}")

    def _keep(self, key: str, found: RunOutcome | WorkerCrash) -> RunOutcome:
        """A crash fails its own analysis only. It may be the machine's doing, so it is not kept."""
        if not isinstance(found, WorkerCrash):
            self._cache.put(key, found)
            return found
        self._crashes += 1
        if self._crashes > _MOST_CRASHES:
            raise AnalysisError(f"{found}. That is the fourth analysis to be lost twice; check the model on its own")
        return RunOutcome(failure=found.said)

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
            sizes[index] += self._step * (sizes[index] + self._typical_size)
            # What follows the last sample can't affect it.
            runs.append(
                (sizes, response.motion if ends[response] == np.inf else response.motion.until(int(ends[response])))
            )
        found = [np.zeros((len(each.steps), len(self._free))) for each in samples]
        for run, (base, index) in zip(self.respond(runs), trials, strict=True):
            for (response, quantity, steps, channels), derivatives in zip(samples, found, strict=True):
                if response is base and not run.outcome.failure:  # a failed run leaves that size as it is
                    change = run.history(quantity)[steps, channels] - base.history(quantity)[steps, channels]
                    derivatives[:, index] = change / (run.sizes[index] - base.sizes[index])
        return found
