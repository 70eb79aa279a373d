"""Records made ready for analysis: grouped, scaled, turned, and in the study's units."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.motions.record import MAX_POINTS, Record, in_si
from ops_dampers.motions.selection import Records
from ops_dampers.motions.target_spectrum import factor
from ops_dampers.units import ANGULAR, GRAVITY, Units

FREEDOMS = {"x": 0, "y": 1, "z": 2, "rz": 5}
_VERTICAL = re.compile(r"[-_.:](UP|DWN|DN|U-?D\d?|V|VER|VRT|H[NG]Z)$", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Excitation:
    """One ground motion.

    `acceleration` has shape (steps + 1, len(freedoms)). Its first row is zero, since analyses start from
    rest. `freedoms` are from 0 to 5, and rotation is about the origin, as in OpenSees. `tail` is the number
    of steps of free vibration that follow, for the residual drift.
    """

    name: str
    dt: float
    freedoms: tuple[int, ...]
    acceleration: Array
    tail: int = 0
    angle: float = 0.0

    def until(self, step: int) -> "Excitation":
        return replace(self, acceleration=self.acceleration[: step + 1], tail=0)

    def trimmed(self, shares: tuple[float, float]) -> "Excitation":
        """The part between two shares of its Arias intensity."""
        arias = np.cumsum(np.square(self.acceleration).sum(axis=1))
        first, last = np.searchsorted(arias, np.multiply(shares, arias[-1]))
        part = self.acceleration[max(first - 1, 0) : last + 3].copy()
        part[0] = 0.0
        return replace(self, acceleration=part)


def factors(records: Sequence[Record], options: Records, size: int) -> list[float]:
    """The scale of each record, where `size` consecutive ones make a motion."""
    if len(records) % size:
        raise InputError(
            f"takes records {size} at a time, but records.{'suite' if options.suite else 'files'} gives "
            f"{len(records)}; give every component of every motion",
            "records.direction",
        )
    groups = (records[start : start + size] for start in range(0, len(records), size))
    return np.repeat([options.scale * factor(group, options.pga, options.target) for group in groups], size).tolist()


def excitations(
    records: Sequence[Record],
    scales: Sequence[float],
    options: Records,
    directions: Sequence[str],
    units: Units,
    vertical: int,
    centre: Array,
) -> list[Excitation]:
    """`vertical` is the model's vertical axis, and `centre` (x, y) its centre of mass."""
    motions, size, angles = [], len(directions), dict.fromkeys(options.angle)
    seen: Counter[str] = Counter()
    for start in range(0, len(records), size):
        group = records[start : start + size]
        name = "+".join(record.name for record in group)
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        dt, components = _resample(group, directions, options, units)
        if not components.any():
            raise InputError(f"{name} is zero throughout; remove it", "records")
        for angle in angles:
            ground = _turn(components * scales[start], angle, vertical)
            x, y = options.pivot or centre
            ground[:, :2] += np.outer(ground[:, FREEDOMS["rz"]], [y, -x])
            freedoms = tuple(np.flatnonzero(ground.any(axis=0)).tolist())
            label = f"{name} at {angle:g}°" if len(angles) > 1 else name
            motions.append(Excitation(label, dt, freedoms, np.ascontiguousarray(ground[:, freedoms]), angle=angle))
    return motions


def _resample(
    group: Sequence[Record], directions: Sequence[str], options: Records, units: Units
) -> tuple[float, Array]:
    """Components on one time axis, at the finest step among them, linear between samples."""
    dt = min(record.dt for record in group) / options.substeps
    seconds = max((len(record.acceleration) - 1) * record.dt for record in group)
    steps = max(round(min(seconds, options.duration or seconds) / dt), 2)
    if steps > MAX_POINTS:
        raise InputError(
            f"{group[0].name} needs {steps:,} steps, over the {MAX_POINTS:,} allowed; shorten it", "records"
        )
    ground = np.zeros((steps + 1, 6))
    for record, direction in zip(group, directions, strict=True):
        if (record.units == ANGULAR) != (direction == "rz"):
            raise InputError(
                f"puts {record.name}, in {record.units}, along '{direction}'; 'rz' takes {ANGULAR} and the "
                "other directions don't, so check the order of records.files",
                "records.direction",
            )
        values = in_si(record) / (1.0 if direction == "rz" else units.metres)
        position = np.round(np.arange(1, steps + 1) * (dt / record.dt), 8)
        ground[1:, FREEDOMS[direction]] = np.interp(position, np.arange(len(values)), values, right=0.0)
    return dt, ground


def _turn(ground: Array, degrees: float, vertical: int) -> Array:
    first, second = (vertical + 1) % 3, (vertical + 2) % 3
    cos, sin = np.round([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))], 15)
    ground[:, [first, second]] = ground[:, [first, second]] @ np.array([[cos, sin], [-sin, cos]])
    return ground


def doubts(records: Sequence[Record], scales: Sequence[float]) -> Iterator[str]:
    """Warnings about records that are probably not what the user thinks."""
    for record, scale in zip(records, scales, strict=True):
        peak = record.pga * scale / GRAVITY
        if record.units != ANGULAR and not 0.005 <= peak <= 4:
            yield f"Record {record.name} peaks at {peak:.3g} g, which is implausible; check its units and scale."
        elif not 0.05 <= scale <= 20:
            yield f"Record {record.name} is scaled by {scale:.3g}, which is implausible; check its units."
        if _VERTICAL.search(record.name) or _VERTICAL.search(record.source):
            yield f"Record {record.name} is named like a vertical component; only horizontal shaking is applied."
