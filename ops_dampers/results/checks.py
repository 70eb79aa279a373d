"""What a reviewer checks a retrofit by, as plain data."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Check:
    """One rule. `where` and `case` are the place and the analysis that govern it.

    The `demand` is OpenSees' wherever it re-ran that case. It must be `at_least` the limit, or else at most that.
    """

    rule: str
    status: Literal["pass", "fail", "not checked"]
    demand: float | None = None
    limit: float | None = None
    at_least: bool = False
    unit: str = ""
    level: str = ""
    where: str = ""
    case: str = ""


@dataclass(frozen=True, kw_only=True)
class MemberResult:
    """One `part` of a limited `response` of the element or node `tag`, under the `name` of the study's entry.

    `gravity` is its value at rest. The other fields are as in a `ResponseResult`.
    """

    name: str
    member: str
    tag: int
    response: str
    part: str
    unit: str
    level: str
    limit: float
    gravity: float
    bare: float | None
    peak: float
    record: str
    verified: float | None


@dataclass(frozen=True, kw_only=True)
class ColumnResult:
    """The vertical force in a ``column`` or on a ``support`` that is `beside` these dampers, gravity included.

    `gravity` is compression. The others are peaks over all scenarios, by the study's statistic. Tension on a support is
    uplift. The bare frame's are None if its analysis failed.
    """

    name: str
    kind: str
    tag: int
    beside: tuple[str, ...]
    gravity: float
    compression: float
    tension: float
    bare_compression: float | None
    bare_tension: float | None


@dataclass(frozen=True, kw_only=True)
class AddedDamping:
    """The damping `ratio` that the dampers add at one hazard `level`: its mean over the motions, and its range.

    It is the work done on them, over that which a damping ratio of 1 in every mode of the bare frame would take from
    the same response. `by_location` has each damper's part of it.
    """

    level: str
    ratio: float
    least: float
    most: float
    by_location: dict[str, float] = field(repr=False)
