"""A study with records, made ready to analyse: its scenarios and limits, and both engines on them."""

from copy import copy
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from ops_dampers.analysis.limits import Peaks, ResponseLimits, resolve
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.scenarios import hazards, scenarios
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.friction import Friction
from ops_dampers.devices.laws.base import Law, PowerLaw
from ops_dampers.engines.base import TAIL_PERIODS, Quantity
from ops_dampers.engines.native.linear.engine import LinearEngine
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.errors import blame
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.building import BuildingModel
from ops_dampers.model.prepared import Progress, Setting
from ops_dampers.study.definition import Study


class Case(Setting):
    """
    Attributes
    ----------
    channels, watched
        The names of each quantity's channels; and the quantities that a search depends on.
    limited
        False for a study without limits, whose `limits` only weigh the drifts alike.
    tolerance
        How far over a limit a verified design may be, and how far the engines may differ, as a share of it.
    """

    def __init__(
        self, study: Study, workers: Workers, progress: Progress | None, building: BuildingModel | None = None
    ) -> None:
        super().__init__(study, workers, progress, building)
        assert study.records is not None
        layout, building = self.layout, self.building
        self.hazards = hazards(study, study.records, layout, building)
        if building.yields or isinstance(study.dampers, Friction):
            seconds = TAIL_PERIODS * building.linear.periods[0]
            for hazard in self.hazards:
                hazard.motions[:] = [replace(motion, tail=int(seconds / motion.dt) + 1) for motion in hazard.motions]
        self.motions = [motion for hazard in self.hazards for motion in hazard.motions]
        self.freedoms = {freedom for motion in self.motions for freedom in motion.freedoms}
        self.mean = study.records.statistic == "mean"
        self.scenarios = scenarios(self.hazards, self.mean, study.dampers, layout.location_names, self.space.upper)
        self.channels: dict[Quantity, list[str]] = {
            **dict.fromkeys(("drift", "residual_drift", "acceleration"), layout.drift_names),
            "energy": list(building.parts),
            "base_shear": sorted({drift.direction for drift in layout.drifts}),
            **dict.fromkeys(("force", "stroke", "velocity"), layout.location_names),
        }
        self.watched: list[Quantity] = []
        self._bare: dict[str, PeakAnalyser] = {}
        self.limited = any(hazard.limits for hazard in self.hazards)
        self.limits = self._limits()
        self.watched += dict.fromkeys(["drift", *self.limits.values, *cast(list[Quantity], self.space.demands)])
        self.conditions = self._with_strokes(self.conditions)
        self._settle_law()
        self.tolerance = 5e-3 if isinstance(self.law, PowerLaw) else 1e-3
        self.warnings += dict.fromkeys(warning for hazard in self.hazards for warning in hazard.warnings)

    def trimmed(self) -> "Case | None":
        """A twin under the strong part of each motion, if the study asks for that."""
        if not (shares := self.study.records and self.study.records.trim):
            return None
        twin, parts = copy(self), {motion: motion.trimmed(shares) for motion in self.motions}
        twin.scenarios = [replace(each, motions=tuple(map(parts.__getitem__, each.motions))) for each in self.scenarios]
        twin._bare = {}
        return twin

    def analyser(self, name: str, law: Law | None = None) -> PeakAnalyser:
        return PeakAnalyser(self.engine(name, law), self.scenarios, self.channels, self.watched)

    def bare(self, name: str = "") -> PeakAnalyser:
        """For the frame without dampers; by default on the faster engine, unless the frame may yield."""
        name = name or ("opensees" if self.building.unknown else "native")
        if name not in self._bare:
            self._bare[name] = self.analyser(name, self.no_law)
        return self._bare[name]

    def capacities(self, outcome: Outcome) -> Peaks:
        """Of a design's dampers, by location, where any has one."""
        found: Peaks = {name: self.space.capacities(outcome.groups, name) for name in ("force", "stroke")}
        return {name: values for name, values in found.items() if np.isfinite(values).any()}

    def limits_for(self, outcome: Outcome) -> ResponseLimits:
        return self.limits.tightened(self.capacities(outcome))

    def _limits(self) -> ResponseLimits:
        levels = np.array([scenario.level for scenario in self.scenarios])

        def bare(level: int, engine: str, quantity: Quantity) -> float:
            self.stage("Analysing the bare frame")
            chosen = [k for k in np.flatnonzero(levels == level).tolist() if not self.scenarios[k].variant]
            return float(self.bare(engine).peaks(0 * self.space.lower, chosen, every=True)[quantity].max())

        found: list[Peaks] = []
        for level, hazard in enumerate(self.hazards):
            with blame(hazard.key):
                if hazard.limits:
                    found.append(resolve(hazard.limits, self.channels, self.building.heights, partial(bare, level, "")))
                else:
                    found.append({"drift": np.full(len(self.layout.drifts), bare(level, "native", "drift"))})
        names = [name for name in self.channels if any(name in each for each in found)]
        none = {name: np.full(len(self.channels[name]), np.inf) for name in names}
        return ResponseLimits(
            {name: np.array([each.get(name, none[name]) for each in found]) for name in names}, levels
        )

    def _with_strokes(self, conditions: OperatingConditions) -> OperatingConditions:
        building, layout, linear = self.building, self.layout, self.building.linear
        spanned = linear.likeness(linear.strokes).argmax(axis=1).tolist()
        limits = self.limits.values["drift"][0] if self.limited and "drift" in self.limits.values else None
        allowed = np.array(
            [
                link.factor * abs(building.direction(link)[layout.drift_links[i].axis]) * limits[i]
                if limits is not None
                else np.inf
                for link, i in zip(layout.location_links, spanned, strict=True)
            ]
        )
        allowed[allowed == 0] = np.inf
        strongest = max(self.hazards[0].motions, key=lambda motion: np.square(motion.acceleration).sum() * motion.dt)
        (elastic,) = LinearEngine(linear, self.no_law, 0).respond([(0 * self.space.lower, strongest)])
        stroke = float(min(np.median(allowed), np.abs(elastic.history("stroke")).max() / 2))
        return replace(conditions, allowed_strokes=allowed, stroke=stroke)
