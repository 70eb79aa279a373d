"""Volume 2 files of the California Strong Motion Instrumentation Program, with one channel or several."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import Series, first_group, read_values, stated
from ops_dampers.units import acceleration_unit

_KIND = re.compile(r"\s*(un)?corrected\s+accelerogram", re.IGNORECASE)
_DATA = re.compile(
    r"\s*(\d+)\s+points\s+of\s+accel\s+data\s+equally\s+spaced\s+at\s+(\S+)\s+sec\.?[\s,(]+"
    r"(?:in\s+|units:\s*)([\w/]+)(?:.*\(\d+[ef](\d\d?)\.)?",
    re.IGNORECASE,
)
_CHANNEL = re.compile(r"chan\s+\d+:\s+(\d+\s+deg|\w+)", re.IGNORECASE)


def read_csmip(lines: list[str]) -> list[Series] | None:
    if not (kind := _KIND.match(next((line for line in lines if line.strip()), ""))):
        return None
    found, label = list[Series](), ""
    header = [line[:200] for line in lines[:12] if line.strip()]
    event = first_group(r"^\s*(?:Rcrd\s+of\s+)?(.*?)(?:\s{3}|$)", "".join(header[2:3]))
    station = first_group(r"^\s*Station\s+(?:No\.|Id\.?)\s*(\S+)", "\n".join(header))
    for index, line in enumerate(lines):
        if _KIND.match(line) and (channel := _CHANNEL.search(line[:200])):
            label = " ".join(channel[1].split())
        if match := _DATA.match(line[:200]):
            values, _ = read_values(lines, index + 1, stated(match[1], "number of points"), int(match[4] or 10))
            dt, units = stated(match[2], "step"), acceleration_unit(match[3])
            found.append(Series(values, dt, units, len(found) + 1, label, event, station, label))
    if not found and any(_CHANNEL.search(line[:200]) for line in lines[:12]):
        what = "is an uncorrected CSMIP record (V1)" if kind[1] else "has a CSMIP header but no acceleration data"
        raise InputError(f"{what}; give the whole V2 file")
    return found
