"""A whole design, under any criterion: pose, search, verify, describe."""

from dataclasses import replace

from ops_dampers.criteria.base import DesignCriterion, SearchOptions, Solution
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.pipeline.multifidelity.escalation import escalate
from ops_dampers.pipeline.steps import search_and_verify

_ATTEMPTS = 3
"""A design may sway at another frequency than its dampers' law was taken at, and is then searched for again."""


def find_design(criterion: DesignCriterion, options: SearchOptions) -> Solution:
    """The first three steps. `describe`, in its own module, turns the solution into a result."""
    log = criterion.prepared.log
    with log.timed("optimize"):
        criterion = criterion.posed(options)
    options = _safe_options(criterion.prepared, options)
    for _ in range(_ATTEMPTS):
        solution, warnings = escalate(search_and_verify(criterion, options), options)
        retuned = solution.retuned_criterion()
        if retuned is None:
            log.warn(*warnings)
            return solution
        criterion = retuned
    log.warn(*warnings, "The frequency that the dampers' constants are taken at did not settle.")
    return solution


def _safe_options(prepared: PreparedStudy, options: SearchOptions) -> SearchOptions:
    """A native design for a model that may yield is never left unverified."""
    building = prepared.building
    if options.verify != "none" or options.engine == "opensees" or building.native_is_exact:
        return options
    if building.may_yield:
        prepared.log.warn(
            f"Verification was not skipped, because the model may be nonlinear ({building.nonlinearity})."
        )
        return replace(options, verify="all")
    prepared.log.warn("The native model is an approximation, and OpenSees has not checked it.")
    return options
