"""The linear viscous damper."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, field
from typing import Literal

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.dampers import Dampers
from ops_dampers.schema import PositiveByName, spec, spread


@spec
class Viscous(Dampers):
    """A dashpot, force = size × velocity, rigidly mounted or in series with a brace (Maxwell).

    A size is the device's own damping coefficient, force·s/length. The other keys are those of `Dampers`.

    Parameters
    ----------
    brace_stiffness
        Along the device, force/length, by location. Rigid where not given.
    """

    _: KW_ONLY
    device: Literal["viscous"] = field(default="viscous", repr=False)
    brace_stiffness: PositiveByName | None = None

    def braces(self, locations: Sequence[str]) -> Array:
        """Each location's brace stiffness; infinite where rigid."""
        stiffness = np.inf if self.brace_stiffness is None else self.brace_stiffness
        return spread(stiffness, locations, "dampers.brace_stiffness", "locations", default=np.inf)
