"""Each damper in its bay, as lines in space: its braces, and the device on them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.output.drawings.grid import BuildingGrid
from ops_dampers.output.plots.style import DAMPED
from ops_dampers.output.wording import number
from ops_dampers.results.analysis import DamperResult
from ops_dampers.results.design import Design

_TYPE_COLOURS = (DAMPED, "#c2570c", "#1e7e46", "#7b3fa0", "#b0186a", "#00808a", "#7a6a00", "#444b57")

# In a bay, from (0, 0) at the foot to (1, 1) at the head.
_DIAGONAL: dict[str, Any] = {
    "braces": [[(0, 0), (1, 1)]],
    "device": [(0.52, 0.52), (0.76, 0.76)],
    "label": (0.27, 0.68),
}
_CHEVRON: dict[str, Any] = {
    "braces": [[(0, 0), (0.5, 0.82)], [(1, 0), (0.5, 0.82)], [(0.5, 0.82), (1, 0.82)]],
    "device": [(0.62, 0.82), (0.88, 0.82)],
    "label": (0.5, 0.24),
}


@dataclass(frozen=True, eq=False)
class Mount:
    """A candidate location as it is drawn, between the corners `foot` and `head` of its bay.

    A damper that acts on drift `is_chevron`: it lies level, on a pair of braces. Any other is on a diagonal.
    `along` is the level direction of its frame, and `text` its type or its size.
    """

    name: str
    size: float
    text: str
    colour: str
    foot: Array
    head: Array
    along: Array
    is_chevron: bool
    is_crossed: bool = False

    def _at(self, key: str) -> Array:
        shares = np.array((_CHEVRON if self.is_chevron else _DIAGONAL)[key], dtype=float)
        if key == "label" and self.is_crossed:  # the corner is taken by the other diagonal
            shares = np.array([0.24, 0.24])
        return self.foot + shares[..., [0, 0, 1]] * (self.head - self.foot)

    @property
    def braces(self) -> Array:
        """Shape (braces, 2, 3)."""
        return self._at("braces")

    @property
    def device(self) -> Array:
        """Shape (2, 3)."""
        return self._at("device")

    @property
    def label_place(self) -> Array:
        """In the bay's free space; or above a damper that is level, and so has no bay."""
        span = self.head - self.foot
        is_level = abs(span[2]) < 0.1 * np.linalg.norm(span)
        return self.device.mean(axis=0) + 0.2 * np.linalg.norm(span) * np.eye(3)[2] if is_level else self._at("label")

    @property
    def bay(self) -> tuple[float, ...]:
        """The same for all the dampers in one bay."""
        return tuple(np.round((self.foot + self.head) / 2, 6).tolist())


def size_text(size: float) -> str:
    """To three figures; the schedule has it whole."""
    return number(float(f"{size:.3g}"), 3)


def type_colours(design: Design) -> dict[str, str]:
    return {group.name: _TYPE_COLOURS[k % len(_TYPE_COLOURS)] for k, group in enumerate(design.groups)}


def mounts_of(design: Design, grid: BuildingGrid) -> list[Mount]:
    types = {location: group.name for group in design.groups for location in group.locations}
    colours, mounts = type_colours(design), []
    for damper in design.dampers:
        kind = types.get(damper.name)
        text, colour = (kind, colours[kind]) if kind else (size_text(damper.size), DAMPED)
        mounts.append(Mount(damper.name, damper.size, text, colour, *_bay(grid, damper)))
    return list(_without_overlaps(mounts))


def _bay(grid: BuildingGrid, damper: DamperResult) -> tuple[Array, Array, Array, bool]:
    """Its foot, its head, its direction, and whether it is on a chevron."""
    foot, head = sorted((grid.places[node] for node in damper.nodes), key=lambda place: place[2])
    span, is_upright = head - foot, bool(head[2] - foot[2] > grid.near)
    if grid.is_stick:
        return foot, head + np.ptp(grid.points, axis=0) * [1, 0, 0], np.eye(3)[0], is_upright
    axis = grid.axes.find(damper.direction) if damper.direction else -1
    if axis not in (0, 1):
        level = span * [1, 1, 0]
        return foot, head, level / np.linalg.norm(level) if level.any() else np.eye(3)[0], False
    along = np.eye(3)[axis]
    if np.linalg.norm(span) <= grid.near:  # it has no length, as at a bearing, so it is drawn about its point
        start = foot - np.mean(_DIAGONAL["device"]) * grid.storey_height * along
        return start, start + grid.storey_height * along, along, False
    if not is_upright:
        return foot, head, along, False
    width = span[axis] if abs(span[axis]) > grid.storey_height / 3 else _next_bay(grid, head, axis)
    return foot, foot + width * along + [0, 0, span[2]], along, True


def _next_bay(grid: BuildingGrid, head: Array, axis: int) -> float:
    """The signed width of the bay after a column; or at the end of a frame, of the one before it."""
    others = [1 - axis, 2]
    joints = grid.points[(np.abs(grid.points - head)[:, others] <= 2 * grid.near).all(axis=1), axis]
    reached = [line for line in grid.lines[axis].values() if (np.abs(joints - line) <= 2 * grid.near).any()]
    widths = [line - head[axis] for line in reached if abs(line - head[axis]) > 2 * grid.near]
    return float(min(widths, key=lambda width: (width < 0, abs(width)), default=1.5 * grid.storey_height))


def _without_overlaps(mounts: list[Mount]) -> Iterator[Mount]:
    """Dampers that share a bay and a shape are drawn as one, under all their labels."""
    bays: dict[tuple[float, ...], dict[object, list[Mount]]] = {}
    for mount in mounts:
        if mount.size:
            shape = "chevron" if mount.is_chevron else tuple(mount.foot.tolist())
            bays.setdefault(mount.bay, {}).setdefault(shape, []).append(mount)
    for shapes in bays.values():
        for same in shapes.values():
            name, text = (" + ".join(getattr(each, key) for each in same) for key in ("name", "text"))
            yield replace(same[0], name=name, text=text, size=sum(m.size for m in same), is_crossed=len(shapes) > 1)
    yield from (mount for mount in mounts if not mount.size and mount.bay not in bays)
