"""The law of nonlinear viscous dampers."""

import math
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import VISCOUS, Branch, NativeElement, OpenSeesParts
from ops_dampers.devices.laws.maxwell import MaxwellLaw

_MOST_SUBSTEPS = 8


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerLaw(MaxwellLaw):
    """The dashpot's force is size × sgn(v) |v|^exponent. It may not relax in under 0.2 ms at `velocity`, 0.3 m/s."""

    exponent: float
    velocity: float

    @property
    def least_compliance(self) -> float:
        return 2e-4 * self.velocity ** (1 - self.exponent)

    @property
    def flow_power(self) -> float:
        return 1 / self.exponent

    def flow(self, unit_forces: Array) -> Array:
        return np.sign(unit_forces) * np.abs(unit_forces) ** self.flow_power

    def constants(self, sizes: Array, location: int) -> dict[str, float]:
        series = self.series_stiffness(sizes, location)
        return {"damping": float(sizes[location]), "exponent": self.exponent, "series_stiffness": series}

    def native_elements(self, sizes: Array) -> list[NativeElement]:
        return [NativeElement(VISCOUS, 0, 1, self.exponent, self.compliances(sizes), self.growth(sizes))]

    def opensees_parts(self, sizes: Array, location: int, factor: float) -> OpenSeesParts:
        stiffness = self.series_stiffness(sizes, location) * factor**2
        damping = float(sizes[location]) * factor ** (1 + self.exponent)
        # With its default absolute tolerance, it takes thousands of substeps whenever its force is near zero.
        solver = (0.0, 1, 1e-6, 1e-7 * damping * self.velocity**self.exponent, 15)
        return OpenSeesParts([Branch("ViscousDamper", (stiffness, damping, self.exponent, *solver))])

    def substeps(self, dt: float, size: float, velocity: float) -> int:
        """Enough to follow a typical damper's relaxation. They don't vary with the sizes, so responses are smooth."""
        relaxation = self.exponent * self.compliances(np.array([size])).min() * velocity ** (self.exponent - 1)
        return min(math.ceil(2 * dt / relaxation), _MOST_SUBSTEPS)

    def powers_per_step(self, substeps: int) -> int:
        return substeps
