"""Designing for a criterion, and describing a design by it."""

import time
from functools import partial
from typing import Any, cast

import numpy as np

from ops_dampers.analysis.description import common_fields, dampers_of
from ops_dampers.arrays import Array
from ops_dampers.criteria.evidence import convergence, damped_modes, listed, uniform
from ops_dampers.criteria.linear.criterion import LinearCheck, Recordless
from ops_dampers.criteria.linear.energy_index import EnergySetting
from ops_dampers.criteria.linear.problem import CriterionProblem
from ops_dampers.criteria.linear.random_vibration import RandomSetting
from ops_dampers.criteria.linear.transfer_function import TransferSetting
from ops_dampers.criteria.solving import solve
from ops_dampers.devices.laws.base import LinearLaw
from ops_dampers.errors import InputError
from ops_dampers.methods.incremental import TIED
from ops_dampers.methods.problem import Outcome
from ops_dampers.pipeline.purchase import costs_of, groups_of
from ops_dampers.pipeline.run import provenance, with_evidence
from ops_dampers.results.design import CriterionResult, Design, PathPoint, ResponseResult, Status, Verification

SETTINGS: dict[str, type[Recordless]] = {
    "transfer-function": TransferSetting,
    "random-vibration": RandomSetting,
    "energy-index": EnergySetting,
}
_ALLOWED = 1.001


def describe(setting: Recordless, sizes: Array, proof: LinearCheck | None = None) -> dict[str, Any]:
    """The fields of an `Analysis`."""
    assert setting.study.criterion is not None
    setting.check_law()
    setting.check_damped(sizes)
    values, limited, bare = setting.evaluate(sizes).values[:, 0], setting.study.limits is not None, setting.bare
    proven = proof.values if proof else np.full(len(values), np.nan)
    worst = int((values / setting.limits).argmax())
    responses = tuple(
        ResponseResult(
            quantity="drift",
            name=name,
            level="",
            limit=float(setting.limits[i]) if limited else None,
            bare=None if bare is None else float(bare[i]),
            peak=float(values[i]),
            record="",
            verified=None if np.isnan(proven[i]) else float(proven[i]),
        )
        for i, name in enumerate(setting.names)
    )
    return {
        **common_fields(setting, sizes),
        "engine": "native",
        "max_ratio": float(values[worst] / setting.limits[worst]) if limited else None,
        "dampers": dampers_of(setting, sizes, setting.demands(sizes), [""] * len(sizes)),
        "drifts": responses if setting.names == setting.layout.drift_names else (),
        "criterion": CriterionResult(
            kind=setting.study.criterion.kind,
            unit=setting.unit,
            value=float(values.max()),
            bare=None if bare is None else float(bare.max()),
            verified=None if np.isnan(proven).all() else float(np.nanmax(proven)),
            details={**setting.details(sizes), **(proof.details if proof else {})},
        ),
    }


def _search(setting: Recordless) -> Outcome:
    """A law that depends on frequency is taken at that of the last design, until the two agree."""
    start, asked = setting.start, setting.study.method.start
    for _ in range(20):
        problem = CriterionProblem(setting, setting.evaluate, setting.space)
        outcome = solve(setting, problem, start, asked)
        start = outcome.sizes if outcome.sizes.any() else None
        if not setting.tune(outcome.sizes, 1e-5):
            break
    return outcome


def _path(setting: Recordless, outcome: Outcome) -> tuple[PathPoint, ...]:
    points = []
    for sizes in outcome.path:
        values = setting.evaluate(sizes).values[:, 0]
        ratios = values / setting.limits
        governing = np.flatnonzero(ratios >= ratios.max() * (1 - TIED)).tolist()
        points.append(
            PathPoint(
                cost=float(setting.space.per_size * sizes.sum()),
                value=float(values[ratios.argmax()]),
                governing=tuple(setting.names[i] for i in governing),
                sizes=tuple(sizes.tolist()),
            )
        )
    return tuple(points)


def _status(setting: Recordless, outcome: Outcome, ratio: float | None, proof: LinearCheck | None) -> Status:
    if ratio is not None and ratio > _ALLOWED:
        return "infeasible" if outcome.converged else "not_converged"
    if proof and proof.difference > setting.tolerance:
        setting.warnings.append(
            f"OpenSees differs from the linear model by {proof.difference:.1%}, so it is not verified."
        )
        return "not_converged"
    if ratio is not None and proof and (proven := float(np.nanmax(proof.values / setting.limits))) > _ALLOWED:
        setting.warnings.append(
            f"The estimate meets the limits, but the runs that check it reach {proven:.3f} of them."
        )
        if proven > 1 + setting.allowance:
            return "not_converged"
    return "feasible" if outcome.converged or ratio is not None else "not_converged"


def run_design(setting: Recordless, engine: str, verification: str, report: bool, started: float) -> Design:
    if engine == "opensees":
        raise InputError("is 'opensees', but a criterion is computed from the model's matrices; use 'auto'", "engine")
    began = time.perf_counter()
    outcome, keys = setting.refine(_search(setting))
    searched, sizes = time.perf_counter(), outcome.sizes
    setting.check_damped(sizes)
    setting.stage("Verifying")
    proof = None if verification == "none" else setting.prove(sizes, verification == "all")
    seconds = {"optimize": searched - began, "verify": time.perf_counter() - searched}
    fields = describe(setting, sizes, proof)
    limited, costs = setting.study.limits is not None, costs_of(setting, outcome, {})
    if price := setting.study.costs.per_brace:
        costs["braces"] = float(price * (cast(LinearLaw, setting.law).braces[sizes > 0] ** setting.space.power).sum())
    ratios = (setting.evaluate(sizes).values[:, 0] / setting.limits).tolist()
    status = _status(setting, outcome, fields["max_ratio"], proof)
    design = Design(
        **{**fields, "warnings": (*setting.all_warnings(), *outcome.notes)},
        status=status,
        cost=sum(costs.values(), 0.0),
        costs=costs,
        groups=groups_of(setting, outcome, fields["dampers"]),
        chosen=keys,
        path=_path(setting, outcome),
        ratios=dict(zip(setting.names, ratios, strict=True)) if limited else {},
        blocking=tuple(
            name
            for ratio, name in sorted(zip(ratios, setting.names, strict=True), reverse=True)
            if limited and ratio > _ALLOWED
        ),
        verification=None
        if proof is None
        else Verification(
            engine="opensees",
            records=proof.runs,
            max_ratio=float(np.nanmax(proof.values / setting.limits)) if limited else None,
            difference=proof.difference,
        ),
        **provenance(setting, sizes, seconds, started),
    )
    return with_evidence(design, partial(_evidence, setting, sizes), started) if report else design


def _evidence(setting: Recordless, sizes: Array) -> dict[str, Any]:
    def worst(trial: Array) -> float:
        return float((setting.evaluate(trial).values[:, 0] / setting.limits).max()) if setting.damped(trial) else np.inf

    found = convergence(setting) | setting.curves(sizes) | damped_modes(setting, sizes)
    return listed(found | uniform(setting, sizes, worst, setting.space.budgeted or setting.study.limits is None))
