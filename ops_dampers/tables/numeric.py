"""A table of numbers as people save it: titles above, any common separator, decimal commas, quotes."""

import re
import unicodedata
from dataclasses import dataclass

from ops_dampers.errors import InputError
from ops_dampers.tables.cells import DECIMAL_COMMA, is_blank, is_comment, parse_number, split_cells, split_words


@dataclass(frozen=True)
class Table:
    """This is a block of numbers from a text file.

    `rows` are equally long, but for a shorter last one. `labels` is empty unless it fits them.

    `above` has the lines of text before them.
    """

    rows: list[list[float]]
    labels: list[str]
    above: list[str]


def _separator(lines: list[str]) -> str | None:
    """Judged on the file's last lines, which are surely data. None is any white space."""
    sample = [line for line in lines[-200:] if re.search(r"\d", line) and not re.search("[a-cf-zA-CF-Z]", line)]
    for mark in (";", "|"):
        if sum(mark in line for line in sample) > len(sample) / 2:
            return mark
    words = [word.strip('"') for line in sample for word in line.split() if "," in word]
    if words and not all(DECIMAL_COMMA.fullmatch(word) for word in words):
        return ","
    return "\t" if sum("\t" in line.strip() for line in sample) > len(sample) / 2 else None


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return split_words(line.replace('"', " "))
    cells = split_cells(line, separator)
    # Tabs also serve to line columns up, so an empty cell between two means nothing.
    return [cell for cell in cells if cell] if separator == "\t" else "\0".join(cells).strip("\0").split("\0")


def _numbers(cells: list[str]) -> list[float] | None:
    numbers = [parse_number(cell.replace(",", ".") if DECIMAL_COMMA.fullmatch(cell) else cell) for cell in cells]
    return None if None in numbers else [number for number in numbers if number is not None]


def _not_numbers(lines: list[str], number: int) -> InputError:
    return InputError(
        f"line {number} should hold only numbers, but is '{lines[number - 1].strip()[:60]}'; mend it or put # "
        "before it; if its format is not in the manual, export it as plain columns"
    )


def _without_remarks(lines: list[str]) -> list[str]:
    """Drop a last column of text. One further left stays, since dropping it would renumber the rest."""
    sample = [line for line in lines[-40:] if not is_blank(line)][-20:]
    for mark in (";", "\t", ","):
        rows = [split_cells(line, mark) for line in sample]
        width = len(rows[-1]) if rows else 0
        if (
            width > 1
            and any(row[-1] for row in rows if row)
            and all(len(row) == width and not re.match(r"[-+−.]?\d|nan|inf|#", row[-1], re.I) for row in rows)
        ):
            cells = (split_cells(line, mark) for line in lines)
            return [
                mark.join(f'"{cell}"' for cell in row[:-1]) if len(row) == width else line
                for row, line in zip(cells, lines, strict=True)
            ]
    return lines


def read_table(text: str) -> Table:
    lines = unicodedata.normalize("NFKC", text).split("\n")
    lines = _without_remarks(lines)
    separator = _separator([line for line in lines if line.strip()])
    rows: list[list[float]] = []
    above: list[str] = []
    last = 0
    for number, line in enumerate(lines, start=1):
        if is_blank(line):
            continue
        comment = is_comment(line)
        row = None if comment else _numbers(_cells(line, separator))
        if row is None:
            if not rows:
                above.append(line)
                last = 0 if comment else number
            elif not comment:
                raise _not_numbers(lines, number)
            continue
        # A first row with one spoilt cell must not pass for a heading.
        if not rows and last:
            cells = _cells(above[-1], separator)
            if len(cells) == len(row) > 1 and sum(_numbers([cell]) is None for cell in cells) == 1:
                raise _not_numbers(lines, last)
        if rows and (len(row) > len(rows[0]) or len(rows[-1]) < len(rows[0])):
            odd, width = (number, len(row)) if len(row) > len(rows[0]) else (last, len(rows[-1]))
            raise InputError(
                f"line {odd} has {width} values, but the first row of numbers has {len(rows[0])}; "
                "fill the gap, or put # before lines that aren't data"
            )
        rows.append(row)
        last = number
    if not rows:
        raise InputError(
            "has no row that holds only numbers; expected a format in the manual, or plain columns of numbers"
        )
    return Table(rows, _labels(above, separator, len(rows[0])), above)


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
