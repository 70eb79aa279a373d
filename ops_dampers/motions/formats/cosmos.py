"""The COSMOS strong-motion format, with one channel or several."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import COUNTS, Series, first_group, not_acceleration, read_values, stated
from ops_dampers.tables.cells import parse_number
from ops_dampers.units import acceleration_unit

_START = re.compile(r"\(Format\s+v\d+\.\d+\s+with", re.IGNORECASE)
_WIDTH = r".*format\s*=\s*\(\d*[efi](\d\d?)"
_REALS = re.compile(rf"\s*(\d+)\s+real-header\s+values{_WIDTH}", re.IGNORECASE)
_DATA = re.compile(rf"\s*(\d+)\s+([a-z. ]+?)\s*pts,\s*approx\s*([\d.]*).*units\s*=\s*([^(,]+){_WIDTH}", re.IGNORECASE)
_CHANNEL = re.compile(r"\s*Sta\s+Chan?:?\s*\d+:\s*(\d+\s+deg|\w+)", re.IGNORECASE)


def read_cosmos(lines: list[str]) -> list[Series] | None:
    if not any(_START.search(line) for line in lines[:4]):
        return None
    found, label, steps, other = list[Series](), "", list[float](), ""
    header = "\n".join(line[:200] for line in lines[:13])
    event = first_group(r"^\s*Origin:\s*(\d.*?:\d\d)", header)
    station = first_group(r"^\s*Statn\s+No:.*?Code:\s*(.*)", header)
    for index, line in enumerate(line[:200] for line in lines):
        if match := _CHANNEL.match(line):
            label = " ".join(match[1].split())
        elif match := _REALS.match(line):
            reals = read_values(lines, index + 1, stated(match[1], "number of values"), int(match[2]))[0]
            # The series' own step is the 62nd, in ms. The 34th is the recorder's, in s.
            steps = [step for step in (*reals[61:62] / 1000, *reals[33:34]) if step > 0]
        elif (match := _DATA.match(line)) and "acc" not in match[2].lower():
            other = match[2]
        elif match:
            points = stated(match[1], "number of points")
            values = read_values(lines, index + 1, points, int(match[5]))[0]
            seconds = parse_number(match[3]) or 0.0
            dt = next((step for step in steps if abs(points * step - seconds) <= 1 + 0.02 * seconds), None)
            if steps and dt is None:
                raise InputError(f"states a step of {steps[0]:g} s, but {points:.0f} points in {seconds:g} s; mend it")
            units = COUNTS if "count" in match[4].lower() else acceleration_unit(match[4])
            found.append(Series(values, dt, units, len(found) + 1, label, event, station, label))
    if not found:
        raise not_acceleration(other or "a COSMOS header alone")
    return found
