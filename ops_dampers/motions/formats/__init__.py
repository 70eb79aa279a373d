"""Record formats. Each reader takes a file's lines and returns its series, or None if it isn't that format."""

import re

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.afad import read_afad
from ops_dampers.motions.formats.cosmos import read_cosmos
from ops_dampers.motions.formats.csmip import read_csmip
from ops_dampers.motions.formats.cwa import read_cwa
from ops_dampers.motions.formats.esm import read_esm
from ops_dampers.motions.formats.geonet import read_geonet
from ops_dampers.motions.formats.jma import read_jma
from ops_dampers.motions.formats.knet import read_knet
from ops_dampers.motions.formats.peer import read_peer
from ops_dampers.motions.formats.plain.columns import read_columns
from ops_dampers.motions.formats.series import CutShort, Series
from ops_dampers.motions.formats.smc import read_smc
from ops_dampers.motions.formats.unam import read_unam
from ops_dampers.motions.formats.volume_one import read_bhrc, read_renadic
from ops_dampers.motions.record import MAX_POINTS, too_long

_READERS = (
    read_esm,
    read_knet,
    read_cosmos,
    read_geonet,
    read_renadic,
    read_bhrc,
    read_csmip,
    read_smc,
    read_afad,
    read_unam,
    read_cwa,
    read_jma,
    read_peer,
)
_HEAD = 200_000
"""The characters of a very large file that are read to see how it is laid out."""


def read_series(text: str, wrapped: bool | None = None) -> list[Series]:
    """Every series in a file, recognised by content. Plain columns are the last resort."""
    if len(text) > 2 * MAX_POINTS:
        _check_length(text, wrapped)
    lines = text.split("\n")
    for reader in _READERS:
        if found := reader(lines):
            return found
    return read_columns(text, wrapped)


def _check_length(text: str, wrapped: bool | None) -> None:
    """Refuse a record that is too long by its header, or by its first rows and a count of the rest."""
    end = text.rfind("\n", 0, _HEAD)
    if text.count("\n", 0, end + 1) < 3:
        raise InputError(f"has under 3 rows in its first {_HEAD:,} characters; put one time step on each row")
    try:
        points = len(read_series(text[:end], wrapped)[0].values)
    except CutShort as error:
        points = error.stated
    except InputError:
        return
    else:
        last_row, rows = text[text.rfind("\n", 0, end) : end], _rows(text, end)
        each_row = points - len(read_series(text[: end - len(last_row)], wrapped)[0].values)
        # The last row of a wrapped series may be short.
        final = text[-1000:].rstrip().rpartition("\n")[2]
        points += each_row * (rows - 1) + (min(len(re.findall(r"[^\s,;]+", final)), each_row) if each_row > 1 else 1)
    if points > MAX_POINTS:
        raise too_long(points)


def _rows(text: str, start: int) -> int:
    """The lines after `start` that begin like a number."""
    others = re.compile(r"\n(?![ \t\"]*[-+.\d])")
    return text.count("\n", start) - sum(1 for _ in others.finditer(text, start))
