"""PEER AT2 files, in their old and new header styles."""

import re

from ops_dampers.motions.formats.series import Series, not_acceleration, read_rest, stated
from ops_dampers.tables.cells import NUMBER
from ops_dampers.units import acceleration_unit

_COUNTS = (
    re.compile(rf"NPTS\s*=\s*(\d+)\s*,?\s*DT\s*=\s*({NUMBER})(?![\d,]\d)", re.IGNORECASE),
    re.compile(rf"^\s*(\d+)[\s,]+({NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_UNITS = re.compile(r"units\s+(?:of|are)\s+\(?([a-z][a-z/^*\d]*)", re.IGNORECASE)
_OTHER_MOTION = re.compile(r"(velocity|displacement)\s+time", re.IGNORECASE)
_HEADER_LINES = 30


def read_peer(lines: list[str]) -> list[Series] | None:
    for number, line in enumerate(lines[:_HEADER_LINES], start=1):
        for style in _COUNTS:
            if match := style.search(line[:300]):
                header = "\n".join(lines[:number])
                if other := _OTHER_MOTION.search(header):
                    raise not_acceleration(other[1])
                units = acceleration_unit(found[1]) if (found := _UNITS.search(header)) else None
                return [Series(read_rest(lines, number, stated(match[1], "NPTS")), stated(match[2], "DT"), units)]
    return None
