"""Time histories with nonlinear devices or yielding storeys, and exact derivatives of their discrete equations."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import cast

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import Law
from ops_dampers.engines.base import EngineName, Response, Samples, Springs, by_response
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.lanes import WIDTH
from ops_dampers.engines.native.nonlinear.batch import Batch, rounds
from ops_dampers.engines.native.nonlinear.elements import Assembly
from ops_dampers.engines.native.nonlinear.run import SteppedRun
from ops_dampers.engines.native.threads import spread
from ops_dampers.errors import RunFailure
from ops_dampers.motions.excitation import Excitation


class NonlinearEngine:
    """The native engine for nonlinear dampers and yielding springs.

    `typical` is a size and a velocity, by which a nonlinear viscous damper's substeps are chosen. No result depends
    on the number of `threads`.
    """

    name: EngineName = "native"

    def __init__(
        self,
        model: LinearModel,
        law: Law,
        parts: int,
        springs: Springs | None = None,
        typical: tuple[float, float] = (1, 1),
        threads: int = 1,
    ) -> None:
        self.model = model if law.separate_braces is None else model.braced(law.separate_braces)
        self.law, self.parts, self.springs, self._typical, self._threads = law, parts, springs, typical, threads
        self.analyses = 0

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.model, self.law, self.springs, self._typical)

    def effort(self, motion: Excitation) -> float:
        q, n = self.assembly.gauges.shape
        powers = self.law.powers_per_step(self.assembly.stepping(motion.dt).substeps)
        if self.springs and self.springs.sharpness:
            powers += 1
        return len(motion.acceleration) * (5e-7 + 4e-10 * q * (n + q) * (2 + q / WIDTH) + 1.2e-7 * q * powers)

    def run(self, sizes: Array, motion: Excitation) -> Response:
        return next(self.respond([(sizes, motion)]))

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        motions = [motion for _, motion in runs]
        for batches in rounds(self.assembly, motions):
            seconds = sum(self.effort(motions[numbers[0]]) for numbers in batches)
            stepped = spread(partial(self._step, runs), batches, self._threads, seconds)
            found = {
                k: run
                for numbers, own in zip(batches, stepped, strict=True)
                for k, run in zip(numbers, own, strict=True)
            }
            spread(_read_drifts, list(found.values()), self._threads, seconds / WIDTH)
            self.analyses += len(found)
            yield from (found.pop(number) for number in sorted(found))

    def _step(self, runs: Sequence[tuple[Array, Excitation]], numbers: list[int]) -> list[SteppedRun]:
        sizes, motions = zip(*(runs[number] for number in numbers), strict=True)
        distinct = {each.tobytes(): each for each in sizes}
        elements = {key: self.assembly.elements(each) for key, each in distinct.items()}
        designs = [elements[each.tobytes()] for each in sizes]
        batch = Batch(self.assembly, designs, motions)
        return [SteppedRun(self.assembly, self.parts, each, batch, lane) for lane, each in enumerate(designs)]

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        """Every value of one response is a lane of an adjoint analysis."""
        groups = by_response(samples)
        seconds = sum(self.effort(each.response.motion) for each in samples if len(each.steps))
        # The responses that are left over when each thread has had as many share their own lanes among the threads.
        shared, threads = len(groups) - len(groups) % self._threads, self._threads
        found = spread(_differentiate, groups[:shared], threads, seconds)
        found += [_differentiate(group, threads, seconds / len(groups)) for group in groups[shared:]]
        return [each for own in found for each in own]

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        run = cast(SteppedRun, samples[0].response)
        return run.derivatives(samples, weights, [0 * each.steps for each in samples])[0]


def _read_drifts(run: SteppedRun) -> None:
    """They are always asked for, and a run keeps them."""
    with suppress(RunFailure):
        run.history("drift")


def _differentiate(samples: list[Samples], threads: int = 1, seconds: float = 0.0) -> list[Array]:
    """Of one response."""
    ends = np.cumsum([len(each.steps) for each in samples])
    sums = np.split(np.arange(ends[-1]), ends[:-1])
    run, weights = cast(SteppedRun, samples[0].response), [np.ones(len(own)) for own in sums]
    whole = run.derivatives(samples, weights, sums, partial(spread, threads=threads, seconds=seconds))
    return [whole[own] for own in sums]
