"""What a reader finds in a file, and what the readers share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.tables.cells import parse_number, plain_numbers, split_words

COUNTS = "counts"
"""As units: an instrument's raw output."""


class Factor(NamedTuple):
    """A factor is a number that is written beside a unit, with the `wording` of both."""

    size: float
    wording: str


@dataclass(frozen=True)
class Series:
    """Values with whatever the file itself states about them. A `doubt` is a warning about the file."""

    values: Array
    dt: float | None = None
    units: str | None = None
    column: int = 1
    label: str = ""
    event: str = ""
    station: str = ""
    component: str = ""
    factor: Factor | None = None
    doubt: str = ""


class CutShort(InputError):
    """A file has fewer points than its header states."""

    def __init__(self, found: int, stated: float) -> None:
        super().__init__(f"has {found} values, but its header says {stated:.0f}; get a complete copy")
        self.stated = int(stated)


def not_acceleration(what: str) -> InputError:
    return InputError(f"holds {what.strip().lower()}, not acceleration; give the acceleration record (PEER's is AT2)")


def stated(text: str | None, what: str) -> float:
    """A number of the header, which must be above zero."""
    value = parse_number((text or "").strip())
    if value is None or not 0 < value < 1e18:
        raise InputError(f"has no valid {what} in its header; get a sound copy")
    return value


def first_group(pattern: str, text: str) -> str:
    """What the pattern's group matches in a header, in any letter case; or nothing."""
    return found[1].strip() if (found := re.search(pattern, text, re.IGNORECASE | re.MULTILINE)) else ""


def even_step(time: Array) -> float:
    """The step of a time column, allowing for rounding."""
    step = (time[-1] - time[0]) / max(len(time) - 1, 1)
    steps = np.diff(time, append=time[-1] + step)
    drifting = np.abs(time - time[0] - step * np.arange(len(time)))
    if not (step > 0 and np.abs(steps - step).max() <= 0.2 * step and drifting.max() <= 0.2 * step):
        row = int(np.argmax(np.abs(steps - np.median(steps))[: max(len(time) - 1, 1)]))
        raise InputError(
            f"time is uneven: it goes from {time[row]:g} to {time[row] + steps[row]:g} at row {row + 2}, where the "
            f"usual step is {np.median(steps):g}; mend it or resample the record"
        )
    return float(f"{step:.7g}")


def _row(line: str, width: int) -> list[float] | None:
    """Fields that fill their `width` touch each other, and are then told apart by position."""
    if width and (line := line.rstrip()) and not len(line) % width:
        fields = [line[start : start + width].strip() for start in range(0, len(line), width)]
        if (row := _numbers(fields)) is not None:
            return row
    return plain_numbers(line.split()) or _numbers(split_words(line))


def _numbers(words: list[str]) -> list[float] | None:
    row = plain_numbers(words) or [value for word in words if (value := parse_number(word)) is not None]
    return row if len(row) == len(words) else None


def read_values(lines: Sequence[str], start: int, count: float, width: int = 0, channels: int = 1) -> tuple[Array, int]:
    """`count` numbers for each of `channels`, from `lines[start]` on, and the index of the line after them.

    Only what is there is stored.
    """
    values: list[float] = []
    while len(values) < count * channels and start < len(lines):
        if (row := _row(lines[start], width)) is None:
            raise InputError(
                f"line {start + 1} should hold only numbers, but is '{lines[start].strip()[:60]}', after "
                f"{len(values) // channels} values of the {count:.0f} that its header says; get a sound copy"
            )
        values += row
        start += 1
    if len(values) < count * channels:
        raise CutShort(len(values) // channels, count)
    # Some writers fill out the last row.
    return np.array(values[: int(count) * channels]), start


def read_rest(lines: Sequence[str], start: int, count: float, width: int = 0, channels: int = 1) -> Array:
    """The same, for values that end the file. Zeros or text may follow them."""
    values, end = read_values(lines, start, count, width, channels)
    for number, line in enumerate(lines[end:], start=end + 1):
        if (row := _row(line, width)) is None:
            break
        if any(row):
            raise InputError(f"goes on at line {number}, past the {count:.0f} values in its header; correct that")
    return values
