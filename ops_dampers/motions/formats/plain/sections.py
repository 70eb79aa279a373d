"""The parts of a plain file: its series one after another, each without the numbers that head it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, product

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.motions.formats.plain.shapes import is_integral
from ops_dampers.motions.identity.components import parse_component
from ops_dampers.tables.cells import is_comment
from ops_dampers.tables.numeric import Block, not_numbers

_HEADER_ROWS = 3
"""The most rows of numbers that can stand above a series as its header."""
_OTHER_MOTION = re.compile(r"\W*(?:[a-z]+\s+){0,3}(vel(?:oc\w*)?|dis(?:p|pl\w*)?)(?![a-z])", re.IGNORECASE)
_TITLE = re.compile(r"\W*(?:[a-z]+\s+){0,3}(acc|comp|chan|dir)", re.IGNORECASE)
_END = re.compile(r"\W*(end|eof)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Section:
    """A section is one table of numbers, `width` to a row, with the count and the step that stand over it."""

    values: Array
    width: int
    above: list[str]
    points: int | None = None
    dt: float | None = None

    @property
    def title(self) -> str:
        return self.above[-1].strip(' \t#%!/*-=,;"') if self.above else ""

    @property
    def is_other_motion(self) -> bool:
        """Whether its title, of one or two lines, calls it velocity or displacement."""
        for line in reversed(self.above[-2:]):
            if re.search(r"\bacc", line, re.IGNORECASE):
                return False
            if _OTHER_MOTION.match(line):
                return True
        return False


def read_sections(blocks: Sequence[Block], wrapped: bool | None) -> list[Section]:
    """Text between two blocks of numbers either begins a new series, or is a comment within one."""
    for number, line in blocks[-1].above if not blocks[-1].rows else ():
        if not (is_comment(line) or _END.match(line)):
            raise not_numbers(line, number)
    blocks = [part for block in blocks if block.rows for part in _cut_at_counts(block)]
    if len(blocks) > 1 and len(blocks[0].rows) <= _HEADER_ROWS and _header_rows(both := _joined(blocks[:2]))[0]:
        blocks[:2] = [both]
    alike = max(len(block.rows) for block in blocks) - min(len(block.rows) for block in blocks) <= _HEADER_ROWS
    groups = [[blocks[0]]]
    for block in blocks[1:]:
        if _begins_series(block, alike):
            groups.append([block])
        else:
            groups[-1].append(block)
    if len(groups) == 1 and len(blocks) in (2, 3) and alike and not wrapped and _are_separate(blocks):
        groups = [[block] for block in blocks]
    return [_section(_joined(group, keep_text=False)) for group in groups]


def _begins_series(block: Block, alike: bool) -> bool:
    lines = [line for _, line in block.above]
    other = any(_OTHER_MOTION.match(line) for line in lines)
    titled = other or any(_TITLE.match(line) or parse_component(line.strip(" #%!/*:,;")) for line in lines)
    for number, line in block.above:
        if (not titled and not is_comment(line)) or (titled and not alike and not is_comment(line)):
            raise not_numbers(line, number)
        if other and not alike:
            raise InputError(
                f"line {number} seems to begin another series, but the parts differ in length; keep only the "
                "acceleration, or remove the line"
            )
    return titled and alike


def _are_separate(blocks: Sequence[Block]) -> bool:
    """Of blocks with no titles. Where one series is merely broken into pages, the shaking goes on across the breaks."""
    if all(_header_rows(block)[0] for block in blocks) or len(blocks[0].rows[-1]) < len(blocks[0].rows[0]):
        return True
    if (edge := len(blocks[0].rows) // 20) < 2 or any(len({*map(len, block.rows)}) > 1 for block in blocks):
        return False
    series = [np.array(block.rows)[:, -1] for block in blocks]
    return is_integral(*series[:2]) or all(np.std(values[:edge]) < 0.3 * np.std(values) for values in series)


def _cut_at_counts(block: Block) -> list[Block]:
    """Where the same header row opens each of two or three equal parts."""
    for parts in (3, 2):
        size, left = divmod(len(block.rows), parts)
        if size > 10 and not left and all(row == block.rows[0] for row in block.rows[::size]):
            starts = range(0, len(block.rows), size)
            cuts = [Block(block.above * (k == 0), block.rows[k : k + size], block.lines[k : k + size]) for k in starts]
            if _header_rows(cuts[0])[0]:
                return cuts
    return [block]


def _joined(blocks: Sequence[Block], keep_text: bool = True) -> Block:
    above = [line for block in (blocks if keep_text else blocks[:1]) for line in block.above]
    return Block(above, [row for block in blocks for row in block.rows], [n for block in blocks for n in block.lines])


def _is_step(number: float) -> bool:
    return 1e-4 <= number <= 0.1 and abs(1 / number - round(1 / number)) < 0.01


def _header_rows(block: Block) -> tuple[int, int | None]:
    """How many of the first rows are a header, and the count in it. They are known by a count that fits the rest."""
    total = sum(map(len, block.rows))
    fractional = any(value % 1 for row in block.rows[_HEADER_ROWS:] for value in row)
    # A count may be of the steps, which are one fewer than the samples.
    for spare, rows in product((0, 1), range(1, min(_HEADER_ROWS, len(block.rows) - 3) + 1)):
        numbers = list(chain(*block.rows[:rows]))
        left, values = len(block.rows) - rows, total - len(numbers)
        fitting = {size / parts - spare for size in (left, values, values / 2) for parts in (1, 2, 3)}
        ragged = all(len(row) != len(block.rows[rows]) for row in block.rows[:rows])
        for count in (number for number in numbers if number >= 10 and number in fitting and not number % 1):
            others = [number for number in numbers if number != count]
            stands_out = fractional or count == numbers[0] > 10 * abs(block.rows[rows][-1])
            if ragged or (stands_out and len(others) <= 1 and all(map(_is_step, others))):
                return rows, int(count)
    return 0, None


def _check_no_stray_count(block: Block) -> None:
    """A whole number, far larger than the samples after it, counts something that the file doesn't hold."""
    first, after = block.rows[0][0], [abs(row[0]) for row in block.rows[1:11]]
    if len(after) == 10 and first >= 20 and not first % 1 and first > 50 * max(after) and len(block.rows[0]) <= 2:
        rest = sum(map(len, block.rows[1:]))
        if rest / 4 < first < 100 * rest:
            raise InputError(
                f"line {block.lines[0]} looks like a count of {first:.0f}, but {rest} values follow it; get a "
                "complete copy, or put # before the line"
            )


def _section(block: Block) -> Section:
    start, points = _header_rows(block)
    if not start:
        _check_no_stray_count(block)
    others = [number for row in block.rows[:start] for number in row if number != points]
    rows, lines, width = block.rows[start:], block.lines[start:], len(block.rows[start])
    for row, line in zip(rows, lines, strict=True):
        if len(row) > width or (len(row) < width and line != lines[-1]):
            raise InputError(
                f"line {line} has {len(row)} values, but the first row of numbers has {width}; "
                "fill the gap, or put # before lines that aren't data"
            )
    section = Section(np.fromiter(chain.from_iterable(rows), float), width, [line for _, line in block.above], points)
    return replace(section, dt=others[0]) if len(others) == 1 and _is_step(others[0]) else section
