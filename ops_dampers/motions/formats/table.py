"""A table of numbers as people save it: titles above, any common separator, decimal commas, quotes."""

import csv
import re
from dataclasses import dataclass

from ops_dampers.errors import InputError
from ops_dampers.motions.formats.series import parse_number, split_words

_COMMENT = re.compile(r"""\s*["']?\s*(#|%|//|!)""")
_DECIMAL_COMMA = re.compile(r"[-+−]?\d*,\d+([eEdD][-+]?\d+)?")


@dataclass(frozen=True)
class Table:
    """`rows` are equally long, but for a shorter last one. `labels` is empty unless it fits them."""

    rows: list[list[float]]
    labels: list[str]
    notes: str
    """All the text above the numbers."""


def _separator(lines: list[str]) -> str | None:
    """Judged on the file's last lines, which are surely data. None is any white space."""
    sample = [line for line in lines[-200:] if re.search(r"\d", line) and not re.search("[a-cf-zA-CF-Z]", line)]
    for mark in (";", "|"):
        if sum(mark in line for line in sample) > len(sample) / 2:
            return mark
    words = [word.strip('"') for line in sample for word in line.split() if "," in word]
    if words and not all(_DECIMAL_COMMA.fullmatch(word) for word in words):
        return ","
    return "\t" if sum("\t" in line.strip() for line in sample) > len(sample) / 2 else None


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return split_words(line.replace('"', " "))
    try:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]
    # Tabs also serve to line columns up, so an empty cell between two means nothing.
    return [cell for cell in cells if cell] if separator == "\t" else "\0".join(cells).strip("\0").split("\0")


def _numbers(cells: list[str]) -> list[float] | None:
    numbers = [parse_number(cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell) for cell in cells]
    return None if None in numbers else [number for number in numbers if number is not None]


def read_table(text: str) -> Table:
    lines = text.split("\n")
    separator = _separator([line for line in lines if line.strip()])
    rows: list[list[float]] = []
    above: list[str] = []
    last = 0
    for number, line in enumerate(lines, start=1):
        if not line.strip(' \t\xa0,;|"'):
            continue
        comment = _COMMENT.match(line) and not re.match(r"\s*#[A-Z/0]+[!?]?\s*$", line)
        row = None if comment else _numbers(_cells(line, separator))
        if row is None:
            if not rows and not re.match(r"\s*[-+]?\d*\.\d+\S*([\s,;]|$)", line):
                above.append(line)
            elif not comment:
                raise InputError(
                    f"line {number} should hold only numbers, but is '{line.strip()[:60]}'; mend or remove it, "
                    "or if this is a format other than PEER AT2, export it as plain columns"
                )
            continue
        if rows and (len(row) > len(rows[0]) or len(rows[-1]) < len(rows[0])):
            odd, width = (number, len(row)) if len(row) > len(rows[0]) else (last, len(rows[-1]))
            raise InputError(
                f"line {odd} has {width} values, but the first row of numbers has {len(rows[0])}; "
                "fill the gap, or put # before lines that aren't data"
            )
        rows.append(row)
        last = number
    if not rows:
        raise InputError("holds no rows of numbers; expected PEER AT2 or plain columns")
    return Table(rows, _labels(above, separator, len(rows[0])), "\n".join(above))


def _labels(above: list[str], separator: str | None, width: int) -> list[str]:
    """Column headings, joined with the row of units under them if there is one."""
    fitting: list[list[str]] = []
    for line in above[-2:]:
        line = line.lstrip("#%/! ")
        cells = _cells(line, separator) if separator else re.split(r"\s+(?![\s(\[])", line.replace('"', "").strip())
        cells = [line] if width == 1 else cells
        fitting = [*fitting, cells] if len(cells) == width else []
    if len(fitting) == 2 and width > 1:
        return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(*fitting, strict=True)]
    return fitting[-1] if fitting else []
