"""What the heading of a column says of it."""

import re
from collections.abc import Sequence

from ops_dampers.motions.formats.plain.remarks import read_unit
from ops_dampers.motions.formats.series import COUNTS, Factor
from ops_dampers.motions.identity.components import parse_component
from ops_dampers.tables.cells import split_row
from ops_dampers.units import ANGULAR

_TIME = re.compile(r"\s*(t|time|zeit|temps|tiempo|tempo)(?![a-z])", re.IGNORECASE)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|millisec\w*)\b", re.IGNORECASE)
_OTHER_MOTION = re.compile(r"\s*(vel|dis)|.*[(\[]\s*([cm]?m|in|ft)(/s|/sec)?\s*[)\]]", re.IGNORECASE)
_BETWEEN_WORDS = re.compile(r"[\s;,|]+(?![\s(\[])")


def read_headings(above: Sequence[str], separator: str | None, width: int) -> list[str]:
    """One for each column, joined with the row of units under them if there is one. Empty if none fit."""
    lines = [line.lstrip("#%/! ") for line in above]
    if width == 1:
        return [line for line in lines[-1:] if not re.search(r"[:=]", line)] or [""]
    for line in reversed(lines[-4:]):  # such as "Order: Time U(+); N(+); E(+)"
        words = _BETWEEN_WORDS.split(re.split("[:=]", line)[-1].replace('"', "").strip(" \t,;"))
        if re.search("[:=]", line) and len(words) == width and (is_time(words[0]) or all(components(words))):
            return words
    fitting: list[list[str]] = []
    for line in lines[-2:]:
        cells = split_row(line, separator) if separator else re.split(r"\s+(?![\s(\[])", line.replace('"', "").strip())
        fitting = (
            [*fitting, cells] if len(cells) == width and not (line is not lines[-1] and re.search("[:=]", line)) else []
        )
    if len(fitting) == 2:
        return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(*fitting, strict=True)]
    return fitting[-1] if fitting else [""] * width


def is_time(heading: str) -> bool:
    """Not a title such as "Time history of ..."."""
    return bool(_TIME.match(heading)) and not re.search(r"histor|series|step|interval|increment", heading, re.I)


def in_milliseconds(heading: str) -> bool:
    return bool(_MILLISECONDS.search(heading))


def is_other_motion(heading: str) -> bool:
    return bool(_OTHER_MOTION.match(heading)) and not re.match(r"\W*(acc|dist)", heading, re.IGNORECASE)


def unit_of(heading: str) -> tuple[str | None, Factor | None]:
    if re.search(r"(?<![a-z])counts\b", heading, re.IGNORECASE):
        return COUNTS, None
    if re.search(r"[(\[ _]\s*rad\s?/\s?s(ec)?(\^?2|\*\*2|/s(ec)?)", heading, re.IGNORECASE):
        return ANGULAR, None
    starts = re.finditer(r"(?=[(\[])|^\s*acc[a-z]*[ _]", heading, re.IGNORECASE)
    return next(filter(None, (read_unit(heading[start.end() :]) for start in starts)), (None, None))


def components(headings: Sequence[str]) -> list[str]:
    """The direction that each heading names, if any. A lone letter doesn't count, as v is velocity too."""
    found = []
    for heading in headings:
        bare = re.sub(r"[(\[].*", "", heading).strip()
        words = [bare, *re.split(r"[\s_.,:]+", bare), *re.findall(r"^a(?:cc(?:el)?)?-?([xyz]|ns|ew|ud)$", bare, re.I)]
        named = (word for word in words if parse_component(word) and not re.fullmatch(r"\d\d?", word.strip()))
        found.append(next(named, "").upper())
    return found if all(found) and len(found) > 1 else [word if word[1:].strip("0123456789") else "" for word in found]
