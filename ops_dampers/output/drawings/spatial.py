"""The whole building in space: as a still picture, and as the data of the report's view that turns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ops_dampers.arrays import Array
from ops_dampers.output.drawings import pen
from ops_dampers.output.drawings.grid import BuildingGrid
from ops_dampers.output.drawings.mounts import Mount
from ops_dampers.output.wording import number
from ops_dampers.results.design import Design

TURN, TILT = 32, 14
"""In degrees, of the first view."""


def _has_room_for_labels(grid: BuildingGrid, dampers: Sequence[Mount]) -> bool:
    return len(dampers) <= 24 and len(grid.levels) <= 13


def _centred(grid: BuildingGrid, points: Array) -> Array:
    """About the building's middle, and right-handed even if the model has y up."""
    middle = (grid.points.min(axis=0) + grid.points.max(axis=0)) / 2
    return (points - middle) * [1, -1 if grid.axes == "xzy" else 1, 1]


def _bubbles(grid: BuildingGrid) -> list[tuple[str, Array]]:
    """Each grid line's name, and its stretch on the ground up to where the name stands."""
    low, high, found = grid.points.min(axis=0), grid.points.max(axis=0), []
    for axis in (0, 1):
        for name, value in grid.lines[axis].items():
            ends = np.array([low, low])
            ends[:, axis] = value
            ends[:, 1 - axis] = high[1 - axis], low[1 - axis] - 0.2 * (high - low)[:2].max()
            found.append((name, ends))
    return found


def draw_in_space(grid: BuildingGrid, ax: Axes) -> pen.Projection:
    """The members and the grid lines. Returns where a point is on the page."""
    turn, tilt = np.radians([TURN, TILT])
    right, away = np.array([np.cos(turn), -np.sin(turn), 0]), np.array([np.sin(turn), np.cos(turn), 0])
    page = np.array([right, np.sin(tilt) * away + [0, 0, np.cos(tilt)]])

    def project(points: Array) -> Array:
        return _centred(grid, points) @ page.T

    pen.draw_lines(ax, project(grid.members), color=pen.STRUCTURE, linewidth=0.5, alpha=0.55)
    for name, ends in _bubbles(grid):
        pen.draw_lines(ax, project(ends[None]), color=pen.GRID, linewidth=0.6, zorder=0)
        pen.write_label(ax, name, project(ends[1]), pen.STRUCTURE, weight="normal", size=7)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return project


def plot_in_space(design: Design, grid: BuildingGrid, mounts: Sequence[Mount], ax: Axes) -> None:
    project, used = draw_in_space(grid, ax), [mount for mount in mounts if mount.size]
    labelled = _has_room_for_labels(grid, used)
    pen.draw_mounts(ax, used, project, 4.0 if labelled else 2.5)
    for mount in used if labelled else ():
        pen.write_label(ax, mount.text, project(mount.label_place), mount.colour, size=6.5)
    pen.add_key(ax, design, used)


def scene(design: Design, grid: BuildingGrid, mounts: Sequence[Mount]) -> dict[str, Any]:
    """For ``templates/view.js``. Points are in thousandths of the building's largest dimension, about its middle."""
    scale = 1000 / np.ptp(grid.points, axis=0).max()

    def placed(points: Array) -> list[Any]:
        return np.round(scale * _centred(grid, points), 1).tolist()

    used = [mount for mount in mounts if mount.size]
    return {
        "turn": TURN,
        "tilt": TILT,
        "labelled": _has_room_for_labels(grid, used),
        "members": placed(grid.members),
        "lines": [{"name": name, "ends": placed(ends)} for name, ends in _bubbles(grid)],
        "dampers": [
            {
                "title": f"{mount.name}: {number(mount.size)} {design.size_unit}",
                "text": mount.text,
                "colour": mount.colour,
                "braces": placed(mount.braces),
                "device": placed(mount.device),
                "label": placed(mount.label_place),
            }
            for mount in used
        ],
    }
