"""Checking a design in OpenSees."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import Case
from ops_dampers.arrays import Array
from ops_dampers.methods.problem import Outcome

FAR = 0.02
"""Beyond this difference between the engines, as a share of a limit, the native model alone is no guide."""
_NEAR = 0.98


@dataclass(frozen=True)
class PeakCheck:
    """OpenSees' `peaks` under `scenarios`, their `ratios` to the limits, and how far those are from the search's."""

    scenarios: list[int]
    peaks: Peaks
    ratios: Array
    difference: float

    @property
    def max_ratio(self) -> float:
        return float(self.ratios.max())

    @property
    def worst(self) -> int:
        """The row of that ratio."""
        return int(self.ratios.max(axis=1).argmax())


def check(
    case: Case, searched: PeakAnalyser, truth: PeakAnalyser, outcome: Outcome, scenarios: Sequence[int]
) -> PeakCheck:
    limits = case.limits_for(outcome)
    peaks = truth.peaks(outcome.sizes, scenarios, every=True)
    ratios, expected = (
        limits.ratios(peaks, scenarios),
        limits.ratios(searched.peaks(outcome.sizes, scenarios), scenarios),
    )
    difference = 0.0 if searched is truth else np.abs(ratios - expected.clip(max=1e100)).max()
    return PeakCheck(list(scenarios), peaks, ratios, float(difference))


def verify(
    case: Case, searched: PeakAnalyser, truth: PeakAnalyser, outcome: Outcome, everything: bool, may_stop: bool
) -> PeakCheck:
    """Re-run the governing scenarios; or all, if asked to, or if the search's model is in any doubt.

    With `may_stop`, the rest are spared if the governing ones show that the search must be made again.
    """
    case.stage("Verifying")
    if searched is not truth and (may_stop or not everything):
        peaks = searched.peaks(outcome.sizes)
        expected = case.limits_for(outcome).ratios(peaks)
        near = expected.max(axis=0) >= _NEAR * case.limits.ratios(peaks).max()
        found = check(case, searched, truth, outcome, sorted(set(expected.argmax(axis=0)[near].tolist())))
        if may_stop and found.difference > FAR:
            return found
        if not everything and case.building.exact and found.difference <= case.tolerance:
            return found
    return check(case, searched, truth, outcome, range(len(case.scenarios)))
