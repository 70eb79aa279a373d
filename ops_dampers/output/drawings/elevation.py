"""Elevations of the frames that hold dampers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from ops_dampers.arrays import Array, Mask
from ops_dampers.output.drawings import pen
from ops_dampers.output.drawings.grid import BuildingGrid
from ops_dampers.output.drawings.mounts import Mount
from ops_dampers.results.design import Design

_TO_SCALE = (0.15, 2.0)
"""Outside these proportions of height to width, a frame is stretched so that its labels fit."""


@dataclass(frozen=True, eq=False)
class Elevation:
    """The vertical plane through `origin`, in the level direction `along`."""

    grid: BuildingGrid
    origin: Array
    along: Array
    mounts: list[Mount]

    def holds(self, points: Array) -> Mask:
        return np.abs((points - self.origin) @ np.cross(self.along, [0, 0, 1])) <= self.grid.near

    def project(self, points: Array, shift: float = 0.0) -> Array:
        return np.stack([points @ self.along + shift, points[..., 2]], axis=-1)

    @property
    def axis(self) -> int | None:
        """That which it lies along, unless it is skew."""
        return next((axis for axis in (0, 1) if self.along[axis] > 1 - 1e-4), None)

    @cached_property
    def members(self) -> Array:
        """Its own; or if it has none, as between floors' centres, all the building's."""
        own = self.grid.members[self.holds(self.grid.members).all(axis=1)]
        return own if len(own) and np.ptp(self.project(own)[..., 0]) > self.grid.near else self.grid.members

    @cached_property
    def bounds(self) -> Array:
        """The least and the most of what is drawn, along it and up."""
        corners = [each for mount in self.mounts for each in (mount.foot, mount.head)]
        points = self.project(np.vstack([self.members.reshape(-1, 3), *corners]))
        return np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def crossing_lines(self) -> list[tuple[str, float]]:
        (start, end), near = self.bounds[:, 0], self.grid.near
        lines = {} if self.axis is None else self.grid.lines[self.axis]
        return [(name, value) for name, value in lines.items() if start - near <= value <= end + near]

    @property
    def name(self) -> str:
        grid = self.grid
        if self.axis is None:
            (x, y, _), angle = self.origin, np.degrees(np.arctan2(self.along[1], self.along[0]))
            return f"at {angle:.0f}° through {grid.axes[0]} = {x:z.4g}, {grid.axes[1]} = {y:z.4g}"
        across, place = 1 - self.axis, float(self.origin[1 - self.axis])
        lines = (name for name, value in grid.lines[across].items() if abs(value - place) <= grid.near)
        return next(lines, f"{grid.axes[across]} = {place:z.4g}")

    @property
    def inches(self) -> tuple[float, float]:
        """The size of a figure in which its labels fit."""
        width, height = np.ptp(self.bounds, axis=0).clip(self.grid.storey_height)
        is_wide, is_narrow = len(self.crossing_lines) > 5, self.grid.is_spatial or height > 1.2 * width
        across = 9.0 if is_wide else 4.5 if is_narrow else 6.5
        tallest = 8.2 if height > 12 * self.grid.storey_height else 4.2
        return across, float(np.clip((across - 0.9) * height / width, 1.6, tallest) + 1.1)


def elevations(grid: BuildingGrid, mounts: Sequence[Mount]) -> list[Elevation]:
    """Of each plane with a damper; or if there are none, with a candidate."""
    if not grid.is_spatial:
        axis = int(np.ptp(grid.points[:, :2], axis=0).argmax())
        return [Elevation(grid, grid.points[0], np.eye(3)[axis], list(mounts))]
    found: list[Elevation] = []
    for mount in mounts:
        along = mount.along * np.sign(mount.along[np.abs(mount.along).argmax()])
        # A diagonal that starts from the side of a panel zone is a little off its frame's line.
        along = np.round(along) if along.max() > 0.999 else along
        same = (each for each in found if each.along @ along > 0.999 and each.holds(mount.foot))
        if (plane := next(same, None)) is None:
            found.append(plane := Elevation(grid, mount.foot, along, []))
        plane.mounts.append(mount)
    used = [plane for plane in found if any(mount.size for mount in plane.mounts)] or found
    return sorted(used, key=lambda plane: (plane.axis is None, plane.axis or 0, plane.origin[1 - (plane.axis or 0)]))


def draw_frames(planes: Sequence[Elevation], ax: Axes) -> list[pen.Projection]:
    """Their members and grid lines, side by side. Returns where each is on the page."""
    grid = planes[0].grid
    projections: list[pen.Projection] = []
    ticks: dict[float, float] = {}
    right = float(planes[0].bounds[0, 0])
    for plane in planes:
        (left, foot), (end, _) = plane.bounds.tolist()
        shift = right - left
        projections.append(partial(plane.project, shift=shift))
        pen.draw_lines(ax, plane.project(plane.members, shift), color=pen.STRUCTURE, linewidth=0.9)
        reach = grid.storey_height / 4
        ax.plot([left + shift - reach, end + shift + reach], [foot, foot], color=pen.STRUCTURE, linewidth=2)
        pen.draw_grid_lines(ax, [(name, value + shift) for name, value in plane.crossing_lines])
        ticks |= {value + shift: value for _, value in plane.crossing_lines}
        if len(planes) > 1:
            place = ((left + end) / 2 + shift, 1)
            ax.annotate(plane.name, place, (0, 22), ("data", "axes fraction"), "offset points", ha="center", fontsize=8)
        right = end + shift + 2 * grid.storey_height
    pen.mark_axis(ax.xaxis, ticks, 12)
    pen.mark_axis(ax.yaxis, {level: level for level in grid.levels}, 45)
    axis = planes[0].axis
    pen.finish_drawing(
        ax,
        f"Along the frame ({grid.unit})" if len(planes) > 1 or axis is None else grid.axis_label(axis),
        grid.axis_label(2),
    )
    top, foot = max(plane.bounds[1, 1] for plane in planes), min(plane.bounds[0, 1] for plane in planes)
    ax.update_datalim([(right, foot - grid.storey_height / 6), (right, top + grid.storey_height / 3)], updatex=False)
    ax.margins(x=0.02, y=0)
    proportion = (top - foot) / (right - planes[0].bounds[0, 0] - 2 * grid.storey_height or grid.storey_height)
    ax.set_aspect("equal" if _TO_SCALE[0] < proportion < _TO_SCALE[1] else "auto", adjustable="datalim")
    return projections


def _number_storeys(grid: BuildingGrid, ax: Axes) -> None:
    for number, (foot, top) in enumerate(pairwise(grid.levels), start=1):
        place = (1, (foot + top) / 2)
        ax.annotate(
            f"s{number}", place, xycoords=("axes fraction", "data"), va="center", fontsize=7, color=pen.STRUCTURE
        )


def plot_elevations(design: Design, planes: Sequence[Elevation], ax: Axes) -> None:
    grid = planes[0].grid
    is_dense = len(grid.levels) > 20 or len(planes) > 2
    for plane, project in zip(planes, draw_frames(planes, ax), strict=True):
        pen.draw_mounts(ax, plane.mounts, project, 3.0 if is_dense else 5.0)
        for mount in plane.mounts:
            if mount.size:
                pen.write_label(ax, mount.text, project(mount.label_place), mount.colour, size=6 if is_dense else 7.5)
    if grid.is_numbered and grid.axes:
        _number_storeys(grid, ax)
    pen.add_key(ax, design, [mount for plane in planes for mount in plane.mounts])
