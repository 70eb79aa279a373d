"""Record formats. Each reader takes a file's lines and returns its series, or None if it isn't that format."""

from ops_dampers.motions.formats.afad import read_afad
from ops_dampers.motions.formats.columns import read_columns
from ops_dampers.motions.formats.cosmos import read_cosmos
from ops_dampers.motions.formats.csmip import read_csmip
from ops_dampers.motions.formats.esm import read_esm
from ops_dampers.motions.formats.knet import read_knet
from ops_dampers.motions.formats.peer import read_peer
from ops_dampers.motions.formats.series import Series
from ops_dampers.motions.formats.smc import read_smc

_READERS = (read_esm, read_knet, read_cosmos, read_csmip, read_smc, read_afad, read_peer)


def read_series(text: str, wrapped: bool | None = None) -> list[Series]:
    """Every series in a file, recognised by content. Plain columns are the last resort."""
    lines = text.split("\n")
    for reader in _READERS:
        if found := reader(lines):
            return found
    return read_columns(text, wrapped)
