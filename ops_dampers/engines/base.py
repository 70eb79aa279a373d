"""What every engine takes and gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from ops_dampers.arrays import Array, Indices

if TYPE_CHECKING:  # workers import this module, and needn't pay for the input classes
    from ops_dampers.motions.excitation import Excitation

Quantity = Literal["drift", "stroke", "force"]


@dataclass(frozen=True)
class Link:
    """`factor` × the second node's movement relative to the first: a damper's stroke, or a drift.

    It is measured along `axis` (0 to 2), or along the line between the nodes if that is None.
    """

    nodes: tuple[int, ...]
    axis: int | None
    factor: float = 1.0


class Response(Protocol):
    """One analysis of one design under one motion."""

    @property
    def motion(self) -> "Excitation": ...

    def history(self, quantity: Quantity) -> Array:
        """Shape (steps + 1, drifts or locations). Stroke and force are the device's own."""


class Samples(NamedTuple):
    """The values ``response.history(quantity)[steps, channels]``."""

    response: Response
    quantity: Quantity
    steps: Indices
    channels: Indices


class Engine(Protocol):
    name: str
    analyses: int
    """Single-record runs so far."""
    cheap: bool
    """Whether a method may spend thousands of analyses."""

    def respond(self, sizes: Array, motions: Sequence["Excitation"]) -> Iterator[Response]:
        """The response to each motion, in order."""

    def differentiate(self, sizes: Array, samples: Sequence[Samples]) -> list[Array]:
        """For each of `samples`, taken at `sizes`, the derivatives by size: shape (values, locations)."""

    def gradient(self, sizes: Array, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        """The derivative by size of the sum of all the values times their `weights`."""
