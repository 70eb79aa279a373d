"""Files in Caltech's Volume I layout, as Chile's RENADIC and Iran's BHRC issue them.

Each channel has 13 lines of text, 7 of integers and 7 of reals, and then its values in tenths of g.
"""

import re
from collections.abc import Iterator

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import Series, even_step, first_group, read_values, stated

_TEXT_LINES, _HEADER_LINES = 13, 27
_RENADIC = re.compile(r"\s*UNCORRECTED\s+ACCELEROGRAM", re.IGNORECASE)
_BHRC = re.compile(r"\s*\*\s*VOL1DS\s+FILE", re.IGNORECASE)
_DURATION = r"DURATION\s*=\s*([\d.]+)"
_UNCORRECTED = "Uncorrected records are used as they are, with no filter or baseline correction"


def _channels(lines: list[str], opening: re.Pattern[str]) -> Iterator[tuple[list[str], float, int]]:
    """Each one's text, its number of points, and the index of its first line of values."""
    for start in (index for index, line in enumerate(lines) if opening.match(line)):
        text = [line[:200] for line in lines[start : start + _TEXT_LINES]]
        header = "\n".join(text)
        points = stated(first_group(r"NO\.\s*OF\s+POINTS\s*=\s*(\d+)", header), "number of points")
        if len(text) < _TEXT_LINES or not first_group(r"UNITS.*AND\s+(G/10)\b", header):
            raise InputError("has a header that doesn't give its units as G/10; get a sound copy")
        yield text, points, start + _HEADER_LINES


def read_renadic(lines: list[str]) -> list[Series] | None:
    """Each value follows its time."""
    head = [line for line in lines[:20] if line.strip()]
    if not (head and _RENADIC.match(head[0]) and any("RENADIC" in line.upper() for line in head)):
        return None
    found = []
    for number, (text, points, start) in enumerate(_channels(lines, _RENADIC), start=1):
        time, values = read_values(lines, start, points, 7, channels=2)[0].reshape(-1, 2).T
        label = first_group(r"CHAN\s*\d+:\s*(\w+)", text[6])
        if values.any() or label != "INTC":  # the recorder's clock
            event, station, dt = text[1], text[5], even_step(time)
            found.append(Series(values / 10, dt, "g", number, label, event, station, label, doubt=_UNCORRECTED))
    return found


def read_bhrc(lines: list[str]) -> list[Series] | None:
    if not _BHRC.match(next((line for line in lines if line.strip()), "")):
        return None
    found = []
    for number, (text, points, start) in enumerate(_channels(lines, _BHRC), start=1):
        header = "\n".join(text)
        label = first_group(r"^\s*COMP\s+(\w+)", header)
        axis = label[:1].upper()
        bearing = first_group(rf"Azimuth.*\b{axis}\s+(\d+)", header) if axis in ("L", "T") else ""
        series = Series(
            read_values(lines, start, points, 13)[0] / 10,
            float(f"{stated(first_group(_DURATION, header), 'duration') / points:.4g}"),
            "g",
            number,
            label,
            event=first_group(r"Origin\s+Time\s*:(.*)", header),
            station=first_group(r"^(.*?)\s*Station\s", header),
            component=bearing or axis,
            doubt=_UNCORRECTED,
        )
        found.append(series)
    return found
