"""What the titles and comments above a plain table state outright about its record."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import COUNTS, not_acceleration
from ops_dampers.tables.cells import parse_number
from ops_dampers.units import acceleration_unit

_UNIT = r"(counts?|m?g|gal|(?:[cm]?m|in|ft)/s(?:ec)?(?:\^?2|\*\*2|/s(?:ec)?))(?![\w/^])"
_UNITS = re.compile(
    rf"\b(?:acc(?:el\w*)?\.?\s+(?:(?:is|are|values|data)\s+)*in|units?\s*(?:[:=]|of|are|is))\s*[(\[]?{_UNIT}", re.I
)
_NUMBER = r"(\d*[.,]?\d+(?:e[-+]?\d+)?)"
_STEP = re.compile(
    rf"\b(?:dt|time[ _]?step|(?:time|sampling)[ _]interval)\s*(?:[(\[](\w+)[)\]])?\s*[:=]\s*{_NUMBER}\s*([a-z]*)", re.I
)
_POINTS = re.compile(r"\b(?:npts|number of (?:points|samples))\s*[:=]\s*(\d{1,18})(?![.,]?\d)", re.I)
_ASIDE = re.compile(r"peak|pga|max|original|raw|before", re.I)
"""A line with one of these may speak of something other than the values below it."""
_OTHER_MOTION = re.compile(r"\b(velocity|displacement)\s+(?:time\s+(?:series|history)|in\s+[cm]?m\b)", re.I)


class Remarks(NamedTuple):
    """Remarks are what a record's free text says of its step and units."""

    dt: float | None
    units: str | None
    points: int | None


def _seconds(match: re.Match[str]) -> float | None:
    value, unit = parse_number(match[2].replace(",", ".")), (match[1] or match[3]).lower()
    return value and (value / 1000 if unit.startswith(("ms", "milli")) else value)


def read_remarks(lines: Sequence[str]) -> Remarks:
    """A thing that is stated in two ways counts as not stated."""
    text = "\n".join(line[:500] for line in lines[:200] if not _ASIDE.search(line))
    if (other := _OTHER_MOTION.search(text)) and not re.search(r"\bacc", "\n".join(lines), re.I):
        raise not_acceleration(other[1])
    steps = {_seconds(match) for match in _STEP.finditer(text)}
    units = {COUNTS if "count" in unit.lower() else acceleration_unit(unit) for unit in _UNITS.findall(text)}
    points = {int(count) for count in _POINTS.findall(text)}
    return Remarks(*(next(iter(found)) if len(found) == 1 else None for found in (steps, units, points)))  # type: ignore[arg-type]


def check_agree(what: str, remarked: object, found: object) -> None:
    if remarked is not None and found is not None and remarked != found:
        raise InputError(f"its header gives {what} as {remarked}, but its columns have {found}; mend the file")
