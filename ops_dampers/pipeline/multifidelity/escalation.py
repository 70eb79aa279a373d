"""Search on the fastest engine that OpenSees bears out."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ops_dampers.analysis.peaks import Analyst
from ops_dampers.analysis.record_study import Case
from ops_dampers.criteria.peaks.verification import FAR, Check, verify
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
    analyst
        Whose figures to report: the search's own if OpenSees agrees with them, else OpenSees'.
    sound
        Whether OpenSees finds what the search believed: the limits just met, or not met.
    """

    outcome: Outcome
    engine: str
    analyst: Analyst
    active: list[int]
    check: Check | None
    sound: bool = True
    corrected: bool = False


class Search:
    def __init__(self, case: Case, engine: str, verification: str) -> None:
        self._case, self._engine, self._verification = case, engine, verification
        self.seconds = {"optimize": 0.0, "verify": 0.0}

    @cached_property
    def truth(self) -> Analyst:
        return self._case.analyst("opensees")

    def run(self) -> Found:
        """A law that depends on frequency is taken at that of the last design, until the two agree."""
        case = self._case
        with self._timed("optimize"):
            for _ in range(_TUNINGS * case.study.dampers.tunes):
                if not case.tune(solve(case, pose(case, case.analyst("native"))).sizes, _TUNED / 5):
                    break
        for _ in range(_TUNINGS // 4):
            warnings, found = len(case.warnings), self._run()
            law = case.law, case.site
            if not case.tune(found.outcome.sizes, _TUNED):
                return found
            self.__dict__.pop("truth", None)
            said = case.warnings[warnings:]
            del case.warnings[warnings:]
        case.law, case.site = law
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
        found = self._attempt(case.analyst("native"))
        while not found.analyst.native and case.subject.add_modes():
            found = self._attempt(case.analyst("native"))
        if found.check is None or (found.sound and found.analyst.native):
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

    def _attempt(self, analyst: Analyst) -> Found:
        case = self._case
        with self._timed("optimize"):
            outcome, active = search_records(case, analyst)
        if self._verification == "none":
            return Found(outcome, analyst.engine.name, analyst, active, None)
        with self._timed("verify"):
            may_stop = self._engine == "auto" and case.subject.unknown
            check = verify(case, analyst, self.truth, outcome, self._verification == "all", may_stop)
        reported = analyst if check.difference <= case.tolerance else self.truth
        return Found(outcome, analyst.engine.name, reported, active, check, self._sound(analyst, outcome, check))

    def _sound(self, analyst: Analyst, outcome: Outcome, check: Check) -> bool:
        case, allowed = self._case, 1 + self._case.tolerance
        if analyst is self.truth or check.difference > FAR:
            return analyst is self.truth
        believed = case.limits_for(outcome).ratios(analyst.peaks(outcome.sizes)).max()
        if case.terms.budgeted:
            return True
        if believed > allowed or np.array_equal(outcome.sizes, case.terms.lower):
            return bool((check.max_ratio > allowed) == (believed > allowed))
        return bool(believed - case.tolerance <= check.max_ratio <= allowed)

    def _correct(self, first: Outcome, check: Check) -> Found:
        worst = check.ratios.max(axis=1)
        governing = {*check.ratios.argmax(axis=0)[check.ratios.max(axis=0) >= 0.95 * worst.max()].tolist()}
        case, outcome, watched = self._case, first, [check.scenarios[row] for row in sorted(governing)]
        with self._timed("optimize"):
            if twin := case.trimmed():
                search = CorrectedSearch(twin, twin.analyst("opensees"), outcome, watched)
                outcome, watched = search.run(), search.watched
            if not (twin and holds(case, self.truth, outcome, 0.01, case.tolerance)):
                search = CorrectedSearch(case, self.truth, outcome, watched)
                outcome, watched = search.run(), search.watched
        with self._timed("verify"):
            check = verify(self._case, self.truth, self.truth, outcome, everything=True, may_stop=False)
        return Found(outcome, "opensees", self.truth, watched, check, corrected=True)

    def _guard_unverified(self) -> None:
        case = self._case
        if self._verification != "none" or case.subject.exact:
            return
        if case.subject.unknown:
            self._verification = "all"
            case.warnings.append(f"Verification was not skipped, because the model may be nonlinear ({self._parts()}).")
        else:
            case.warnings.append("The native model is an approximation, and OpenSees has not checked it.")

    def _parts(self) -> str:
        return "it uses " + ", ".join(self._case.subject.reduction.model.nonlinear_parts)

    def _disagreement(self, check: Check) -> str:
        subject = self._case.subject
        if subject.exact:
            cause = "The engines integrate these dampers differently, which records.substeps would lessen"
        elif subject.reduction.model.behaviour == Behaviour.LINEAR:
            cause = "The reduced model is not exact"
        else:
            cause = f"The model is nonlinear ({self._parts()})"
        if check.difference == np.inf:
            return f"{cause}: OpenSees could not run the native model's design."
        return f"{cause}: OpenSees' peaks differ from the native model's by up to {check.difference:.2%} of a limit."
