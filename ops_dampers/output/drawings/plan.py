"""Plans of the storeys that hold dampers. Storeys that are alike share one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from ops_dampers.arrays import Array
from ops_dampers.output.drawings import pen
from ops_dampers.output.drawings.grid import BuildingGrid
from ops_dampers.output.drawings.mounts import Mount, size_text
from ops_dampers.output.plots.style import DAMPED
from ops_dampers.results.design import Design

_MOST = 8
"""Beyond this many plans, storeys share one if their dampers are in the same bays, whatever their sizes."""


@dataclass(frozen=True, eq=False)
class Plan:
    """The storeys below the floors at `levels`. Each of the `bays` has its dampers in all those storeys."""

    grid: BuildingGrid
    levels: list[float]
    bays: list[list[Mount]]

    @property
    def name(self) -> str:
        grid = self.grid
        if not grid.is_numbered:
            return ", ".join(f"{level:z.5g}" for level in self.levels)
        numbers = [grid.levels.index(level) for level in self.levels]
        runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
        return ", ".join(f"s{run[0]}" + (f"–s{run[-1]}" if len(run) > 1 else "") for run in runs)

    @property
    def title(self) -> str:
        if self.grid.is_numbered:
            return f"Plan of {self.name}"
        return f"Plan below the floor{'s' * (len(self.levels) > 1)} at {self.name} {self.grid.unit}"

    @property
    def inches(self) -> tuple[float, float]:
        width, depth = np.ptp(self.grid.points[:, :2], axis=0)
        across = 9.0 if len(self.grid.lines[0]) > 7 else 4.5
        return across, float(np.clip((across - 1.4) * depth / width, 1.2, 4.5) + 1.3)


def _beams(grid: BuildingGrid, level: float) -> Array:
    return grid.members[(np.abs(grid.members[..., 2] - level) <= 2 * grid.near).all(axis=1)]


def _bay_in_plan(mount: Mount) -> tuple[float, ...]:
    return tuple(np.round(mount.bay[:2], 3).tolist())


def plans(grid: BuildingGrid, mounts: Sequence[Mount]) -> list[Plan]:
    storeys: dict[float, list[Mount]] = {}
    for mount in sorted(mounts, key=lambda mount: mount.head[2]):
        if mount.size:
            storeys.setdefault(grid.floor_of(float(mount.head[2])), []).append(mount)
    found = _shared(grid, storeys, by_label=True)
    return found if len(found) <= _MOST else _shared(grid, storeys, by_label=False)


def _shared(grid: BuildingGrid, storeys: dict[float, list[Mount]], by_label: bool) -> list[Plan]:
    alike: dict[object, list[float]] = {}
    for level, mounts in storeys.items():
        dampers = frozenset((_bay_in_plan(mount), mount.text if by_label else "") for mount in mounts)
        outline = frozenset(map(tuple, np.round(_beams(grid, level)[..., :2].reshape(-1, 2), 3).tolist()))
        alike.setdefault((dampers, outline), []).append(level)
    found = []
    for levels in alike.values():
        bays: dict[tuple[float, ...], list[Mount]] = {}
        for mount in (mount for level in levels for mount in storeys[level]):
            bays.setdefault(_bay_in_plan(mount), []).append(mount)
        found.append(Plan(grid, levels, list(bays.values())))
    return found


def _as_one(design: Design, bay: list[Mount], storeys: int) -> Mount:
    """One mark for a bay's dampers: labelled with all of them in one storey, and with their range over several."""
    texts = list(dict.fromkeys(mount.text for mount in bay))
    if storeys == 1:
        text = " + ".join(mount.text for mount in bay)
    elif len(texts) == 1 or design.groups:
        text = ", ".join(sorted(texts))
    else:
        sizes = [mount.size for mount in bay]
        text = f"{size_text(min(sizes))}–{size_text(max(sizes))}"
    return replace(bay[0], text=text, colour=bay[0].colour if len(texts) == 1 else DAMPED)


def plot_plan(design: Design, plan: Plan, ax: Axes) -> None:
    grid, level = plan.grid, plan.levels[0]
    pen.draw_lines(ax, _beams(grid, level)[..., :2], color=pen.STRUCTURE, linewidth=0.8)
    heights, below = grid.members[..., 2], level - grid.storey_height / 3
    upright = np.ptp(grid.members[..., :2], axis=1).max(axis=1) <= grid.near
    columns = grid.members[upright & (heights.min(axis=1) < below) & (heights.max(axis=1) >= below), 0]
    ax.plot(columns[:, 0], columns[:, 1], "s", color=pen.STRUCTURE, markersize=4)
    low, high = grid.points[:, :2].min(axis=0), grid.points[:, :2].max(axis=0)
    margin = 0.1 * float((high - low).max())
    for bay in plan.bays:
        mount = _as_one(design, bay, len(plan.levels))
        foot, span = mount.foot[:2], (mount.head - mount.foot)[:2]
        ax.plot(*(foot + np.outer([0.15, 0.85], span)).T, color=mount.colour, linewidth=4.5, zorder=3)
        middle, normal = foot + span / 2, np.array([-mount.along[1], mount.along[0]])
        outward = normal * (1 if (middle - (low + high) / 2) @ normal >= 0 else -1)
        turn = 90 if abs(mount.along[1]) > 0.9 else 0
        pen.write_label(ax, mount.text, middle + 0.55 * margin * outward, mount.colour, rotation=turn)
    for axis, ticks in enumerate((ax.xaxis, ax.yaxis)):
        pen.draw_grid_lines(ax, list(grid.lines[axis].items()), upright=axis == 0)
        pen.mark_axis(ticks, {value: value for value in grid.lines[axis].values()}, 10)
    ax.update_datalim([low - margin, high + margin])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    if grid.axes == "xzy":  # seen from above with y up, z points down the page
        ax.yaxis.set_inverted(True)
    pen.finish_drawing(ax, grid.axis_label(0), grid.axis_label(1))
    pen.add_key(ax, design, [mount for bay in plan.bays for mount in bay])
