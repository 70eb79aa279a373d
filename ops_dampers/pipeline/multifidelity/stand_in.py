"""The native engine, with some of its responses standing in for those that its model lacks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Engine, Quantity, Response, Samples
from ops_dampers.motions.excitation import Excitation

Sources = dict[Quantity, tuple[Quantity, Indices]]
"""For a quantity: the one that stands for it, and which channel of that stands for each of its own."""


@dataclass(frozen=True, eq=False)
class _Response:
    """A native response in which some quantities are read from others."""

    inner: Response
    sources: Sources

    @property
    def sizes(self) -> Array:
        return self.inner.sizes

    @property
    def motion(self) -> Excitation:
        return self.inner.motion

    def history(self, quantity: Quantity) -> Array:
        if quantity in self.sources:
            source, channels = self.sources[quantity]
            return self.inner.history(source).take(channels, axis=1)
        return self.inner.history(quantity)


class StandIn:
    """This engine wraps a native one, and gives the quantities that it lacks from those that it has."""

    def __init__(self, engine: Engine, sources: Sources) -> None:
        self._engine, self._sources = engine, sources
        self.name, self.analyses = engine.name, 0

    def effort(self, motion: Excitation) -> float:
        return self._engine.effort(motion)

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        self.analyses += len(runs)
        return (_Response(response, self._sources) for response in self._engine.respond(runs))

    def _inner(self, samples: Samples) -> Samples:
        response, quantity, steps, channels = samples
        inner = cast(_Response, response).inner
        if quantity in self._sources:
            source, own = self._sources[quantity]
            return Samples(inner, source, steps, own[channels])
        return Samples(inner, quantity, steps, channels)

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        return self._engine.differentiate([self._inner(each) for each in samples])

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        return self._engine.gradient([self._inner(each) for each in samples], weights)
