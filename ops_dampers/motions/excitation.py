"""Records made ready for analysis: scaled, turned, and in the study's units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.motions.record import MAX_POINTS, Motion, in_si
from ops_dampers.motions.selection import Records
from ops_dampers.units import ANGULAR, Units

FREEDOMS = {"x": 0, "y": 1, "z": 2, "rz": 5}


@dataclass(frozen=True, eq=False)
class Excitation:
    """One ground motion.

    `acceleration` has shape (steps + 1, len(freedoms)). Its first row is zero, since analyses start from
    rest. `freedoms` are from 0 to 5, and rotation is about the origin, as in OpenSees. `tail` is the number
    of steps of free vibration that follow, for the residual drift. `case` says where the building's mass is: 0 as
    it is given, or else moved for accidental torsion.
    """

    name: str
    dt: float
    freedoms: tuple[int, ...]
    acceleration: Array
    tail: int = 0
    angle: float = 0.0
    case: int = 0

    def until(self, step: int) -> "Excitation":
        return replace(self, acceleration=self.acceleration[: step + 1], tail=0)

    def trimmed(self, shares: tuple[float, float]) -> "Excitation":
        """The part between two shares of its Arias intensity."""
        arias = np.cumsum(np.square(self.acceleration).sum(axis=1))
        first, last = np.searchsorted(arias, np.multiply(shares, arias[-1]))
        part = self.acceleration[max(first - 1, 0) : last + 3].copy()
        part[0] = 0.0
        return replace(self, acceleration=part)


def excitations(
    suite: Sequence[Motion],
    options: Records,
    directions: Sequence[str],
    units: Units,
    vertical: int,
    centre: Array,
) -> list[Excitation]:
    """`vertical` is the model's vertical axis, and `centre` (x, y) its centre of mass."""
    motions, angles = [], dict.fromkeys(options.angle)
    seen: Counter[str] = Counter()
    for motion in suite:
        name = motion.name
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        dt, components = _resample(motion, directions, options, units)
        if not components.any():
            raise InputError(f"{name} is zero throughout; remove it", "records")
        for angle in angles:
            ground = _turn(components.copy(), angle, vertical)
            x, y = options.pivot or centre
            ground[:, :2] += np.outer(ground[:, FREEDOMS["rz"]], [y, -x])
            freedoms = tuple(np.flatnonzero(ground.any(axis=0)).tolist())
            label = f"{name} at {angle:g}°" if len(angles) > 1 else name
            motions.append(Excitation(label, dt, freedoms, np.ascontiguousarray(ground[:, freedoms]), angle=angle))
    return motions


def _resample(motion: Motion, directions: Sequence[str], options: Records, units: Units) -> tuple[float, Array]:
    """Components on one time axis, at the finest step among them, linear between samples."""
    group = motion.records
    dt = min(record.dt for record in group) / options.substeps
    seconds = max((len(record.acceleration) - 1) * record.dt for record in group)
    steps = max(round(min(seconds, options.duration or seconds) / dt), 2)
    if steps > MAX_POINTS:
        raise InputError(
            f"{group[0].name} needs {steps:,} steps, over the {MAX_POINTS:,} allowed; shorten it", "records"
        )
    ground = np.zeros((steps + 1, 6))
    for record, scale, direction in zip(group, motion.scales, directions, strict=True):
        if (record.units == ANGULAR) != (direction == "rz"):
            raise InputError(
                f"puts {record.name}, in {record.units}, along '{direction}'; 'rz' takes {ANGULAR} and the "
                "other directions don't, so check the order of records.files",
                "records.direction",
            )
        values = in_si(record) / (1.0 if direction == "rz" else units.metres)
        position = np.round(np.arange(1, steps + 1) * (dt / record.dt), 8)
        ground[1:, FREEDOMS[direction]] = scale * np.interp(position, np.arange(len(values)), values, right=0.0)
    return dt, ground


def _turn(ground: Array, degrees: float, vertical: int) -> Array:
    first, second = (vertical + 1) % 3, (vertical + 2) % 3
    cos, sin = np.round([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))], 15)
    ground[:, [first, second]] = ground[:, [first, second]] @ np.array([[cos, sin], [-sin, cos]])
    return ground
