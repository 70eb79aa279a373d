"""What a reader finds in a file."""

from dataclasses import dataclass

from ops_dampers.arrays import Array


@dataclass(frozen=True)
class Series:
    """Values with whatever the file itself states about them."""

    values: Array
    dt: float | None = None
    units: str | None = None
    column: int = 1
    label: str = ""
