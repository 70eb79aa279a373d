"""The response of a structure with given dampers, as plain data."""

from dataclasses import dataclass, field
from typing import Any

from ops_dampers.results.checks import AddedDamping, Check, ColumnResult, MemberResult
from ops_dampers.results.suite import SuiteResult


@dataclass(frozen=True, kw_only=True)
class DamperResult:
    """A candidate location.

    `law` holds the device's constants. Force, stroke and velocity are its own peaks over all scenarios, by the
    study's statistic, and `record` gives the most force. The capacities are the peaks times the study's margins;
    that of velocity is the one to test the device to. All are None under a criterion with no intensity.
    """

    name: str
    nodes: tuple[int, ...]
    direction: str | None
    factor: float
    brace_stiffness: float | None
    size: float
    law: dict[str, float]
    force: float | None
    stroke: float | None
    velocity: float | None
    force_capacity: float | None
    stroke_capacity: float | None
    record: str
    velocity_capacity: float | None = None


@dataclass(frozen=True, kw_only=True)
class ResponseResult:
    """The peak of one drift or other `quantity` at one hazard `level`, by the study's statistic.

    Attributes
    ----------
    bare
        Without dampers; None if that analysis failed.
    peak, record
        With the dampers, and the record that gives the most.
    verified
        OpenSees' value of `peak`; None unless the records that decide it were re-run.
    height
        Of the storey, for a drift or a residual drift, if it is known. The drift over it is the drift ratio.
    """

    quantity: str
    name: str
    level: str
    limit: float | None
    bare: float | None
    peak: float
    record: str
    verified: float | None
    height: float | None = None


@dataclass(frozen=True, kw_only=True)
class CriterionResult:
    """The criterion's largest `value`, in `unit`: with the dampers, without them, and from OpenSees' runs."""

    kind: str
    unit: str
    value: float
    bare: float | None
    verified: float | None
    details: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """The response of a structure with given dampers.

    Attributes
    ----------
    units, size_unit
        The study's force and length, such as ``kN-m``; and the unit of a damper's size.
    engine
        ``native`` or ``opensees``: the one that ran the analysis, or a design's last search.
    statistic
        ``max`` or ``mean``: how the records' peaks are combined. None without records.
    device
        The kind of damper, such as ``viscous``.
    dampers, drifts
        One for each candidate location; and one for each drift at each hazard level.
    added_damping
        The damping ratio that the dampers add, at each hazard level.
    criterion
        The value of a criterion that takes no records, if the study has one.
    warnings
        What an engineer should know before relying on the figures.
    periods, damping_ratios
        Of the bare structure's first modes.
    mass
        Of the whole structure, to check its units by.
    sizes
        From each candidate's name to its size, in the study's order, zeros included.
    max_ratio
        The worst response over its limit; None in a study without limits.
    responses
        Residual drifts, absolute floor accelerations, base shears and hysteretic energies.
    checks
        Each rule, whether or not it was asked for.
    members, columns
        The responses that the study's `members` limit; and the columns and supports beside the dampers.
    peaks
        From each motion's name to its peak drifts, in the order of `drifts`.
    records
        The name, step, length, peak (m/s²), source, event, station, component and checksum of each as it was read,
        and its `scale` and `level`.
    suites
        For each level: the motions that the records make, and how they fit any target.
    synthetic
        Whether any record is artificial.
    retried_steps
        The time steps, over all of OpenSees' analyses, that converged only with other settings.
    """

    units: str
    engine: str
    statistic: str | None = None
    device: str
    size_unit: str
    periods: tuple[float, ...]
    damping_ratios: tuple[float, ...]
    mass: float
    sizes: dict[str, float]
    max_ratio: float | None
    dampers: tuple[DamperResult, ...] = field(repr=False)
    drifts: tuple[ResponseResult, ...] = field(repr=False)
    responses: tuple[ResponseResult, ...] = field(default=(), repr=False)
    checks: tuple[Check, ...] = field(default=(), repr=False)
    members: tuple[MemberResult, ...] = field(default=(), repr=False)
    columns: tuple[ColumnResult, ...] = field(default=(), repr=False)
    added_damping: tuple[AddedDamping, ...] = ()
    criterion: CriterionResult | None = None
    peaks: dict[str, tuple[float, ...]] = field(default_factory=dict, repr=False)
    records: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    suites: tuple[SuiteResult, ...] = field(default=(), repr=False)
    synthetic: bool = False
    retried_steps: int = 0
    warnings: tuple[str, ...]
