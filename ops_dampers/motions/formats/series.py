"""What a reader finds in a file, and what the readers share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.tables.cells import parse_number, split_words

COUNTS = "counts"
"""As units: an instrument's raw output."""


@dataclass(frozen=True)
class Series:
    """Values with whatever the file itself states about them."""

    values: Array
    dt: float | None = None
    units: str | None = None
    column: int = 1
    label: str = ""


def not_acceleration(what: str) -> InputError:
    return InputError(f"holds {what.strip().lower()}, not acceleration; give the acceleration record (PEER's is AT2)")


def stated(text: str | None, what: str) -> float:
    """A number of the header, which must be above zero."""
    value = parse_number((text or "").strip())
    if value is None or not 0 < value < 1e18:
        raise InputError(f"has no valid {what} in its header; get a sound copy")
    return value


def _row(line: str, width: int) -> list[float] | None:
    """Fields that fill their `width` touch each other, and are then told apart by position."""
    cuts = [split_words(line)]
    if width and (line := line.rstrip()) and not len(line) % width:
        cuts.insert(0, [line[start : start + width].strip() for start in range(0, len(line), width)])
    rows = ([parse_number(word) for word in words] for words in cuts)
    return next(([value for value in row if value is not None] for row in rows if None not in row), None)


def read_values(lines: Sequence[str], start: int, count: float, width: int = 0) -> tuple[Array, int]:
    """`count` numbers from `lines[start]` on, and the index of the line after them. Only what is there is stored."""
    values: list[float] = []
    while len(values) < count and start < len(lines):
        if (row := _row(lines[start], width)) is None:
            raise InputError(
                f"line {start + 1} should hold only numbers, but is '{lines[start].strip()[:60]}', after "
                f"{len(values)} values of the {count:.0f} that its header says; get a sound copy"
            )
        values += row
        start += 1
    if len(values) < count:
        raise InputError(f"has {len(values)} values, but its header says {count:.0f}; get a complete copy")
    # Some writers fill out the last row.
    return np.array(values[: int(count)]), start


def read_rest(lines: Sequence[str], start: int, count: float, width: int = 0) -> Array:
    """The same, for values that end the file. Zeros or text may follow them."""
    values, end = read_values(lines, start, count, width)
    for number, line in enumerate(lines[end:], start=end + 1):
        if (row := _row(line, width)) is None:
            break
        if any(row):
            raise InputError(f"goes on at line {number}, past the {count:.0f} values in its header; correct that")
    return values
