"""K-NET and KiK-net files: counts, with a scale factor and an offset that is removed."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import COUNTS, Series, read_rest, stated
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
    if not (scale := re.search(rf"Scale\s+Factor[ \t]+({NUMBER})\((.+?)\)/({NUMBER})", header)):
        return [Series(counts, 1 / rate, COUNTS, label=label)]
    factor = stated(scale[1], "scale factor") / stated(scale[3], "scale factor")
    return [Series((counts - counts.mean()) * factor, 1 / rate, acceleration_unit(scale[2]), label=label)]
