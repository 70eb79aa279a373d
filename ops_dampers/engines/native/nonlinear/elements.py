"""A design's devices and yielding storeys as local elements."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.devices.laws.base import BILINEAR, BOUC_WEN, Law
from ops_dampers.engines.base import Springs
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.lanes import WIDTH
from ops_dampers.engines.native.nonlinear.materials import Stepping
from ops_dampers.engines.native.nonlinear.power_root import root_table
from ops_dampers.engines.native.nonlinear.system import StepMatrices

STRUCTURE = -1
SIZE, DIRECT, HYSTERETIC, FIRST, SECOND, GROWTH, THIRD = range(7)
"""The places of the fields of `Elements` among the constants of `LaneElements`."""


class Elements(NamedTuple):
    """These are the dampers and yielding springs, in the form that the kernels step.

    Element e adds the force size × (`direct` × x + `hysteretic` × state) along channel `channels[e]`.

    Attributes
    ----------
    owners
        Its location, or `STRUCTURE`. The structure's come first.
    first, second, third
        The constants of its law in `materials`. `growth` is the derivative of `second` by the size.
    """

    channels: Indices
    owners: Indices
    kinds: Indices
    sizes: Array
    direct: Array
    hysteretic: Array
    first: Array
    second: Array
    growth: Array
    third: Array


class LaneElements(NamedTuple):
    """Rows of elements, each of one kind, with an element in each of the first lanes that are `used`.

    `constants` has shape (rows, 7, lanes).
    """

    channels: np.ndarray
    """Unsigned, which spares each look-up a test."""
    kinds: Indices
    used: Indices
    constants: Array


def side_by_side(designs: Sequence[Elements], channels: int) -> tuple[Mask, LaneElements]:
    """With a design in each lane: the channels in which any has a force, and their elements, kind by kind."""
    constants = np.array([design[3:] for design in designs])[np.arange(WIDTH) % len(designs)].transpose(2, 1, 0)
    own, forced = designs[0].channels, np.zeros(channels, dtype=bool)
    forced[own[constants[:, 0].any(axis=1)]] = True
    kept = np.argsort(designs[0].kinds, kind="stable")
    kept = kept[forced[own[kept]]]
    numbers, used = (np.cumsum(forced) - 1)[own[kept]], np.full(len(kept), len(designs))
    return forced, LaneElements(
        numbers.astype(np.uintp), designs[0].kinds[kept], used, np.ascontiguousarray(constants[kept])
    )


def packed(elements: Elements, chosen: Indices) -> tuple[LaneElements, Indices, Indices]:
    """The `chosen` elements of one design in lanes; the channel of every lane; and the lane of each of the chosen."""
    kinds, places = elements.kinds[chosen], np.empty(len(chosen), dtype=np.intp)
    members, used = list[int](), list[int]()
    for kind in sorted({*kinds.tolist()}):
        own = np.flatnonzero(kinds == kind)
        places[own] = len(members) + np.arange(len(own))
        members += chosen[own].tolist() + [chosen[own[0]]] * (-len(own) % WIDTH)
        used += [min(WIDTH, left) for left in range(len(own), 0, -WIDTH)]
    rows = np.reshape(members, (-1, WIDTH))
    constants = np.ascontiguousarray(np.array(elements[3:])[:, rows].transpose(1, 0, 2))
    lanes = LaneElements(np.arange(len(rows), dtype=np.uintp), elements.kinds[rows[:, 0]], np.array(used), constants)
    return lanes, elements.channels[members], places


def stepping(law: Law, dt: float, typical: tuple[float, float], sharpness: float = 0.0) -> Stepping:
    """`typical` is a size and a velocity, by which a nonlinear viscous damper's substeps are chosen."""
    return Stepping(dt, law.substeps(dt, *typical), root_table(sharpness or 1.0), root_table(law.flow_power))


class Assembly:
    """An assembly joins the elements to the linear model.

    Elements that span the same two floors share a channel, a row of `gauges`.
    """

    def __init__(self, model: LinearModel, law: Law, springs: Springs | None, typical: tuple[float, float]) -> None:
        self.model, self.law, self.springs = model, law, springs
        self._typical, self.velocity = typical, float(typical[1])
        self.storeys = len(model.storeys) if springs else 0
        rows = np.vstack([model.storeys[: self.storeys], model.strokes])
        self.gauges, channels = np.unique(rows, axis=0, return_inverse=True)
        self._channels = channels.ravel()
        locations = len(model.strokes)
        self.owned = (self.elements(np.zeros(locations)).owners[:, None] == np.arange(locations)).astype(float)
        """Shape (elements, locations): ones where an element is part of a damper."""
        self._steppings: dict[float, Stepping] = {}
        self.matrices = StepMatrices(model, self.gauges)

    def stepping(self, dt: float) -> Stepping:
        if dt not in self._steppings:
            self._steppings[dt] = stepping(self.law, dt, self._typical, self.springs.sharpness if self.springs else 0.0)
        return self._steppings[dt]

    def kind_of(self, dt: float) -> float:
        """The same for time steps whose analyses can share a batch."""
        return self.stepping(dt).substeps if self.matrices.by_lane else dt

    def elements(self, sizes: Array) -> Elements:
        law, springs, storeys = self.law, self.springs, self.storeys
        parts: list[tuple[ArrayLike, ...]] = []
        if springs:  # the linear model has their elastic stiffness, so they add only what yielding takes away
            kind, yielding = BOUC_WEN if springs.sharpness else BILINEAR, (1 - springs.hardening) * springs.stiffness
            constants = springs.yield_drift, springs.sharpness, 0, 0
            parts.append((self._channels[:storeys], STRUCTURE, kind, yielding, -1, 1, *constants))
        return _joined([*parts, *_of_dampers(law, sizes, self._channels[storeys:])])


def damper_elements(law: Law, sizes: Array, channels: Indices) -> Elements:
    """Those of dampers that act along these `channels`."""
    return _joined(_of_dampers(law, sizes, channels))


def _of_dampers(law: Law, sizes: Array, channels: Indices) -> list[tuple[ArrayLike, ...]]:
    locations = np.arange(len(sizes))
    return [(channels, locations, material, sizes, *constants) for material, *constants in law.native_elements(sizes)]


def _joined(parts: list[tuple[ArrayLike, ...]]) -> Elements:
    """Each part has the fields of `Elements`, each for all of its elements or by element."""
    ends = np.cumsum([np.size(part[0]) for part in parts]).tolist()
    table = np.empty((len(Elements._fields), ends[-1]))
    for start, end, part in zip([0, *ends], ends, parts, strict=False):
        for row, values in enumerate(part):
            table[row, start:end] = values
    channels, owners, kinds = table[:3].astype(np.intp)
    return Elements(channels, owners, kinds, *table[3:])
