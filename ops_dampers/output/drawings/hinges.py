"""The hinges that yield, on the frame."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from ops_dampers.output.drawings import pen
from ops_dampers.output.drawings.elevation import draw_frames, elevations
from ops_dampers.output.drawings.grid import BuildingGrid
from ops_dampers.output.drawings.mounts import Mount
from ops_dampers.output.drawings.spatial import draw_in_space
from ops_dampers.output.plots.style import BARE
from ops_dampers.results.design import Drawing

_OFFSET = 0.12
"""A spring of no length is drawn this share of the way along the member that it ends."""


def _places(drawing: Drawing, hinges: dict[str, Any]) -> Iterator[tuple[Sequence[int], float]]:
    """For each hinge, two nodes and how far it is from the first to the second."""
    neighbours: dict[int, list[int]] = {}
    for first, second in drawing.members:
        if drawing.nodes[str(first)] != drawing.nodes[str(second)]:
            neighbours.setdefault(first, []).append(second)
            neighbours.setdefault(second, []).append(first)
    for nodes, along in zip(hinges["nodes"], hinges["along"], strict=True):
        ends = [(node, *neighbours[node]) for node in nodes if len(neighbours.get(node, ())) == 1]
        if ends and drawing.nodes[str(nodes[0])] == drawing.nodes[str(nodes[1])]:
            lengths = [math.dist(*(drawing.nodes[str(node)] for node in end)) for end in ends]
            yield ends[int(np.argmax(lengths))], _OFFSET
        else:
            yield nodes, along


def plot_hinges(
    drawing: Drawing, hinges: dict[str, Any], state: str, grid: BuildingGrid, dampers: Sequence[Mount], ax: Axes
) -> None:
    """`state` is ``bare`` or ``damped``. Both share one scale of colour."""
    links, shares = zip(*_places(drawing, hinges), strict=True)
    project = draw_in_space(grid, ax) if grid.is_spatial else draw_frames(elevations(grid, []), ax)[0]
    segments = project(np.array([[grid.places[node] for node in link[:2]] for link in links]))
    along, ductilities = np.array(shares)[:, None], np.array(hinges[state])
    points = (1 - along) * segments[:, 0] + along * segments[:, 1]
    area = float(np.clip(4000 / len(links), 6, 36))
    pen.draw_mounts(ax, dampers, project, 3.0)
    if (elastic := ductilities <= 1).any():
        ax.scatter(
            points[elastic, 0],
            points[elastic, 1],
            area / 2,
            "white",
            edgecolors=BARE,
            linewidths=0.5,
            zorder=3,
        )
    order = [k for k in np.argsort(ductilities) if not elastic[k]]
    scale = LogNorm(1, max(*hinges.get("bare", ()), *hinges["damped"], 2))
    style: dict[str, Any] = {"cmap": "YlOrRd", "norm": scale, "edgecolors": "black", "linewidths": 0.3, "zorder": 4}
    dots = ax.scatter(points[order, 0], points[order, 1], area, ductilities[order], **style)
    bar = ax.figure.colorbar(dots, ax=ax, label="Peak over yield deformation", shrink=0.8, fraction=0.04)
    bar.ax.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=ScalarFormatter())
    bar.ax.yaxis.set_minor_formatter(NullFormatter())
