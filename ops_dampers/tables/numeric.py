"""Tables of numbers as people save them: titles above, any common separator, decimal commas, quotes."""

import re
import unicodedata
from dataclasses import dataclass, field

from ops_dampers.errors import InputError
from ops_dampers.tables.cells import (
    DECIMAL_COMMA,
    is_blank,
    is_comment,
    parse_number,
    plain_numbers,
    split_cells,
    split_row,
)


@dataclass(frozen=True)
class Block:
    """A block is a run of rows of numbers, with their `lines` from 1 and the numbered lines of text `above` them."""

    above: list[tuple[int, str]] = field(default_factory=list)
    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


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


def _numbers(cells: list[str]) -> list[float] | None:
    numbers = [parse_number(cell.replace(",", ".") if DECIMAL_COMMA.fullmatch(cell) else cell) for cell in cells]
    return None if None in numbers else [number for number in numbers if number is not None]


def not_numbers(line: str, number: int) -> InputError:
    return InputError(
        f"line {number} should hold only numbers, but is '{line.strip()[:60]}'; mend it or put # "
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


def read_blocks(text: str) -> tuple[list[Block], str | None]:
    """The blocks that text or a gap sets apart, and the separator. The last has no rows if the file ends in text."""
    lines = _without_remarks(unicodedata.normalize("NFKC", text).split("\n"))
    lines = [line.rstrip(",; ") for line in lines]
    separator = _separator([line for line in lines if line.strip()])
    blocks = [Block()]
    for number, line in enumerate(lines, start=1):
        row = plain_numbers(line.split(separator))
        if not row and is_blank(line):
            if len(blocks[-1].rows) > 1:  # or else the file is double-spaced
                blocks.append(Block())
            continue
        row = row or (None if is_comment(line) else _numbers(split_row(line, separator)))
        if row is None:
            if blocks[-1].rows:
                blocks.append(Block())
            blocks[-1].above.append((number, line))
        else:
            blocks[-1].rows.append(row)
            blocks[-1].lines.append(number)
    if not blocks[0].rows:
        raise InputError(
            "has no row that holds only numbers; expected a format in the manual, or plain columns of numbers"
        )
    _check_first_row(blocks[0], separator)
    return blocks, separator


def _check_first_row(block: Block, separator: str | None) -> None:
    """A first row with one spoilt cell must not pass for a heading. "NPTS 600" is one."""
    for number, line in block.above[-1:]:
        cells = split_row(line, separator)
        named = re.match(r"\W*(npts|dt|points|samples|step|fs|station|component|\w[\w ()]+[:=])", line, re.IGNORECASE)
        spoilt = len(cells) == len(block.rows[0]) > 1 and sum(_numbers([cell]) is None for cell in cells) == 1
        if (spoilt and not (named or is_comment(line))) or re.fullmatch(
            r"\W*(n/?a|#[A-Z/0]+[!?])\W*", line, re.IGNORECASE
        ):
            raise not_numbers(line, number)
