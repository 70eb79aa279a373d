"""A whole design run, from a prepared case to its result."""

import platform
import time
from contextlib import suppress
from importlib import metadata

import numpy as np

from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.methods.problem import Outcome
from ops_dampers.schema import to_data
from ops_dampers.study.analysis import describe
from ops_dampers.study.case import Case
from ops_dampers.study.definition import FORMAT
from ops_dampers.study.limits import Allowed
from ops_dampers.study.peaks import Analyst
from ops_dampers.study.purchase import costs_of, groups_of, plain_ramp
from ops_dampers.study.results import Design, Status, Verification
from ops_dampers.study.search import Search
from ops_dampers.study.verification import ALLOWED, Check


def run_design(case: Case, engine: str, verification: str, started: float) -> Design:
    search = Search(case, engine, verification)
    found = search.run()
    outcome, check, names = found.outcome, found.check, [motion.name for motion in case.motions]
    case.warnings += outcome.notes
    # Wherever the linear model may be wrong, the figures reported are OpenSees'.
    damped = found.analyst if found.trusted else search.truth
    bare = search.truth if case.behaviour == Behaviour.UNKNOWN else found.analyst
    fields = describe(damped, bare, outcome.sizes, check)
    peaks = damped.combine(damped.peaks(outcome.sizes, every=True))
    costs = costs_of(case, outcome, peaks)
    cost = sum(costs.values(), 0.0)
    ratios = _ratios(damped, outcome, check)
    worst = max(ratios.values(), default=0.0)

    status: Status = "feasible"
    if worst > ALLOWED or cost > case.terms.budget * ALLOWED:
        status = "infeasible" if outcome.converged and found.sound else "not_converged"
    elif not outcome.converged and case.study.limits is None:
        status = "not_converged"
    elif not outcome.converged:
        fields["warnings"] += ("The search stopped before it converged, so a better design may exist.",)
    return Design(
        **{**fields, "engine": found.analyst.engine.name, "max_ratio": worst if case.study.limits else None},
        status=status,
        method=case.study.method_name,
        cost=cost,
        costs=costs,
        budget=case.study.costs.budget,
        groups=groups_of(case, outcome, peaks),
        ramp=plain_ramp(found.analyst, outcome.plain) if outcome.plain else None,
        verification=None
        if check is None
        else Verification(
            engine="opensees",
            records=tuple(names[index] for index in check.motions),
            max_ratio=check.max_ratio if case.study.limits else None,
            difference=check.difference,
        ),
        blocking=tuple(sorted((name for name in ratios if ratios[name] > ALLOWED), key=lambda name: -ratios[name])),
        ratios=ratios,
        active_records=tuple(names[index] for index in found.active),
        analyses=case.analyses(),
        seconds={**search.seconds, "total": time.perf_counter() - started},
        study={"format": FORMAT, **to_data(case.study)},
        versions=_versions(),
    )


def _ratios(analyst: Analyst, outcome: Outcome, check: Check | None) -> dict[str, float]:
    """Each limited response over its limit: OpenSees' figure, if it re-ran the records that decide it."""
    case = analyst.case
    limits = case.limits_for(outcome) if case.study.limits else Allowed(case.capacities(outcome))
    if not limits:
        return {}
    peaks = analyst.peaks(outcome.sizes)
    ratios = limits.ratios(analyst.combine(peaks))
    if check:
        decided = np.isin(limits.ratios(peaks).argmax(axis=0), check.motions)
        ratios = np.where(decided, limits.ratios(analyst.combine(check.peaks)), ratios)
    return dict(zip(limits.labels(case.channels), ratios.tolist(), strict=True))


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("ops-dampers", "openseespy", "numpy", "scipy", "numba", "highspy"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions
