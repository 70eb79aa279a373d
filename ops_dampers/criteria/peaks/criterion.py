"""The criterion of peak responses under records, and a design that is found under it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from ops_dampers.analysis.description import Description
from ops_dampers.analysis.limits import Peaks, ResponseLimits
from ops_dampers.analysis.peaks import PeakAnalyser, PeakCheck
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.criteria.base import Assessment, DesignCriterion, SearchOptions, Solution
from ops_dampers.criteria.peaks import evidence
from ops_dampers.criteria.peaks.calibration import calibrated
from ops_dampers.criteria.peaks.recheck import recheck
from ops_dampers.criteria.peaks.search import pose, search_records
from ops_dampers.criteria.peaks.verification import FAILED, check_design, confirms, verify
from ops_dampers.criteria.solving import solve
from ops_dampers.engines.base import EngineName
from ops_dampers.errors import AnalysisError
from ops_dampers.methods.problem import Outcome
from ops_dampers.results.design import PlainRamp, Route, Verification

_MARGIN = 2e-3
_TUNINGS = 12
_TUNED = 5e-4
"""The share by which a design's frequency may differ from the one that its dampers' law was taken at."""


@dataclass(frozen=True, eq=False)
class PeakCriterion(DesignCriterion):
    """Every limited response must stay within its limit, in every scenario."""

    prepared: RecordStudy

    @cached_property
    def opensees(self) -> PeakAnalyser:
        """One analyser serves the search and the check, so that no analysis is repeated."""
        analyser = self.prepared.analyser("opensees")
        if bare := self.prepared.bare_analysers.get("opensees"):
            analyser.adopt(bare)
        return analyser

    def posed(self, options: SearchOptions) -> Self:
        """Hinges are calibrated. A law that depends on frequency is settled on native designs, which cost little."""
        prepared = calibrated(self.prepared)
        if prepared.study.dampers.depends_on_frequency:
            for _ in range(_TUNINGS):
                sizes = solve(prepared, pose(prepared, prepared.analyser("native"))).sizes
                tuned = prepared.tuned(sizes, _TUNED / 5)
                if tuned is None:
                    break
                prepared = tuned
        return replace(self, prepared=prepared)

    def _aimed(self, options: SearchOptions) -> RecordStudy:
        """Under a mean, a design on hinges that just misses the limits costs a whole suite, so it aims just inside."""
        prepared, limits = self.prepared, self.prepared.limits
        if not (prepared.hinges and prepared.by_mean and options.engine == "auto"):
            return prepared
        aim = 1 - min(_MARGIN, prepared.hinges.difference)
        return replace(
            prepared, limits=ResponseLimits({name: aim * each for name, each in limits.values.items()}, limits.levels)
        )

    def search(self, options: SearchOptions) -> "PeakSolution":
        analyser = self.opensees if options.engine == "opensees" else self.prepared.analyser("native")
        outcome, active = search_records(self._aimed(options), analyser, options.start)
        return PeakSolution(
            criterion=self, outcome=outcome, engine=analyser.engine.name, analyser=analyser, active=active
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class PeakSolution(Solution):
    """A design that was searched for on one `engine`, under the scenarios `active`.

    Attributes
    ----------
    analyser
        Whose figures to report: the search's own if OpenSees agrees with them and no law was fitted, else OpenSees'.
    confirmed_by_opensees
        Whether OpenSees finds what the search believed: the limits just met, or not met.
    corrected
        Whether the search was on the native model, corrected by OpenSees.
    """

    criterion: PeakCriterion
    outcome: Outcome
    engine: EngineName
    analyser: PeakAnalyser
    active: list[int]
    check: PeakCheck | None = None
    confirmed_by_opensees: bool = True
    corrected: bool = False

    def verified(self, options: SearchOptions) -> Self:
        prepared, opensees = self.criterion.prepared, self.criterion.opensees
        may_stop = options.engine == "auto" and prepared.building.may_yield
        check = verify(prepared, self.analyser, opensees, self.outcome, options.verify == "all", may_stop)
        return replace(
            self,
            check=check,
            analyser=self.analyser if check.difference <= prepared.tolerance and not prepared.hinges else opensees,
            confirmed_by_opensees=self.analyser is opensees or confirms(prepared, self.analyser, self.outcome, check),
        )

    def retuned_criterion(self) -> PeakCriterion | None:
        tuned = self.criterion.prepared.tuned(self.outcome.sizes, _TUNED)
        return None if tuned is None else PeakCriterion(tuned)

    def assessment(self) -> Assessment:
        prepared = self.criterion.prepared
        try:
            description = Description(prepared, self.analyser, self.outcome.sizes, self.check)
        except AnalysisError as error:
            raise AnalysisError(f"no design was found that can be analysed under every record. {error}") from None
        peaks, capacities = description.best_known(), prepared.capacities(self.outcome)
        ratios = self._ratios(peaks)
        worst = max(ratios.values(), default=0.0) if prepared.limited else None
        analysis = description.analysis(capacities)
        return Assessment(
            analysis=replace(analysis, engine=self.engine, max_ratio=worst),
            costs=prepared.costs(self.outcome, description.peaks["force"].max(axis=0)),
            ratios=ratios,
            tolerance=prepared.tolerance,
            verification=self._verification(),
            recheck=recheck(prepared, self.outcome.sizes, capacities, peaks, self.criterion.opensees),
            confirmed_by_opensees=self.confirmed_by_opensees,
            particulars={
                "corrected": self.corrected,
                "route": self._route(),
                "ramp": self._plain_ramp(),
                "active_records": self._records(self.active),
            },
        )

    def evidence(self) -> dict[str, Any]:
        prepared, sizes = self.criterion.prepared, self.outcome.sizes
        found = evidence.spectra(prepared)
        if self.check:
            found |= evidence.both_engines(prepared, self.criterion.opensees, sizes, self.check)
            found |= evidence.hinges(prepared, self.criterion.opensees, sizes)
        if sizes.any():
            found |= evidence.loops_and_modes(prepared, self.analyser, sizes)
            if not prepared.building.may_yield:  # each trial would take OpenSees runs
                found |= evidence.equal_dampers(prepared, sizes, self.active)
        return found

    def _records(self, scenarios: list[int]) -> tuple[str, ...]:
        chosen = [self.criterion.prepared.scenarios[index] for index in scenarios]
        return tuple(scenario.label(motion) for scenario in chosen for motion in scenario.motions)

    def _ratios(self, peaks: Peaks) -> dict[str, float]:
        """Each limited response over its limit."""
        prepared = self.criterion.prepared
        limits = prepared.given_limits.tightened(prepared.capacities(self.outcome))
        ratios = limits.ratios(peaks)
        return dict(zip(limits.labels(prepared.channels), np.max(ratios, axis=0).tolist(), strict=True))

    def _verification(self) -> Verification | None:
        if self.check is None:
            return None
        return Verification(
            engine="opensees",
            records=self._records(self.check.scenarios),
            max_ratio=self.check.max_ratio if self.criterion.prepared.limited else None,
            difference=self.check.difference,
        )

    def _route(self) -> Route:
        prepared, checked = self.criterion.prepared, self.check
        if self.engine == "opensees" and not self.corrected:
            return Route(model="opensees")
        if checked and self.corrected:
            checked = check_design(
                prepared, prepared.analyser("native"), self.analyser, self.outcome, checked.scenarios
            )
        difference = checked.difference if checked and checked.difference < FAILED else None
        if prepared.hinges:
            return Route(model="hinges", hinges=len(prepared.hinges.frame.laws), difference=difference)
        model: Literal["exact", "linear"] = "exact" if prepared.building.native_is_exact else "linear"
        return Route(model=model, difference=difference, reason=prepared.why_no_hinges)

    def _plain_ramp(self) -> PlainRamp | None:
        prepared, plain = self.criterion.prepared, self.outcome.plain
        if plain is None or self.corrected:
            return None
        analyser = prepared.analyser("native") if self.engine == "native" else self.analyser
        peaks = analyser.peaks(plain.sizes)
        if analyser.failures(plain.sizes):
            return None
        return PlainRamp(
            cost=prepared.total_cost(plain, peaks),
            max_ratio=float(prepared.limits.ratios(peaks).max()) if prepared.limited else None,
            sizes=dict(zip(prepared.layout.location_names, plain.sizes.tolist(), strict=True)),
        )
