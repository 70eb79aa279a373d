"""Search on the fastest engine that OpenSees bears out."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import Case
from ops_dampers.criteria.peaks.verification import FAR, PeakCheck, verify
from ops_dampers.criteria.solving import holds, pose, search_records, solve
from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.methods.problem import Outcome
from ops_dampers.pipeline.multifidelity.corrected_search import CorrectedSearch

_TUNINGS = 12
_TUNED = 5e-4


@dataclass(frozen=True)
class Found:
    """A search on the scenarios `active`, and its check in OpenSees.

    Attributes
    ----------
    analyser
        Whose figures to report: the search's own if OpenSees agrees with them, else OpenSees'.
    sound
        Whether OpenSees finds what the search believed: the limits just met, or not met.
    """

    outcome: Outcome
    engine: str
    analyser: PeakAnalyser
    active: list[int]
    check: PeakCheck | None
    sound: bool = True
    corrected: bool = False


class Search:
    def __init__(self, case: Case, engine: str, verification: str) -> None:
        self._case, self._engine, self._verification = case, engine, verification
        self.seconds = {"optimize": 0.0, "verify": 0.0}

    @cached_property
    def truth(self) -> PeakAnalyser:
        return self._case.analyser("opensees")

    def run(self) -> Found:
        """A law that depends on frequency is taken at that of the last design, until the two agree."""
        case = self._case
        with self._timed("optimize"):
            for _ in range(_TUNINGS * case.study.dampers.depends_on_frequency):
                if not case.tune(solve(case, pose(case, case.analyser("native"))).sizes, _TUNED / 5):
                    break
        for _ in range(_TUNINGS // 4):
            warnings, found = len(case.warnings), self._run()
            law = case.law, case.conditions
            if not case.tune(found.outcome.sizes, _TUNED):
                return found
            self.__dict__.pop("truth", None)
            said = case.warnings[warnings:]
            del case.warnings[warnings:]
        case.law, case.conditions = law
        case.warnings += [*said, "The frequency that the dampers' constants are taken at did not settle."]
        return found

    @contextmanager
    def _timed(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds[name] += time.perf_counter() - started

    def _run(self) -> Found:
        case = self._case
        if self._engine == "opensees":
            return self._attempt(self.truth)
        self._guard_unverified()
        found = self._attempt(case.analyser("native"))
        while not found.analyser.native and case.building.add_modes():
            found = self._attempt(case.analyser("native"))
        if found.check is None or (found.sound and found.analyser.native):
            return found
        said = self._disagreement(found.check)
        if found.sound:
            case.warnings.append(f"{said} The figures are OpenSees'.")
            return found
        if self._engine == "native" and found.check.difference > FAR:
            case.warnings.append(f"{said} Only the OpenSees figures hold; search again with --engine auto.")
            return found
        case.warnings.append(f"{said} The search was therefore corrected by OpenSees, and ends on its peaks.")
        return self._correct(found.outcome, found.check)

    def _attempt(self, analyser: PeakAnalyser) -> Found:
        case = self._case
        with self._timed("optimize"):
            outcome, active = search_records(case, analyser)
        if self._verification == "none":
            return Found(outcome, analyser.engine.name, analyser, active, None)
        with self._timed("verify"):
            may_stop = self._engine == "auto" and case.building.unknown
            check = verify(case, analyser, self.truth, outcome, self._verification == "all", may_stop)
        reported = analyser if check.difference <= case.tolerance else self.truth
        return Found(outcome, analyser.engine.name, reported, active, check, self._sound(analyser, outcome, check))

    def _sound(self, analyser: PeakAnalyser, outcome: Outcome, check: PeakCheck) -> bool:
        case, allowed = self._case, 1 + self._case.tolerance
        if analyser is self.truth or check.difference > FAR:
            return analyser is self.truth
        believed = case.limits_for(outcome).ratios(analyser.peaks(outcome.sizes)).max()
        if case.space.budgeted:
            return True
        if believed > allowed or np.array_equal(outcome.sizes, case.space.lower):
            return bool((check.max_ratio > allowed) == (believed > allowed))
        return bool(believed - case.tolerance <= check.max_ratio <= allowed)

    def _correct(self, first: Outcome, check: PeakCheck) -> Found:
        worst = check.ratios.max(axis=1)
        governing = {*check.ratios.argmax(axis=0)[check.ratios.max(axis=0) >= 0.95 * worst.max()].tolist()}
        case, outcome, watched = self._case, first, [check.scenarios[row] for row in sorted(governing)]
        with self._timed("optimize"):
            if twin := case.trimmed():
                search = CorrectedSearch(twin, twin.analyser("opensees"), outcome, watched)
                outcome, watched = search.run(), search.watched
            if not (twin and holds(case, self.truth, outcome, 0.01, case.tolerance)):
                search = CorrectedSearch(case, self.truth, outcome, watched)
                outcome, watched = search.run(), search.watched
        with self._timed("verify"):
            check = verify(self._case, self.truth, self.truth, outcome, everything=True, may_stop=False)
        return Found(outcome, "opensees", self.truth, watched, check, corrected=True)

    def _guard_unverified(self) -> None:
        case = self._case
        if self._verification != "none" or case.building.exact:
            return
        if case.building.unknown:
            self._verification = "all"
            case.warnings.append(f"Verification was not skipped, because the model may be nonlinear ({self._parts()}).")
        else:
            case.warnings.append("The native model is an approximation, and OpenSees has not checked it.")

    def _parts(self) -> str:
        return "it uses " + ", ".join(self._case.building.reduction.model.nonlinear_parts)

    def _disagreement(self, check: PeakCheck) -> str:
        building = self._case.building
        if building.exact:
            cause = "The engines integrate these dampers differently, which records.substeps would lessen"
        elif building.reduction.model.behaviour == Behaviour.LINEAR:
            cause = "The reduced model is not exact"
        else:
            cause = f"The model is nonlinear ({self._parts()})"
        if check.difference == np.inf:
            return f"{cause}: OpenSees could not run the native model's design."
        return f"{cause}: OpenSees' peaks differ from the native model's by up to {check.difference:.2%} of a limit."
