"""The direction of a component, from the words that agencies and people use for it."""

import re
from typing import NamedTuple

_CHANNEL = "[HBECS][NLGH]"
"""The band and instrument that begin a SEED channel code, such as HNZ."""
_VERTICAL = re.compile(rf"U|UP|UD[12]?|UPDO(WN)?|DOWN|DWN|DN|V|VER|VRT|VERT|VERTICAL|Z|{_CHANNEL}Z")
_QUADRANT = re.compile(r"([NS])(\d\d?(?:\.\d+)?)([EW])")
_DEGREES = re.compile(r"\d{1,3}(\.\d+)?")
_LINES = {
    "compass": (
        rf"N|S|NS[12]?|SN|NORTH|SOUTH|NORTHSOUTH|{_CHANNEL}N",
        rf"E|W|EW[12]?|WE|EAST|WEST|EASTWEST|{_CHANNEL}E",
    ),
    "instrument": ("L|LN|LON|LONG|LONGITUDINAL", "T|TR|TRA|TRAN|TRANS|TRANSVERSE|TRANSVERSAL"),
    "numbered": (rf"H1|{_CHANNEL}[13]", rf"H2|{_CHANNEL}2"),
    "axes": ("X", "Y"),
    "fault": ("FN", "FP"),
}
"""The two lines at right angles in each frame of reference."""


class Component(NamedTuple):
    """A component is vertical, or lies along a line that is so many `degrees` round in its `frame` of reference."""

    frame: str
    degrees: float = 0.0


VERTICAL = Component("vertical")


def parse_component(text: str) -> Component | None:
    """None if the text is not the name of a direction."""
    word = re.sub(r"\(.*|DEG(REES)?\b|[-+\s_°]", "", text.upper())
    if _VERTICAL.fullmatch(word):
        return VERTICAL
    if _DEGREES.fullmatch(word) and float(word) <= 360:
        return Component("compass", float(word) % 180)
    if quadrant := _QUADRANT.fullmatch(word):
        clockwise = quadrant[1] + quadrant[3] in ("NE", "SW")
        return Component("compass", float(quadrant[2]) * (1 if clockwise else -1) % 180)
    for frame, lines in _LINES.items():
        for degrees, words in zip((0.0, 90.0), lines, strict=True):
            if re.fullmatch(words, word):
                return Component(frame, degrees)
    return None


def is_vertical(text: str) -> bool:
    return parse_component(text) == VERTICAL


def angle_between(first: str, second: str) -> float | None:
    """From 0 to 90 degrees, between two horizontal components. None if their names don't tell."""
    one, other = parse_component(first), parse_component(second)
    if one is None or other is None or one.frame != other.frame or one == VERTICAL:
        return None
    turn = abs(one.degrees - other.degrees)
    return min(turn, 180 - turn)


def at_right_angles(first: str, second: str) -> bool:
    """Bearings are given in whole degrees, so they may be a little off."""
    return (angle_between(first, second) or 0) >= 88
