"""The law of linear viscous, viscoelastic and fractional dampers."""

from dataclasses import dataclass

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import VISCOUS, Branch, Law, NativeElement, OpenSeesParts


@dataclass(frozen=True, eq=False)
class LinearLaw(Law):
    """A spring, a dashpot and any Maxwell `arms` (stiffness, damping) act side by side, behind a brace."""

    braces: Array
    stiffness: float = 0.0
    damping: float = 1.0
    arms: tuple[tuple[float, float], ...] = ()

    is_linear = True

    def at(self, s: complex, order: int = 0) -> complex:
        """The stiffness of a unit size without its brace at s = iω, or its first or second derivative by s."""
        total = (self.stiffness + self.damping * s, self.damping, 0.0)[order]
        for k, c in self.arms:
            lag = k + c * s
            total += (k * c * s / lag, k * k * c / lag**2, -2 * (k * c) ** 2 / lag**3)[order]
        return total

    def constants(self, sizes: Array, location: int) -> dict[str, float]:
        size = float(sizes[location])
        constants = {name: size * value for name in ("stiffness", "damping") if (value := getattr(self, name))}
        for number, (stiffness, damping) in enumerate(self.arms, start=1):
            constants |= {f"arm_{number}_stiffness": size * stiffness, f"arm_{number}_damping": size * damping}
        return constants

    def native_elements(self, sizes: Array) -> list[NativeElement]:
        arms = [NativeElement(VISCOUS, 0, damping, 1, damping / stiffness) for stiffness, damping in self.arms]
        return [NativeElement(VISCOUS, self.stiffness, self.damping, 1), *arms]

    def opensees_parts(self, sizes: Array, location: int, factor: float) -> OpenSeesParts:
        size = float(sizes[location]) * factor**2
        branches = [
            Branch("Viscous", (size * damping, 1.0), spring=size * stiffness) for stiffness, damping in self.arms
        ]
        if self.stiffness:
            branches.append(Branch("Elastic", (size * self.stiffness, size * self.damping), strain_powers=(1, 1)))
        elif self.damping:
            branches.append(Branch("Viscous", (size * self.damping, 1.0)))
        return OpenSeesParts(branches, self.brace_stiffness(location) * factor**2)

    @property
    def separate_braces(self) -> Array:
        return self.braces

    def velocities(self, sizes: Array, strokes: Array, forces: Array, dt: float) -> Array:
        rates, present = super().velocities(sizes, strokes, forces, dt), sizes > 0
        if self.damping and not self.arms:
            viscous = forces[:, present] / sizes[present] - self.stiffness * strokes[:, present]
            rates[:, present] = viscous / self.damping
        return rates


def as_linear(law: Law) -> LinearLaw:
    """For the methods that work on matrices. A study that would give them another law is refused long before."""
    assert isinstance(law, LinearLaw)
    return law
