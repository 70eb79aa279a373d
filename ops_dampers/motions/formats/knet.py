"""K-NET and KiK-net files: counts, with a scale factor and an offset that is removed."""

import re
from dataclasses import replace

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import COUNTS, Series, first_group, read_rest, stated
from ops_dampers.tables.cells import NUMBER
from ops_dampers.units import acceleration_unit


def read_knet(lines: list[str]) -> list[Series] | None:
    header = "\n".join(line[:200] for line in lines[:24])
    if not re.search(r"^\s*Sampling\s+Freq\(Hz\)", header, re.MULTILINE):
        return None

    def entry(name: str) -> str | None:
        return match[1] if (match := re.search(rf"{name}[ \t]*({NUMBER})", header)) else None

    rate = stated(entry(r"Freq\(Hz\)"), "sampling frequency")
    points = round(rate * stated(entry(r"Duration\s+Time\(s\)"), "duration"))
    last = next((index for index, line in enumerate(lines[:24]) if line.lstrip().startswith("Memo")), None)
    if last is None or not points:
        raise InputError("has a K-NET header that is not whole; get a sound copy")
    counts = read_rest(lines, last + 1, points)
    label = match[1] if (match := re.search(r"Dir\.[ \t]+(\S+)", header)) else ""
    # KiK-net numbers its channels: three in the borehole, then three at the surface.
    label = dict(zip("123456", ("N-S 1", "E-W 1", "U-D 1", "N-S 2", "E-W 2", "U-D 2"), strict=True)).get(label, label)
    station = first_group(r"Station\s+Code[ \t]+(\S+)", header)
    station += " borehole" if station and label.endswith(" 1") else ""
    event = first_group(r"Origin\s+Time[ \t]+(.*)", header)
    series = Series(counts, 1 / rate, COUNTS, label=label, event=event, station=station, component=label[:3])
    if not (scale := re.search(rf"Scale\s+Factor[ \t]+({NUMBER})\((.+?)\)/({NUMBER})", header)):
        return [series]
    factor = stated(scale[1], "scale factor") / stated(scale[3], "scale factor")
    return [replace(series, values=(counts - counts.mean()) * factor, units=acceleration_unit(scale[2]))]
