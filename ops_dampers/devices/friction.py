"""The friction damper, and the metallic or buckling-restrained brace.

The rule for the slip displacement is Daniel, Lavan and Levy's, "Optimal seismic retrofitting of frame structures
using hysteretic dampers". They write "maximum", but a device that slips before its brace yields needs the minimum.
"""

from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.dampers import Dampers
from ops_dampers.devices.laws.base import Law
from ops_dampers.devices.laws.slip import SlipLaw
from ops_dampers.errors import InputError
from ops_dampers.schema import Fraction, Positive, PositiveByName, exactly_one, spec, spread
from ops_dampers.units import Units


@spec
class Friction(Dampers):
    """A brace that is elastic until it slips. Its size is its stiffness, so it slips at size × slip displacement.

    It also takes the keys that all dampers share, such as `max_size`.

    Parameters
    ----------
    slip_displacement
        The stroke at which it slips, by location. Give either this or `yield_strain`.
    yield_strain, brace_length
        The strain at which the brace would yield, and its length. The device then slips at half its stroke at the drift
        limit, which dissipates the most, or at 90% of the brace's yield displacement if that is less. The length of a
        real diagonal defaults to the distance between its nodes.
    hardening
        The stiffness after slip, divided by the size. Use it for a metallic or buckling-restrained brace.
    device
        The name of this class in a study file. In Python, leave it out.
    """

    _: KW_ONLY
    device: Literal["friction"] = field(default="friction", repr=False)
    slip_displacement: PositiveByName | None = None
    yield_strain: Annotated[Positive, Field(le=0.05)] | None = None
    brace_length: PositiveByName | None = None
    hardening: Fraction = 0.0

    def __post_init__(self) -> None:
        exactly_one(self, "slip_displacement", "yield_strain")
        if self.brace_length is not None and self.yield_strain is None:
            raise InputError("applies only beside dampers.yield_strain; remove it", "brace_length")

    def size_unit(self, units: Units) -> str:
        return f"{units.force}/{units.length}"

    def law(self, conditions: OperatingConditions) -> Law:
        if self.slip_displacement is not None:
            slips = spread(self.slip_displacement, conditions.names, "dampers.slip_displacement", "locations")
            return SlipLaw(slips, self.hardening)
        assert self.yield_strain is not None
        given = spread(self.brace_length or {}, conditions.names, "dampers.brace_length", "locations", default=np.nan)
        lengths = np.where(np.isnan(given), conditions.lengths, given)
        for index in np.flatnonzero(np.isnan(lengths)).tolist():
            raise InputError(
                f"is required for '{conditions.names[index]}', which is no diagonal; add it", "dampers.brace_length"
            )
        return SlipLaw(np.minimum(conditions.allowed_strokes / 2, 0.9 * self.yield_strain * lengths), self.hardening)

    @property
    def can_stick(self) -> bool:
        return True

    def typical_size(self, conditions: OperatingConditions) -> float:
        return 0.3 * conditions.stiffness
