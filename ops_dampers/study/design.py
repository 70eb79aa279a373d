"""A whole design run, from a prepared case to its result."""

import platform
import time
from contextlib import suppress
from importlib import metadata

from ops_dampers.engines.opensees.model import Behaviour
from ops_dampers.schema import to_data
from ops_dampers.study.analysis import describe
from ops_dampers.study.case import Case
from ops_dampers.study.definition import FORMAT
from ops_dampers.study.results import Design, Status, Verification
from ops_dampers.study.search import Search
from ops_dampers.study.verification import ALLOWED


def run_design(case: Case, engine: str, verification: str, started: float) -> Design:
    search = Search(case, engine, verification)
    found = search.run()
    outcome, check, names = found.outcome, found.check, [motion.name for motion in case.motions]
    case.warnings += outcome.notes
    # Wherever the linear model may be wrong, the figures reported are OpenSees'.
    damped = found.analyst if found.trusted else search.truth
    bare = search.truth if case.behaviour == Behaviour.UNKNOWN else found.analyst
    fields = describe(damped, bare, outcome.sizes, check)
    ratios = {drift.name: (drift.verified or drift.peak) / drift.limit for drift in fields["drifts"]}
    max_ratio = max(ratios.values())

    status: Status = "feasible"
    if max_ratio > ALLOWED:
        status = "infeasible" if outcome.converged and found.sound else "not_converged"
    elif not outcome.converged:
        fields["warnings"] += ("The search stopped before it converged, so a cheaper design may exist.",)
    return Design(
        **{**fields, "engine": found.analyst.engine.name, "max_ratio": max_ratio},
        status=status,
        method=case.study.method.name,
        cost=float(outcome.sizes.sum()),
        verification=None
        if check is None
        else Verification(
            engine="opensees",
            records=tuple(names[index] for index in check.motions),
            max_ratio=check.max_ratio,
            difference=check.difference,
        ),
        blocking=tuple(sorted((name for name in ratios if ratios[name] > ALLOWED), key=lambda name: -ratios[name])),
        active_records=tuple(names[index] for index in found.active),
        analyses=case.analyses(),
        seconds={**search.seconds, "total": time.perf_counter() - started},
        study={"format": FORMAT, **to_data(case.study)},
        versions=_versions(),
    )


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("ops-dampers", "openseespy", "numpy", "scipy", "numba"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions
