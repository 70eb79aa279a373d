"""A study's records as motions: read, rid of verticals, and grouped by direction."""

import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ops_dampers.errors import InputError, blame
from ops_dampers.motions.files import RecordFile, Wanted, file_doubts, identified, read_files
from ops_dampers.motions.identity.components import is_vertical
from ops_dampers.motions.identity.pairing import pair
from ops_dampers.motions.record import Found, Motion, Record
from ops_dampers.motions.scaling.target import Target
from ops_dampers.motions.selection import Records
from ops_dampers.motions.suites import read_suite
from ops_dampers.text import listed


@dataclass(frozen=True)
class Gathered:
    """These are motions with the scales that they came with. `scaled_to` is the target that a manifest names."""

    motions: list[Motion]
    warnings: list[str]
    scaled_to: Target | None = None


def gather(records: Records, directions: Sequence[str]) -> Gathered:
    """Each motion has a component for each of `directions`."""
    in_pairs = len(directions) == 2 and "rz" not in directions
    with blame("records"):
        found, scaled_to = _read(records, len(directions), "pair" if in_pairs else "one")
        found, notes = _without_verticals(found, z_is_level="z" in directions)
        notes += file_doubts(found)
        groups: Sequence[Sequence[Found]]
        if in_pairs:
            groups, alone, doubts = pair(found)
            notes += [*doubts, *_without_partners(alone, records, len(found))]
        else:
            _check_count(len(found), len(directions), records)
            groups = [found[start : start + len(directions)] for start in range(0, len(found), len(directions))]
    motions = [Motion(tuple(each.record for each in group), tuple(each.scale for each in group)) for group in groups]
    return Gathered(motions, notes, scaled_to)


def load_records(records: Records) -> list[Record]:
    """One by one, each times the scale that it came with."""
    motions = gather(records, ["x"]).motions
    return [replace(each.records[0], acceleration=each.records[0].acceleration * each.scales[0]) for each in motions]


def _read(records: Records, size: int, wanted: Wanted) -> tuple[list[Found], Target | None]:
    if records.directory and not records.directory.is_dir():
        raise InputError(f"there is no folder {records.directory}; check it, or --records", "directory")
    if records.suite:
        suite = read_suite(records.suite, records.directory, records.names)
        return suite.found, suite.scaled_to if suite.components == size else None
    found = []
    for index, entry in enumerate(records.files or ()):
        if isinstance(entry, Record):
            found.append(Found(entry))
            continue
        with blame(f"files[{index}]"):
            whole = replace(entry, dt=entry.dt or records.dt, units=entry.units or records.units)
            found += read_files(whole, records.directory or Path.cwd(), wanted, records.peer_factors)
    return identified(found), None


def _without_verticals(found: list[Found], z_is_level: bool) -> tuple[list[Found], list[str]]:
    """One that the user names stays, with a warning. In a model with y up, a component called Z is horizontal."""
    verticals = dict.fromkeys(
        each
        for each in found
        if is_vertical(each.record.component) and not (z_is_level and each.record.component == "Z")
    )
    notes = [
        f"Record {each.record.name} is a vertical component ({each.record.component}), but is applied as horizontal "
        "shaking, since it is asked for by name."
        for each in verticals
        if each.listed
    ]
    if left := [each.title for each in verticals if not each.listed]:
        if len(left) == len(found):
            raise InputError(f"matches only vertical components ({listed(left)}); give horizontal ones", "files")
        count = "1 vertical component is" if len(left) == 1 else f"{len(left)} vertical components are"
        notes.append(f"{count} left out: {listed(left)}.")
    return [each for each in found if each.listed or each not in verticals], notes


def _without_partners(alone: list[Found], records: Records, count: int) -> Iterator[str]:
    """A selection can do without them."""
    if not alone:
        return
    names = listed([each.title for each in alone])
    if records.select and len(alone) < count:
        yield f"Left out for want of a partner, the other horizontal component from the same station: {names}."
        return
    if all(each.listed or not each.record.station for each in alone):
        _check_count(count, 2, records, f", which leaves {names} with no partner")
    raise InputError(
        f"has no partner, the other horizontal component from the same station, for {names}; add it, take the record "
        "out, or list the files one by one to pair them yourself",
        "files",
    )


def _check_count(count: int, size: int, records: Records, result: str = "") -> None:
    if count % size:
        raise InputError(
            f"takes records {size} at a time, but records.{'suite' if records.suite else 'files'} gives "
            f"{count}{result}; give every component of every motion",
            "direction",
        )


def read_records(
    *paths: str | os.PathLike[str],
    dt: float | None = None,
    units: str | None = None,
    column: int | str | Sequence[int | str] | None = None,
) -> list[Record]:
    """Read ground motions. A file's format is recognised by its content.

    Parameters
    ----------
    paths
        Files, zip archives or glob patterns. The files of a pattern or an archive come in natural order of name,
        and their vertical components are left out, with a warning.
    dt, units
        For files that don't state them. A file that states others is refused.
    column
        For files with several components: a number from 1, a label such as ``"N-S"``, or a list of them.
    """
    entries = [RecordFile(Path(path), dt=dt, units=units, column=column) for path in paths]
    found = identified([each for entry in entries for each in read_files(entry, Path.cwd())])
    notes = list(file_doubts(found))
    if left := [each for each in found if not each.listed and is_vertical(each.record.component)]:
        notes.append(f"Vertical components are left out: {listed([each.title for each in left])}.")
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return [each.record for each in found if each not in left]
