"""What the laws of nonlinear dashpots behind a spring share."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import Law


@dataclass(frozen=True, eq=False, kw_only=True)
class MaxwellLaw(Law):
    """A dashpot is in series with a brace, and with a spring of its own whose stiffness is size / `compliance`.

    OpenSees can't integrate a tiny dashpot behind a stiff spring, so the spring is softened to `least_compliance`.
    """

    braces: Array
    compliance: float

    # OpenSees' materials have no tangent, and their adaptive substeps make their forces slightly noisy.
    convergence_tolerance = 2e-8
    verification_tolerance = 5e-3

    @property
    @abstractmethod
    def least_compliance(self) -> float:
        """The least size over series stiffness."""

    @abstractmethod
    def flow(self, unit_forces: Array) -> Array:
        """The dashpot's velocity under these forces over its size."""

    def compliances(self, sizes: Array) -> Array:
        """Size over series stiffness."""
        return np.maximum(sizes / self.braces + self.compliance, self.least_compliance)

    def growth(self, sizes: Array) -> Array:
        """The derivative of each compliance by its size."""
        return np.where(self.compliances(sizes) > self.least_compliance, 1 / self.braces, 0.0)

    def series_stiffness(self, sizes: Array, location: int) -> float:
        return float(sizes[location] / self.compliances(sizes)[location])

    @property
    def inner_braces(self) -> Array:
        return self.braces

    def velocities(self, sizes: Array, strokes: Array, forces: Array, dt: float) -> Array:
        rates, present = super().velocities(sizes, strokes, forces, dt), sizes > 0
        rates[:, present] = self.flow(forces[:, present] / sizes[present])
        return rates
