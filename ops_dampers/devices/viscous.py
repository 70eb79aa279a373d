"""The fluid viscous damper, linear or not."""

import math
from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

from pydantic import Field

from ops_dampers.arrays import Array
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.dampers import Dampers, braces, first_rigid
from ops_dampers.devices.laws.base import Law
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.devices.laws.power import PowerLaw
from ops_dampers.errors import InputError
from ops_dampers.schema import Number, Positive, PositiveByName, spec
from ops_dampers.units import Units


@spec
class Viscous(Dampers):
    """A fluid viscous damper, whose force is size × velocity^exponent. Its size is its damping coefficient.

    It also takes the keys that all dampers share, such as `max_size`.

    Parameters
    ----------
    exponent
        The power of the velocity, from 0.15 to 2. Any but 1 needs one of the two stiffnesses.
    brace_stiffness
        The stiffness of the brace in series with the device, along its axis and by location. A brace that is given none
        is rigid.
    stiffness_per_size
        The device's own stiffness in series with its dashpot, divided by its size.
    device
        The name of this class in a study file. In Python, leave it out.
    """

    _: KW_ONLY
    device: Literal["viscous"] = field(default="viscous", repr=False)
    exponent: Annotated[Number, Field(ge=0.15, le=2)] = 1.0
    brace_stiffness: PositiveByName | None = None
    stiffness_per_size: Positive | None = None

    def size_unit(self, units: Units) -> str:
        return units.damping if self.exponent == 1 else f"{units.force}·(s/{units.length})^{self.exponent:g}"

    def law(self, conditions: OperatingConditions) -> Law:
        stiffness, own = braces(self.brace_stiffness, conditions.names), self.stiffness_per_size
        if self.exponent == 1:
            return LinearLaw(stiffness, damping=0.0, arms=((own, 1.0),)) if own else LinearLaw(stiffness)
        if rigid := first_rigid(stiffness, own, conditions.names):
            raise InputError(
                f"is {self.exponent:g}, which needs a series stiffness at '{rigid}'; give dampers.brace_stiffness "
                "or dampers.stiffness_per_size",
                "dampers.exponent",
            )
        return PowerLaw(
            braces=stiffness,
            compliance=1 / own if own else 0.0,
            exponent=self.exponent,
            velocity=0.3 / conditions.units.metres,
        )

    def typical_size(self, conditions: OperatingConditions) -> float:
        return float(0.2 * conditions.stiffness / conditions.frequency * self.equal_energy(conditions.velocity))

    def linear_equivalent(self, velocity: Array | float) -> Array | float | None:
        return None if self.exponent == 1 else self.equal_energy(velocity)

    def equal_energy(self, velocity: Array | float) -> Array | float:
        """The size that dissipates as much as a linear one of size 1, in a harmonic cycle of this peak velocity."""
        alpha = self.exponent
        return (
            velocity ** (1 - alpha)
            * math.pi
            * math.gamma(2 + alpha)
            / 2 ** (2 + alpha)
            / math.gamma(1 + alpha / 2) ** 2
        )
