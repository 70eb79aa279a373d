"""The scale factors in the search results that come with a PEER download."""

from ops_dampers.errors import InputError
from ops_dampers.motions.identity.names import sequence_number
from ops_dampers.motions.locating import File, search_results
from ops_dampers.tables.cells import is_blank, parse_number, split_cells

_COLUMNS = ("record sequence number", "scale factor")


class PeerFactors:
    """It reads each folder's search results once."""

    def __init__(self) -> None:
        self._by_folder: dict[object, dict[int, str]] = {}

    def of(self, file: File) -> float:
        if (folder := file.path.parent) not in self._by_folder:
            self._by_folder[folder] = _read(search_results(file))
        cell = self._by_folder[folder].get(sequence_number(file.path.name) or 0)
        if cell is None:
            raise InputError("is not among PEER's search results, by the RSN in its name; remove it or rename it")
        factor = parse_number(cell.replace(",", "."))
        if factor is None or not 0 < factor < 1e6:
            raise InputError(f"has the scale factor '{cell}' in PEER's search results; mend it, or drop peer_factors")
        return factor


def _read(file: File) -> dict[int, str]:
    """From each sequence number to its factor. A spreadsheet may have saved the table with another separator."""
    lines = file.text().split("\n")
    for start, line in enumerate(lines[:200], start=1):
        for separator in ",;\t":
            headings = [" ".join(cell.lower().split()) for cell in split_cells(line, separator)]
            if {*_COLUMNS} <= {*headings}:
                return _rows(lines[start:], separator, *map(headings.index, _COLUMNS))
    raise InputError(f"{file.path.name} has no columns 'Record Sequence Number' and 'Scale Factor'; get a sound copy")


def _rows(lines: list[str], separator: str, number: int, factor: int) -> dict[int, str]:
    found = {}
    for line in (line for line in lines if not is_blank(line)):
        cells = split_cells(line, separator)
        if len(cells) <= max(number, factor) or not cells[number].isdecimal():
            break
        found[int(cells[number])] = cells[factor]
    return found
