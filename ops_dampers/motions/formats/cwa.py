"""The text files of Taiwan's Central Weather Administration: lines of #Key: value, then time, U, N and E."""

from dataclasses import replace

from ops_dampers.motions.formats.plain.columns import read_columns
from ops_dampers.motions.formats.series import CutShort, Series, first_group, stated


def read_cwa(lines: list[str]) -> list[Series] | None:
    header = "\n".join(line[:200] for line in lines[:40])
    station = first_group(r"#\s*StationCode:[ \t]*([^\s,;]+)", header)
    if not (station and first_group(r"#\s*(DataSequence):", header)):
        return None
    found = read_columns("\n".join(lines), False)
    seconds = first_group(r"#\s*RecordLength\(sec\):\s*([\d.]+)", header)
    if seconds and found[0].dt:
        points = round(stated(seconds, "record length") / found[0].dt)
        if len(found[0].values) < points - 1:
            raise CutShort(len(found[0].values), points)
    event = first_group(r"#\s*Origin\s*Time[^:\n]*:[ \t]*([^\s,;]+)", header)
    return [replace(series, event=event, station=station) for series in found]
