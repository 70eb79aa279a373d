"""A script's loads as forces in space, so that gravity can be told from wind, a pushover or an earthquake."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Command


@dataclass(frozen=True, eq=False)
class Load:
    """One command's load on one node or element, at a load factor of one.

    Attributes
    ----------
    force, place
        Its resultant and where that acts, in three dimensions.
    twist
        Its moment about the vertical.
    upright
        The same command without its horizontal part; None if nothing remains.
    sways
        Whether it imposes a horizontal displacement.
    """

    command: Command
    force: Array
    place: Array
    upright: Command | None
    twist: float = 0.0
    sways: bool = False


def _spatial(values: Sequence[float]) -> Array:
    return np.pad(np.array(values[:3], dtype=float), (0, 3 - len(values[:3])))


def _numbers(words: Sequence[object]) -> list[float]:
    return [float(word) for word in takewhile(lambda word: not isinstance(word, str), words)]  # type: ignore[arg-type]


def resolve(command: Command, vertical: int) -> Iterator[Load]:
    """The loads of a ``load``, ``eleLoad``, ``sp`` or ``UniformExcitation``, on the model now in this process."""
    ops = opensees()
    if command[0] == "eleLoad":
        yield from _element_loads(command, vertical)
    elif command[0] == "pattern":
        yield _body_load(command, vertical)
    elif command[1] in ops.getNodeTags():
        place = ops.nodeCoord(command[1])
        if command[0] == "load":
            yield _nodal_load(command, place, vertical)
        else:
            sways = bool(command[3]) and command[2] - 1 != vertical
            yield Load(command, np.zeros(3), _spatial(place), None if sways else command, sways=sways)


def _nodal_load(command: Command, place: Sequence[float], vertical: int) -> Load:
    values, dimensions = _numbers(command[2:]), len(place)
    turn = 3 + vertical if dimensions == 3 and len(values) >= 6 else None
    upright = [0.0 if k == turn or (k < dimensions and k != vertical) else value for k, value in enumerate(values)]
    return Load(
        command,
        _spatial(values[:dimensions]),
        _spatial(place),
        ("load", command[1], *upright) if any(upright) else None,
        twist=0.0 if turn is None else values[turn],
    )


def _body_load(pattern: Command, vertical: int) -> Load:
    """A steady acceleration of the ground, by which some scripts apply gravity."""
    ops, axis, force = opensees(), int(pattern[3]) - 1, np.zeros(3)
    masses = (ops.nodeMass(node)[axis : axis + 1] for node in ops.getNodeTags())
    force[min(axis, 2)] = -(sum(map(sum, masses)) or 1.0)
    return Load(pattern, force, np.zeros(3), pattern if axis == vertical else None, sways=axis != vertical)


def _loaded_elements(command: Command) -> list[int]:
    tags: list[int] = []
    for index, word in enumerate(command):
        if word == "-ele":
            tags += map(int, _numbers(command[index + 1 :]))
        elif word == "-range":
            tags += range(int(command[index + 1]), int(command[index + 2]) + 1)
    present = set(opensees().getEleTags())
    return [tag for tag in tags if tag in present]


def _slots(kind: str, count: int, dimensions: int) -> list[tuple[int, ...]]:
    """Where the components along a member's x, y and z stand among a load's values, for each intensity that it has."""
    if kind == "beampoint":
        return [(2, 0)] if dimensions == 2 else [(3, 0, 1)]
    if dimensions == 2:
        return [(1, 0), (5, 4)] if count > 4 else [(1, 0)]
    return [(2, 0, 1), (7, 5, 6)] if count > 5 else [(2, 0, 1)]


def _local_axes(tag: int, span: Array, dimensions: int, vertical: int) -> Array:
    """A member's x, y and z as rows. One that doesn't tell is taken to have its y and z as upright as can be."""
    along = span / np.linalg.norm(span)
    if dimensions == 2:
        return np.array([along, [-along[1], along[0], 0.0]])
    if all(across := [opensees().eleResponse(tag, name) for name in ("ylocal", "zlocal")]):
        return np.array([along, *across])
    guess = np.eye(3)[vertical if abs(along[vertical]) < 0.9 else 0]
    return np.array([along, guess, guess])


def _element_loads(command: Command, vertical: int) -> Iterator[Load]:
    ops = opensees()
    start = command.index("-type") if "-type" in command else len(command)
    kind, values = str(command[start + 1 : start + 2]).strip("(',-)").lower(), _numbers(command[start + 2 :])
    for tag in _loaded_elements(command[:start]):
        ends, head = [ops.nodeCoord(node) for node in ops.eleNodes(tag)], ("eleLoad", "-ele", tag)
        dimensions, span = len(ends[0]), _spatial(ends[-1]) - _spatial(ends[0])
        middle, whole = _spatial(np.mean(ends, axis=0).tolist()), (*head, *command[start:])
        if kind not in ("beamuniform", "beampoint") or not span.any():
            # Its direction is the element's own affair. OpenSees' total load is checked afterwards.
            yield Load(whole, np.zeros(3), middle, whole)
            continue
        axes, slots = _local_axes(tag, span, dimensions, vertical), _slots(kind, len(values), dimensions)
        upright = np.pad(values, (0, max(max(map(max, slots)) + 1 - len(values), 0)))
        forces = [upright[list(slot)] @ axes for slot in slots]
        for slot, force in zip(slots, forces, strict=True):
            upright[list(slot)] = axes[:, vertical] * force[vertical] if vertical < dimensions else 0.0
        length = 1.0
        if kind == "beamuniform":
            begins, stops = values[dimensions : dimensions + 2] if len(values) > dimensions + 1 else (0.0, 1.0)
            length = float(np.linalg.norm(span)) * (stops - begins)
        remains = any(force[vertical] for force in forces)
        part = (*head, *command[start : start + 2], *upright.tolist()) if remains else None
        yield Load(whole, np.mean(forces, axis=0) * length, middle, part)


def weight(loads: Sequence[tuple[Load, float]], vertical: int) -> float:
    """The downward total of loads, each given with its factor."""
    return -sum(float(load.force[vertical]) * factor for load, factor in loads)


def shear(loads: Sequence[tuple[Load, float]], vertical: int) -> float:
    """The largest shear that they cause in any storey. Torsion counts as the couple of forces that would cause it.

    Horizontal forces that cancel on one level, as prestress and the thrusts of rafters do, cause none.
    """
    if not loads:
        return 0.0
    if any(load.sways and factor for load, factor in loads):
        return np.inf
    forces = np.array([load.force * factor for load, factor in loads])
    places = np.array([load.place for load, _ in loads])
    forces[:, vertical] = 0.0
    size = float(np.ptp(places, axis=0).max()) or 1.0
    twists = np.cross(places - places.mean(axis=0), forces)[:, vertical] + [load.twist * f for load, f in loads]
    _, levels = np.unique(np.round(-places[:, vertical] / size, 3), return_inverse=True)
    actions = np.column_stack([forces, twists / size])
    by_level = np.array([np.bincount(levels, column) for column in actions.T]).T
    return float(np.linalg.norm(np.cumsum(by_level, axis=0), axis=1).max())
