"""Volume 2 files of New Zealand's GeoNet (V2A): for each component 16 lines of text, 10 of numbers, then the series."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import Series, first_group, read_values, stated
from ops_dampers.units import acceleration_unit

_START = re.compile(r"\s*(un)?corrected\s+accelerogram.*\b(GNS|Geological\s+(and|&)\s+Nuclear)", re.IGNORECASE)
_TEXT_LINES, _HEADER_NUMBERS = 16, 100


def read_geonet(lines: list[str]) -> list[Series] | None:
    if not (kind := _START.match(next((line[:200] for line in lines if line.strip()), ""))):
        return None
    if kind[1]:
        raise InputError("is an uncorrected GeoNet record (V1A); give the V2A file")
    starts = [index for index, line in enumerate(lines) if "cc" in line.lower() and _START.match(line[:200])]
    return [_component(lines, start, number) for number, start in enumerate(starts, start=1)]


def _component(lines: list[str], start: int, number: int) -> Series:
    header = "\n".join(line[:200] for line in lines[start : start + _TEXT_LINES])
    points = stated(first_group(r"Number\s+of\s+points\s+(\d+)", header), "number of points")
    dt = stated(first_group(r"data\s+at\s+(\S+)\s+sec\s+intervals", header), "step")
    units = first_group(r"Acceleration:\s+peak\s*[-\d.]+\s+(\S+)", header)
    _, end = read_values(lines, start + _TEXT_LINES, _HEADER_NUMBERS, 8)
    label = first_group(r"^\s*Component\s+(\S+)", header)
    return Series(
        read_values(lines, end, points, 8)[0],
        dt,
        acceleration_unit(units) if units else None,
        number,
        label,
        event=first_group(r"^\s*(\d{4}\s+[a-z]+\s+\d+\s+[\d:]+)", header),
        station=first_group(r"^\s*Site\s+(\S+)", header),
        component=label,
    )
