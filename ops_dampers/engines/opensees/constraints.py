"""A model's supports and ties, as equations that its displacements must satisfy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ops_dampers.engines.opensees.freedoms import Entry
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Command, Model

Equation = dict[Entry, float]
"""Weights on displacements, whose sum must stay zero. The first entry is the freedom that is constrained."""


@dataclass(frozen=True)
class Tie:
    """A constraint by which some freedoms of the `follower` are set by some of the `leader`'s.

    It is `equal` if each simply copies the same freedom of the leader.
    """

    leader: int
    follower: int
    leading: frozenset[int]
    following: frozenset[int]
    equal: bool


@dataclass(frozen=True)
class Constraints:
    """What holds a model's nodes.

    Attributes
    ----------
    fixed
        The freedoms that are supported.
    equations
        Those of the supports and of the ties.
    settles
        Whether a support is moved by a load pattern.
    joints, turning
        Whether there are joint elements, and whether one updates its ties as it turns.
    """

    ties: tuple[Tie, ...]
    fixed: frozenset[Entry]
    equations: tuple[Equation, ...]
    settles: bool
    joints: bool
    turning: bool

    @classmethod
    def read(cls, model: Model, geometry: Geometry) -> "Constraints":
        """Of `model`, which is now in this process. OpenSees says which exist, and the commands what they are."""
        ops = opensees()
        fixed = [(node, freedom) for node in ops.getFixedNodes() for freedom in ops.getFixedDOFs(node)]
        # Joint elements make ties of their own, and a script may have removed some of its.
        pairs = [(leader, node) for node in ops.getConstrainedNodes() for leader in ops.getRetainedNodes(node)]
        given: dict[tuple[int, int], list[Equation]] = {pair: [] for pair in pairs}
        ties = []
        for pair, equations in _written_ties(model, geometry):
            if pair in given and equations:
                given[pair] += equations
                ties.append(_tie(*pair, equations))
        for (leader, node), equations in given.items():
            if not equations:
                leading, following = ops.getRetainedDOFs(leader, node), ops.getConstrainedDOFs(node, leader)
                ties.append(Tie(leader, node, frozenset(leading), frozenset(following), equal=False))
        present = set(ops.getEleTags())
        joints = [command for command in model.named("element") if is_joint(command) and command[2] in present]
        return cls(
            ties=tuple(ties),
            fixed=frozenset(fixed),
            equations=(
                *({entry: 1.0} for entry in fixed),
                *(equation for equations in given.values() for equation in equations),
                *(equation for joint in joints for equation in _joint_equations(joint, geometry)),
            ),
            settles=any(command[3] for command in model.named("sp")),
            joints=bool(joints),
            turning=any(map(_turns, joints)),
        )


def _tie(leader: int, follower: int, equations: list[Equation]) -> Tie:
    following = [next(iter(equation))[1] for equation in equations]
    leading = {freedom for equation in equations for node, freedom in equation if node == leader}
    equal = all(
        equation == {(follower, freedom): 1.0, (leader, freedom): -1.0}
        for freedom, equation in zip(following, equations, strict=True)
    )
    return Tie(leader, follower, frozenset(leading), frozenset(following), equal)


def _written_ties(model: Model, geometry: Geometry) -> Iterator[tuple[tuple[int, int], list[Equation]]]:
    """The leader and follower of each tie that a command makes, and its equations."""
    for name, *words in model.named("equalDOF", "equalDOF_Mixed", "rigidLink", "rigidDiaphragm"):
        leader, *followers = {"rigidDiaphragm": words[1:], "rigidLink": words[1:3]}.get(name, words[:2])
        for follower in followers:
            if not {leader, follower} <= geometry.coordinates.keys():
                continue
            if name == "rigidDiaphragm":
                normal = int(words[0])
                equations = _rigid(geometry, leader, follower, [*({1, 2, 3} - {normal}), normal + 3])
            elif name == "rigidLink" and "beam" in str(words[0]):
                equations = _rigid(geometry, leader, follower, list(range(1, geometry.freedoms[follower] + 1)))
            elif name == "rigidLink":
                equations = _rigid(geometry, leader, follower, list(range(1, geometry.dimensions + 1)))
            else:
                pairs = zip(
                    *((words[2:], words[2:]) if name == "equalDOF" else (words[3::2], words[4::2])), strict=False
                )
                equations = [
                    {(follower, own): 1.0, (leader, led): -1.0}
                    for led, own in pairs
                    if 0 < own <= geometry.freedoms[follower] and 0 < led <= geometry.freedoms[leader]
                ]
            yield (leader, follower), equations


def _rigid(geometry: Geometry, leader: int, follower: int, freedoms: list[int]) -> list[Equation]:
    """The follower moves with the leader as one rigid body in these `freedoms`."""
    dimensions = geometry.dimensions
    if dimensions == 2 and max(freedoms) > 3:  # a diaphragm in a plane model ties the one direction that it names
        freedoms = list(opensees().getConstrainedDOFs(follower, leader))
    arm = np.pad(np.subtract(geometry.coordinates[follower], geometry.coordinates[leader]), (0, 3 - dimensions))
    axes = {2: {3: 2}, 3: {4: 0, 5: 1, 6: 2}}.get(dimensions, {})
    swings = {turn: np.cross(np.eye(3)[axis], arm) for turn, axis in axes.items() if turn in freedoms}
    equations = []
    for freedom in freedoms:
        equation = {(follower, freedom): 1.0, (leader, freedom): -1.0}
        if freedom <= dimensions:
            equation |= {(leader, turn): -swing[freedom - 1] for turn, swing in swings.items() if swing[freedom - 1]}
        equations.append(equation)
    return equations


def is_joint(command: Command) -> bool:
    return command[0] == "element" and str(command[1]).lower() in ("joint2d", "joint3d")


def centre_position(joint: Command) -> int:
    """Where a joint element's command has the tag of the centre node that it makes."""
    return 7 if str(joint[1]).lower() == "joint2d" else 9


def _joint_equations(joint: Command, geometry: Geometry) -> Iterator[Equation]:
    """A joint's panel stays a parallelogram, so its centre stays midway between the nodes of opposite faces."""
    centre = joint[centre_position(joint)]
    faces = [joint[3:6:2], joint[4:7:2]] if geometry.dimensions == 2 else [joint[3:5], joint[5:7], joint[7:9]]
    for first, second in faces if not _turns(joint) else ():
        for axis in range(1, geometry.dimensions + 1):
            yield {(first, axis): 1.0, (second, axis): 1.0, (centre, axis): -2.0}


def _turns(joint: Command) -> bool:
    """The flag for large displacements is the last number before any option."""
    end = next((index for index, word in enumerate(joint) if index > 1 and isinstance(word, str)), len(joint))
    return bool(joint[end - 1])
