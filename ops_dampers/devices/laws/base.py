"""The three kinds of force law that the engines know. A device's force is its size times its law.

They are plain data, so that worker processes can load them quickly. Arrays are by location, and a brace
stiffness is infinite where the mounting is rigid.
"""

from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array


@dataclass(frozen=True, eq=False)
class LinearLaw:
    """A spring, a dashpot and any Maxwell `arms` (stiffness, damping), side by side, behind a brace."""

    braces: Array
    stiffness: float = 0.0
    damping: float = 1.0
    arms: tuple[tuple[float, float], ...] = ()

    def at(self, s: complex, order: int = 0) -> complex:
        """The stiffness of a unit size without its brace at s = iω, or its first or second derivative by s."""
        total = (self.stiffness + self.damping * s, self.damping, 0.0)[order]
        for k, c in self.arms:
            lag = k + c * s
            total += (k * c * s / lag, k * k * c / lag**2, -2 * (k * c) ** 2 / lag**3)[order]
        return total


@dataclass(frozen=True, eq=False)
class PowerLaw:
    """Force = size × sgn(v) |v|^exponent, in series with a brace and a spring of stiffness size / `compliance`.

    OpenSees can't integrate a tiny dashpot behind a stiff spring, so the spring is softened if the dashpot would
    relax in under 0.2 ms at `velocity`, which is 0.3 m/s.
    """

    braces: Array
    exponent: float
    compliance: float
    velocity: float

    @property
    def least_compliance(self) -> float:
        return 2e-4 * self.velocity ** (1 - self.exponent)

    def compliances(self, sizes: Array) -> Array:
        """Size over series stiffness."""
        return np.maximum(sizes / self.braces + self.compliance, self.least_compliance)


@dataclass(frozen=True, eq=False)
class SlipLaw:
    """Bilinear with kinematic hardening. The size is the stiffness before it slips."""

    slips: Array
    hardening: float


Law = LinearLaw | PowerLaw | SlipLaw


def law_constants(law: Law, sizes: Array, location: int) -> dict[str, float]:
    """One damper's own, by name."""
    size = float(sizes[location])
    if isinstance(law, PowerLaw):
        series = size / float(law.compliances(sizes)[location])
        return {"damping": size, "exponent": law.exponent, "series_stiffness": series}
    if isinstance(law, SlipLaw):
        slip = float(law.slips[location])
        return {"stiffness": size, "slip_displacement": slip, "slip_force": size * slip, "hardening": law.hardening}
    constants = {name: size * value for name in ("stiffness", "damping") if (value := getattr(law, name))}
    for number, (stiffness, damping) in enumerate(law.arms, start=1):
        constants |= {f"arm_{number}_stiffness": size * stiffness, f"arm_{number}_damping": size * damping}
    return constants


def velocities(law: Law, sizes: Array, strokes: Array, forces: Array, dt: float) -> Array:
    """The rate of each stroke: from the force where that determines it, else the mean over each step."""
    rates = np.diff(strokes, axis=0, prepend=strokes[:1]) / dt
    present = sizes > 0
    if isinstance(law, PowerLaw):
        rates[:, present] = np.sign(forces[:, present]) * np.abs(forces[:, present] / sizes[present]) ** (
            1 / law.exponent
        )
    elif isinstance(law, LinearLaw) and law.damping and not law.arms:
        rates[:, present] = (forces[:, present] / sizes[present] - law.stiffness * strokes[:, present]) / law.damping
    return rates
