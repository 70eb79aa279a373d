"""The steps after OpenSees differs from the native model: more modes, and then the corrected search."""

from dataclasses import replace

import numpy as np

from ops_dampers.analysis.peaks import PeakCheck
from ops_dampers.criteria.base import SearchOptions, Solution
from ops_dampers.criteria.peaks.criterion import PeakCriterion, PeakSolution
from ops_dampers.criteria.peaks.search import just_meets
from ops_dampers.criteria.peaks.verification import FAR, verify
from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.model.building import BuildingModel
from ops_dampers.pipeline.multifidelity.corrected_search import CorrectedSearch
from ops_dampers.pipeline.steps import search_and_verify


def escalate(solution: Solution, options: SearchOptions) -> tuple[Solution, list[str]]:
    """The best solution that can be had, and warnings on how. Only peaks under records have a second engine to ask."""
    if not isinstance(solution, PeakSolution) or solution.engine == "opensees" or solution.check is None:
        return solution, []
    prepared, check = solution.criterion.prepared, solution.check
    engines_agree = check.difference <= prepared.tolerance
    if engines_agree and solution.confirmed_by_opensees:
        return solution, []
    if prepared.hinges and options.engine == "auto":  # the result's route says how far they differed
        return _corrected(solution, check), []
    if not engines_agree and prepared.building.can_take_more_modes:
        finer = replace(prepared, building=prepared.building.with_more_modes(prepared.log))
        return escalate(search_and_verify(PeakCriterion(finer), options), options)
    said = _disagreement(prepared.building, check)
    if solution.confirmed_by_opensees:
        return solution, [f"{said} The figures are OpenSees'."]
    if options.engine == "native" and check.difference > FAR:
        return solution, [f"{said} Only the OpenSees figures hold; search again with --engine auto."]
    warning = f"{said} The search was therefore corrected by OpenSees, and ends on its peaks."
    return _corrected(solution, check), [warning]


def _corrected(first: PeakSolution, check: PeakCheck) -> PeakSolution:
    prepared, opensees, outcome = first.criterion.prepared, first.criterion.opensees, first.outcome
    governing = set(check.ratios.argmax(axis=0)[check.ratios.max(axis=0) >= 0.95 * check.max_ratio].tolist())
    watched = [check.scenarios[row] for row in sorted(governing)]
    trimmed = None if prepared.hinges else prepared.trimmed()  # with hinges, few runs are left to shorten
    with prepared.log.timed("optimize"):
        if trimmed:
            search = CorrectedSearch(trimmed, trimmed.analyser("opensees"), outcome, watched)
            outcome, watched = search.run(), search.watched
        if not (trimmed and just_meets(prepared, opensees, outcome, 0.01, prepared.tolerance)):
            search = CorrectedSearch(prepared, opensees, outcome, watched)
            outcome, watched = search.run(), search.watched
    with prepared.log.timed("verify"):
        prepared.log.stage("Verifying")
        final = verify(prepared, opensees, opensees, outcome, everything=True, may_stop=False)
    return PeakSolution(
        criterion=first.criterion,
        outcome=replace(outcome, ends=first.outcome.ends),
        engine="opensees",
        analyser=opensees,
        active=watched,
        check=final,
        corrected=True,
    )


def _disagreement(building: BuildingModel, check: PeakCheck) -> str:
    if building.native_is_exact:
        cause = "The engines integrate these dampers differently, which records.substeps would lessen"
    elif building.reduction.model.behaviour == Behaviour.LINEAR:
        cause = "The reduced model is not exact"
    else:
        cause = f"The model is nonlinear ({building.nonlinearity})"
    if check.difference == np.inf:
        return f"{cause}: OpenSees could not run the native model's design."
    return f"{cause}: OpenSees' peaks differ from the native model's by up to {check.difference:.2%} of a limit."
