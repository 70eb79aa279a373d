"""What every force law must tell the engines about itself.

Laws are plain data, so that worker processes can load them quickly. Arrays are by location, and a brace stiffness is
infinite where the mounting is rigid.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from ops_dampers.arrays import Array

BILINEAR, BOUC_WEN, VISCOUS, RELIEF = range(4)
"""The compiled materials of the native engine, in ``engines/native/nonlinear/materials.py``."""


class NativeElement(NamedTuple):
    """A native element at every location, whose force is size × (`direct` × stroke + `hysteretic` × state).

    `first`, `second` and `third` are the constants of its `material`. `growth` is the derivative of `second` by size.
    """

    material: int
    direct: float
    hysteretic: float
    first: Array | float
    second: Array | float = 0.0
    growth: Array | float = 0.0
    third: float = 0.0


class Branch(NamedTuple):
    """One OpenSees uniaxial material across a damper, in force and displacement, behind an optional `spring`.

    `strain_powers` are the powers of a truss's length that turn its `values` into terms of strain. They are None for
    a material that needs no such care, because it has no stiffness that gravity's movements could prestress.
    """

    material: str
    values: tuple[float, ...]
    strain_powers: tuple[int, ...] | None = None
    spring: float | None = None


class OpenSeesParts(NamedTuple):
    """One damper in OpenSees: `branches` side by side, behind a `brace` of this stiffness."""

    branches: list[Branch]
    brace: float = np.inf


class Law(ABC):
    """A force law, per unit of a damper's size.

    Attributes
    ----------
    is_linear
        Whether one solve a step is exact. Otherwise OpenSees must iterate.
    has_varying_tangent
        Whether OpenSees must factorise its matrix again as the damper moves.
    convergence_tolerance
        The tightest on displacements that OpenSees reaches with it, in metres.
    verification_tolerance
        How far over a limit a verified design may be, and how far the engines may differ, as a share of the limit.
    """

    is_linear: ClassVar[bool] = False
    has_varying_tangent: ClassVar[bool] = False
    convergence_tolerance: ClassVar[float] = 1e-10
    verification_tolerance: ClassVar[float] = 1e-3

    @abstractmethod
    def constants(self, sizes: Array, location: int) -> dict[str, float]:
        """One damper's own, by name, for the schedule."""

    @abstractmethod
    def native_elements(self, sizes: Array) -> list[NativeElement]:
        """The elements whose forces add up to the dampers'."""

    @abstractmethod
    def opensees_parts(self, sizes: Array, location: int, factor: float) -> OpenSeesParts:
        """One damper as the frame feels it, with its geometric `factor` applied."""

    def brace_stiffness(self, location: int) -> float:
        braces = self.inner_braces if self.separate_braces is None else self.separate_braces
        return np.inf if braces is None else float(braces[location])

    @property
    def separate_braces(self) -> Array | None:
        """The stiffnesses of braces that get a coordinate of their own in the engines, if any do."""
        return None

    @property
    def inner_braces(self) -> Array | None:
        """Those of braces that are part of the damper's element, so that their stretch must be taken off its stroke."""
        return None

    def brace_stretches(self, forces: Array) -> Array | float:
        """What the movement across each damper's element has beyond the device's own stroke."""
        return 0.0 if self.inner_braces is None else forces / self.inner_braces

    def velocities(self, sizes: Array, strokes: Array, forces: Array, dt: float) -> Array:
        """The rate of each stroke: the mean over each step, unless the law can tell it from the force."""
        return np.diff(strokes, axis=0, prepend=strokes[:1]) / dt

    @property
    def flow_power(self) -> float:
        """The power of a native dashpot's force that its velocity goes with."""
        return 1.0

    def substeps(self, dt: float, size: float, velocity: float) -> int:
        """Those that the native element takes in a step, for a typical `size` and `velocity`."""
        return 1

    def powers_per_step(self, substeps: int) -> int:
        """How many powers the native element takes in a step, which is most of what it costs."""
        return 0
