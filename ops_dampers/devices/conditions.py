"""The conditions in which dampers work, which a device needs to know to settle its law."""

from collections.abc import Sequence
from dataclasses import dataclass

from ops_dampers.arrays import Array
from ops_dampers.units import Units


@dataclass(frozen=True, eq=False, kw_only=True)
class OperatingConditions:
    """The geometry, amplitude and frequency at which a study's dampers work. Arrays are by location.

    Attributes
    ----------
    lengths
        Of real diagonals; NaN for a device that acts on drift.
    allowed_strokes
        At the limit of the drift that each spans; infinite without one.
    stroke, frequency
        A typical amplitude, and the dominant circular frequency.
    stiffness
        Of the bare frame along a typical location.
    settled
        False while `frequency` is only a step of an iteration, which may stray outside a material's data.
    """

    names: Sequence[str]
    units: Units
    lengths: Array
    allowed_strokes: Array
    stroke: float
    frequency: float
    stiffness: float
    settled: bool = True

    @property
    def velocity(self) -> float:
        """A typical peak."""
        return self.frequency * self.stroke
