"""The law of nonlinear viscous dampers."""

import math
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import VISCOUS, Branch, Law, NativeElement, OpenSeesParts

_MOST_SUBSTEPS = 8


@dataclass(frozen=True, eq=False)
class PowerLaw(Law):
    """The force is size × sgn(v) |v|^exponent, in series with a brace and a spring of stiffness size / `compliance`.

    OpenSees can't integrate a tiny dashpot behind a stiff spring, so the spring is softened if the dashpot would
    relax in under 0.2 ms at `velocity`, which is 0.3 m/s.
    """

    braces: Array
    exponent: float
    compliance: float
    velocity: float

    # ViscousDamper has no tangent, and its adaptive substeps make its force slightly noisy.
    convergence_tolerance = 2e-8
    verification_tolerance = 5e-3

    @property
    def least_compliance(self) -> float:
        return 2e-4 * self.velocity ** (1 - self.exponent)

    def compliances(self, sizes: Array) -> Array:
        """Size over series stiffness."""
        return np.maximum(sizes / self.braces + self.compliance, self.least_compliance)

    def constants(self, sizes: Array, location: int) -> dict[str, float]:
        size = float(sizes[location])
        series = size / float(self.compliances(sizes)[location])
        return {"damping": size, "exponent": self.exponent, "series_stiffness": series}

    def native_elements(self, sizes: Array) -> list[NativeElement]:
        compliances = self.compliances(sizes)
        growth = np.where(compliances > self.least_compliance, 1 / self.braces, 0.0)
        return [NativeElement(VISCOUS, 0, 1, self.exponent, compliances, growth)]

    def opensees_parts(self, sizes: Array, location: int, factor: float) -> OpenSeesParts:
        stiffness = self.constants(sizes, location)["series_stiffness"] * factor**2
        damping = float(sizes[location]) * factor ** (1 + self.exponent)
        # With its default absolute tolerance, it takes thousands of substeps whenever its force is near zero.
        solver = (0.0, 1, 1e-6, 1e-7 * damping * self.velocity**self.exponent, 15)
        return OpenSeesParts([Branch("ViscousDamper", (stiffness, damping, self.exponent, *solver))])

    @property
    def inner_braces(self) -> Array:
        return self.braces

    def velocities(self, sizes: Array, strokes: Array, forces: Array, dt: float) -> Array:
        rates, present = super().velocities(sizes, strokes, forces, dt), sizes > 0
        unit_forces = forces[:, present] / sizes[present]
        rates[:, present] = np.sign(unit_forces) * np.abs(unit_forces) ** (1 / self.exponent)
        return rates

    def substeps(self, dt: float, size: float, velocity: float) -> int:
        """Enough to follow a typical damper's relaxation. They don't vary with the sizes, so responses are smooth."""
        relaxation = self.exponent * self.compliances(np.array([size])).min() * velocity ** (self.exponent - 1)
        return min(math.ceil(2 * dt / relaxation), _MOST_SUBSTEPS)

    def powers_per_step(self, substeps: int) -> int:
        return substeps
