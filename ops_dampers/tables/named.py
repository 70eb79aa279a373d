"""A table whose columns are found by their headings, and may hold text."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ops_dampers.errors import InputError
from ops_dampers.tables.cells import is_blank, is_comment, parse_number, split_cells

_HEADING = re.compile(r"([^(\[]*)(?:[(\[](.*)[)\]])?\s*")
_SEPARATORS = (";", "\t", "|", ",", " ")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")


@dataclass(frozen=True)
class NamedTable:
    """This is a table whose columns are found by their headings.

    `rows` maps line numbers to cells by column; `units` are those in brackets in the headings.
    """

    rows: dict[int, dict[str, str]]
    units: dict[str, str]
    ignored: list[str]
    separator: str

    def numbers(self, columns: Collection[str]) -> dict[int, dict[str, float]]:
        """The cells of `columns` that aren't empty. 1,500 is refused unless other cells show what the comma means."""
        cells = {
            (line, column): _SPACED.sub("", cell)
            for line, row in self.rows.items()
            for column, cell in row.items()
            if column in columns and cell
        }
        marks = {mark for cell in cells.values() if (mark := _decimal_mark(cell))}
        found: dict[int, dict[str, float]] = {line: {} for line in self.rows}
        for (line, column), cell in cells.items():
            mark = _decimal_mark(cell) or (next(iter(marks)) if len(marks) == 1 else "")
            if not mark and _EITHER_WAY.fullmatch(cell) and ("," in cell or self.separator == ";" or marks):
                raise InputError(
                    f"line {line}: {column} '{cell}' could have a decimal mark or a thousands separator; write it "
                    "without thousands separators, or with a fourth decimal"
                )
            value = _number(cell, mark or ".")
            if value is None or not math.isfinite(value):
                raise InputError(f"line {line}: {column} should be a plain number, but is '{cell[:40]}'; mend it")
            found[line][column] = value
        return found


def _decimal_mark(cell: str) -> str:
    """The mark that a number shows to be decimal, if it shows one."""
    used = re.findall("[.,]", cell)
    if not used or _EITHER_WAY.fullmatch(cell):
        return ""
    return {".": ",", ",": "."}[used[-1]] if used.count(used[-1]) > 1 else used[-1]


def _number(cell: str, mark: str) -> float | None:
    thousands = "," if mark == "." else "."
    if thousands in cell and not re.fullmatch(rf"[-+]?\d{{1,3}}([{thousands}]\d{{3}})+([{mark}]\d*)?", cell):
        return None
    return parse_number(cell.replace(thousands, "").replace(mark, "."))


def _splits(line: str) -> Iterator[tuple[str, list[str]]]:
    for separator in _SEPARATORS:
        yield separator, _cells(line, separator)


def _cells(line: str, separator: str) -> list[str]:
    if separator != " ":
        return split_cells(line, separator)
    cells: list[str] = []
    for cell in split_cells(line.replace("\t", " ").strip(), " "):
        if cells and cell[:1] in ("(", "["):
            cells[-1] += " " + cell
        else:
            cells.append(cell)
    return cells


def _heading(cell: str) -> tuple[str, str]:
    parts = _HEADING.fullmatch(cell)
    name, unit = (parts[1], parts[2] or "") if parts else (cell, "")
    return re.sub(r"[\s_-]+", "_", name.strip().lower()), unit.strip()


def read_named(text: str, required: Sequence[str], known: Mapping[str, str]) -> NamedTable:
    """`known` maps each heading that is understood to its column. Titles may stand above the headings."""
    lines = text.split("\n")
    nearest: list[str | None] = []
    for number, line in enumerate(lines[:200], start=1):
        for separator, cells in _splits(line.lstrip("#%! ")):
            headings = [_heading(cell) for cell in cells]
            columns = [known.get(name) for name, _ in headings]
            nearest = max(nearest, columns, key=lambda found: len({*found} & {*required}))
            if not {*required} <= {*columns}:
                continue
            if twice := [column for column in columns if column and columns.count(column) > 1]:
                raise InputError(f"line {number} has two columns for {twice[0]}; remove one")
            rows = _rows(lines, number, separator, columns)
            units = {column: unit for column, (_, unit) in zip(columns, headings, strict=True) if column and unit}
            first = next(iter(rows), 0)
            if first and all(re.fullmatch(r"([(\[].*[)\]])?|-", cell) for cell in rows[first].values()):
                units |= {column: cell.strip("()[]") for column, cell in rows.pop(first).items() if cell.strip("()[]-")}
            ignored = [cell for cell, column in zip(cells, columns, strict=True) if cell and not column]
            return NamedTable(rows, units, ignored, separator)
    missing = [column for column in required if column not in nearest]
    raise InputError(f"has no column '{missing[0]}'; begin with a row of headings that include {', '.join(required)}")


def _rows(lines: list[str], heading: int, separator: str, columns: list[str | None]) -> dict[int, dict[str, str]]:
    rows = {}
    for number, line in enumerate(lines[heading:], start=heading + 1):
        cells = _cells(line, separator)
        # A name may begin with #, so a comment is a line that doesn't look like a row.
        if is_blank(line) or (is_comment(line) and (re.match(r"\W*(\s|$)", line) or sum(map(bool, cells)) < 2)):
            continue
        # Spreadsheets keep empty cells. Without them, which value is missing can't be told.
        if any(cells[len(columns) :]) or any(columns[len(cells) :]):
            raise InputError(
                f"line {number} has {len(cells)} cells, but the headings have {len(columns)}; give each column a "
                "cell, and put quotes around a cell that holds the separator"
            )
        rows[number] = {column: cell for column, cell in zip(columns, cells, strict=False) if column}
    return rows
