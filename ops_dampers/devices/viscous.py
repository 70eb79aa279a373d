"""The linear viscous damper."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, field
from typing import Literal

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.schema import NonNegativeByName, Positive, PositiveByName, spec, spread


@spec
class Viscous:
    """A dashpot, force = size × velocity, rigidly mounted or in series with a brace (Maxwell).

    Bounds and braces take one number, a list in the order of the locations, or a table by name.

    Parameters
    ----------
    max_size, min_size
        Bounds on the device's own damping coefficient, force·s/length.
    brace_stiffness
        Along the device, force/length. Rigid where not given.
    factor
        The geometric factor of every location that has none of its own.
    """

    _: KW_ONLY
    device: Literal["viscous"] = field(default="viscous", repr=False)
    max_size: NonNegativeByName
    min_size: NonNegativeByName = 0.0
    brace_stiffness: PositiveByName | None = None
    factor: Positive = 1.0

    def bounds(self, locations: Sequence[str]) -> tuple[Array, Array]:
        lower = spread(self.min_size, locations, "dampers.min_size", "locations", default=0.0)
        upper = spread(self.max_size, locations, "dampers.max_size", "locations")
        for name, least, most in zip(locations, lower, upper, strict=True):
            if least > most:
                raise InputError(
                    f"is {least:g} at '{name}', above dampers.max_size ({most:g}); lower one or raise the other",
                    "dampers.min_size",
                )
        if not upper.any():
            raise InputError("is zero everywhere; give the largest size that can be bought", "dampers.max_size")
        return lower, upper

    def braces(self, locations: Sequence[str]) -> Array:
        """Each location's brace stiffness; infinite where rigid."""
        stiffness = np.inf if self.brace_stiffness is None else self.brace_stiffness
        return spread(stiffness, locations, "dampers.brace_stiffness", "locations", default=np.inf)
