"""How a suite of motions fits its target spectrum, as plain data."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class MotionResult:
    """One motion, made of the named `records`.

    `misfit` is the root mean square of the logarithm of its spectrum over the target's; None without a target.
    """

    name: str
    records: tuple[str, ...]
    event: str
    station: str
    components: tuple[str, ...]
    scale: float
    misfit: float | None


@dataclass(frozen=True, kw_only=True)
class TargetResult:
    """The motions' mean spectrum against their target, over the `range` of periods that was used.

    Attributes
    ----------
    floor
        None unless `match` is ``suite``.
    common_factor
        What every motion's own fit was raised by, to keep the floor.
    lowest_ratio, lowest_period
        The least of the mean over the target, and where that is.
    candidates
        The number of motions that they were selected from.
    """

    measure: str
    match: str
    range: tuple[float, float]
    floor: float | None
    common_factor: float
    lowest_ratio: float
    lowest_period: float
    candidates: int


@dataclass(frozen=True, kw_only=True)
class SuiteResult:
    """The motions of one hazard `level`."""

    level: str
    motions: tuple[MotionResult, ...] = field(repr=False)
    target: TargetResult | None


@dataclass(frozen=True, kw_only=True)
class Preview:
    """A suite by itself, before any analysis.

    Attributes
    ----------
    motions, target
        Each motion with its scale; and how their mean fits the target spectrum, if there is one.
    records, synthetic, warnings
        As in an `Analysis`.
    spectra
        The curves that are plotted.
    """

    motions: tuple[MotionResult, ...] = field(repr=False)
    target: TargetResult | None
    records: tuple[dict[str, Any], ...] = field(repr=False)
    synthetic: bool
    warnings: tuple[str, ...]
    spectra: dict[str, Any] = field(repr=False)
