"""One component of ground acceleration."""

import hashlib
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.motions.spectra import pseudo_accelerations
from ops_dampers.units import ACCELERATIONS, acceleration_unit

MAX_POINTS = 5_000_000


@dataclass(frozen=True, eq=False)
class Record:
    """One component of ground acceleration, sampled evenly from time 0.

    Parameters
    ----------
    name
        What results and messages call this record.
    acceleration
        The values, as a list or an array of shape (points,).
    dt
        The time step, in seconds.
    units
        The units of the values: ``g``, ``m/s2``, ``cm/s2``, ``in/s2`` and so on, or ``rad/s2`` for a rotation.
    source
        Where the record came from.
    event, station, component
        These are filled in as far as a file's header or name tells. A component is a bearing, or a word such as ``NS``
        or ``UP``.
    """

    name: str
    acceleration: Array = field(repr=False)
    _: KW_ONLY
    dt: float
    units: str
    source: str = ""
    event: str = ""
    station: str = ""
    component: str = ""

    def __post_init__(self) -> None:
        try:
            values, dt = np.array(self.acceleration, dtype=float), float(self.dt)
        except (TypeError, ValueError):
            raise InputError(f"{self.name}: acceleration and dt should be numbers") from None
        if values.ndim != 1 or len(values) < 3:
            raise InputError(f"{self.name}: needs one series of at least 3 values, but has shape {values.shape}")
        if len(values) > MAX_POINTS:
            raise InputError(f"{self.name}: {too_long(len(values))}")
        if not np.isfinite(values).all():
            first = int(np.argmin(np.isfinite(values)))
            raise InputError(f"{self.name}: value {first + 1} is {values[first]}; mend the record")
        if np.abs(values).max() > 1e30:
            raise InputError(f"{self.name}: has a value of {np.abs(values).max():.3g}; mend the record")
        if not 1e-6 <= dt <= 1:
            raise InputError(f"{self.name}: a step of {dt:g} s is not plausible; give dt in seconds")
        values.flags.writeable = False
        object.__setattr__(self, "acceleration", values)
        object.__setattr__(self, "dt", dt)
        object.__setattr__(self, "units", acceleration_unit(self.units))

    @property
    def pga(self) -> float:
        """The peak ground acceleration, in m/s² (rad/s² for a rotation)."""
        return float(np.abs(self.acceleration).max()) * ACCELERATIONS[self.units]

    def spectrum(self, periods: ArrayLike, damping: float = 0.05) -> Array:
        """The pseudo-acceleration at each period, in the record's `units`."""
        seconds = np.atleast_1d(np.asarray(periods, dtype=float))
        if not (seconds.ndim == 1 and len(seconds) and (seconds > 0).all() and np.isfinite(seconds).all()):
            raise InputError("should be one or more numbers above zero, in seconds", "periods")
        if not 0 <= damping < 1:
            raise InputError("should be a fraction of critical, such as 0.05", "damping")
        return pseudo_accelerations(self.acceleration, self.dt, seconds, damping)


@dataclass(frozen=True, eq=False)
class Found:
    """This is a record as it was come by.

    It is `listed` if the user named it, and not if a pattern matched it. `scale` is a manifest's or PEER's.
    Its file's name can describe it only if it is the file's `sole` series.
    """

    record: Record
    path: Path | None = None
    listed: bool = True
    scale: float = 1.0
    doubt: str = ""
    sole: bool = True

    @property
    def title(self) -> str:
        """For messages: the files of one K-NET station differ only in their extensions."""
        name, component = self.record.name, self.record.component
        return name if component.lower() in name.lower() else f"{name} ({component})"


@dataclass(frozen=True, eq=False)
class Motion:
    """A motion is the components that shake the ground together, each with its scale."""

    records: tuple[Record, ...]
    scales: tuple[float, ...]

    @property
    def name(self) -> str:
        return "+".join(record.name for record in self.records)

    @property
    def scale(self) -> float:
        """Its components have the same, unless a manifest gives them others."""
        return max(map(abs, self.scales))

    def times(self, factor: float) -> "Motion":
        return Motion(self.records, tuple(scale * factor for scale in self.scales))


def too_long(points: int) -> InputError:
    return InputError(f"has {points:,} points, over the {MAX_POINTS:,} allowed; shorten it")


def in_si(record: Record) -> Array:
    return record.acceleration * ACCELERATIONS[record.units]


def summary(record: Record) -> dict[str, Any]:
    """What identifies a record. The checksum is of its values in m/s², so it survives re-saving."""
    return {
        "name": record.name,
        "dt": record.dt,
        "points": len(record.acceleration),
        "pga": record.pga,
        "units": record.units,
        "source": record.source,
        "event": record.event,
        "station": record.station,
        "component": record.component,
        "sha256": hashlib.sha256(in_si(record).astype("<f8").tobytes()).hexdigest(),
    }
