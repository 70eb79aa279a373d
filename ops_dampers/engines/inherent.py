"""Coefficients of the structure's inherent damping."""

from typing import NamedTuple

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError


class InherentDamping(NamedTuple):
    """A study's damping table as plain data. Any `factors` on mass and on stiffness take the place of the ratio."""

    kind: str
    ratio: float
    modes: tuple[int, ...] | None
    factors: tuple[float, float] | None = None

    def anchors(self, available: int) -> tuple[int, ...]:
        """The modes, from 1, that get `ratio`, in a structure with `available` modes."""
        default = {"rayleigh": (1, min(2, available)), "stiffness": (1,)}.get(self.kind, range(1, available + 1))
        modes = self.modes or tuple(default)
        if max(modes) > available:
            raise InputError(f"names mode {max(modes)}, but there are {available}; choose lower ones", "damping.modes")
        return modes

    def rayleigh(self, frequencies: Array) -> tuple[float, float]:
        """The factors on mass and on stiffness, given circular frequencies."""
        if self.factors:
            return self.factors
        omega = [float(frequencies[mode - 1]) for mode in self.anchors(len(frequencies))]
        if self.kind == "stiffness":
            return 0.0, 2 * self.ratio / omega[0]
        return 2 * self.ratio * omega[0] * omega[1] / sum(omega), 2 * self.ratio / sum(omega)

    def by_mode(self, available: int) -> list[float]:
        """Modal damping ratios, from mode 1 to the highest that is damped."""
        modes = self.anchors(available)
        return [self.ratio if mode in modes else 0.0 for mode in range(1, max(modes) + 1)]
