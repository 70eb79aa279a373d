"""What a run returns, as plain data. All figures are in the study's units."""

from dataclasses import dataclass, field
from typing import Any, Literal

FORMAT = 1
"""Of result files."""

Status = Literal["feasible", "infeasible", "not_converged"]


@dataclass(frozen=True, kw_only=True)
class DamperResult:
    """A candidate location.

    `law` holds the device's constants. Force, stroke and velocity are its own peaks over all scenarios, by the
    study's statistic, and `record` gives the most force. The capacities are the peaks times the study's margins. All
    are None under a criterion with no intensity.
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
    """

    quantity: str
    name: str
    level: str
    limit: float | None
    bare: float | None
    peak: float
    record: str
    verified: float | None


@dataclass(frozen=True, kw_only=True)
class GroupResult:
    """One size to order. Force and stroke are the largest among its dampers; the last three are a catalogue's."""

    name: str
    size: float
    locations: tuple[str, ...]
    force: float | None
    stroke: float | None
    price: float | None
    force_capacity: float | None
    stroke_capacity: float | None


@dataclass(frozen=True, kw_only=True)
class PlainRamp:
    """The design of Lavan and Amir's method alone, on the search's engine. It may be over the limits."""

    cost: float
    max_ratio: float | None
    sizes: dict[str, float] = field(repr=False)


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
class PathPoint:
    """The best `sizes` that `cost` buys, their criterion, and the drifts that attain it."""

    cost: float
    value: float
    governing: tuple[str, ...]
    sizes: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Verification:
    """`difference` is the largest between OpenSees' peak drifts and the search's, over the limit."""

    engine: str
    records: tuple[str, ...]
    max_ratio: float | None
    difference: float


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """`nodes` are by tag, as (across, deep, up). `axes` names those three; it is empty if heights are unknown.

    `drifts` has the two nodes and the direction of each.
    """

    nodes: dict[str, tuple[float, ...]]
    members: tuple[tuple[int, int], ...]
    drifts: tuple[tuple[int, int, str], ...]
    axes: str


@dataclass(frozen=True, kw_only=True)
class Commands:
    """OpenSees commands, each a name and its arguments. An argument [n] is the nth new tag.

    `model` builds a structure that the study describes. `before` and `after` surround those of the `dampers`.
    """

    highest_tag: int
    model: list[list[Any]]
    before: list[list[Any]]
    dampers: dict[str, list[list[Any]]]
    after: list[list[Any]]


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """The response of a structure with given dampers.

    Attributes
    ----------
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
    peaks
        From each motion's name to its peak drifts, in the order of `drifts`.
    records
        The name, step, length, peak (m/s²), source and checksum of each as it was read, and its `scale` and `level`.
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
    criterion: CriterionResult | None = None
    peaks: dict[str, tuple[float, ...]] = field(default_factory=dict, repr=False)
    records: tuple[dict[str, Any], ...] = field(default=(), repr=False)
    synthetic: bool = False
    retried_steps: int = 0
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Design(Analysis):
    """A design and the evidence for it.

    Attributes
    ----------
    status
        ``feasible`` if `max_ratio` is at most 1.001 (1.005 with nonlinear viscous dampers);
        ``infeasible`` if the search settled above that; else ``not_converged``.
    corrected
        Whether the search was made on the native model, corrected by OpenSees.
    cost, costs
        The total, by default the sum of the sizes; and its parts.
    groups
        The sizes to order, if the method buys a few.
    path
        The best design for each smaller budget, from ``incremental``.
    chosen
        Keys of the study's dampers that were designed too, such as the braces.
    ratios, blocking
        Each limited response over its limit; and the names of those that exceed it, worst first.
    active_records
        Those that the search was made on.
    analyses, reused
        Counts of single-record runs, by engine; and how many of OpenSees' were on disk from an earlier run.
    study
        The study with its defaults filled in, under the keys of a study file.
    drawing, commands, evidence
        What the plots, the exported files and the report are made from.
    guard
        What ``add_dampers.py`` checks the user's own analysis against.
    """

    status: Status
    method: str
    corrected: bool = False
    cost: float
    costs: dict[str, float]
    budget: float | None
    groups: tuple[GroupResult, ...]
    ramp: PlainRamp | None = None
    path: tuple[PathPoint, ...] = field(default=(), repr=False)
    chosen: dict[str, Any] = field(default_factory=dict)
    ratios: dict[str, float] = field(repr=False)
    verification: Verification | None
    blocking: tuple[str, ...]
    active_records: tuple[str, ...] = ()
    analyses: dict[str, int]
    reused: int
    seconds: dict[str, float]
    study: dict[str, Any] = field(repr=False)
    versions: dict[str, str] = field(repr=False)
    drawing: Drawing = field(repr=False)
    commands: Commands | None = field(repr=False)
    evidence: dict[str, Any] = field(default_factory=dict, repr=False)
    guard: dict[str, Any] = field(default_factory=dict, repr=False)


@dataclass(frozen=True, kw_only=True)
class TradeoffPoint:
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


@dataclass(frozen=True, kw_only=True)
class RecordComparison:
    """Differences between the engines' drifts: over the history, and between peaks, each over the peak.

    `responses` has the difference between peaks for every quantity.
    """

    name: str
    history_difference: float
    peak_difference: float
    responses: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Both engines on one case. The differences are the largest among `records`.

    `seconds` is each engine's time for all the records, OpenSees being spread over its workers.
    """

    history_difference: float
    peak_difference: float
    responses: dict[str, float]
    records: tuple[RecordComparison, ...]
    seconds: dict[str, float]
    synthetic: bool
    warnings: tuple[str, ...]
