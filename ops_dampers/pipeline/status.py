"""Deciding whether a design is feasible, infeasible or not converged."""

from typing import NamedTuple

from ops_dampers.criteria.base import Assessment
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.design import Status


class Verdict(NamedTuple):
    """A design's status, and the warnings that go with it."""

    status: Status
    warnings: tuple[str, ...] = ()


def blocking(assessment: Assessment) -> tuple[str, ...]:
    """The responses that exceed their limits, worst first."""
    over = [name for name, ratio in assessment.ratios.items() if ratio > 1 + assessment.tolerance]
    return tuple(sorted(over, key=lambda name: -assessment.ratios[name]))


def decide_status(prepared: PreparedStudy, outcome: Outcome, assessment: Assessment) -> Verdict:
    """``infeasible`` is a claim about every design, so it needs a search that settled, and no analysis in doubt."""
    over_budget = sum(assessment.costs.values()) > prepared.space.budget * (1 + assessment.tolerance)
    if blocking(assessment) or over_budget:
        if undecided := prepared.log.undecided:
            warning = f"Some designs could not be judged, and one of them may meet the limits. {undecided[0]}"
            return Verdict("not_converged", (warning,))
        return Verdict("infeasible" if outcome.converged and assessment.confirmed_by_opensees else "not_converged")
    if broken := [check.rule for check in assessment.analysis.checks if check.status == "fail"]:
        return Verdict("not_converged", (f"No design was found that passes this check: {broken[0]}.",))
    if assessment.refuted:
        return Verdict("not_converged", assessment.objections)
    if outcome.converged:
        return Verdict("feasible", assessment.objections)
    if assessment.analysis.max_ratio is None:  # without limits, only convergence says that a design is any good
        return Verdict("not_converged", assessment.objections)
    stopped = "The search stopped before it converged, so a better design may exist."
    return Verdict("feasible", (*assessment.objections, stopped))
