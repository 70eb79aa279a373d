"""The native engine, with drifts standing in for the responses that its linear model lacks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Engine, Quantity, Response, Samples
from ops_dampers.motions.excitation import Excitation


@dataclass(frozen=True, eq=False)
class _Response:
    inner: Response
    drifts: dict[Quantity, Indices]

    @property
    def sizes(self) -> Array:
        return self.inner.sizes

    @property
    def motion(self) -> Excitation:
        return self.inner.motion

    def history(self, quantity: Quantity) -> Array:
        if quantity in self.drifts:
            return self.inner.history("drift").take(self.drifts[quantity], axis=1)
        return self.inner.history(quantity)


class StandIn:
    """`drifts` gives, for each such quantity, the drift that stands for each of its channels."""

    def __init__(self, engine: Engine, drifts: dict[Quantity, Indices]) -> None:
        self._engine, self._drifts = engine, drifts
        self.name, self.analyses = engine.name, 0

    def effort(self, motion: Excitation) -> float:
        return self._engine.effort(motion)

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        self.analyses += len(runs)
        return (_Response(response, self._drifts) for response in self._engine.respond(runs))

    def _inner(self, samples: Samples) -> Samples:
        response, quantity, steps, channels = samples
        inner = cast(_Response, response).inner
        if quantity in self._drifts:
            return Samples(inner, "drift", steps, self._drifts[quantity][channels])
        return Samples(inner, quantity, steps, channels)

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        return self._engine.differentiate([self._inner(each) for each in samples])

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        return self._engine.gradient([self._inner(each) for each in samples], weights)
