"""The spectrum that motions are scaled to: a code's, or a table."""

from dataclasses import KW_ONLY
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError, blame
from ops_dampers.motions.scaling import codes
from ops_dampers.schema import Count, FilePath, Fraction, Listed, Lower, NonNegative, Positive, exactly_one, spec
from ops_dampers.tables.named import read_named
from ops_dampers.text import read_text
from ops_dampers.units import ACCELERATIONS, GRAVITY, acceleration_unit

_FLOOR = 0.9
_LONGEST = 100.0
"""Seconds: where a code's spectrum ends, if the code sets no end."""
_HEADINGS = {"period": "period", "t": "period", "acceleration": "acceleration", "sa": "acceleration"}
_REQUIRED = {"asce7": ("sds", "sd1"), "ec8": ("ag",), "gb50011": ("alpha_max", "tg")}
_OPTIONAL = {"asce7": ("tl",), "ec8": ("ground", "type", "s", "tb", "tc", "td"), "gb50011": ()}
_PLAUSIBLE = {"sds": 5.0, "sd1": 5.0, "ag": 1.5, "alpha_max": 4.0}
"""In g. Above these, a value is probably in m/s²."""


def _code(value: Any) -> Any:
    return "".join(filter(str.isalnum, value.lower())) if isinstance(value, str) else value


@spec
class Target:
    """A response spectrum to scale motions to. Give one of `code`, `periods` and `path`.

    Parameters
    ----------
    code
        The building code whose formula gives the spectrum. Its constants follow.
    sds, sd1, tl
        For ``asce7``: the design accelerations at short periods and at 1 s, in g, and optionally the long-period
        transition, in seconds.
    ag, ground, type
        For ``ec8``: the design ground acceleration in g, the ground type from A to E, and the spectrum's type, which is
        1 (by default) or 2.
    s, tb, tc, td
        For ``ec8``: a soil factor and corner periods that replace the recommended ones, as a national annex may.
    alpha_max, tg
        For ``gb50011``: the largest seismic influence coefficient, and the characteristic period in seconds.
    periods, accelerations
        The points of your own spectrum, in seconds and g. They are joined by straight lines.
    path
        A table with the columns period and acceleration, whose headings state their units.
    range
        The two periods between which motions are compared with the target. By default they follow from the model's
        periods.
    damping
        The damping ratio of the records' spectra, and of the ``ec8`` and ``gb50011`` curves.
    measure
        How the spectra of two components make one: by their geometric mean, by the root of the sum of their squares, or
        as the largest over all directions.
    match
        ``mean`` scales each motion by least squares of the logarithms. ``envelope`` scales each to be nowhere below the
        target. ``suite`` does as ``mean``, and then raises all by the least common factor that keeps their mean at or
        above `floor` times the target.
    floor
        The share of the target that ``suite`` keeps the mean above; 0.9 by default.
    """

    _: KW_ONLY
    range: tuple[Positive, Positive] | None = None
    code: Annotated[Literal["asce7", "ec8", "gb50011"], BeforeValidator(_code)] | None = None
    sds: Positive | None = None
    sd1: Positive | None = None
    tl: Positive | None = None
    ag: Positive | None = None
    ground: Annotated[Literal["a", "b", "c", "d", "e"], Lower] | None = None
    type: Annotated[Count, Field(le=2)] | None = None
    s: Positive | None = None
    tb: Positive | None = None
    tc: Positive | None = None
    td: Positive | None = None
    alpha_max: Positive | None = None
    tg: Annotated[Positive, Field(ge=0.1, le=codes.GB50011_LONGEST)] | None = None
    periods: Annotated[tuple[NonNegative, ...], Field(min_length=1), Listed] | None = None
    accelerations: Annotated[tuple[Positive, ...], Listed] | None = None
    path: FilePath | None = None
    damping: Fraction = 0.05
    measure: Annotated[Literal["geomean", "srss", "rotd100"], Lower] = "geomean"
    match: Annotated[Literal["mean", "envelope", "suite"], Lower] = "mean"
    floor: Annotated[Positive, Field(le=3)] | None = None

    def __post_init__(self) -> None:
        exactly_one(self, "periods", "path", "code")
        if len(self.periods or ()) != len(self.accelerations or ()):
            raise InputError("should have one value, in g, for each of periods", "accelerations")
        if self.floor and self.match != "suite":
            raise InputError("applies only with match = 'suite'; add that, or remove it", "floor")
        self._check_constants()
        if self.code is None:
            periods, values = tabulated(self)
            if (np.diff(periods) <= 0).any() or (values <= 0).any():
                raise InputError("needs rising periods and accelerations above zero; mend it")
        shortest, longest = extent(self)
        if self.range and not shortest <= self.range[0] <= self.range[1] <= longest:
            raise InputError(f"should rise, within the target's {shortest:g} to {longest:g} s", "range")

    def _check_constants(self) -> None:
        for code, required in _REQUIRED.items():
            for key in (*required, *_OPTIONAL[code]):
                if code != self.code and getattr(self, key) is not None:
                    raise InputError(f"applies only with code = '{code}'; remove it, or change the code", key)
                if code == self.code and key in required and getattr(self, key) is None:
                    raise InputError(f"is required with code = '{code}'; add it", key)
        for key, most in _PLAUSIBLE.items():
            if (getattr(self, key) or 0) > most:
                raise InputError(f"is {getattr(self, key):g}, which is implausible; give it in g", key)
        if self.code == "asce7" and self.damping != 0.05:
            raise InputError("should be 0.05, which ASCE 7's spectrum is for; remove it, or give a table", "damping")
        if self.code == "ec8" and self.ground is None and None in (self.s, self.tb, self.tc, self.td):
            raise InputError("is required with code = 'ec8', unless s, tb, tc and td are all given; add it", "ground")
        if self.code and (np.diff(bends := corners(self)) < 0).any():
            shown = ", ".join(f"{corner:.3g}" for corner in bends)
            raise InputError(f"has its corners at {shown} s, which should rise; check its constants")

    def spectrum(self, periods: ArrayLike) -> Array:
        """The pseudo-acceleration at each period, in g."""
        seconds, (shortest, longest) = np.atleast_1d(np.asarray(periods, dtype=float)), extent(self)
        if not ((seconds >= shortest * (1 - 1e-12)) & (seconds <= longest * (1 + 1e-12))).all():
            raise InputError(f"should lie within the target's {shortest:g} to {longest:g} s", "periods")
        seconds = np.maximum(seconds, 1e-12)
        if self.sds and self.sd1:
            return codes.asce7(seconds, self.sds, self.sd1, self.tl or _LONGEST)
        if self.ag:
            return codes.ec8(seconds, self.damping, self.ag, *_ec8_constants(self))
        if self.alpha_max and self.tg:
            return codes.gb50011(seconds, self.damping, self.alpha_max, self.tg)
        return np.interp(seconds, *tabulated(self))


def _ec8_constants(target: Target) -> list[float]:
    recommended = codes.EC8_GROUNDS[target.type or 1][target.ground or "a"]
    return [own or usual for own, usual in zip((target.s, target.tb, target.tc, target.td), recommended, strict=True)]


def floor_of(target: Target) -> float | None:
    """The share of it that the motions' mean must keep, if any."""
    return (target.floor or _FLOOR) if target.match == "suite" else None


def corners(target: Target) -> Array:
    """The periods at which it changes slope."""
    if target.sds and target.sd1:
        return np.array([0.2 * target.sd1 / target.sds, target.sd1 / target.sds, target.tl or _LONGEST])
    if target.tg:
        return np.array([0.1, target.tg, 5 * target.tg])
    return np.array(_ec8_constants(target)[1:]) if target.ag else tabulated(target)[0]


def extent(target: Target) -> tuple[float, float]:
    """The shortest and the longest period that it has."""
    if target.code:
        return 0.0, codes.GB50011_LONGEST if target.code == "gb50011" else _LONGEST
    periods = tabulated(target)[0]
    return float(periods[0]), float(periods[-1])


def tabulated(target: Target) -> tuple[Array, Array]:
    """The periods and accelerations of a target that has no code, in seconds and g."""
    if target.path is None:
        return np.array(target.periods), np.array(target.accelerations)
    text, columns = read_text(target.path, legacy=True), ("period", "acceleration")
    with blame("path"):
        table = read_named(text, columns, _HEADINGS)
        rows = table.numbers(columns)
        if "acceleration" not in table.units or table.units.get("period", "s").lower() not in ("s", "sec"):
            raise InputError("should state its units; head the columns 'period (s)' and 'acceleration (g)', say")
        if not rows or any(len(row) < 2 for row in rows.values()):
            raise InputError("needs a period and an acceleration in every row; fill them in")
        periods, values = np.transpose([[row[name] for name in columns] for row in rows.values()])
        return periods, values * ACCELERATIONS[acceleration_unit(table.units["acceleration"])] / GRAVITY
