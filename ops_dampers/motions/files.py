"""From files and patterns to records. Units and step come from the file or the user, never from a guess."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from ops_dampers.errors import InputError
from ops_dampers.motions.formats import read_series
from ops_dampers.motions.formats.series import COUNTS, Series
from ops_dampers.motions.identity.components import is_vertical, parse_component
from ops_dampers.motions.identity.names import read_names
from ops_dampers.motions.locating import File, locate
from ops_dampers.motions.peer_search import PeerFactors
from ops_dampers.motions.record import Found, Record
from ops_dampers.schema import Count, Listed, Name, Number, Positive, as_path, spec
from ops_dampers.text import listed, printable
from ops_dampers.units import ACCELERATIONS, acceleration_unit

AccelerationUnit = Annotated[str, AfterValidator(acceleration_unit)]
Column = Annotated[Count | Name, BeforeValidator(lambda text: int(text) if str(text).isdecimal() else text)]
if TYPE_CHECKING:
    Columns = Any
else:
    Columns = Annotated[tuple[Column, ...], Field(min_length=1), Listed]

Wanted = Literal["one", "pair", "all"]
"""What a listed file with several components may give, unless `column` chooses. A pattern's may give any."""


@spec
class RecordFile:
    """A file or glob pattern, with what the files don't say themselves. In `Records`, give it as a dictionary.

    Parameters
    ----------
    path
        A file, a zip archive or a glob pattern.
    dt, units
        The time step in seconds and the units of acceleration, if the file doesn't state them.
    column
        Which of the file's components to take: a number from 1, a label such as ``"N-S"``, or a list of them.
    wrapped
        Whether the rows hold one series, with several values to a row. By default this is told from the values.
    scale
        The factor by which the values are multiplied.
    name
        What results and messages call the record.
    """

    path: Annotated[Path, PlainValidator(as_path)]
    _: KW_ONLY
    dt: Positive | None = None
    units: AccelerationUnit | None = None
    column: Columns | None = None
    wrapped: bool | None = None
    scale: Number = 1.0
    name: Name | None = None

    def __post_init__(self) -> None:
        if self.column and self.wrapped:
            raise InputError("column and wrapped = true are both given; a wrapped series has no columns")
        if self.scale == 0:
            raise InputError("is zero; remove the file instead", "scale")


def read_files(entry: RecordFile, folder: Path, wanted: Wanted = "one", peer_factors: bool = False) -> list[Found]:
    """The records of every file that `entry` matches, in natural order of name, verticals included."""
    files, factors = locate(entry.path, folder), PeerFactors()
    if entry.name and len(files) > 1:
        raise InputError(f"names one record, but path matches {len(files)} files; drop it", "name")
    found = []
    for file in files:
        text = file.text()
        try:
            with np.errstate(all="ignore"):  # absurd values overflow on their way to being refused
                every = read_series(text, False if entry.column else entry.wrapped)
            chosen = _choose(every, entry, file, wanted)
            named = file.listed and (bool(entry.column) or len(chosen) == 1)
            scale = factors.of(file) if peer_factors else 1.0
            for series in chosen:
                record = _record(series, entry, file.path, numbered=len(chosen) > 1)
                found.append(Found(record, file.path, named, scale, series.doubt, sole=len(every) == 1))
        except InputError as error:
            raise InputError(f"{file.path.name}: {error.problem}") from None
    return found


def identified(found: Sequence[Found]) -> list[Found]:
    """With what the files' names add to their headers."""
    readings = read_names([each.path for each in found if each.path and each.sole])

    def named(each: Found) -> Found:
        if not (each.path and (reading := readings.get(each.path))):
            return each
        record = each.record
        known: dict[str, Any] = {
            "event": record.event or printable(reading.event),
            "station": record.station or printable(reading.station),
            "component": record.component if parse_component(record.component) else reading.component,
        }
        return replace(each, record=replace(record, **known))

    return [named(each) for each in found]


def file_doubts(found: Sequence[Found]) -> Iterator[str]:
    """One warning for all the files that each doubt is about."""
    files: dict[str, dict[str, None]] = defaultdict(dict)
    for each in found:
        name = each.path.name if each.path else ""
        if each.doubt:
            files[each.doubt][name] = None
        if re.search(r"(?<![a-z])parte?[ _-]?\d\b", name, re.IGNORECASE):
            files["Files that are named as parts of a longer record are not joined, but each used by itself"][name] = (
                None
            )
    for doubt, names in files.items():
        yield printable(f"{doubt}: {listed(list(names))}.")


def _choose(found: list[Series], entry: RecordFile, file: File, wanted: Wanted) -> list[Series]:
    columns = ", ".join(f"{series.column} {series.label}".strip() for series in found)
    if entry.column:
        matching = [[each for each in found if _key(column) in _keys(each)] for column in entry.column]
        for column, matches in zip(entry.column, matching, strict=True):
            if len(matches) != 1:
                raise InputError(f"column {column} is not one column of acceleration; choose from {columns}")
        return [series for (series,) in matching]
    if len(found) == 1 or wanted == "all":
        return found
    named = sum(parse_component(series.component) is not None for series in found)
    level = sum(not is_vertical(series.component) for series in found)
    # Beside a vertical and a horizontal, a third that is misspelt can only be the other horizontal.
    known = named == len(found) or (len(found), named, level) == (3, 2, 2)
    if not (known and level <= 2 and (wanted == "pair" or not file.listed)):
        raise InputError(f"has several columns; give column, from {columns}")
    return found


def _key(column: int | str) -> int | str:
    return column if isinstance(column, int) else re.sub(r"\W|_", "", column).lower()


def _keys(series: Series) -> tuple[int | str, ...]:
    """Its number, its component, and its label with and without the unit."""
    return series.column, _key(series.component), _key(series.label), _key(re.split(r"[(\[]", series.label)[0])


def _units_settled(series: Series, entry: RecordFile) -> Series:
    """Counts, and a unit with a factor, need the user's word on what one of them is."""
    if series.units == COUNTS:
        if entry.scale == 1 or not entry.units:
            raise InputError("holds uncorrected counts; give the corrected record, or units and the scale of one count")
        return replace(series, values=series.values - series.values.mean(), units=None)
    if series.factor is None or series.units is None:
        return series
    size, wording = series.factor
    ratio = ACCELERATIONS[entry.units or series.units] / ACCELERATIONS[series.units]
    if math.isclose(ratio, size) or math.isclose(ratio, 1 / size):  # the user's unit has the factor in it
        return replace(series, units=None)
    if entry.scale == 1:
        raise InputError(
            f"gives its unit as '{wording}', whose factor could multiply or divide the values; give the scale that "
            f"turns them into {series.units}, {size:g} or {1 / size:g} (on the command line, --scale)"
        )
    return series


def _record(series: Series, entry: RecordFile, path: Path, numbered: bool) -> Record:
    series = _units_settled(series, entry)
    dt, units = entry.dt if series.dt is None else series.dt, series.units or entry.units
    if dt is None or units is None:
        missing = [key for key, value in (("dt", dt), ("units", units)) if value is None]
        lines = " and ".join({"dt": "dt = 0.02", "units": 'units = "g"'}[key] for key in missing)
        raise InputError(
            f"doesn't state its {' or '.join(missing)}; give {' and '.join(missing)}. In a study, put {lines}, with "
            f"your own values, under [records]; the records and suite commands take --{' and --'.join(missing)}"
        )
    if entry.dt and not math.isclose(entry.dt, dt, rel_tol=1e-3):
        raise InputError(f"states a step of {dt:g} s, but dt is {entry.dt:g}; drop dt or mend the file")
    if entry.units and entry.units != units:
        raise InputError(f"states that it is in {units}, but units is {entry.units}; drop units or mend the file")
    name = (entry.name or path.stem) + (f":{series.label.strip()[:20] or series.column}" if numbered else "")
    return Record(
        printable(name),
        series.values * entry.scale,
        dt=dt,
        units=units,
        source=f"{path}:{series.label}" if series.label else str(path),
        event=_tidy(series.event),
        station=_tidy(series.station),
        component=_tidy(series.component),
    )


def _tidy(text: str) -> str:
    return printable(" ".join(text.split()).strip(' ,;"')[:80])
