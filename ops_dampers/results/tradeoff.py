"""The curve of cost against the drift limit, as plain data."""

from dataclasses import dataclass, field

from ops_dampers.results.design import Status


@dataclass(frozen=True, kw_only=True)
class TradeoffPoint:
    """A point is the design for one drift limit."""

    limit: float
    status: Status
    verified: bool
    cost: float
    max_ratio: float | None
    sizes: dict[str, float] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Curve:
    """Cost against the drift limit. `kind` is ``drift``, ``drift_ratio``, or ``share`` of the bare frame's worst."""

    units: str
    kind: str
    limit_unit: str
    cost_unit: str
    points: tuple[TradeoffPoint, ...]
    synthetic: bool
    warnings: tuple[str, ...]
