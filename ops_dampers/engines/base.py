"""What every engine takes and gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

import numpy as np

from ops_dampers.arrays import Array, Indices

if TYPE_CHECKING:  # workers import this module, and needn't pay for the input classes
    from ops_dampers.motions.excitation import Excitation

Quantity = Literal[
    "drift",
    "residual_drift",
    "energy",
    "acceleration",
    "base_shear",
    "force",
    "stroke",
    "velocity",
    "member",
    "column_force",
    "added_damping",
    "modal_acceleration",
    "hinge_deformation",
    "hinge_force",
]
EngineName = Literal["native", "opensees"]
FINAL: tuple[Quantity, ...] = ("residual_drift", "energy")
"""Those known only at the end. Their histories have one row."""
TAIL_PERIODS = 5
"""Of free vibration after a motion, where the frame can keep a set."""


@dataclass(frozen=True)
class Link:
    """`factor` × the second node's movement relative to the first: a damper's stroke, or a drift.

    It is measured along `axis` (0 to 2), or along the line between the nodes if that is None.
    """

    nodes: tuple[int, ...]
    axis: int | None
    factor: float = 1.0


class Springs(NamedTuple):
    """The storeys of a yielding shear building. `sharpness` is Bouc–Wen's exponent, or 0 for bilinear."""

    stiffness: Array
    yield_drift: Array
    hardening: Array
    sharpness: float

    def dissipated(self, drifts: Array, elastic: Array) -> Array:
        """Shape (1, storeys): the work of the hysteretic force on the plastic drift. `elastic` is the rest."""
        work = np.einsum("ts,ts->s", elastic[1:], np.diff(drifts - elastic, axis=0))
        return ((1 - self.hardening) * self.stiffness * work)[None]


def residual_weights(tail: int) -> Array:
    """On the last steps of free vibration: a Hann window over three periods, which averages the swaying out."""
    window = np.hanning(3 * tail // TAIL_PERIODS + 3)[1:-1]
    return window / window.sum()


def added_damping(forces: Array, strokes: Array, modes: Array, frequencies: Array, dt: float) -> Array:
    """Shape (1, locations): the work done on each damper, over that of a damping ratio of 1 in every mode.

    `modes` are the histories of the bare frame's modal coordinates, of unit stiffness. A dashpot on an oscillator thus
    gets c / (2 m ω) under any shaking.
    """
    work = np.einsum("tj,tj->j", forces[1:] + forces[:-1], np.diff(strokes, axis=0)) / 2
    critical = 2 / dt * np.square(np.diff(modes, axis=0)).sum(axis=0) @ (1 / frequencies)
    return work[None] / (critical or np.inf)


class Response(Protocol):
    """One analysis of one design under one motion."""

    @property
    def sizes(self) -> Array: ...

    @property
    def motion(self) -> "Excitation": ...

    def history(self, quantity: Quantity) -> Array:
        """Shape (steps + 1, channels). Raises `RunFailure` if the analysis failed.

        Drift, residual drift and absolute acceleration have a channel for each drift; the device's own force,
        stroke and velocity one for each location; base shear one for each axis; energy one for each part.
        ``member`` has the limited responses of members, and ``column_force`` one row of the peaks beside the dampers,
        both as in `MemberChannels`. ``added_damping`` has one row, by location.
        Only OpenSees gives modal accelerations and the hinges' histories, and only if its set-up asks for them.
        """


class Samples(NamedTuple):
    """Samples are single values from one history of a response.

    The values ``response.history(quantity)[steps, channels]``.
    """

    response: Response
    quantity: Quantity
    steps: Indices
    channels: Indices


def by_response(samples: Sequence[Samples]) -> list[list[Samples]]:
    """Those that follow each other and share a response, together."""
    return [list(same) for _, same in groupby(samples, key=lambda each: each.response)]


class Engine(Protocol):
    """An engine analyses designs under ground motions, and differentiates the responses by size."""

    name: EngineName
    analyses: int
    """Single-record runs so far."""

    def effort(self, motion: "Excitation") -> float:
        """Roughly the seconds that an analysis and its derivatives take. It is reckoned, so that runs repeat."""

    def respond(self, runs: Sequence[tuple[Array, "Excitation"]]) -> Iterator[Response]:
        """The response of each design to its motion, in order."""

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        """For each of `samples`, the derivatives by size: shape (values, locations)."""

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        """The derivative by size of the sum of the values times their `weights`. They share one response."""
