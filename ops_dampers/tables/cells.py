"""Lines as cells, and cells as numbers."""

import csv
import re

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
DECIMAL_COMMA = re.compile(r"[-+−]?\d*,\d+([eEdD][-+]?\d+)?")
# Fixed-width Fortran output leaves no space before a minus sign.
_RUN_TOGETHER = re.compile(r"(?<=[\d.])(?=-\d*\.)")
_VALUE = re.compile(rf"{NUMBER}|[-+]?(?:nan|inf|infinity)", re.IGNORECASE | re.ASCII)
_COMMENT = re.compile(r"""\s*["']?\s*(#|%|//|!)""")
_SPREADSHEET_ERROR = re.compile(r"\s*#(N/A|[A-Z/0]+[!?])")


def parse_number(word: str) -> float | None:
    word = word.replace("−", "-")
    return float(word.lower().replace("d", "e")) if _VALUE.fullmatch(word) else None


def plain_numbers(words: list[str]) -> list[float] | None:
    """The quick way, for words that Python reads as they are. None leaves them to `parse_number`."""
    try:
        numbers = list(map(float, words))
    except ValueError:
        return None
    return numbers if (text := "".join(words)).isascii() and "_" not in text else None


def split_words(line: str) -> list[str]:
    return _RUN_TOGETHER.sub(" ", line).split()


def split_cells(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return [line]


def split_row(line: str, separator: str | None) -> list[str]:
    """The cells of a row of numbers, or of its headings. None is any white space."""
    if separator is None:
        return split_words(line.replace('"', " "))
    cells = split_cells(line, separator)
    # Tabs also serve to line columns up, so an empty cell between two means nothing.
    return [cell for cell in cells if cell] if separator == "\t" else "\0".join(cells).strip("\0").split("\0")


def is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"')


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line)) and not _SPREADSHEET_ERROR.match(line)
