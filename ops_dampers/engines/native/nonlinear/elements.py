"""A design's devices and yielding storeys as local elements."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ops_dampers.arrays import Array, Indices
from ops_dampers.devices.laws.base import Law, LinearLaw, PowerLaw, SlipLaw
from ops_dampers.engines.base import Springs
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.nonlinear.materials import BILINEAR, BOUC_WEN, VISCOUS

STRUCTURE = -1
_MOST_SUBSTEPS = 8


class Elements(NamedTuple):
    """Element e adds the force size × (`direct` × x + `hysteretic` × state) along channel `channels[e]`.

    Attributes
    ----------
    owners
        Its location, or `STRUCTURE`. The structure's come first.
    first, second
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


class Assembly:
    """Elements that span the same two floors share a channel, a row of `gauges`."""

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
            parts.append(
                (self._channels[:storeys], STRUCTURE, kind, yielding, -1, 1, springs.yield_drift, springs.sharpness, 0)
            )
        device = self._channels[storeys:], np.arange(len(sizes))
        if isinstance(law, SlipLaw):
            parts.append((*device, BILINEAR, sizes, law.hardening, 1 - law.hardening, law.slips, 0, 0))
        elif isinstance(law, PowerLaw):
            compliances = law.compliances(sizes)
            growth = (compliances > law.least_compliance) / law.braces
            parts.append((*device, VISCOUS, sizes, 0, 1, law.exponent, compliances, growth))
        else:
            parts.append((*device, VISCOUS, sizes, law.stiffness, law.damping, 1, 0, 0))
            parts += [(*device, VISCOUS, sizes, 0, damping, 1, damping / k, 0) for k, damping in law.arms]
        table = np.hstack([np.array(np.broadcast_arrays(*part), dtype=float) for part in parts])
        channels, owners, kinds = table[:3].astype(np.intp)
        return Elements(channels, owners, kinds, *table[3:])

    def substeps(self, dt: float, typical_size: float, velocity: float) -> int:
        """Enough to follow a typical damper's relaxation. They don't vary with the sizes, so responses are smooth."""
        law = self._law
        if isinstance(law, LinearLaw | SlipLaw):
            return 1
        relaxation = law.exponent * law.compliances(np.array([typical_size])).min() * velocity ** (law.exponent - 1)
        return min(math.ceil(2 * dt / relaxation), _MOST_SUBSTEPS)
