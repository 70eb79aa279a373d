"""A structure as points and lines, to draw it from."""

from itertools import pairwise

import numpy as np

from ops_dampers.engines.opensees.reduction.reduce import Reduction
from ops_dampers.model.building import BuildingModel
from ops_dampers.model.layout import Layout
from ops_dampers.results.design import Drawing
from ops_dampers.structures.shear import Chain


def _outlines(reduction: Reduction) -> list[tuple[int, int]]:
    closed = ([*nodes[:4], nodes[0]] if len(nodes) > 2 else nodes for nodes in reduction.elements.values())
    return [pair for nodes in closed for pair in pairwise(nodes)]


def draw_reduction(reduction: Reduction, vertical: int, drifts: list[tuple[int, int, str]]) -> Drawing:
    """Coordinates become (across, deep, up). A model with no height is drawn as a stack, in order of drift."""
    flat = [axis for axis in range(3) if axis != vertical]
    places = {
        tag: np.pad(place, (0, 3 - len(place)))[[*flat, vertical]]
        for tag, place in reduction.geometry.coordinates.items()
    }
    if not np.ptp([place[2] for place in places.values()]):
        return _stack(list(dict.fromkeys([*(node for drift in drifts for node in drift[:2]), *places])), None, drifts)
    return Drawing(
        nodes={str(tag): tuple(place.tolist()) for tag, place in places.items()},
        members=tuple(_outlines(reduction)),
        drifts=tuple(drifts),
        axes="".join("xyz"[axis] for axis in (*flat, vertical)),
    )


def _stack(nodes: list[int], chain: Chain | None, drifts: list[tuple[int, int, str]]) -> Drawing:
    known = chain is not None and chain.heights is not None
    levels = np.append(0.0, np.cumsum(chain.heights)) if chain and chain.heights is not None else range(len(nodes))
    return Drawing(
        nodes={str(node): (0.0, 0.0, float(level)) for node, level in zip(nodes, levels, strict=True)},
        members=tuple(pairwise(nodes)),
        drifts=tuple(drifts),
        axes="xyz" if known else "",
    )


def draw(building: BuildingModel, layout: Layout) -> Drawing:
    drifts = [(drift.nodes[0], drift.nodes[1], str(drift.direction)) for drift in layout.drifts]
    if building.chain:
        return _stack([0, *building.chain.storeys], building.chain, drifts)
    return draw_reduction(building.reduction, building.vertical, drifts)
