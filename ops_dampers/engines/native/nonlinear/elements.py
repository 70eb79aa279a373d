"""A design's devices and yielding storeys as local elements."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ops_dampers.arrays import Array, Indices
from ops_dampers.devices.laws.base import BILINEAR, BOUC_WEN, Law
from ops_dampers.engines.base import Springs
from ops_dampers.engines.linear_model import LinearModel

STRUCTURE = -1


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


class Assembly:
    """An assembly joins the elements to the linear model.

    Elements that span the same two floors share a channel, a row of `gauges`.
    """

    def __init__(self, model: LinearModel, law: Law, springs: Springs | None) -> None:
        self._law, self._springs = law, springs
        self.storeys = len(model.storeys) if springs else 0
        rows = np.vstack([model.storeys[: self.storeys], model.strokes])
        self.gauges, channels = np.unique(rows, axis=0, return_inverse=True)
        self._channels = channels.ravel()

    def elements(self, sizes: Array) -> Elements:
        law, springs, storeys = self._law, self._springs, self.storeys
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
    """Each part has the fields of `Elements`, for one element or for several."""
    table = np.hstack([np.array(np.broadcast_arrays(*part), dtype=float) for part in parts])
    channels, owners, kinds = table[:3].astype(np.intp)
    return Elements(channels, owners, kinds, *table[3:])
