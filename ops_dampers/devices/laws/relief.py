"""The law of oil dampers, whose relief valve opens at a set velocity."""

from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import RELIEF, Branch, NativeElement, OpenSeesParts
from ops_dampers.devices.laws.maxwell import MaxwellLaw


@dataclass(frozen=True, eq=False, kw_only=True)
class ReliefLaw(MaxwellLaw):
    """The dashpot's force is size × v up to `relief_velocity`, and rises at `ratio` times that rate after it.

    It may not relax in under 0.2 ms before relief, nor in under 0.01 ms after.
    """

    relief_velocity: float
    ratio: float

    @property
    def least_compliance(self) -> float:
        return max(2e-4, 1e-5 / self.ratio)

    def flow(self, unit_forces: Array) -> Array:
        before = np.clip(unit_forces, -self.relief_velocity, self.relief_velocity)
        return before + (unit_forces - before) / self.ratio

    def constants(self, sizes: Array, location: int) -> dict[str, float]:
        size = float(sizes[location])
        return {
            "damping": size,
            "relief_velocity": self.relief_velocity,
            "relief_force": size * self.relief_velocity,
            "post_relief_ratio": self.ratio,
            "series_stiffness": self.series_stiffness(sizes, location),
        }

    def native_elements(self, sizes: Array) -> list[NativeElement]:
        compliances, growth = self.compliances(sizes), self.growth(sizes)
        return [NativeElement(RELIEF, 0, 1, self.relief_velocity, compliances, growth, self.ratio)]

    def opensees_parts(self, sizes: Array, location: int, factor: float) -> OpenSeesParts:
        size, stiffness = float(sizes[location]), self.series_stiffness(sizes, location)
        force = size * self.relief_velocity * factor
        solver = (0.0, 1, 1e-6, 1e-7 * force, 15)
        values = (stiffness * factor**2, size * factor**2, force, self.ratio, *solver)
        return OpenSeesParts([Branch("BilinearOilDamper", values)])

    def powers_per_step(self, substeps: int) -> int:
        return 1
