"""The SMC format of the US Geological Survey: 11 lines of text, 48 integers, 50 reals, comments, then values."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import Series, first_group, not_acceleration, read_rest, read_values

_KIND = re.compile(r"\s*[1-6]\s+((?:UN)?CORRECTED\s+ACCELEROGRAM|VELOCITY|DISPLACEMENT|(?:RESPONSE|FOURIER)\s.*)\s*")
_UNKNOWN = 1e38


def read_smc(lines: list[str]) -> list[Series] | None:
    first = next((index for index, line in enumerate(lines) if line.strip()), 0)
    if not (kind := _KIND.fullmatch(lines[first][:200])):
        return None
    if "ACCELEROGRAM" not in kind[1]:
        raise not_acceleration(kind[1])
    integers, end = read_values(lines, first + 11, 48, 10)
    reals, end = read_values(lines, end, 50, 15)
    comments, points, rate = integers[15], integers[16], reals[1]
    if not 0 < rate < _UNKNOWN:
        raise InputError("states no sampling rate, so its time is uneven; give the corrected record")
    if not (0 < points < 1e18 and comments < len(lines)):
        raise InputError("has no valid number of points in its header; get a sound copy")
    station = first_group(r"station\s*=(.*?)(?:component=|$)", lines[first + 5][:200])
    component = first_group(r"component=\s*(\S+)", lines[first + 5][:200])
    values = read_rest(lines, end + int(max(comments, 0)), points, 10)
    return [Series(values, 1 / rate, "cm/s2", 1, component, lines[first + 3].strip("* "), station, component)]
