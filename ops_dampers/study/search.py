"""Search on the fastest engine that OpenSees bears out."""

import time
from dataclasses import dataclass

import numpy as np

from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.methods import METHODS
from ops_dampers.methods.linked import Linked
from ops_dampers.methods.problem import Outcome
from ops_dampers.study.case import Case
from ops_dampers.study.limits import Peaks
from ops_dampers.study.peaks import Analyst
from ops_dampers.study.problem import PeakProblem
from ops_dampers.study.verification import AGREEMENT, ALLOWED, Check, verify

_CORRECTABLE = 0.02
"""Up to this difference between the engines, the native model is still a sound guide."""
_CORRECTIONS = 3


@dataclass(frozen=True)
class Found:
    """One search by `analyst`, with responses multiplied by `factors`, and its check in OpenSees."""

    outcome: Outcome
    analyst: Analyst
    factors: Peaks
    active: list[int]
    check: Check | None

    @property
    def difference(self) -> float:
        return self.check.difference if self.check else 0.0

    @property
    def trusted(self) -> bool:
        """Whether the search's own figures can be reported."""
        return self.difference <= AGREEMENT

    @property
    def sound(self) -> bool:
        """Whether OpenSees finds what the search believed: the limits just met, or not met."""
        if self.check is None or self.difference > _CORRECTABLE:
            return self.check is None
        case, sizes, ratio = self.analyst.case, self.outcome.sizes, self.check.max_ratio
        peaks = self.analyst.combine(self.analyst.peaks(sizes))
        corrected = {name: values * self.factors.get(name, 1.0) for name, values in peaks.items()}
        believed = case.limits_for(self.outcome).ratios(corrected).max()
        if case.terms.budgeted:
            return bool(abs(ratio - believed) <= AGREEMENT)
        if believed > ALLOWED or np.array_equal(sizes, case.terms.lower):
            return bool((ratio > ALLOWED) == (believed > ALLOWED))
        return bool(believed - AGREEMENT <= ratio <= ALLOWED)

    def corrections(self) -> Peaks:
        """OpenSees' peaks over the search's own, near this design."""
        assert self.check is not None
        own = self.analyst.combine(self.analyst.peaks(self.outcome.sizes, self.check.motions))
        true = self.analyst.combine(self.check.peaks)
        return {name: np.where(own[name] * true[name] > 0, true[name] / own[name].clip(1e-300), 1.0) for name in own}


class Search:
    def __init__(self, case: Case, engine: str, verification: str) -> None:
        self._case, self._engine, self._verification = case, engine, verification
        self._truth: Analyst | None = None
        self.seconds = {"optimize": 0.0, "verify": 0.0}

    @property
    def truth(self) -> Analyst:
        self._truth = self._truth or Analyst(self._case, "opensees")
        return self._truth

    def run(self) -> Found:
        case = self._case
        if self._engine == "opensees":
            return self._attempt(self.truth)
        self._guard_unverified()
        found = self._attempt(Analyst(case, "native"))
        while not found.trusted and case.behaviour != Behaviour.UNKNOWN and case.add_modes():
            found = self._attempt(Analyst(case, "native"), None, found.active)
        for _ in range(_CORRECTIONS):
            if not found.sound and found.difference <= _CORRECTABLE:
                found = self._attempt(found.analyst, found.corrections(), found.active)
        if found.check is None or found.sound:
            if found.check and not found.trusted:
                case.warnings.append(f"{self._disagreement(found.check)} The search allowed for that.")
            return found
        if self._engine == "native":
            case.warnings.append(
                f"{self._disagreement(found.check)} Only the OpenSees figures hold; search again with --engine auto."
            )
            return found
        case.warnings.append(f"{self._disagreement(found.check)} The search therefore moved to OpenSees.")
        worst = int(case.limits.ratios(found.check.peaks).max(axis=1).argmax())
        return self._attempt(self.truth, None, [found.check.motions[worst]])

    def _attempt(self, analyst: Analyst, factors: Peaks | None = None, active: list[int] | None = None) -> Found:
        started = time.perf_counter()
        case, problem = self._case, PeakProblem(analyst, factors, active)
        tied = Linked(problem, case.variables, case.terms.merged(case.variables))
        outcome = tied.expand(METHODS[case.study.method_name](tied))
        searched = time.perf_counter()
        self.seconds["optimize"] += searched - started
        if self._verification == "none":
            return Found(outcome, analyst, factors or {}, problem.active, None)
        check = verify(analyst, self.truth, outcome, everything=self._verification == "all")
        self.seconds["verify"] += time.perf_counter() - searched
        return Found(outcome, analyst, factors or {}, problem.active, check)

    def _guard_unverified(self) -> None:
        case = self._case
        if self._verification != "none" or case.exact:
            return
        if case.behaviour == Behaviour.UNKNOWN:
            self._verification = "all"
            case.warnings.append(f"Verification was not skipped, because the model may be nonlinear ({self._parts()}).")
        else:
            case.warnings.append("The native model is an approximation, and OpenSees has not checked it.")

    def _parts(self) -> str:
        return "it uses " + ", ".join(self._case.reduction.model.nonlinear_parts)

    def _disagreement(self, check: Check) -> str:
        nonlinear = self._case.behaviour != Behaviour.LINEAR
        cause = f"The model is nonlinear ({self._parts()})" if nonlinear else "The reduced model is not exact"
        return f"{cause}: OpenSees' drifts differ from the linear model's by up to {check.difference:.2%} of the limit."
