"""A study's motions, selected and scaled."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.motions.gathering import Gathered, gather
from ops_dampers.motions.identity.pairing import plain_name
from ops_dampers.motions.record import Motion
from ops_dampers.motions.scaling.choice import Candidates, choose
from ops_dampers.motions.scaling.doubts import USUAL_SCALES, extreme_factors, implausible
from ops_dampers.motions.scaling.measures import horizontal, measured
from ops_dampers.motions.scaling.target import Target, corners, extent, floor_of
from ops_dampers.motions.selection import Records
from ops_dampers.text import listed

_SAMPLES = 60
"""Periods in the range, where each motion is matched alone."""
_SPACING = 0.01
"""Between the periods at which a floor is kept, as a share of them."""
_PER_EVENT = 3
_REQUIRED, _PREFERRED = 1e6, 1e3
"""The weight of a bound that the user gives, and of its default."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A fit has each motion's spectrum over the `target`, at `periods` within its range.

    The motions were chosen from so many `candidates`, and all raised by `common_factor`.
    """

    target: Target
    periods: Array
    ratios: Array
    candidates: int
    common_factor: float = 1.0


@dataclass(frozen=True, eq=False)
class Suite:
    """A suite is the motions that are analysed, with their final scales."""

    motions: list[Motion]
    fit: Fit | None
    notes: list[str]

    def times(self, factor: float) -> "Suite":
        fit = self.fit and replace(self.fit, ratios=self.fit.ratios * factor)
        return replace(self, motions=[motion.times(factor) for motion in self.motions], fit=fit)

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *implausible(self.motions)]


def build_suite(records: Records, directions: Sequence[str], periods: Sequence[float] = ()) -> Suite:
    """`periods` are the building's first along each direction, for a target that has no range."""
    gathered = gather(records, directions)
    motions, fit, notes = gathered.motions, None, list(gathered.warnings)
    if target := records.target:
        if target.range is None:
            target = _with_range(target, periods)
            notes.append(_range_note(target, periods))
        motions, fit = _to_target(gathered, target, records)
        notes += _doubts_of_fit(motions, target, records)
    elif records.pga:
        peaks = [max(np.abs(values).max() for values, _ in horizontal(motion)) for motion in motions]
        motions = [motion.times(float(records.pga / peak)) for motion, peak in zip(motions, peaks, strict=True)]
    elif gathered.scaled_to and gathered.scaled_to.range:
        fit = _compared(motions, gathered.scaled_to)
    # A weak level of shaking is asked for on purpose, so only a fit's factors can be too small.
    notes += extreme_factors(motions, records.scale, small_too=bool(fit or records.peer_factors))
    return Suite(motions, fit, notes).times(records.scale)


def _with_range(target: Target, periods: Sequence[float]) -> Target:
    key, (shortest, longest) = "records.target.range", extent(target)
    if not periods:
        raise InputError("is required where there is no model; add it, or give the building's period", key)
    low, high = max(0.2 * min(periods), shortest), min(2 * max(periods), longest)
    if not low <= min(periods) <= max(periods) <= high:
        raise InputError(
            f"can't be taken from the model, whose period of {max(periods):.3g} s is outside the target's "
            f"{shortest:g} to {longest:g} s; give it, or extend the target",
            key,
        )
    return replace(target, range=(low, high))


def _range_note(target: Target, periods: Sequence[float]) -> str:
    assert target.range is not None
    (low, high), first = target.range, list(dict.fromkeys(f"{period:.4g}" for period in sorted(periods)))
    own = f"period{'s' * (len(first) > 1)} of {' and '.join(first)} s"
    cut = ", as far as the target goes" if (low, high) != (0.2 * min(periods), 2 * max(periods)) else ""
    return f"The target has no range, so it is {low:.4g} to {high:.4g} s: 0.2 to 2 times the building's {own}{cut}."


def _compared(motions: Sequence[Motion], target: Target) -> Fit:
    assert target.range is not None
    low, high = target.range
    periods = np.geomspace(low, high, _SAMPLES)
    wanted = target.spectrum(periods)
    if target.match == "suite":
        periods = np.geomspace(low, high, int(np.log(high / low) / _SPACING) + 2)
        for corner in (corner for corner in corners(target) if low < corner < high and len(periods) > 2):
            periods[1 + np.abs(periods[1:-1] - corner).argmin()] = corner  # the mean is often lowest at one
        wanted = target.spectrum(periods)
    spectra = np.array([measured(motion, periods, target) for motion in motions])
    return Fit(target, periods, spectra / wanted, len(motions))


def _to_target(gathered: Gathered, target: Target, records: Records) -> tuple[list[Motion], Fit]:
    if (records.select or 0) > len(gathered.motions):
        raise InputError(
            f"is {records.select}, but there are only {len(gathered.motions)} motions; lower it, or add records",
            "records.select",
        )
    fit = _compared(gathered.motions, target)
    gaps = -np.log(fit.ratios)
    factors = np.exp(gaps.max(axis=1) if target.match == "envelope" else gaps.mean(axis=1))
    motions = [motion.times(factor) for motion, factor in zip(gathered.motions, factors.tolist(), strict=True)]
    ratios, floor = fit.ratios * factors[:, None], floor_of(target) or 0.0
    if records.select:
        chosen = choose(_candidates(motions, ratios, floor, records), records.select)
        motions, ratios = [motions[index] for index in chosen], ratios[chosen]
    common = max(floor / float(ratios.mean(axis=0).min()), 1.0)
    motions = [motion.times(common) for motion in motions]
    _check_bounds(motions, records)
    return motions, replace(fit, ratios=ratios * common, common_factor=common)


def _event(motion: Motion) -> str:
    return plain_name(motion.records[0].event)


def _candidates(motions: list[Motion], ratios: Array, floor: float, records: Records) -> Candidates:
    """A motion whose event is unknown counts as one of its own."""
    events = np.unique([_event(motion) or f" {index}" for index, motion in enumerate(motions)], return_inverse=True)[1]
    return Candidates(
        ratios,
        np.array([motion.scale * records.scale for motion in motions]),
        events,
        floor,
        records.scale_range or USUAL_SCALES,
        records.per_event or _PER_EVENT,
        (_REQUIRED if records.scale_range else _PREFERRED, _REQUIRED if records.per_event else _PREFERRED),
    )


def _commonest_event(motions: Sequence[Motion]) -> tuple[str, int]:
    names = {_event(motion): motion.records[0].event for motion in motions}
    counts = Counter(filter(None, map(_event, motions))).most_common(1)
    return (names[counts[0][0]], counts[0][1]) if counts else ("", 0)


def _check_bounds(motions: Sequence[Motion], records: Records) -> None:
    least, most = records.scale_range or (0, np.inf)
    scales = {motion.name: motion.scale * records.scale for motion in motions}
    if outside := [f"{name} ({scale:.3g})" for name, scale in scales.items() if not least <= round(scale, 9) <= most]:
        raise InputError(
            f"was not met by any {records.select} motions that were tried; the nearest need {listed(outside)}; widen "
            "it, select fewer, or add records",
            "records.scale_range",
        )
    event, count = _commonest_event(motions)
    if count > (records.per_event or count):
        raise InputError(
            f"was not met by any {records.select} motions that were tried; the nearest have {count} from {event}; "
            "raise it, select fewer, or add records of other events",
            "records.per_event",
        )


def _doubts_of_fit(motions: Sequence[Motion], target: Target, records: Records) -> Iterator[str]:
    event, count = _commonest_event(motions)
    if records.select and not records.per_event and count > _PER_EVENT:
        yield f"{count} of the selected motions are from one event, {event}, for want of others."
    if records.per_event and (unknown := [motion.name for motion in motions if not _event(motion)]):
        yield f"records.per_event can't count motions whose files don't name their event: {listed(unknown)}."
    if target.measure != "geomean" and all(len(horizontal(motion)) == 1 for motion in motions):
        yield f"Each motion has one component, so its own spectrum stands for the {target.measure} of a pair."
    longest = max((len(record.acceleration) - 1) * record.dt for motion in motions for record in motion.records)
    if target.match == "suite" and longest > (records.duration or longest):
        yield "The motions are scaled whole, and then cut to records.duration, so their mean may be below the floor."
