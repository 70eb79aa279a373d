"""Checking a design in OpenSees."""

from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.study.peaks import Analyst

ALLOWED = 1.001
"""The largest verified ratio of a feasible design."""
AGREEMENT = 1e-3
"""The engines agree if no peak drift differs by more than this share of its limit."""
_NEAR = 0.98


@dataclass(frozen=True)
class Check:
    """OpenSees' peak `drifts` under `motions`, and their largest `difference` from the search's, over the limit."""

    motions: list[int]
    drifts: Array
    max_ratio: float
    difference: float


def verify(searched: Analyst, truth: Analyst, sizes: Array, everything: bool) -> Check:
    """Re-run the governing records; or all, if asked to, or if the search's model is in any doubt."""
    case = searched.case
    expected = searched.peaks(sizes).drift
    ratios = expected / case.limits

    def run(motions: list[int]) -> Check:
        case.stage("Verifying")
        drifts = truth.peaks(sizes, motions).drift
        difference = (np.abs(drifts - expected[motions]) / case.limits).max()
        return Check(motions, drifts, float((truth.combine(drifts) / case.limits).max()), float(difference))

    if not (everything or searched is truth or not case.exact or case.study.records.statistic == "mean"):
        near = ratios.max(axis=0) >= _NEAR * ratios.max()
        check = run(sorted(set(ratios.argmax(axis=0)[near].tolist())))
        if check.difference <= AGREEMENT:
            return check
    return run(list(range(len(case.motions))))
