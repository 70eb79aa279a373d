"""The responses of a native analysis, from its coordinates and its devices' forces."""

from functools import cached_property

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import Law
from ops_dampers.engines.base import Quantity, added_damping
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.signals import rate
from ops_dampers.errors import RunFailure
from ops_dampers.motions.excitation import Excitation

GAUGES = {
    "member": ("members", 0),
    "drift": ("drifts", 0),
    "stroke": ("strokes", 0),
    "acceleration": ("floors", 2),
    "base_shear": ("momenta", 2),
}
"""The rows of the model that give a quantity, and how often it is differentiated in time."""


class Run:
    """A run is one native analysis, whose histories are worked out as they are asked for.

    `parts` is the number of channels of energy.
    """

    def __init__(self, model: LinearModel, law: Law, parts: int, sizes: Array, motion: Excitation) -> None:
        self.model, self.law, self._parts, self.sizes, self.motion = model, law, parts, sizes, motion
        self._histories: dict[Quantity, Array] = {}

    def read(self, rows: Array) -> Array:
        """The history of `rows` times the coordinates."""
        raise NotImplementedError

    @cached_property
    def unit_forces(self) -> Array:
        """Each device's force over its size, which is defined at a size of zero too."""
        raise NotImplementedError

    def forces_until(self, end: int) -> Array:
        """The first rows of `unit_forces`. What follows a peak can't affect it."""
        return self.unit_forces[:end]

    def _not_converged(self, step: int) -> RunFailure:
        motion = self.motion
        return RunFailure(
            f"{motion.name}: the native engine did not converge at {step * motion.dt:.4g} s; try records.substeps"
        )

    def history(self, quantity: Quantity) -> Array:
        if quantity not in self._histories:
            self._histories[quantity] = self._history(quantity)
        return self._histories[quantity]

    def _members(self, count: int) -> Array:
        """The histories of the first `count` of the members' channels."""
        channels = self.model.member_channels
        values = self.read(self.model.members[:count]) + channels.at_rest[:count]
        direct = self.sizes.any() and any(channel < count for channel, _, _ in channels.by_dampers)
        return channels.with_dampers(values, self.history("force")) if direct else values

    def _history(self, quantity: Quantity) -> Array:
        model, motion = self.model, self.motion
        if quantity == "force":
            return self.unit_forces * self.sizes
        if quantity == "velocity":
            return self.law.velocities(self.sizes, self.history("stroke"), self.history("force"), motion.dt)
        if quantity == "energy":
            return np.zeros((1, self._parts))
        if quantity == "residual_drift":
            return model.initial_drifts[None]
        if quantity == "member":
            return model.member_channels.judged(self._members(model.member_channels.limited))
        if quantity == "column_force":
            return model.member_channels.extremes(self._members(len(model.members)))
        if quantity == "added_damping":
            if not self.sizes.any():
                return self.sizes[None]
            modes = self.read(np.eye(len(model.frequencies), len(model.masses)))
            return added_damping(self.history("force"), self.history("stroke"), modes, model.frequencies, motion.dt)
        name, order = GAUGES[quantity]
        values = rate(self.read(getattr(model, name)), motion.dt, order)
        if order:
            values += motion.acceleration @ getattr(model, f"{name}_carried")[:, motion.freedoms].T
        elif quantity == "drift" and model.initial_drifts.any():
            values += model.initial_drifts
        return values
