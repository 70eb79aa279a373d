"""A prepared study with its ground motions, scenarios and limits."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

import numpy as np

from ops_dampers.analysis.limits import Channels, Peaks, ResponseLimits, resolve
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.scenarios import Hazard, Scenario, hazards, scenarios
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.laws.base import Law
from ops_dampers.engines.base import TAIL_PERIODS, EngineName, Quantity
from ops_dampers.engines.native.linear.condensed import SERVED, is_large
from ops_dampers.engines.native.linear.engine import LinearEngine
from ops_dampers.errors import blame
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.motions.excitation import Excitation
from ops_dampers.text import listed


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordStudy(PreparedStudy):
    """A study that is ready to be shaken by its records.

    Attributes
    ----------
    limits
        In a study that is not `limited`, they only weigh the drifts alike.
    channels, watched
        The names of each quantity's channels; and the quantities that a search depends on.
    bare_analysers
        By engine, kept so that the bare frame is never analysed twice.
    """

    hazards: list[Hazard]
    scenarios: list[Scenario]
    channels: Channels
    limits: ResponseLimits
    watched: tuple[Quantity, ...]
    bare_analysers: dict[EngineName, PeakAnalyser] = field(default_factory=dict)

    @property
    def motions(self) -> list[Excitation]:
        return [motion for hazard in self.hazards for motion in hazard.motions]

    @property
    def by_mean(self) -> bool:
        """Whether a response is the mean over the records, not the largest."""
        return self.study.records is not None and self.study.records.statistic == "mean"

    @property
    def limited(self) -> bool:
        return any(hazard.limits for hazard in self.hazards)

    @property
    def given_limits(self) -> ResponseLimits:
        """Those that the study sets, so none if it is not `limited`."""
        return self.limits if self.limited else ResponseLimits({}, self.limits.levels)

    @property
    def tolerance(self) -> float:
        """How far over a limit a verified design may be, and how far the engines may differ, as a share of it."""
        return self.law.verification_tolerance

    def trimmed(self) -> "RecordStudy | None":
        """The same study under the strong part of each motion, if it asks for that."""
        if not (self.study.records and self.study.records.trim):
            return None
        every = dict.fromkeys(motion for scenario in self.scenarios for motion in scenario.motions)
        parts = {motion: motion.trimmed(self.study.records.trim) for motion in every}
        shorter = [replace(each, motions=tuple(parts[motion] for motion in each.motions)) for each in self.scenarios]
        return replace(self, scenarios=shorter, bare_analysers={})

    def analyser(self, engine: EngineName, law: Law | None = None) -> PeakAnalyser:
        return PeakAnalyser(self.engine(engine, law), self.scenarios, self.channels, self.watched)

    def condensed_analyser(self) -> PeakAnalyser | None:
        """A faster native one to search on, if the model is large and linear, and nothing needs its higher modes."""
        if not (self.is_linear and is_large(self.building.linear) and SERVED.issuperset(self.watched)):
            return None
        return PeakAnalyser(self.engine("native", condensed=True), self.scenarios, self.channels, self.watched)

    def bare_analyser(self, engine: EngineName | None = None) -> PeakAnalyser:
        """For the frame without dampers; by default on the faster engine, unless the frame may yield."""
        engine = engine or _bare_engine(self)
        if engine not in self.bare_analysers:
            self.bare_analysers[engine] = self.analyser(engine, self.bare_law)
        return self.bare_analysers[engine]

    def capacities(self, outcome: Outcome) -> Peaks:
        """Of a design's dampers, by location, where any has one."""
        found: Peaks = {name: self.space.capacities(outcome.groups, name) for name in ("force", "stroke")}
        return {name: values for name, values in found.items() if np.isfinite(values).any()}

    def total_cost(self, outcome: Outcome, peaks: Peaks) -> float:
        """Of a design with these peaks, which hold its dampers' forces if those are priced."""
        forces = peaks["force"].max(axis=0) if "force" in peaks else None
        return sum(self.costs(outcome, forces).values(), 0.0)

    def limits_for(self, outcome: Outcome) -> ResponseLimits:
        return self.limits.tightened(self.capacities(outcome))


def with_records(bare: PreparedStudy) -> RecordStudy:
    """Read the study's records and work out its limits; then add the dampers, whose law may depend on both."""
    study, layout = bare.study, bare.layout
    assert study.records is not None
    levels = hazards(study, study.records, layout, bare.building)
    if bare.building.is_inelastic or study.dampers.can_stick:
        levels = [level.with_free_vibration(TAIL_PERIODS * bare.building.linear.periods[0]) for level in levels]
    freedoms = frozenset(freedom for level in levels for motion in level.motions for freedom in motion.freedoms)
    by_mean = study.records.statistic == "mean"
    every = scenarios(levels, by_mean, study.dampers, layout.location_names, bare.space.upper, bare.building.mass_cases)
    unlimited = RecordStudy(
        **vars(replace(bare, freedoms=freedoms)),
        hazards=levels,
        scenarios=every,
        channels=_channels(bare),
        limits=ResponseLimits({}, np.array([scenario.level for scenario in every])),
        watched=(),
    )
    limits = _limits(unlimited)
    watched = dict.fromkeys(["drift", *limits.values, *bare.space.demands])
    prepared = replace(unlimited, limits=limits, watched=cast(tuple[Quantity, ...], tuple(watched)))
    prepared = prepared.with_dampers(_with_strokes(prepared))
    prepared.log.warn(*dict.fromkeys(warning for level in levels for warning in level.warnings))
    prepared.log.warn(*_member_warnings(prepared))
    return prepared


def _member_warnings(prepared: RecordStudy) -> Iterator[str]:
    limits, at_rest = prepared.building.member_limits, prepared.building.linear.member_channels
    values = np.abs(at_rest.judged(at_rest.at_rest[None])[0])
    if over := [
        f"{each.name} ({each.where})" for each, value in zip(limits, values, strict=True) if value > each.limit
    ]:
        yield f"Gravity alone is over the limit of {listed(over, 3)}."
    if any(each.response != "rotation" for each in limits) and not at_rest.at_rest.any():
        yield "The model has no gravity load, so its members' limits are held against the earthquake's forces alone."


def _bare_engine(prepared: PreparedStudy) -> EngineName:
    return "opensees" if prepared.building.may_yield else "native"


def _channels(prepared: PreparedStudy) -> Channels:
    layout = prepared.layout
    return {
        **dict.fromkeys(("drift", "residual_drift", "acceleration"), layout.drift_names),
        "energy": list(prepared.building.parts),
        "base_shear": sorted({drift.direction for drift in layout.drifts}),
        **dict.fromkeys(("force", "stroke", "velocity", "added_damping"), layout.location_names),
        "member": [f"{each.name}: {each.where}" for each in prepared.building.member_limits],
        "column_force": [f"{kind} {tag}" for kind, tag, _ in prepared.building.neighbours] * 2,
    }


def _limits(prepared: RecordStudy) -> ResponseLimits:
    """As numbers. One that is a share of the bare frame's response needs that frame to be analysed."""
    levels, channels = prepared.limits.levels, prepared.channels

    def bare_peak(level: int, engine: EngineName, quantity: Quantity) -> float:
        prepared.log.stage("Analysing the bare frame")
        chosen = [k for k in np.flatnonzero(levels == level).tolist() if not prepared.scenarios[k].variant]
        return float(prepared.bare_analyser(engine).peaks(prepared.no_dampers, chosen, every=True)[quantity].max())

    found: list[Peaks] = []
    for level, hazard in enumerate(prepared.hazards):
        with blame(hazard.key):
            if hazard.limits:
                bare = partial(bare_peak, level, _bare_engine(prepared))
                found.append(resolve(hazard.limits, channels, prepared.building.heights, bare))
            else:
                found.append({"drift": np.full(len(channels["drift"]), bare_peak(level, "native", "drift"))})
        if members := prepared.building.member_limits:
            found[-1]["member"] = np.array([each.limit for each in members])
    names = [name for name in channels if any(name in each for each in found)]
    none = {name: np.full(len(channels[name]), np.inf) for name in names}
    return ResponseLimits({name: np.array([each.get(name, none[name]) for each in found]) for name in names}, levels)


def _with_strokes(prepared: RecordStudy) -> OperatingConditions:
    """The dampers' conditions, with the strokes that the drift limits allow and one that is typical."""
    building, layout, linear = prepared.building, prepared.layout, prepared.building.linear
    allowed = np.full(len(layout.locations), np.inf)
    if prepared.limited and "drift" in prepared.limits.values:
        limits = prepared.limits.values["drift"][0]
        for location, drift in enumerate(linear.likeness(linear.strokes).argmax(axis=1).tolist()):
            link = layout.location_links[location]
            cosine = abs(building.direction(link)[layout.drift_links[drift].axis])
            allowed[location] = link.factor * cosine * limits[drift] or np.inf
    strongest = max(prepared.hazards[0].motions, key=lambda motion: np.square(motion.acceleration).sum() * motion.dt)
    (elastic,) = LinearEngine(linear, prepared.bare_law, 0).respond([(prepared.no_dampers, strongest)])
    stroke = float(min(np.median(allowed), np.abs(elastic.history("stroke")).max() / 2))
    return replace(prepared.conditions, allowed_strokes=allowed, stroke=stroke)
