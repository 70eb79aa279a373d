"""Damper locations and drifts for a model: one of each in every storey of every outer frame."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.scaffold.columns import Column, find_columns, joint_reach
from ops_dampers.scaffold.floors import Floors, find_floors
from ops_dampers.scaffold.frames import OFF_LINE, Frame, Plan, damper_bay, grid_directions, normal, outer_frames
from ops_dampers.scaffold.grouping import clusters, connected
from ops_dampers.scaffold.levels import Levels, listed
from ops_dampers.scaffold.skeleton import Skeleton
from ops_dampers.scaffold.survey import Push, Survey
from ops_dampers.structures.placement import Axis, Drift, Location

_AXES: tuple[Axis, ...] = ("x", "y", "z")
_MORE_DRIFT = 2e-4
"""On a rigid floor no column drifts more than the outer frames, beyond the round-off of a penalty."""
_BY_HAND = "run init without --script, and list locations and drifts by hand"


@dataclass(frozen=True)
class Proposal:
    """The locations and drifts for a first study, and the levels that they come from. `notes` are warnings."""

    locations: list[Location]
    drifts: list[Drift]
    levels: Levels
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Choice:
    """The bay chosen in one frame. Its drift is that of the `left` column. In a stick, `right` is the same."""

    frame: Frame
    left: Column
    right: Column


def has_height(survey: Survey, vertical: int) -> bool:
    places = np.array(list(survey.geometry.coordinates.values()))
    return survey.geometry.dimensions > max(vertical, 1) and bool(np.ptp(places[:, vertical]))


def propose(survey: Survey, vertical: int, push: Push | None, levels: Sequence[float] | None = None) -> Proposal:
    """`levels` are the user's, and overrule those that are found."""
    if not has_height(survey, vertical):
        if levels is not None:
            raise InputError("the model has no height, so its storeys are its springs; leave the flag out", "--levels")
        proposal = _chain(survey)
    else:
        skeleton = Skeleton(survey, vertical, push)
        floors = find_floors(skeleton, levels) if skeleton.posts else None
        if skeleton.posts and not floors:
            raise InputError(f"has no floors that can be recognised; give them with --levels, or {_BY_HAND}")
        proposal = _building(skeleton, floors, levels is not None) if floors else Proposal([], [], Levels())
    if not proposal.locations:
        raise InputError(f"has no storeys that can be recognised; {_BY_HAND}")
    return proposal


def _chain(survey: Survey) -> Proposal:
    """A model with no height: springs, followed outwards from the supports from one mass to the next."""
    if survey.geometry.dimensions > 1 and np.ptp(list(survey.geometry.coordinates.values()), axis=0).any():
        return Proposal([], [], Levels())
    springs = [element.nodes for element in survey.elements.values() if len(element.nodes) == 2]
    ties = [(tie.leader, tie.follower) for tie in survey.constraints.ties if 1 in tie.following]
    least = 1e-6 * max(mass[0] for mass in survey.masses.values())
    floor_under = {node: node for node, freedom in survey.constraints.fixed if freedom == 1}
    pairs = []
    while links := [pair for pair in (*ties, *springs) if len(floor_under.keys() & pair) == 1]:
        reached, node = links[0] if links[0][0] in floor_under else links[0][::-1]
        is_floor = survey.masses[node][0] > least and links[0] not in ties
        floor_under[node] = node if is_floor else floor_under[reached]
        if is_floor:
            pairs.append((floor_under[reached], node))
    return Proposal(
        [Location(f"s{n}", nodes=pair, direction="x") for n, pair in enumerate(pairs, start=1)],
        [Drift(f"s{n}", nodes=pair) for n, pair in enumerate(pairs, start=1)],
        Levels(),
    )


def _building(skeleton: Skeleton, floors: Floors, is_given: bool) -> Proposal:
    columns, leaning = find_columns(skeleton, floors)
    taken = floors.levels.taken
    if bare := [level for floor, level in enumerate(taken) if floor and all(c.head.floor != floor for c in columns)]:
        if is_given:
            raise InputError(
                f"no column or wall runs up to {listed(bare)} from the level below; give only floors' centre lines",
                "--levels",
            )
        raise InputError(f"has no column that runs up to {listed(bare)}; give the floors with --levels, or {_BY_HAND}")
    choices = [choice for floor in range(1, len(taken)) for choice in _choices(skeleton, floors, columns, floor)]
    choices.sort(key=lambda choice: choice.frame.axis)
    freedoms = skeleton.survey.geometry.freedoms
    locations, drifts = [], []
    for name, choice in zip(_names(skeleton, columns, choices), choices, strict=True):
        foot, head, direction = choice.left.foot, choice.left.head, _AXES[skeleton.flat_axes[choice.frame.axis]]
        ends = (foot.node, choice.right.head.node)
        if freedoms[ends[0]] == freedoms[ends[1]]:
            locations.append(Location(name, nodes=ends, direction=direction if choice.left is choice.right else None))
        height = head.level - foot.level
        is_off = abs(skeleton.elevation[head.node] - skeleton.elevation[foot.node] - height) > skeleton.near
        drifts.append(Drift(name, nodes=(foot.node, head.node), direction=direction, height=height if is_off else None))
    levels = replace(
        floors.levels,
        doubts=(
            *floors.levels.doubts,
            *_doubts(skeleton, floors, columns, choices),
        ),
        leaning=tuple(sorted(_place(skeleton, place) for place in leaning)),
    )
    return Proposal(locations, drifts, levels, tuple(_unwatched(skeleton, columns, choices)))


def _choices(skeleton: Skeleton, floors: Floors, columns: list[Column], floor: int) -> Iterator[_Choice]:
    """Under one floor. Each part that is not joined to the rest, such as one of two towers, has its own frames."""
    level, reach = floors.levels.taken[floor], joint_reach(floors, floor)
    plan, labels = Plan(skeleton, level, reach), skeleton.band(level, reach)
    landings = [
        Plan(skeleton, each.level, skeleton.near)
        for each in floors.landings
        if floors.levels.taken[floor - 1] < each.level < level
    ]
    parts: dict[int, list[Column]] = {}
    for column in sorted((c for c in columns if c.head.floor == floor), key=lambda column: tuple(column.place)):
        # With nothing to join them, the columns of a level that has only mass are still one storey.
        parts.setdefault(labels[column.head.node] if floors.floors[floor - 1].spans else 0, []).append(column)
    found = []
    for part in parts.values():
        directions = grid_directions(part, plan) if len(skeleton.flat_axes) == 2 else np.eye(2)[:1]
        short = [column for column in part if column.foot.floor == floor - 1]
        frames = outer_frames(short, plan, directions) if short else []
        if len(short) < len(part):  # columns of double height may make the outer frame
            everything = outer_frames(part, plan, directions)
            frames = [frame for frame in frames if frame.bays or not any(each.bays for each in everything)]
            frames += [frame for frame in everything if not any(_is_same_line(frame, other) for other in frames)]
        for frame in (frame for frame in frames if skeleton.flat_axes[frame.axis] in skeleton.held):
            bay = damper_bay(frame, landings)
            stick = max(frame.columns, key=lambda column: column.force)
            found.append(_Choice(frame, *((bay.left, bay.right) if bay else (stick, stick))))
    yield from sorted(found, key=lambda choice: round(_offset(choice, choice.left) / skeleton.storey, 1))


def _is_same_line(frame: Frame, other: Frame) -> bool:
    return bool(frame.direction @ other.direction > 0.999) and not set(frame.columns).isdisjoint(other.columns)


def _offset(choice: _Choice, column: Column) -> float:
    return float(column.place @ normal(choice.frame.direction, choice.frame.axis))


def _names(skeleton: Skeleton, columns: list[Column], choices: list[_Choice]) -> list[str]:
    """Such as s2, or in 3D y1-s2: the frame on the first line of columns across y. Letters tell equal names apart."""
    places = np.array([column.place for column in columns])
    names = []
    for choice in choices:
        first, last = choice.left.foot.floor + 1, choice.left.head.floor
        name = f"s{last}" if first == last else f"s{first}-{last}"
        if len(skeleton.flat_axes) == 2:
            offsets = places @ normal(choice.frame.direction, choice.frame.axis)
            own = columns.index(choice.left)
            line = next(n for n, group in enumerate(clusters(offsets, OFF_LINE * skeleton.storey), 1) if own in group)
            name = f"{_AXES[skeleton.flat_axes[1 - choice.frame.axis]]}{line}-{name}"
        names.append(name)
    counts, seen = Counter(names), Counter[str]()
    for index, name in enumerate(names):
        if counts[name] > 1:
            names[index] += ascii_lowercase[seen[name] % 26] * (1 + seen[name] // 26)
            seen[name] += 1
    return names


def _place(skeleton: Skeleton, place: Array) -> str:
    return ", ".join(f"{_AXES[axis]} = {value + 0:.6g}" for axis, value in zip(skeleton.flat_axes, place, strict=False))


def _unwatched(skeleton: Skeleton, columns: list[Column], choices: list[_Choice]) -> Iterator[str]:
    """In 3D the outer frames drift most only if the floors are rigid, and hold every column."""
    if skeleton.push is None or len(skeleton.flat_axes) < 2:
        return
    sways = skeleton.push.sways

    def ratio(column: Column, axis: int) -> float:
        sway = sways[column.head.node][axis] - sways[column.foot.node][axis]
        return float(abs(sway) / (column.head.level - column.foot.level))

    watched: dict[tuple[int, int], float] = {}
    for choice in choices:
        key = choice.left.head.floor, choice.frame.axis
        watched[key] = max(watched.get(key, 0.0), ratio(choice.left, choice.frame.axis))
    excesses = [
        (ratio(column, axis) / most - 1, column, axis)
        for (floor, axis), most in watched.items()
        for column in columns
        if column.head.floor == floor and most > 0.2 * max(watched.values())
    ]
    if excesses and (worst := max(excesses, key=lambda each: each[0]))[0] > _MORE_DRIFT:
        excess, column, axis = worst
        yield (
            f"Under a small push, the column from node {column.foot.node} to "
            f"{column.head.node} drifts {excess:.2%} more along {_AXES[skeleton.flat_axes[axis]]} than the drifts of "
            "its storey, and dampers may widen that. Only the study's drifts are limited, so add such columns to them."
        )


def _doubts(skeleton: Skeleton, floors: Floors, columns: list[Column], choices: list[_Choice]) -> Iterator[str]:
    if skeleton.isolators:
        levels = [max(skeleton.level[node] for node in edge.nodes) for edge in skeleton.isolators]
        distinct = [levels[group[0]] for group in clusters(levels, skeleton.near)]
        yield f"There are bearings or soft springs at {listed(distinct)}. No drift or damper is put across them."
    feet = [column.foot.level for column in columns if column.foot.node in skeleton.grounded]
    if len(groups := clusters(feet, 0.05 * skeleton.storey)) > 1:
        yield (
            f"Columns are founded at {listed([feet[group[0]] for group in groups])}. A drift there has the height of "
            "its own column, so a shorter column has a larger drift ratio."
        )
    turns = [np.degrees(np.arccos(min(abs(choice.frame.direction[choice.frame.axis]), 1.0))) for choice in choices]
    if max(turns, default=0.0) > 5:
        yield (
            f"Some frames are turned by up to {max(turns):.0f}° from the model's axes. Their drifts are measured along "
            "the nearer axis, not along the frame."
        )
    freedoms = skeleton.survey.geometry.freedoms
    if unlike := [c.left.head.level for c in choices if freedoms[c.left.foot.node] != freedoms[c.right.head.node]]:
        yield (
            f"A bay under {listed(sorted(set(unlike)))} has a drift but no damper, because its nodes differ in their "
            "number of freedoms. Add a location there by hand."
        )
    for axis, width in zip(skeleton.flat_axes, np.ptp([column.place for column in columns], axis=0), strict=False):
        if axis not in skeleton.held and width > skeleton.near:
            yield f"No mass can move along {_AXES[axis]}, so the frames along it get no drift and no damper."
    labels = connected(edge.nodes for edge in skeleton.edges)
    measured = {labels[choice.left.head.node] for choice in choices}
    above = [node for node in labels if skeleton.level[node] > floors.base + skeleton.near]
    total = sum(skeleton.mass[node] for node in above)
    top = floors.levels.taken[-1] + joint_reach(floors, len(floors.floors))
    missed = sum(skeleton.mass[node] for node in above if labels[node] not in measured or skeleton.level[node] > top)
    if missed > 0.05 * total:
        yield f"{missed / total:.0%} of the mass is above the top floor, or on a part that no drift measures."
