"""The text format of Turkey's AFAD: a header, then the N-S, E-W and U-D components side by side, in gal."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import Series, read_rest, stated


def read_afad(lines: list[str]) -> list[Series] | None:
    header = {" ".join(key.split()): value for key, _, value in (line.partition(":") for line in lines[:40])}
    if not {"NUMBER OF DATA", "SAMPLING INTERVAL (sec)"} <= header.keys():
        return None
    heading = next((k for k, line in enumerate(lines[:40]) if re.fullmatch(r"(\s*[NEU]-[SWD]){3}\s*", line)), None)
    if heading is None:
        raise InputError("has an AFAD header, but no row N-S E-W U-D above its values; get a sound copy")
    values = read_rest(lines, heading + 1, stated(header["NUMBER OF DATA"], "number of data"), channels=3)
    dt = stated(header["SAMPLING INTERVAL (sec)"], "sampling interval")
    units = "cm/s2" if any("(gal)" in key for key in header) else None
    event, station = header.get("EARTHQUAKE DATE", ""), header.get("STATION ID", "")
    labels = lines[heading].split()
    return [Series(values[k::3], dt, units, k + 1, label, event, station, label) for k, label in enumerate(labels)]
