"""A frame spelt out: its joints, members, floor masses, candidates and drifts."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError, blame, suggest
from ops_dampers.structures.frame import Bay, Frame
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.section import Properties, Section, properties
from ops_dampers.structures.storeys import by_storey, count_storeys

Point = tuple[int, int]
"""Positions of a joint among the x lines and the y lines, from 0."""


def joint_tag(floor: int, point: Point) -> int:
    """Floor 3 on lines x2 and y1 is node 30102."""
    return floor * 10_000 + (point[1] + 1) * 100 + point[0] + 1


def centre_tag(floor: int) -> int:
    """The centre of mass of floor 3 is node 39999."""
    return floor * 10_000 + 9_999


@dataclass(frozen=True)
class Member:
    """A member is one column or beam of a built frame."""

    nodes: tuple[int, int]
    section: Properties
    column: bool
    storey: int
    length: float


_MOST_JOINTS = 100_000


class Grid:
    """A grid is a frame spelt out joint by joint and member by member."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.spatial = frame.y is not None
        self.coordinates = (np.array(frame.x), np.array(frame.y or (0.0,)))
        offsets = frame.eccentricity or ((0.0, 0.0),)
        count = count_storeys(
            frame.storeys,
            height=frame.height,
            mass=frame.mass,
            mass_per_area=frame.mass_per_area,
            eccentricity=offsets if len(offsets) > 1 else None,
        )
        if (joints := count * len(frame.x) * len(frame.y or "y")) > _MOST_JOINTS:
            raise InputError(f"has {joints:,} joints, over the {_MOST_JOINTS:,} allowed; use fewer lines or storeys")
        self.storeys = range(1, count + 1)
        self.levels: Array = np.concatenate([[0.0], np.cumsum(by_storey(frame.height, count))])
        self._offsets = np.broadcast_to(offsets, (count, 2))
        self._lines = {
            f"{letter}{index + 1}": (axis, index)
            for axis, letter in enumerate("xy")
            for index in range(len(self.coordinates[axis]))
        }
        self._plans = self._set_back()
        self.members = list(self._members())

    def points(self, floor: int) -> list[Point]:
        along_x, along_y = self._plans[max(floor, 1)]
        return list(product(along_x, along_y))

    def _ticks(self, floor: int) -> list[Array]:
        return [self.coordinates[axis][list(kept)] for axis, kept in enumerate(self._plans[floor])]

    def floor_mass(self, floor: int) -> float:
        if self.frame.mass is not None:
            return float(by_storey(self.frame.mass, len(self.storeys))[floor - 1])
        assert self.frame.mass_per_area is not None
        area = np.prod([np.ptp(ticks) for ticks in self._ticks(floor)])
        return float(by_storey(self.frame.mass_per_area, len(self.storeys))[floor - 1] * area)

    def mass_centre(self, floor: int) -> list[float]:
        middle = [(ticks[0] + ticks[-1]) / 2 for ticks in self._ticks(floor)]
        return (middle + self._offsets[floor - 1]).tolist()

    def floor_inertia(self, floor: int) -> float:
        """That of a uniform plate about its own centre."""
        return self.floor_mass(floor) * float(sum(np.ptp(ticks) ** 2 for ticks in self._ticks(floor))) / 12

    def joint_masses(self, floor: int) -> list[float]:
        """The floor's mass by tributary area, in the order of `points`."""
        widths = [
            np.convolve(np.diff(ticks), [0.5, 0.5]) if len(ticks) > 1 else np.ones(1) for ticks in self._ticks(floor)
        ]
        areas = np.outer(*widths).ravel()
        return (self.floor_mass(floor) * areas / areas.sum()).tolist()

    def _line(self, name: str, key: str) -> tuple[int, int]:
        """The axis across the line, and its position on that axis."""
        if name not in self._lines:
            raise InputError(f"there is no grid line '{name}'; {suggest(name, self._lines)}", key)
        return self._lines[name]

    def _chosen(self, storeys: Sequence[int] | None, key: str) -> Sequence[int]:
        if storeys and max(storeys) > len(self.storeys):
            raise InputError(f"names storey {max(storeys)}, but the frame has {len(self.storeys)}; remove it", key)
        return storeys or self.storeys

    def _set_back(self) -> dict[int, list[range]]:
        plans = {storey: [range(len(ticks)) for ticks in self.coordinates] for storey in self.storeys}
        for number, setback in sorted(enumerate(self.frame.setbacks), key=lambda item: item[1].storey):
            with blame(f"setbacks[{number}]"):
                self._chosen([setback.storey], "storey")
                lines = [self._line(name, "lines") for name in setback.lines]
                for axis in {axis for axis, _ in lines}:
                    kept = [index for across, index in lines if across == axis]
                    if min(kept) == max(kept):
                        raise InputError(f"keeps no bay; name the first and last {'xy'[axis]} line", "lines")
                    if not set(kept) <= set(plans[setback.storey][axis]):
                        raise InputError("reaches past an earlier setback; keep within the storey below", "lines")
                    for storey in self.storeys[setback.storey - 1 :]:
                        plans[storey][axis] = range(min(kept), max(kept) + 1)
        return plans

    def _members(self) -> Iterator[Member]:
        rules = {key: self._rules(getattr(self.frame, key), key) for key in ("columns", "beams")}

        def section(key: str, storey: int, lines: set[tuple[int, int]]) -> Properties:
            for on_lines, in_storeys, values in reversed(rules[key]):
                if storey in in_storeys and lines & on_lines:
                    return values
            where = " and ".join(name for name, line in self._lines.items() if line in lines)
            raise InputError(f"no section covers {where} in storey {storey}; add one without lines or storeys", key)

        for storey in self.storeys:
            height = float(self.levels[storey] - self.levels[storey - 1])
            for point in self.points(storey):
                ends = joint_tag(storey - 1, point), joint_tag(storey, point)
                yield Member(ends, section("columns", storey, set(enumerate(point))), True, storey, height)
            for line in self._lines.values():
                for start, end in pairwise(self._along(line, storey)):
                    ends = joint_tag(storey, start), joint_tag(storey, end)
                    span = sum(ticks[b] - ticks[a] for ticks, a, b in zip(self.coordinates, start, end, strict=True))
                    yield Member(ends, section("beams", storey, {line}), False, storey, float(span))

    def crossing(self, joint: int) -> str:
        """The grid lines through a joint, such as x1-y4."""
        return f"x{joint % 100}" + f"-y{joint // 100 % 100}" * self.spatial

    def member_name(self, tag: int) -> str:
        member = self.members[tag - 1]
        ends = " to ".join(dict.fromkeys(map(self.crossing, member.nodes)))
        return f"{'column' if member.column else 'beam'} {ends}-s{member.storey}"

    def choose(self, columns: bool, lines: Sequence[str] | None, storeys: Sequence[int] | None) -> list[int]:
        """The tags of the columns or beams on any of `lines`, each of which may be two that cross, such as x1-y4."""
        wanted = [{self._line(name.strip(), "lines") for name in line.split("-")} for line in lines or self._lines]
        chosen, tags = self._chosen(storeys, "storeys"), []
        for tag, member in enumerate(self.members, start=1):
            start, end = ({(0, node % 100 - 1), (1, node // 100 % 100 - 1)} for node in member.nodes)
            if member.column == columns and member.storey in chosen and any(each <= start & end for each in wanted):
                tags.append(tag)
        if not tags:
            raise InputError(
                f"the frame has no {'columns' if columns else 'beams'} there; check them and storeys", "lines"
            )
        return tags

    def _rules(
        self, sections: Sequence[Section], key: str
    ) -> list[tuple[set[tuple[int, int]], Sequence[int], Properties]]:
        rules = []
        for number, section in enumerate(sections):
            with blame(f"{key}[{number}]"):
                if key == "beams" and not self.spatial and section.lines:
                    raise InputError("the beams of a 2D frame all lie on one line; choose by storeys", "lines")
                lines = {self._line(name, "lines") for name in section.lines or self._lines}
                rules.append(
                    (
                        lines,
                        self._chosen(section.storeys, "storeys"),
                        properties(section, self.spatial, key == "columns"),
                    )
                )
        return rules

    def _along(self, line: tuple[int, int], storey: int) -> list[Point]:
        """The joints of a line's frame in one storey, in order."""
        return [point for point in self.points(storey) if point[line[0]] == line[1]]

    def _frames(self, directions: Collection[str], outer: bool) -> Iterator[tuple[str, int]]:
        """The line and storey of each frame along the shaking: one edge from the bottom up, then the other."""
        for axis, letter in enumerate("xy" if self.spatial else " y"):
            if letter != " " and ("yx"[axis] in directions or "rz" in directions):
                edges = (0, -1) if outer and self.spatial else ()
                for edge in edges:
                    yield from ((f"{letter}{self._plans[n][axis][edge] + 1}", n) for n in self.storeys)
                for index in () if edges else range(len(self.coordinates[axis])):
                    yield from ((f"{letter}{index + 1}", n) for n in self.storeys if index in self._plans[n][axis])

    def _name(self, line: str, storey: int) -> str:
        return f"{line}-s{storey}" if self.spatial else f"s{storey}"

    def locations(self, directions: Collection[str]) -> tuple[Location, ...]:
        bays = self.frame.damper_bays or [
            Bay(line, storeys=(storey,)) for line, storey in self._frames(directions, outer=True)
        ]
        found: dict[str, Location] = {}
        for number, bay in enumerate(bays):
            with blame(f"damper_bays[{number}]"):
                for location in self._stack(bay):
                    if found.setdefault(location.name, location) is not location:
                        raise InputError(f"repeats location '{location.name}'; give each entry its own bay")
        return tuple(found.values())

    def _stack(self, bay: Bay) -> Iterator[Location]:
        if self.spatial and bay.line is None:
            raise InputError("is required in a 3D frame; add a grid line such as 'x1'", "line")
        name = bay.line or "y1"
        line = self._line(name, "line")
        if not self.spatial and name != "y1":
            raise InputError("a 2D frame has one plane; drop line and choose by bay", "line")
        reached = False
        for storey in self._chosen(bay.storeys, "storeys"):
            spans = {start[1 - line[0]] + 1: (start, end) for start, end in pairwise(self._along(line, storey))}
            number = bay.bay or next(iter(list(spans)[(len(spans) - 1) // 2 :]), 0)
            if number not in spans:
                if bay.storeys:
                    raise InputError(f"storey {storey} has no such bay on line {name}; remove it", "storeys")
                continue
            reached = True
            start, end = spans[number]
            diagonal = bay.mount == "diagonal"
            yield Location(
                self._name(name, storey) + (f"-b{number}" if bay.bay else ""),
                nodes=(joint_tag(storey - 1, start), joint_tag(storey, end if diagonal else start)),
                direction=None if diagonal else ("y", "x")[line[0]],
                factor=bay.factor,
            )
        if not reached:
            raise InputError(f"line {name} has no such bay; bays count from 1", "bay")

    def drifts(self, directions: Collection[str]) -> tuple[Drift, ...]:
        """With rigid floors one column stands for its frame; otherwise every column is watched."""
        rigid = self.frame.rigid_diaphragms
        frames = list(self._frames(directions, outer=rigid))
        if self.frame.drift_lines:
            if not self.spatial:
                raise InputError("needs a 3D frame, but structure.y is absent; drop this key", "drift_lines")
            frames = list(product(dict.fromkeys(self.frame.drift_lines), self.storeys))
        drifts = []
        for name, storey in frames:
            line = self._line(name, "drift_lines")
            for point in self._along(line, storey)[: 1 if rigid else None]:
                drifts.append(
                    Drift(
                        self._name(name, storey) + ("" if rigid else f"-c{point[1 - line[0]] + 1}"),
                        nodes=(joint_tag(storey - 1, point), joint_tag(storey, point)),
                        direction=("y", "x")[line[0]],
                        height=self.levels[storey] - self.levels[storey - 1],
                    )
                )
        return tuple(drifts)
