"""A study's limits on members, as the engines are asked for them and as they are named."""

from collections.abc import Iterator
from typing import NamedTuple

from ops_dampers.engines.opensees.members.gauges import Limited, MemberRequest
from ops_dampers.errors import InputError, blame
from ops_dampers.model.layout import Layout
from ops_dampers.structures.grid import Grid
from ops_dampers.structures.shear import Chain
from ops_dampers.study.definition import Study
from ops_dampers.study.members import Members

MOST = 5000
_SENSES = {1: "tension", -1: "compression", 0: ""}


class MemberLimit(NamedTuple):
    """One limited channel: the `part` of a `response` of a `member`, under the `name` of the study's entry.

    The engines' channel is raised by `shift`, and so is the `limit` here.
    """

    name: str
    member: str
    tag: int
    response: str
    part: str
    limit: float
    shift: float

    @property
    def quantity(self) -> str:
        """That which gives its unit."""
        return "moment" if self.response == "reaction" and self.part in ("rx", "ry", "rz") else self.response

    @property
    def where(self) -> str:
        return " ".join(filter(None, (self.member, self.response, self.part)))


def member_requests(study: Study, layout: Layout) -> tuple[MemberRequest, ...]:
    requests, built = [], layout.built
    for number, entry in enumerate(study.members):
        with blame(f"members[{number}]"):
            if isinstance(built, Chain):
                raise InputError(
                    "needs a frame or a script: a shear building has no members; limit its drift or base_shear"
                )
            for tag in _tags(entry, built):
                yields = bool(built and 0 < tag <= len(built.members) and built.members[tag - 1].section.yield_moment)
                for sense, limit in entry.bounds.items():
                    requests.append(MemberRequest(number, entry.response, tag, entry.axis, sense, not limit, yields))
    if len(requests) > MOST:
        raise InputError(f"sets {len(requests):,} limits, over the {MOST:,} allowed; name fewer", "members")
    return tuple(requests)


def _tags(entry: Members, grid: Grid | None) -> list[int]:
    if not entry.by_grid:
        return list(dict.fromkeys(entry.elements or entry.nodes or ()))
    if grid is None:
        raise InputError("names grid lines or storeys, which only a built frame has; give the script's own tags")
    reaction = entry.response == "reaction"
    tags = grid.choose(entry.kind != "beams", entry.lines, (1,) if reaction else entry.storeys)
    return [grid.members[tag - 1].nodes[0] for tag in tags] if reaction else tags


def member_name(layout: Layout, tag: int, support: bool) -> str:
    if isinstance(layout.built, Grid):
        return f"support {layout.built.crossing(tag)}" if support else layout.built.member_name(tag)
    return f"{'node' if support else 'element'} {tag}"


def member_limits(study: Study, layout: Layout, channels: list[Limited]) -> Iterator[MemberLimit]:
    for request, part, shift in channels:
        entry = study.members[request.number]
        member, limit = member_name(layout, request.tag, entry.response == "reaction"), entry.bounds[request.sense]
        if not limit + shift > 0:
            raise InputError(
                f"is 0, but gravity puts no compression in {member}, so any shaking breaks it; raise it, or use a "
                "model that has its gravity load",
                f"members[{request.number}].tension",
            )
        part = " ".join(filter(None, (_SENSES[request.sense], part)))
        yield MemberLimit(entry.name, member, request.tag, entry.response, part, limit + shift, shift)
