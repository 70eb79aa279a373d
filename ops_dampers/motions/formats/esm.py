"""The DYNA format of the European Strong Motion database (ESM) and of ITACA: lines of KEY: value, then numbers."""

import re

from ops_dampers.motions.formats.series import COUNTS, Series, not_acceleration, read_rest, stated
from ops_dampers.units import acceleration_unit

_ENTRY = re.compile(r"\s*([A-Z][A-Z\d_/^]*):(.*)")


def read_esm(lines: list[str]) -> list[Series] | None:
    entries = {index: match for index, line in enumerate(lines[:120]) if (match := _ENTRY.fullmatch(line))}
    header = {match[1]: match[2].strip() for match in entries.values()}
    if not {"NDATA", "DATA_TYPE"} <= header.keys():
        return None
    if header["DATA_TYPE"].upper() != "ACCELERATION":
        raise not_acceleration(header["DATA_TYPE"] or "data of no stated type")
    units = header.get("UNITS") or None
    return [
        Series(
            read_rest(lines, max(entries) + 1, stated(header["NDATA"], "NDATA")),
            stated(header.get("SAMPLING_INTERVAL_S"), "SAMPLING_INTERVAL_S"),
            units and (COUNTS if "count" in units.lower() else acceleration_unit(units)),
            label=header.get("STREAM", ""),
            event=header.get("EVENT_ID") or header.get("EVENT_NAME", ""),
            station=".".join(filter(None, map(header.get, ("NETWORK", "STATION_CODE", "LOCATION")))),
            component=header.get("STREAM", ""),
        )
    ]
