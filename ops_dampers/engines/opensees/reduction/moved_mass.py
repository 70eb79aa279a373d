"""A 3D model with every floor's mass moved sideways, for accidental torsion. Its stiffness and its loads stay.

A rigid floor's mass is moved whole, with its inertia about its own centre. On any other floor, mass passes from the
joints on one side to those on the other, in proportion to their distance from the centre.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.geometry import Geometry, supports
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Command, Model, replay
from ops_dampers.errors import InputError

_SAME_LEVEL = 0.75
"""In metres: nodes that are nearer than this in height, such as those of a panel zone, are on one floor."""
_SLIGHT = 0.01
"""The share of the building's mass below which a level is no floor, and is left as it is if it can't be moved."""


class MassCase(NamedTuple):
    """The mass is moved along `axis` by this `share` of each floor's width, which may be negative."""

    axis: int
    share: float

    @property
    def label(self) -> str:
        return f"mass moved {100 * self.share:+g}% along {'xyz'[self.axis]}"


@dataclass
class Edits:
    """These are the changes to a model: new `places` of nodes, commands to put `after` others, and `last` ones."""

    places: dict[int, list[float]] = field(default_factory=dict)
    after: dict[Command, list[Command]] = field(default_factory=dict)
    last: list[Command] = field(default_factory=list)

    def applied(self, commands: Sequence[Command]) -> tuple[Command, ...]:
        edited, after = [], dict(self.after)
        for command in commands:
            moved = command[0] == "node" and command[1] in self.places
            edited.append((*command[:2], *self.places[command[1]], *command[5:]) if moved else command)
            edited += after.pop(command, ()) if command[0] == "rigidDiaphragm" else ()
        return (*edited, *self.last)


class _Floor(NamedTuple):
    """A floor has its `nodes`; and if it is rigid, the command of its `diaphragm` and the nodes that it `ties`."""

    nodes: list[int]
    diaphragm: Command | None = None
    ties: tuple[int, ...] = ()


def move_mass(model: Model, vertical: int, named: set[int], cases: Sequence[MassCase]) -> list[Edits]:
    """Runs in a worker. The nodes that the study has `named` keep their places."""
    opensees().wipe()
    replay(model.structure)
    building = _Building(model, vertical, named)
    return [building.edits(case) for case in cases]


class _Building:
    """It knows the masses and floors of the model now in this process."""

    def __init__(self, model: Model, vertical: int, named: set[int]) -> None:
        ops, geometry = opensees(), Geometry.read()
        self._model, self._up, self._plan = model, vertical, [axis for axis in range(3) if axis != vertical]
        self._places = {node: np.array(place) for node, place in geometry.coordinates.items()}
        self._own = {node: np.array(ops.nodeMass(node)) for node in geometry.coordinates}
        freedoms = Freedoms(geometry)
        sways = [freedoms.rigid_body(axis) for axis in self._plan]
        inertia = sum(freedoms.inertia(sway) * sway for sway in sways) / 2
        drag = sum(freedoms.react(ops.setNodeVel, sway) * sway for sway in sways) / 2
        # These include the elements' mass, and the damping that is proportional to mass.
        self._masses, self._drags = (
            dict(zip(freedoms.nodes, np.add.reduceat(each, freedoms.starts[:-1]), strict=True))
            for each in (inertia, drag)
        )
        self._joints = {node for tag in ops.getEleTags() for node in ops.eleNodes(tag)}
        tied = {node for each in model.named("equalDOF", "equalDOF_Mixed", "rigidLink") for node in each[1:4]}
        self._anchored = self._joints | named | tied
        self._floors = list(self._find_floors(sorted(geometry.coordinates.keys() - supports(geometry))))
        self._total = sum(self._masses[node] for floor in self._floors for node in floor.nodes)

    def _find_floors(self, nodes: list[int]) -> Iterator[_Floor]:
        levels: list[list[int]] = []
        for node in sorted(nodes, key=lambda node: self._places[node][self._up]):
            rise = self._places[node][self._up] - self._places[levels[-1][0]][self._up] if levels else np.inf
            if rise * self._model.metres > _SAME_LEVEL:
                levels.append([])
            levels[-1].append(node)
        diaphragms: dict[int, list[Command]] = defaultdict(list)
        for command in self._model.named("rigidDiaphragm"):
            if command[1] == self._up + 1:
                diaphragms[command[2]].append(command)
        for level in levels:
            ties = {
                leader: tuple(
                    dict.fromkeys(node for each in diaphragms[leader] for node in each[2:] if node in self._own)
                )
                for leader in level
                if leader in diaphragms
            }
            owners = {node: leader for leader, tied in ties.items() for node in tied}
            for node in level if ties else ():
                owners.setdefault(node, min(ties, key=lambda leader: self._apart(leader, node)))
            for leader, tied in ties.items():
                yield _Floor([node for node in level if owners[node] == leader], diaphragms[leader][-1], tied)
            if not ties:
                yield _Floor(level)

    def _apart(self, node: int, other: int) -> float:
        return float(np.linalg.norm(self._places[node] - self._places[other]))

    def edits(self, case: MassCase) -> Edits:
        edits = Edits()
        for number, floor in enumerate(self._floors, start=1):
            if (mass := sum(self._masses[node] for node in floor.nodes)) <= 1e-6 * self._total:
                continue
            outline = [node for node in floor.ties or floor.nodes if node in self._joints] or floor.nodes
            shift = np.eye(3)[case.axis] * case.share * np.ptp([self._places[node][case.axis] for node in outline])
            carried = sum(self._own[node][self._plan].mean() for node in floor.ties)
            if carried > mass / 2:  # the elements' mass stays, so the nodes' goes a little further
                self._move_whole(floor, shift * mass / carried, number, edits)
            elif not self._pass_across(floor, shift, edits) and mass > _SLIGHT * self._total:
                level = self._places[floor.nodes[0]][self._up]
                raise InputError(
                    f"can't move the mass at level {level:g} that far along {'xyz'[case.axis]}: the floor has no "
                    "rigidDiaphragm, and its mass is on too few joints; spread it over them, or tie the floor",
                    "scenarios.accidental_eccentricity",
                )
        return edits

    def _move_whole(self, floor: _Floor, shift: Array, number: int, edits: Edits) -> None:
        """By moving the leader, if it is only there to carry the mass; or else onto a node of its own."""
        assert floor.diaphragm is not None
        leader, in_plane = floor.ties[0], [*self._plan, self._up + 3]
        own = np.array([self._own[node][in_plane] for node in floor.ties])
        if leader not in self._anchored and own[1:, :2].sum() <= 1e-6 * own[0, :2].sum():
            edits.places[leader] = (self._places[leader] + shift).tolist()
            return
        places, masses = np.array([self._places[node] for node in floor.ties]), own[:, :2].mean(axis=1)
        centre = masses @ places / masses.sum()
        whole = np.zeros(6)
        whole[in_plane] = own.sum(axis=0)
        whole[self._up + 3] += masses @ np.square(places - centre)[:, self._plan].sum(axis=1)
        centre[self._up], node = self._places[leader][self._up], max(self._places) + number
        edits.after[floor.diaphragm] = [
            ("node", node, *(centre + shift).tolist()),
            ("fix", node, *(int(freedom not in in_plane) for freedom in range(6))),
            ("rigidDiaphragm", self._up + 1, leader, node),
        ]
        for each in (each for each in floor.ties if self._own[each][in_plane].any()):
            edits.last.append(("mass", each, *np.where(np.isin(range(6), in_plane), 0.0, self._own[each]).tolist()))
        edits.last.append(("mass", node, *whole.tolist()))
        if drag := sum(self._drags[each] for each in floor.ties):
            factor = float(drag / sum(self._masses[each] for each in floor.ties))
            region = max((each[1] for each in self._model.named("region")), default=0) + number
            edits.last.append(("region", region, "-node", node, "-rayleigh", factor, 0.0, 0.0, 0.0))

    def _pass_across(self, floor: _Floor, shift: Array, edits: Edits) -> bool:
        """False if some joint would be left with less than none."""
        masses = np.array([self._masses[node] for node in floor.nodes])
        places = np.array([self._places[node][self._plan] for node in floor.nodes])
        arms = places - masses @ places / masses.sum()
        moment = masses.sum() * shift[self._plan]
        changes = masses * (arms @ np.linalg.lstsq(arms.T * masses @ arms, moment, rcond=1e-6)[0])
        if (changes < -masses - 1e-9 * masses.sum()).any() or not np.allclose(
            changes @ arms, moment, atol=1e-3 * abs(moment).max()
        ):
            return False
        for node, change in zip(floor.nodes, changes, strict=True):
            if change:
                own = self._own[node].copy()
                own[self._plan] += change
                edits.last.append(("mass", node, *own.tolist()))
        return True
