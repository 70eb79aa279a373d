"""Record formats. Each reader takes a file's text and returns its series, or None if it isn't that format."""

from ops_dampers.motions.formats.columns import read_columns
from ops_dampers.motions.formats.peer import read_peer
from ops_dampers.motions.formats.series import Series

_READERS = (read_peer,)


def read_series(text: str, wrapped: bool | None = None) -> list[Series]:
    """Every series in a file, recognised by content. Plain columns are the last resort."""
    for reader in _READERS:
        if found := reader(text):
            return found
    return read_columns(text, wrapped)
