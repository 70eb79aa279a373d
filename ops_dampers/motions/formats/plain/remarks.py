"""What the titles and comments above a plain table state outright about its record."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import COUNTS, Factor, not_acceleration
from ops_dampers.motions.identity.components import parse_component
from ops_dampers.tables.cells import parse_number
from ops_dampers.units import acceleration_unit

T = TypeVar("T")

_NUMBER = r"(\d*[.,]?\d+(?:e[-+]?\d+)?)"
_IS = r"""[\s"',;]*(?:[:=]|\b(?:of|is|are)\b)?[\s"',;]*"""
"""Between a name and its value."""

_UNIT = (
    r"(?P<unit>counts?|m?g(?:'?s)?|gals?|(?:[cm]?m|in|ft)\s?"
    r"(?:/\s?s(?:ec)?(?:\^?2|\*\*2|²|/s(?:ec)?)|[ .·]s(?:\^\(?-2\)?|[-−]2)))(?![a-z^])"
)
_SIZE = r"(?:10\s*(?:\^|\*\*)\s*\(?[-+]?\d{1,2}\)?|10[-−]\d|1\s*/\s*\d{1,9}|\d*\.?\d+(?:e[-+]?\d{1,2})?)"
_QUANTITY = re.compile(
    rf"[(\[]?\s*(?:(?:[x×*]\s*)?(?P<before>{_SIZE}|%)\s*[x×*]?\s*)?{_UNIT}"
    rf"(?:[\s,)\]]*[(\[]?\s*(?:[x×*/]|times|(?:multiplied|divided|scaled)\s+by)\s*(?P<after>{_SIZE})|(?![\w/]))",
    re.IGNORECASE,
)
_UNITS_FOLLOW = re.compile(
    r"\b(?:acc(?:el\w*)?\.?|values|data|amplitudes?)(?:\s+[a-z]+){0,4}?\s+in\s+(?:units\s+of\s+)?"
    r"|units?(?:\s+(?:of|for)\s+(?:the\s+)?(?:acc\w*|data|measure\w*))?(?:\s*[:=]|\s+(?:of|are|is)\b)?"
    r"""[\s"',;]*(?:in\s+(?!/))?""",
    re.IGNORECASE,
)
_HEADING_UNITS = re.compile(r"\bacc(?:el\w*)?\.?(?:\s+[a-z]+){0,2}\s*(?:(?=[(\[])|[:,]\s*(?=[a-z]))", re.IGNORECASE)
"""This may be one column's heading, so it counts only if nothing else is said."""
_SECONDS = r"(m?s|m?secs?|(?:milli)?seconds?)\b"
_STEPS = (
    re.compile(
        r"(?<![a-z])(?:dt|Δ\s?t|del(?:ta)?[ _-]?t?|(?:time[ _-]?)?step(?:[ _]size)?(?=\W*\d*[.,]\d|\s*[(\[:=]|.{,12}ms)"
        r"|(?:time|sampl\w+)[ _-]?(?:step|interval|increment|period|spacing)|sampl\w+[ _]time)(?:\s+in\s+seconds)?"
        rf"[\s_]*(?:[(\[]?(\w+)[)\]]|s\b|sec\b)?{_IS}{_NUMBER}\s*([a-z]*)",
        re.IGNORECASE,
    ),
    re.compile(rf"\b(?:intervals?|spacing|spaced(?:\s+at)?|every)(){_IS}{_NUMBER}\s*{_SECONDS}", re.IGNORECASE),
    re.compile(rf"(?<![\w.,])(){_NUMBER}\s*{_SECONDS}\.?\s+(?:time\s+)?(?:intervals?|steps?|spacing)", re.IGNORECASE),
    re.compile(rf"\b(?:points|samples|values)\s+(?:at|@)\s*(){_NUMBER}\s*{_SECONDS}", re.IGNORECASE),
)
_RATES = (
    re.compile(
        r"(?<![a-z])(?:sampl\w*[ _-]?(?:rate|freq\w*\.?)|fs)[\s_]*(?:[(\[][\w/ ]+[)\]]|(?:in\s+)?hz)?"
        rf"{_IS}{_NUMBER}\s*([a-z]*)",
        re.IGNORECASE,
    ),
    re.compile(rf"\b(?:sampled\s+at|sampling|rate){_IS}{_NUMBER}\s*(k?hz)", re.IGNORECASE),
    re.compile(rf"(?<![\w.,]){_NUMBER}\s*(sps\b|(?:samples|points)\s*(?:/|per\s+)s|hz\s+sampl)", re.IGNORECASE),
    re.compile(rf"\b(?:samples\s+per\s+second|sps)\s*[:=]\s*{_NUMBER}()", re.IGNORECASE),
)
_POINTS = re.compile(
    r"\b(?:npts|npoints|ndata|(?:number|no\.?|num\.?)[ _]of[ _](?:data[ _])?(?:points|samples|values|data))"
    rf"{_IS}(\d{{1,18}})(?![.,]?\d)|(?:^\W*(?:points|samples|n)\s*[:=]\s*)(\d{{1,18}})(?![.,]?\d)",
    re.IGNORECASE | re.MULTILINE,
)
_ASIDE = re.compile(r"peak|pga|max|original|raw|before", re.IGNORECASE)
"""A line with one of these may speak of something other than the values below it."""
_OTHER_MOTION = re.compile(
    r"\b(velocity|displacement)\s*(?:time\s+(?:series|history)|(?:in\s+|[(\[])[cm]?m\b)", re.IGNORECASE
)
_SCALED = re.compile(rf"\b(?:scal\w+[ _]factor|multipl\w+(?:\s+by)?|conversion[ _]factor){_IS}{_NUMBER}", re.IGNORECASE)


class Remarks(NamedTuple):
    """Remarks are what a record's free text says of it."""

    dt: float | None
    units: str | None
    factor: Factor | None
    points: int | None
    event: str
    station: str
    component: str
    doubt: str


def read_unit(text: str) -> tuple[str, Factor | None] | None:
    """The unit that `text` begins with, and any factor that is written beside it."""
    if not (found := _QUANTITY.match(text)):
        return None
    word = re.sub(r"[ .·]s(\^\(?-2\)?|[-−]2)$", "/s2", found["unit"].lower())
    unit = COUNTS if "count" in word else acceleration_unit(re.sub(r"(?<=[gl])'?s$", "", word))
    size = _size(found["before"] or found["after"] or "1")
    return unit, None if size in (0, 1) else Factor(size, found[0].strip(" ([)]"))


def _quantities(lines: Sequence[str], lead: re.Pattern[str]) -> list[tuple[str, Factor | None]]:
    return [found for line in lines for start in lead.finditer(line) if (found := read_unit(line[start.end() :]))]


def _size(text: str) -> float:
    text = re.sub(r"[\s()]", "", text.replace("−", "-").replace("%", "0.01"))
    if power := re.fullmatch(r"10(?:\^|\*\*|(?=-))([-+]?\d+)", text):
        return 10.0 ** int(power[1])
    return 1 / (float(text[2:]) or 1) if text.startswith("1/") else float(text)


def _number(text: str) -> float:
    return parse_number(text.replace(",", ".")) or 0.0


def _steps(text: str) -> Iterable[float]:
    for match in (match for style in _STEPS for match in style.finditer(text)):
        unit = (match[1] or match[3]).lower()
        yield _number(match[2]) / (1000 if unit.startswith(("ms", "milli")) else 1)
    for match in (match for style in _RATES for match in style.finditer(text)):
        rate, unit = _number(match[1]), match[2].lower()
        if unit in ("s", "sec", "seconds", "ms"):  # a step that is called a rate
            yield rate / (1000 if unit == "ms" else 1)
        elif (rate := rate * (1000 if unit == "khz" else 1)) > 1:
            yield 1 / rate


def _only(stated: Iterable[T]) -> T | None:
    """A thing that is stated in two ways counts as not stated."""
    return found.pop() if len(found := set(stated)) == 1 else None


def _entry(keys: str, lines: Sequence[str]) -> str:
    found = (re.match(rf"""\W*(?:{keys})\s*[:=][\s"',;]*([^;|\t"]*)""", line, re.IGNORECASE) for line in lines)
    return next((match[1].strip(" ,") for match in found if match), "")


def read_remarks(lines: Sequence[str]) -> Remarks:
    lines = [line[:500] for line in lines[:200]]
    plain = [line for line in lines if not _ASIDE.search(line)]
    if (other := _OTHER_MOTION.search("\n".join(plain))) and not re.search(r"\bacc", "\n".join(lines), re.IGNORECASE):
        raise not_acceleration(other[1])
    quantities = _quantities(plain, _UNITS_FOLLOW) or _quantities(plain, _HEADING_UNITS)
    units = _only(unit for unit, _ in quantities)
    component = _entry("component|comp|direction|orientation|channel", lines)
    scaled = next((match for line in lines if (match := _SCALED.search(line)) and _number(match[1]) != 1), None)
    return Remarks(
        dt=_only(float(f"{step:.7g}") for line in plain for step in _steps(line)),
        units=units,
        factor=next((factor for _, factor in quantities if factor), None) if units else None,
        points=_only(int(count or short) for count, short in _POINTS.findall("\n".join(plain))),
        event=_entry(r"(?:event|earthquake)(?:[ _]?name)?", lines),
        station=_entry(r"station(?:[ _]?(?:name|code|id))?", lines),
        component=component if parse_component(component) and not re.fullmatch("[1-9]", component) else "",
        doubt=f"A header's '{scaled[0]}' is not applied; give scale if it should be" if scaled else "",
    )


def check_agree(what: str, remarked: object, found: object) -> None:
    if remarked is not None and found is not None and remarked != found:
        raise InputError(f"its header gives {what} as {remarked}, but its columns have {found}; mend the file")
