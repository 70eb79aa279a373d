"""Checking a design in OpenSees."""

from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import Outcome
from ops_dampers.study.limits import Peaks
from ops_dampers.study.peaks import Analyst

ALLOWED = 1.001
"""The largest verified ratio of a feasible design."""
AGREEMENT = 1e-3
"""The engines agree if no peak differs by more than this share of its limit."""
_NEAR = 0.98


@dataclass(frozen=True)
class Check:
    """OpenSees' `peaks` under `motions`, their `ratios` to the limits, and how far those are from the search's."""

    motions: list[int]
    peaks: Peaks
    ratios: Array
    difference: float

    @property
    def max_ratio(self) -> float:
        return float(self.ratios.max())


def verify(searched: Analyst, truth: Analyst, outcome: Outcome, everything: bool) -> Check:
    """Re-run the governing records; or all, if asked to, or if the search's model is in any doubt."""
    case, limits = searched.case, searched.case.limits_for(outcome)
    expected = limits.ratios(searched.peaks(outcome.sizes))

    def run(motions: list[int]) -> Check:
        case.stage("Verifying")
        peaks = truth.peaks(outcome.sizes, motions)
        difference = np.abs(limits.ratios(peaks) - expected[motions]).max()
        return Check(motions, peaks, limits.ratios(truth.combine(peaks)), float(difference))

    if not (everything or searched is truth or not case.exact or case.study.records.statistic == "mean"):
        near = expected.max(axis=0) >= _NEAR * case.limits.ratios(searched.peaks(outcome.sizes)).max()
        check = run(sorted(set(expected.argmax(axis=0)[near].tolist())))
        if check.difference <= AGREEMENT:
            return check
    return run(list(range(len(case.motions))))
