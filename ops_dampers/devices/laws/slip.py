"""The law of friction dampers and yielding braces."""

from dataclasses import dataclass

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import BILINEAR, Branch, Law, NativeElement, OpenSeesParts


@dataclass(frozen=True, eq=False)
class SlipLaw(Law):
    """The force is bilinear, with kinematic hardening. The size is the stiffness before it slips."""

    slips: Array
    hardening: float

    has_varying_tangent = True

    def constants(self, sizes: Array, location: int) -> dict[str, float]:
        size, slip = float(sizes[location]), float(self.slips[location])
        return {"stiffness": size, "slip_displacement": slip, "slip_force": size * slip, "hardening": self.hardening}

    def native_elements(self, sizes: Array) -> list[NativeElement]:
        return [NativeElement(BILINEAR, self.hardening, 1 - self.hardening, self.slips)]

    def opensees_parts(self, sizes: Array, location: int, factor: float) -> OpenSeesParts:
        slip, stiffness = float(self.slips[location]) / factor, float(sizes[location]) * factor**2
        return OpenSeesParts([Branch("Steel01", (stiffness * slip, stiffness, self.hardening), (0, 1, 0))])
