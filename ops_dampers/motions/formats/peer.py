"""PEER AT2 files, in their old and new header styles."""

import re

from ops_dampers.motions.formats.plain.remarks import read_remarks, read_unit
from ops_dampers.motions.formats.series import Series, not_acceleration, read_rest, stated
from ops_dampers.motions.identity.components import parse_component
from ops_dampers.tables.cells import NUMBER
from ops_dampers.units import acceleration_unit

_COUNTS = (
    re.compile(rf"NPTS\s*=\s*(\d+)\s*,?\s*DT\s*=\s*({NUMBER})(?![\d,]\d)", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)[\s,]+({NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_UNITS = re.compile(r"units\s+(?:of|are)\s+\(?([a-z][a-z/^*\d]*)(.*)", re.IGNORECASE)
_OTHER_MOTION = re.compile(r"(velocity|displacement)\s+time", re.IGNORECASE)
_DATE = re.compile(r"(\d\d?/\d\d?/\d{2,4})[^,]*,")
_HEADER_LINES = 30


def read_peer(lines: list[str]) -> list[Series] | None:
    for number, line in enumerate(lines[:_HEADER_LINES], start=1):
        for style in _COUNTS:
            if match := style.search(line[:300]):
                return [_series(lines, number, stated(match[1], "NPTS"), stated(match[2], "DT"))]
    return None


def _series(lines: list[str], start: int, points: float, dt: float) -> Series:
    header = [line[:500] for line in lines[:start]]
    if other := _OTHER_MOTION.search("\n".join(header)):
        raise not_acceleration(other[1])
    said = read_remarks(header)
    units, factor = said.units, said.factor
    if not units and (found := _UNITS.search("\n".join(header))):
        units, factor = read_unit(found[1] + found[2]) or (acceleration_unit(found[1]), None)
    identity = next(filter(None, map(_identity, header[:3])), (said.event, said.station, said.component))
    return Series(read_rest(lines, start, points), dt, units, 1, "", *identity, factor=factor)


def _identity(line: str) -> tuple[str, str, str] | None:
    """From "event, date, station, component". Old files have a time after the date, and a note at the end."""
    line = re.sub(r"\([^()]*\)\s*$", "", line.strip(' \t,;"'))
    place, _, component = line.rpartition(",")
    if not parse_component(component):
        place, component = line, ""
    if date := _DATE.search(place):
        return f"{place[: date.start()].strip(' ,')} {date[1]}", place[date.end() :], component
    event, _, station = place.rpartition(",")
    return (event, station if event else "", component) if component else None
