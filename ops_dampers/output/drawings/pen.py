"""The marks that all drawings are made of."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from ops_dampers.arrays import Array
from ops_dampers.output.drawings.mounts import Mount, type_colours
from ops_dampers.output.plots.style import DAMPED, literal
from ops_dampers.output.wording import number
from ops_dampers.results.design import Design

Projection = Callable[[Array], Array]
"""From points in space to points on the page, along the last axis."""
STRUCTURE, GRID, EMPTY = "#5d6470", "#c3c8d0", "#6f96c2"
_HALO = {"boxstyle": "square,pad=0.08", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
_LABEL: dict[str, Any] = {"size": 7.5, "weight": "bold", "ha": "center", "va": "center", "bbox": _HALO, "zorder": 5}
_BUBBLE = {"boxstyle": "circle,pad=0.25", "facecolor": "white", "edgecolor": STRUCTURE, "linewidth": 0.6}


def draw_lines(ax: Axes, lines: Array, **style: Any) -> None:
    """As one path, which keeps a large frame's picture small. `lines` has shape (lines, 2, 2)."""
    if len(lines):
        x, y = np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
        ax.plot(x, y, **style)


def draw_mounts(ax: Axes, mounts: Sequence[Mount], project: Projection, width: float = 5.0) -> None:
    """`width` is that of a device, in points. A candidate that is left empty is dotted."""
    used = [mount for mount in mounts if mount.size]
    if empty := [mount.braces for mount in mounts if not mount.size]:
        draw_lines(ax, project(np.concatenate(empty)), color=EMPTY, linewidth=0.8, linestyle=":")
    for colour in dict.fromkeys(mount.colour for mount in used):
        braces = np.concatenate([mount.braces for mount in used if mount.colour == colour])
        draw_lines(ax, project(braces), color=colour, linewidth=width / 4, zorder=3)
    if used:
        devices = project(np.array([mount.device for mount in used]))
        colours = [mount.colour for mount in used]
        ax.add_collection(
            LineCollection(list(devices), colors=colours, linewidths=width, capstyle="projecting", zorder=4)
        )


def write_label(ax: Axes, text: str, place: Array, colour: str, **style: Any) -> None:
    ax.text(place[0], place[1], literal(text, 20), color=colour, **(_LABEL | style)).set_in_layout(False)


def draw_grid_lines(ax: Axes, lines: Sequence[tuple[str, float]], upright: bool = True) -> None:
    """Chain lines, with their names in bubbles at the top or the right, and their coordinates on the axis."""
    place, offset = ("data", "axes fraction"), (0, 9)
    for name, value in lines:
        (ax.axvline if upright else ax.axhline)(value, color=GRID, linewidth=0.6, dashes=(8, 2, 1, 2), zorder=0)
        ax.annotate(
            name,
            (value, 1) if upright else (1, value),
            offset if upright else offset[::-1],
            xycoords=place if upright else place[::-1],
            textcoords="offset points",
            fontsize=7,
            ha="center",
            va="center",
            bbox=_BUBBLE,
        )


def mark_axis(axis: Any, values: Mapping[float, float], most: int) -> None:
    """Ticks at up to `most` of these places, each labelled with its value."""
    shown = list(values)[:: (len(values) - 1) // most + 1] if values else []
    axis.set_ticks(shown, [f"{float(f'{values[place]:.5g}'):z,g}" for place in shown], fontsize=7.5)


def finish_drawing(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(x, fontsize=9)
    ax.set_ylabel(y, fontsize=9)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)


def add_key(ax: Axes, design: Design, mounts: Sequence[Mount]) -> None:
    """What the labels mean, below the drawing."""
    colours, shown = type_colours(design), {text for mount in mounts if mount.size for text in mount.text.split(" + ")}
    key = {
        f"{literal(group.name, 20)}: {number(group.size, 4)} {design.size_unit}": colours[group.name]
        for group in design.groups
        if group.name in shown
    }
    if shown and not key:
        key = {f"Damper and its size ({design.size_unit})": DAMPED}
    handles = [Line2D([], [], color=colour, linewidth=4, label=label) for label, colour in key.items()]
    if any(not mount.size for mount in mounts):
        handles.append(Line2D([], [], color=EMPTY, linestyle=":", label="Candidate left empty"))
    if handles:
        below = 3.6 if ax.get_xlabel() else 0.8
        style: dict[str, Any] = {"ncols": 2, "frameon": False, "fontsize": 7.5, "handlelength": 1.4, "columnspacing": 1}
        ax.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=below, **style)
