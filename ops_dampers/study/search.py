"""Search on the fastest engine that OpenSees bears out."""

import time
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.methods import METHODS
from ops_dampers.methods.problem import Outcome
from ops_dampers.study.case import Case
from ops_dampers.study.peaks import Analyst
from ops_dampers.study.problem import PeakProblem
from ops_dampers.study.verification import AGREEMENT, ALLOWED, Check, verify

_CORRECTABLE = 0.02
"""Up to this difference between the engines, the native model is still a sound guide."""
_CORRECTIONS = 3


@dataclass(frozen=True)
class Found:
    """One search by `analyst`, made for `limits`, and its check in OpenSees."""

    outcome: Outcome
    analyst: Analyst
    limits: Array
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
        analyst, sizes, ratio = self.analyst, self.outcome.sizes, self.check.max_ratio
        believed = (analyst.combine(analyst.peaks(sizes).drift) / self.limits).max()
        if believed > ALLOWED or np.array_equal(sizes, analyst.case.lower):
            return bool((ratio > ALLOWED) == (believed > ALLOWED))
        return bool(believed - AGREEMENT <= ratio <= ALLOWED)

    def corrected_limits(self) -> Array:
        """The limits that, met natively near this design, are just met in OpenSees."""
        assert self.check is not None
        analyst = self.analyst
        native = analyst.peaks(self.outcome.sizes, self.check.motions).drift
        return analyst.case.limits * analyst.combine(native) / analyst.combine(self.check.drifts)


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
            return self._attempt(self.truth, case.limits)
        self._guard_unverified()
        found = self._attempt(Analyst(case, "native"), case.limits)
        while not found.trusted and case.behaviour != Behaviour.UNKNOWN and case.add_modes():
            found = self._attempt(Analyst(case, "native"), case.limits, found.active)
        for _ in range(_CORRECTIONS):
            if not found.sound and found.difference <= _CORRECTABLE:
                found = self._attempt(found.analyst, found.corrected_limits(), found.active)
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
        worst = int((found.check.drifts / case.limits).max(axis=1).argmax())
        return self._attempt(self.truth, case.limits, [found.check.motions[worst]])

    def _attempt(self, analyst: Analyst, limits: Array, active: list[int] | None = None) -> Found:
        started = time.perf_counter()
        problem = PeakProblem(analyst, limits, active)
        outcome = METHODS[self._case.study.method.name](problem)
        searched = time.perf_counter()
        self.seconds["optimize"] += searched - started
        if self._verification == "none":
            return Found(outcome, analyst, limits, problem.active, None)
        check = verify(analyst, self.truth, outcome.sizes, everything=self._verification == "all")
        self.seconds["verify"] += time.perf_counter() - searched
        return Found(outcome, analyst, limits, problem.active, check)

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
