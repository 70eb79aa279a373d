"""What a reader finds in a file, and the numbers as programs print them."""

import re
from dataclasses import dataclass

from ops_dampers.arrays import Array

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
# Fixed-width Fortran output leaves no space before a minus sign.
_RUN_TOGETHER = re.compile(r"(?<=[\d.])(?=-\d*\.)")
_VALUE = re.compile(rf"{NUMBER}|[-+]?(?:nan|inf|infinity)", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Series:
    """Values with whatever the file itself states about them."""

    values: Array
    dt: float | None = None
    units: str | None = None
    column: int = 1
    label: str = ""


def parse_number(word: str) -> float | None:
    word = word.replace("−", "-")
    return float(word.lower().replace("d", "e")) if _VALUE.fullmatch(word) else None


def split_words(line: str) -> list[str]:
    return _RUN_TOGETHER.sub(" ", line).split()
