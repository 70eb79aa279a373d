"""The oil damper, with a relief valve."""

from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ops_dampers.arrays import Array
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.dampers import Dampers, braces, first_rigid
from ops_dampers.devices.laws.base import Law
from ops_dampers.devices.laws.relief import ReliefLaw
from ops_dampers.errors import InputError
from ops_dampers.schema import Number, Positive, PositiveByName, spec
from ops_dampers.units import Units


@spec
class Oil(Dampers):
    """An oil damper: a dashpot with a relief valve, behind a spring. Its size is its coefficient before relief.

    It also takes the keys that all dampers share, such as `max_size`.

    Parameters
    ----------
    relief_velocity
        The dashpot's velocity at which the valve opens, in length/s. The relief force is the size times this.
    post_relief_ratio
        The coefficient after relief over that before, from 0.001 to 1. OpenSees would take 0 for no valve at all.
    brace_stiffness, stiffness_per_size
        The brace's stiffness along the device, by location; and the device's own stiffness divided by its size. At
        least one is required.
    device
        The name of this class in a study file. In Python, leave it out.
    """

    _: KW_ONLY
    device: Literal["oil"] = field(default="oil", repr=False)
    relief_velocity: Positive
    post_relief_ratio: Annotated[Number, Field(ge=0.001, le=1)]
    brace_stiffness: PositiveByName | None = None
    stiffness_per_size: Positive | None = None

    def size_unit(self, units: Units) -> str:
        return units.damping

    def law(self, conditions: OperatingConditions) -> Law:
        stiffness, own = braces(self.brace_stiffness, conditions.names), self.stiffness_per_size
        if rigid := first_rigid(stiffness, own, conditions.names):
            raise InputError(
                f"is required at '{rigid}', as an oil damper acts behind a spring; add it, or "
                "dampers.stiffness_per_size",
                "dampers.brace_stiffness",
            )
        return ReliefLaw(
            braces=stiffness,
            compliance=1 / own if own else 0.0,
            relief_velocity=self.relief_velocity,
            ratio=self.post_relief_ratio,
        )

    def typical_size(self, conditions: OperatingConditions) -> float:
        return float(0.2 * conditions.stiffness / conditions.frequency * self.linear_equivalent(conditions.velocity))

    def linear_equivalent(self, velocity: Array | float) -> Array | float:
        reach = np.minimum(self.relief_velocity / np.maximum(velocity, 1e-300), 1.0)
        capped = 2 / np.pi * (np.arcsin(reach) + reach * np.sqrt(1 - reach**2))
        return 1 / (self.post_relief_ratio + (1 - self.post_relief_ratio) * capped)

    def warnings(self, conditions: OperatingConditions) -> list[str]:
        metres = self.relief_velocity * conditions.units.metres
        if 0.002 <= metres <= 3:
            return []
        return [
            f"The relief velocity is {metres:.3g} m/s, which is implausible; give it in {conditions.units.length}/s."
        ]
