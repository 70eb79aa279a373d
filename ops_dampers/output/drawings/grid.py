"""A building's members, grid lines and floor levels. Coordinates are (across, deep, up)."""

from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Self

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.output.wording import unit_of
from ops_dampers.results.design import Design

_SAME_LINE = 0.3
"""In storey heights: columns nearer than this, such as the sides of a panel zone, are on one grid line."""
_MOST_LINES = 20


@dataclass(frozen=True, eq=False)
class BuildingGrid:
    """What every drawing of a building shares.

    Attributes
    ----------
    members
        Shape (members, 2, 3). A model with no width, such as a shear building, `is_stick`, and is drawn as one bay.
    lines
        For each horizontal axis, from the name of a grid line to its coordinate on that axis.
    axes
        The model's own names for the three; empty if heights are unknown.
    is_numbered
        Whether `levels` are all the floors from the ground up, so that storeys can be numbered.
    """

    places: dict[int, Array]
    members: Array
    lines: tuple[dict[str, float], dict[str, float]]
    levels: list[float]
    storey_height: float
    axes: str
    unit: str
    is_stick: bool
    is_numbered: bool

    @classmethod
    def of(cls, design: Design) -> Self:
        drawing, structure = design.drawing, design.study["structure"]
        places = {int(tag): np.array(place) for tag, place in drawing.nodes.items()}
        points = np.array(list(places.values()))
        members = np.array([[places[node] for node in ends] for ends in drawing.members]).reshape(-1, 2, 3)
        storeys = np.array([[places[node][2] for node in drift[:2]] for drift in drawing.drifts])
        rises = np.ptp(storeys, axis=1)
        height = float(np.median(rises[rises > 0]) if rises.any() else np.ptp(points[:, 2])) or 1.0
        is_stick = bool(np.ptp(points[:, :2], axis=0).max() <= 1e-6 * height)
        is_numbered = structure.get("kind") != "script"
        levels = _clustered(
            points[:, 2] if is_numbered or is_stick else storeys.ravel(), 1e-6 if is_numbered else height / 5
        )
        lines: tuple[dict[str, float], dict[str, float]] = ({}, {})
        if is_stick:
            members = _one_bay(points[0], levels, 2.5 * height)
        elif structure.get("kind") == "frame":
            lines = _named("x", structure["x"]), _named("y", structure.get("y") or ())
        else:
            lines = _column_lines(members, height)
        return cls(
            places, members, lines, levels, height, drawing.axes, unit_of(design, "stroke"), is_stick, is_numbered
        )

    @property
    def points(self) -> Array:
        """Those that are drawn. A node without members, such as a floor's centre of mass, is not."""
        return self.members.reshape(-1, 3) if len(self.members) else np.array(list(self.places.values()))

    @property
    def is_spatial(self) -> bool:
        return bool((np.ptp(self.points[:, :2], axis=0) > 1e-3 * self.storey_height).all())

    @property
    def near(self) -> float:
        """The distance within which a point is on a line or a floor."""
        return self.storey_height * (1e-3 if self.is_numbered else _SAME_LINE / 2)

    def floor_of(self, height: float) -> float:
        """The level that a height belongs to, or itself if there is none."""
        level = min(self.levels, key=lambda level: abs(level - height))
        return level if abs(level - height) <= 2 * self.near else height

    def axis_label(self, axis: int) -> str:
        if axis == 2:
            return f"Height ({self.unit})" if self.axes else "Floor (number)"
        return "" if self.is_stick else f"{self.axes[axis]} ({self.unit})"


def _clustered(values: Iterable[float], gap: float) -> list[float]:
    """The highest of each run of values that are within `gap` of their neighbours."""
    ordered = sorted(set(map(float, values)))
    return [value for value, above in zip(ordered, [*ordered[1:], np.inf], strict=True) if above - value > gap]


def _one_bay(origin: Array, levels: list[float], width: float) -> Array:
    x, y = origin[:2]
    columns = [[[x + side, y, levels[0]], [x + side, y, levels[-1]]] for side in (0, width)]
    return np.array([*columns, *([[x, y, level], [x + width, y, level]] for level in levels)])


def _named(letter: str, coordinates: Iterable[float]) -> dict[str, float]:
    return {f"{letter}{number}": value for number, value in enumerate(coordinates, start=1)}


def _column_lines(members: Array, height: float) -> tuple[dict[str, float], dict[str, float]]:
    """A script names no lines, so they get letters one way and numbers the other, which no study's names resemble."""
    spans = np.abs(members[:, 1] - members[:, 0])
    upright = spans[:, :2].max(axis=1, initial=0) < 0.02 * spans[:, 2]
    across, deep = (_peaks(members[upright, 0, axis], spans[upright, 2], _SAME_LINE * height) for axis in (0, 1))
    numbers = {str(number): value for number, value in enumerate(deep, start=1)}
    return dict(zip(ascii_uppercase, across, strict=False)), numbers if len(numbers) > 1 else {}


def _peaks(coordinates: Array, lengths: Array, gap: float) -> list[float]:
    """The coordinates that have the most length of column, at least `gap` apart."""
    values, owners = np.unique(coordinates, return_inverse=True)
    kept: list[float] = []
    for value in values[np.argsort(-np.bincount(owners, lengths), kind="stable")].tolist():
        if all(abs(value - other) > gap for other in kept):
            kept.append(value)
    return sorted(kept[:_MOST_LINES])
