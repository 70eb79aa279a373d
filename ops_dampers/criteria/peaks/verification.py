"""Checking a design in OpenSees."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.analysis.peaks import PeakAnalyser, PeakCheck
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.methods.problem import Outcome

FAR = 0.02
"""Beyond this difference between the engines, as a share of a limit, the native model alone is no guide."""
FAILED = 1e100
"""A difference beyond this means that an analysis failed."""
NEAR = 0.98
"""A response within this share of the worst ratio governs too."""


def check_design(
    prepared: RecordStudy, searched: PeakAnalyser, opensees: PeakAnalyser, outcome: Outcome, scenarios: Sequence[int]
) -> PeakCheck:
    limits = prepared.limits_for(outcome)
    peaks = opensees.peaks(outcome.sizes, scenarios, every=True)
    ratios, expected = (
        limits.ratios(peaks, scenarios),
        limits.ratios(searched.peaks(outcome.sizes, scenarios), scenarios),
    )
    difference = 0.0 if searched is opensees else np.abs(ratios - expected.clip(max=2 * FAILED)).max()
    return PeakCheck(list(scenarios), peaks, ratios, float(difference))


def verify(
    prepared: RecordStudy,
    searched: PeakAnalyser,
    opensees: PeakAnalyser,
    outcome: Outcome,
    everything: bool,
    may_stop: bool,
) -> PeakCheck:
    """Re-run the governing scenarios; or all, if asked to, or if the search's model is in any doubt.

    With `may_stop`, the rest are spared if the governing ones show that the search must be made again.
    """
    if searched is not opensees and (may_stop or not everything):
        peaks = searched.peaks(outcome.sizes)
        expected = prepared.limits_for(outcome).ratios(peaks)
        near = expected.max(axis=0) >= NEAR * prepared.limits.ratios(peaks).max()
        found = check_design(prepared, searched, opensees, outcome, sorted(set(expected.argmax(axis=0)[near].tolist())))
        if may_stop and found.difference > (prepared.tolerance if prepared.hinges else FAR):
            return found
        if not everything and prepared.building.native_is_exact and found.difference <= prepared.tolerance:
            return found
    return check_design(prepared, searched, opensees, outcome, range(len(prepared.scenarios)))


def confirms(prepared: RecordStudy, searched: PeakAnalyser, outcome: Outcome, check: PeakCheck) -> bool:
    """Whether OpenSees finds what the search believed: the limits just met, or not met."""
    if check.difference > FAR:
        return False
    believed, allowed = prepared.limits_for(outcome).ratios(searched.peaks(outcome.sizes)).max(), 1 + prepared.tolerance
    if prepared.space.budgeted:
        return True
    if believed > allowed or np.array_equal(outcome.sizes, prepared.space.lower):
        return bool((check.max_ratio > allowed) == (believed > allowed))
    return bool(believed - prepared.tolerance <= check.max_ratio <= allowed)
