"""The two horizontal components of each recording, found by their station."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ops_dampers.motions.identity.components import angle_between, at_right_angles
from ops_dampers.motions.identity.names import read_name, sequence_number
from ops_dampers.motions.record import Found, Record


class Pairing(NamedTuple):
    """A pairing has the `pairs` in order of their first components, and the records that are left `alone`."""

    pairs: list[tuple[Found, Found]]
    alone: list[Found]
    warnings: list[str]


def plain_name(text: str) -> str:
    """For telling whether two headers mean one event, or one station."""
    return re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", text.casefold())


def _place(record: Record) -> tuple[str, str] | None:
    return (plain_name(record.event), plain_name(record.station)) if record.station else None


def _by_file(found: Found) -> Hashable:
    return found.path if found.record.component or found.record.station else None


def _by_place_and_name(found: Found) -> Hashable:
    if not (found.path and (place := _place(found.record))):
        return None
    reading = read_name(found.path) if found.sole else None
    return place, found.path.parent, sequence_number(found.record.name) or (reading and reading.station.lower())


def _by_number(found: Found) -> Hashable:
    return sequence_number(found.record.name)


def _by_place(found: Found) -> Hashable:
    """PEER's numbers tell apart the shocks of one day, whose headers can be the same."""
    return None if sequence_number(found.record.name) else _place(found.record)


_KEYS: tuple[Callable[[Found], Hashable], ...] = (_by_file, _by_place_and_name, _by_number, _by_place)
"""What makes two records one recording, the surest first."""


def pair(found: Sequence[Found]) -> Pairing:
    """Records that were listed one by one keep their order, as do those whose station is unknown."""
    matched = {_place(each.record) for each in found if not each.listed} - {None}
    free = [each for each in found if not each.listed or _place(each.record) in matched]
    pairs: list[tuple[Found, Found]] = []
    for square_only in (True, False):
        for key in _KEYS:
            taken = {each for both in pairs for each in both}
            pairs += _pairs_by(key, [each for each in free if each not in taken], square_only)
    taken = {each for both in pairs for each in both}
    alone = [each for each in free if each not in taken and each.record.station]
    rest = [each for each in found if each not in taken and each not in alone]
    in_order = list(zip(rest[::2], rest[1::2], strict=False))
    position = {each: index for index, each in enumerate(found)}
    every = sorted(pairs + in_order, key=lambda both: position[both[0]])
    warnings = [*_order_doubts(in_order), *_angle_doubts(every)]
    return Pairing(every, alone + rest[2 * len(in_order) :], warnings)


def _pairs_by(key: Callable[[Found], Hashable], found: list[Found], square_only: bool) -> list[tuple[Found, Found]]:
    groups: dict[Hashable, list[Found]] = defaultdict(list)
    for each in found:
        if (own := key(each)) is not None:
            groups[own].append(each)
    pairs, taken = [], set[Found]()
    for group in groups.values():
        for first, second in combinations(group, 2):
            if first in taken or second in taken:
                continue
            if not square_only or at_right_angles(first.record.component, second.record.component):
                pairs.append((first, second))
                taken |= {first, second}
    return pairs


def _recorded_apart(first: Record, second: Record) -> bool:
    numbers = sequence_number(first.name), sequence_number(second.name)
    if None not in numbers:
        return numbers[0] != numbers[1]
    return bool(first.station and second.station and _place(first) != _place(second))


def _order_doubts(pairs: list[tuple[Found, Found]]) -> Iterator[str]:
    for first, second in pairs:
        if _recorded_apart(first.record, second.record):
            yield (
                f"Records {first.record.name} and {second.record.name} are paired as listed, but come from different "
                "stations or events; check the order, or give a pattern, which pairs by station."
            )
    if guessed := [both for both in pairs if not both[0].listed]:
        first, second = guessed[0]
        yield (
            f"The files don't name their stations, so they are paired in order of name, such as {first.record.name} "
            f"with {second.record.name}; check that, or list them one by one."
        )


def _angle_doubts(pairs: list[tuple[Found, Found]]) -> Iterator[str]:
    for first, second in ((one.record, other.record) for one, other in pairs):
        angle = angle_between(first.component, second.component)
        if angle is not None and not at_right_angles(first.component, second.component):
            yield (
                f"Records {first.name} ({first.component}) and {second.name} ({second.component}) are {angle:g}° "
                "apart, not at right angles, but are applied as if they were."
            )
