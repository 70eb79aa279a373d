"""Suite manifests: named lists of records, each known by its step and peak."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, replace
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from ops_dampers.bundled import SUITES
from ops_dampers.errors import InputError, blame, suggest
from ops_dampers.motions.files import AccelerationUnit, Column, RecordFile, read_files
from ops_dampers.motions.p695 import P695, read_p695
from ops_dampers.motions.record import Found, Record
from ops_dampers.motions.scaling.target import Target
from ops_dampers.motions.synthetic import synthesize
from ops_dampers.schema import (
    Count,
    Name,
    Number,
    Positive,
    as_path,
    current_folder,
    lowered,
    relative_to,
    spec,
    unique,
)
from ops_dampers.text import printable, read_toml

T = TypeVar("T")

SYNTHETIC = "synthetic"
_NOT_BUNDLED = ("sac_la", "classic")


@spec
class _Entry:
    """One record in a suite's manifest."""

    _: KW_ONLY
    name: Name
    file: str | None = None
    dt: Annotated[Positive, Field(ge=1e-4)] | None = None
    units: AccelerationUnit | None = None
    column: Column | None = None
    wrapped: bool | None = None
    peak: Positive | None = None
    scale: Number = 1.0
    seed: Annotated[int, Field(ge=0, lt=2**32)] | None = None
    duration: Annotated[float, Field(ge=1, le=600)] = 30.0
    ground_period: Positive = 0.4
    event: str = ""
    station: str = ""
    component: str = ""
    source: str = ""


@spec
class _Manifest:
    """A manifest lists the records of a named suite."""

    _: KW_ONLY
    format: Literal[1] = 1
    source: str = ""
    units: AccelerationUnit | None = None
    components: Count | None = None
    scaled_to: Target | None = None
    records: Annotated[tuple[_Entry, ...], Field(min_length=1)]


class SuiteRecords(NamedTuple):
    """These are a suite's records. A manifest may say what they were `scaled_to`, so many `components` at a time."""

    found: list[Found]
    scaled_to: Target | None = None
    components: int | None = None


def built_in_suites() -> list[str]:
    return sorted([P695, *(path.stem for path in SUITES.glob("*.toml"))])


def locate_suite(suite: object) -> str:
    """A built-in suite's name, or the absolute path of a manifest."""
    names = built_in_suites()
    if str(suite).strip().lower() in names:
        return str(suite).strip().lower()
    path = current_folder() / as_path(suite)
    if not path.is_file():
        raise InputError(f"'{suite}' is neither a manifest file nor a built-in suite; {suggest(str(suite), names)}")
    return str(path)


def lacks_files(suite: str | None, directory: Path | None) -> bool:
    """Whether it is a built-in suite of files that the user has given no folder for."""
    return directory is None and suite in _NOT_BUNDLED


def read_suite(suite: str, directory: Path | None, names: Sequence[str] | None) -> SuiteRecords:
    """Records of a suite from `locate_suite`. Files are sought in `directory`, or else beside the manifest."""
    if suite == P695:
        return SuiteRecords(_named({record.name: Found(record) for record in read_p695()}, names, suite))
    built_in = not Path(suite).is_absolute()
    path = SUITES / f"{suite}.toml" if built_in else Path(suite)
    with blame(file=str(path)), relative_to(path.parent):
        manifest = _Manifest(**lowered(read_toml(path)))
        unique([entry.name for entry in manifest.records], lambda index: f"records[{index}]")
    entries = _named({entry.name.lower(): entry for entry in manifest.records}, names, path.stem)
    folder = directory or (None if built_in else path.parent)
    with blame("suite"):
        found = [Found(_load(entry, manifest, path.stem, folder), scale=entry.scale) for entry in entries]
    return SuiteRecords(found, manifest.scaled_to, manifest.components)


def _named(known: dict[str, T], names: Sequence[str] | None, suite: str) -> list[T]:
    for name in names or ():
        if name.lower() not in known:
            raise InputError(f"suite {suite} has no record '{name}'; {suggest(name, known)}", "names")
    return [known[name.lower()] for name in names or known]


def _load(entry: _Entry, manifest: _Manifest, suite: str, folder: Path | None) -> Record:
    units = entry.units or manifest.units
    if entry.seed is not None:
        if not (entry.dt and entry.peak and units):
            raise InputError(f"synthetic record '{entry.name}' of {suite} needs dt, peak and units; add them")
        values = synthesize(entry.seed, entry.dt, entry.duration, entry.ground_period, entry.peak)
        name = entry.name if SYNTHETIC in entry.name else f"{SYNTHETIC}-{entry.name}"
        return Record(name, values, dt=entry.dt, units=units, source=SYNTHETIC)
    path = _find(entry, suite, folder)
    wanted = RecordFile(path, dt=entry.dt, units=units, column=entry.column, wrapped=entry.wrapped)
    found = read_files(wanted, path.parent)
    if len(found) > 1:
        raise InputError(f"{path} holds {len(found)} records; give record {entry.name} of suite {suite} just one")
    record = found[0].record
    peak = np.abs(record.acceleration).max()
    if entry.peak and not math.isclose(peak, entry.peak, rel_tol=1e-3):
        raise InputError(
            f"{path} peaks at {peak:.5g}, but {entry.name} of suite {suite} peaks at {entry.peak:g} "
            f"{record.units}; it is another record or in other units, so list it under records.files instead"
        )
    stated: dict[str, Any] = {
        key: printable(text) for key in ("event", "station", "component") if (text := getattr(entry, key))
    }
    return replace(record, name=entry.name, source=printable(entry.source) or str(path), **stated)


def _find(entry: _Entry, suite: str, folder: Path | None) -> Path:
    remedy = "give their folder with --records DIR or records.directory"
    if folder is None:
        raise InputError(f"the files of suite {suite} don't come with ops-dampers; {remedy}, or try --suite synthetic")
    for place in (folder, folder / suite):
        if entry.file and (place / as_path(entry.file)).is_file():
            return place / as_path(entry.file)
        wanted = (entry.file or entry.name).lower()
        for path in sorted(place.iterdir()) if place.is_dir() else ():
            if path.is_file() and wanted in (path.name.lower(), path.stem.lower()):
                return path
    raise InputError(f"{folder} has no file for record {entry.name} of suite {suite}; {remedy}")
