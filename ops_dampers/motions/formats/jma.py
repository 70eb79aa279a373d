"""The CSV files of the Japan Meteorological Agency: the site, the rate and the unit, then NS, EW and UD."""

import re
from dataclasses import replace

from ops_dampers.motions.formats.plain.columns import read_columns
from ops_dampers.motions.formats.series import Series, first_group


def read_jma(lines: list[str]) -> list[Series] | None:
    header = "\n".join(line[:300] for line in lines[:12])
    if not (site := re.search(r"^\W*SITE\s+CODE\s*=([^,;\t\n]*)(.*)", header, re.MULTILINE | re.IGNORECASE)):
        return None
    # The site is followed by the epicentre, depth and magnitude, which are the same at every station.
    hypocentre = [word for word in re.split(r'[\s,;"]+', site[2]) if word][:4]
    day = "/".join(first_group(r"INITIAL\s+TIME\s*=\s*(\d+\s+\d+\s+\d+)", header).split())
    event = f"{day} M{hypocentre[3]}" if len(hypocentre) == 4 else day
    return [replace(series, event=event, station=site[1]) for series in read_columns("\n".join(lines), False)]
