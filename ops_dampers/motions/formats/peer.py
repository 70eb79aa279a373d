"""PEER AT2 files, in their old and new header styles."""

import re

import numpy as np

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import Series
from ops_dampers.tables.cells import NUMBER, parse_number, split_words
from ops_dampers.units import acceleration_unit

_COUNTS = (
    re.compile(rf"NPTS\s*=\s*(\d{{1,18}})\s*,?\s*DT\s*=\s*({NUMBER})", re.IGNORECASE),
    re.compile(rf"^\s*(\d{{1,18}})[\s,]+({NUMBER})\s+NPTS\s*,\s*DT", re.IGNORECASE),
)
_UNITS = re.compile(r"units\s+(?:of|are)\s+\(?([a-z][a-z/^*2]*)", re.IGNORECASE)
_OTHER_MOTION = re.compile(r"(velocity|displacement)\s+time", re.IGNORECASE)
_HEADER_LINES = 30


def read_peer(text: str) -> list[Series] | None:
    lines = text.split("\n")
    for number, line in enumerate(lines[:_HEADER_LINES], start=1):
        for style in _COUNTS:
            if match := style.search(line):
                units = _units("\n".join(lines[:number]))
                values = _values(lines, number, int(match[1]))
                return [Series(np.array(values), parse_number(match[2]), units)]
    return None


def _units(header: str) -> str | None:
    if other := _OTHER_MOTION.search(header):
        raise InputError(f"holds {other[1].lower()}, not acceleration; use the record's AT2 file")
    stated = _UNITS.search(header)
    return acceleration_unit(stated[1]) if stated else None


def _values(lines: list[str], start: int, points: int) -> list[float]:
    values: list[float] = []
    for number, line in enumerate(lines[start:], start=start + 1):
        row = [parse_number(word) for word in split_words(line)]
        if None in row:
            if len(values) >= points:
                break
            raise InputError(f"line {number} should hold only numbers, but is '{line.strip()[:60]}'; mend it")
        if len(values) >= points and any(row):
            raise InputError(f"goes on at line {number}, past the {points} values in its header; correct NPTS")
        values += [value for value in row if value is not None]
    if len(values) < points:
        raise InputError(f"has {len(values)} values, but its header says {points}; get a complete copy")
    # Some writers fill out the last row.
    return values[:points]
