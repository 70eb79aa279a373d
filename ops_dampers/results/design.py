"""A design and the evidence for it, as plain data."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ops_dampers.results.analysis import Analysis

FORMAT = 1
"""Of result files."""

Status = Literal["feasible", "infeasible", "not_converged"]


@dataclass(frozen=True, kw_only=True)
class GroupResult:
    """One size to order. Force and stroke are the largest among its dampers; the next three are a catalogue's.

    `velocity_capacity` is the velocity to test it to.
    """

    name: str
    size: float
    locations: tuple[str, ...]
    force: float | None
    stroke: float | None
    price: float | None
    force_capacity: float | None
    stroke_capacity: float | None
    velocity_capacity: float | None = None


@dataclass(frozen=True, kw_only=True)
class PlainRamp:
    """The design of Lavan and Amir's method alone, on the search's engine. It may be over the limits."""

    cost: float
    max_ratio: float | None
    sizes: dict[str, float] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class PathPoint:
    """The best `sizes` that `cost` buys, their criterion, and the drifts that attain it."""

    cost: float
    value: float
    governing: tuple[str, ...]
    sizes: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Verification:
    """This is what OpenSees' check of a design found.

    `difference` is the largest between OpenSees' peak drifts and the search's, over the limit.
    """

    engine: str
    records: tuple[str, ...]
    max_ratio: float | None
    difference: float


@dataclass(frozen=True, kw_only=True)
class Starts:
    """Of the local searches that were `tried` from different designs, those that `agreed` with the best to 1%."""

    tried: int
    agreed: int


@dataclass(frozen=True, kw_only=True)
class Route:
    """The route is what the search took for the structure.

    Attributes
    ----------
    model
        ``exact``: the native engine solves OpenSees' own equations. ``hinges``: it steps the frame's own `hinges`.
        ``linear``: it has the frame's stiffness under gravity, and if the search is corrected, a stand-in for any
        yielding. ``opensees``: there was no native model.
    difference
        The most by which that model's peaks differ from OpenSees' at the design, before any correction, over the
        limit. None if OpenSees did not check it, or if an analysis failed.
    reason
        Why a frame that may yield was not given hinges.
    """

    model: Literal["exact", "hinges", "linear", "opensees"]
    hinges: int = 0
    difference: float | None = None
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """A drawing holds the geometry that the plots show.

    `nodes` are by tag, as (across, deep, up). `axes` names those three; it is empty if heights are unknown.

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
class Design(Analysis):
    """A design and the evidence for it.

    Attributes
    ----------
    status
        ``feasible`` if `max_ratio` is at most 1.001 (1.005 with nonlinear viscous or oil dampers);
        ``infeasible`` if the search settled above that; else ``not_converged``.
    method, budget
        The method that searched, and the study's budget if it has one.
    verification
        What OpenSees found when it ran the design. None if that was skipped.
    ramp
        The design of plain RAMP before the finishing step, if that was the method.
    seconds, versions
        The time spent to ``optimize``, to ``verify`` and in ``total``; and the versions of the packages used.
    corrected
        Whether the search was made on the native model, corrected by OpenSees.
    route
        None under a criterion that takes no records.
    starts
        None unless the method is ``sqp`` and it found a valid design with dampers.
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
    recheck
        What ``check_design.py`` and its files are made from, the scaled ground motions included.
    """

    status: Status
    method: str
    corrected: bool = False
    route: Route | None = None
    starts: Starts | None = None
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
    recheck: dict[str, Any] = field(default_factory=dict, repr=False)
