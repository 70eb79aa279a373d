"""A study's ground motions: which records, along which directions, and how their responses combine."""

from dataclasses import KW_ONLY
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from ops_dampers.errors import InputError
from ops_dampers.motions.files import AccelerationUnit, RecordFile
from ops_dampers.motions.record import Record
from ops_dampers.motions.scaling.target import Target
from ops_dampers.motions.suites import locate_suite
from ops_dampers.schema import (
    Count,
    FilePath,
    Fraction,
    Listed,
    Lower,
    Names,
    Number,
    Positive,
    current_folder,
    exactly_one,
    lowered,
    spec,
)


def _entry(value: Any) -> Record | RecordFile:
    if isinstance(value, Record | RecordFile):
        return value
    return RecordFile(**lowered(value)) if isinstance(value, dict) else RecordFile(value)


def _trim(value: Any) -> Any:
    return ((0.001, 0.99) if value else None) if isinstance(value, bool) else value


Direction = Annotated[Literal["x", "y", "z", "rz"], Lower]
Entry = Annotated[Record | RecordFile, PlainValidator(_entry)]


@spec
class Records:
    """The ground motions of a study.

    Parameters
    ----------
    files
        `Record` objects, paths, zip archives, glob patterns, or tables with ``path`` and any of ``dt``, ``units``,
        ``column``, ``wrapped``, ``scale`` and ``name``.
    suite, names
        Instead of `files`: a built-in suite or a manifest file, and optionally some of its records.
    directory
        The folder that holds the files.
    dt, units
        The time step in seconds and the units of acceleration, for every file that is given none of its own.
    direction
        One direction, or several. The files of a pattern are then paired by station, and other consecutive records
        are the components of one motion. ``rz`` is rotation about the vertical. By default that of the drifts.
    angle
        Turns the horizontal components about the vertical, in degrees, anticlockwise seen from above. With a list,
        every motion is run at each.
    pivot
        The point (x, y) about which ``rz`` turns the ground; by default the centre of mass.
    statistic
        Whether limits hold for each motion's peak (``max``) or for the mean of the peaks.
    scale
        Multiplies every record, after any scaling to `pga` or `target`.
    pga, target
        Scale each motion to this peak, in g; or to a spectrum, given as a table with the keys of `Target`.
    peer_factors
        Instead, scale each by its factor in the search results of the PEER download that it is in.
    select
        Use only this many motions: those that fit `target` best.
    scale_range, per_event
        The least and greatest factor of a selected motion, and the most from one event. Without them, factors from
        0.25 to 4 and three from an event are preferred, but not required.
    trim
        Search on the part of each motion between these two shares of its Arias intensity; True is 0.1% and 99%.
        The design is still made to hold for the whole motion.
    duration
        Use only this many seconds of each record.
    substeps
        The number of analysis steps in one step of a record.
    """

    files: Annotated[tuple[Entry, ...], Field(min_length=1), Listed] | None = None
    _: KW_ONLY
    suite: Annotated[str, PlainValidator(locate_suite)] | None = None
    names: Names | None = None
    directory: FilePath | None = None
    dt: Positive | None = None
    units: AccelerationUnit | None = None
    direction: Annotated[tuple[Direction, ...], Field(min_length=1), Listed] | None = None
    angle: Annotated[tuple[Number, ...], Field(min_length=1, max_length=360), Listed] = (0.0,)
    pivot: tuple[Number, Number] | None = None
    statistic: Annotated[Literal["max", "mean"], Lower] = "max"
    scale: Positive = 1.0
    pga: Annotated[Positive, Field(le=10)] | None = None
    target: Target | None = None
    peer_factors: bool = False
    select: Count | None = None
    scale_range: tuple[Positive, Positive] | None = None
    per_event: Count | None = None
    trim: Annotated[tuple[Fraction, Annotated[Positive, Field(le=1)]] | None, BeforeValidator(_trim)] = None
    duration: Positive | None = None
    substeps: Annotated[Count, Field(le=1000)] = 1

    def __post_init__(self) -> None:
        exactly_one(self, "files", "suite")
        for key in ("dt", "units") if self.suite else ("names",):
            if getattr(self, key) is not None:
                other = "suite" if self.suite else "files"
                raise InputError(f"doesn't apply beside records.{other}; remove one", key)
        if self.direction and len(set(self.direction)) < len(self.direction):
            raise InputError("repeats a direction; list each once", "direction")
        self._check_scaling()
        if self.trim and self.trim[0] >= self.trim[1]:
            raise InputError("should be a smaller and a larger share, such as [0.001, 0.99]", "trim")
        if self.pivot and "rz" not in (self.direction or ()):
            raise InputError("applies only if records.direction includes 'rz'; remove it", "pivot")
        if self.directory is None and any(isinstance(entry, RecordFile) for entry in self.files or ()):
            object.__setattr__(self, "directory", current_folder())

    def _check_scaling(self) -> None:
        if len(given := [key for key in ("pga", "target", "peer_factors") if getattr(self, key)]) > 1:
            raise InputError(f"{given[0]} and {given[1]} are both given; keep one")
        if self.peer_factors and not all(isinstance(entry, RecordFile) for entry in self.files or [None]):
            raise InputError("applies only to the files of a PEER download; remove it", "peer_factors")
        if self.select and not self.target:
            raise InputError("needs a spectrum to select for; add records.target", "select")
        for key in ("scale_range", "per_event"):
            if getattr(self, key) and not self.select:
                raise InputError("bounds a selection; add records.select, or remove it", key)
        if self.scale_range and self.scale_range[0] >= self.scale_range[1]:
            raise InputError("should be a smaller and a larger factor, such as [0.25, 4]", "scale_range")
