"""Refitting a frame's hinges to the OpenSees runs of the bare frame, and judging whether they can stand for it."""

from dataclasses import replace

import numpy as np

from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.engines.base import Response
from ops_dampers.errors import RunFailure

_TRUSTED = 0.2
"""The usual difference in a run's peak drifts, over the largest, up to which the hinges are taken without question."""


def calibrated(prepared: RecordStudy) -> RecordStudy:
    """Without its hinges, if they follow OpenSees poorly, and no better than the linear model does.

    The result needs the bare frame's responses anyway, so this costs no run.
    """
    if not prepared.hinges:
        return prepared
    bare = prepared.bare_analyser("opensees")
    prepared.log.stage("Analysing the bare frame")
    bare.peaks(prepared.no_dampers)
    truths = bare.kept(prepared.no_dampers)
    prepared.log.stage("Fitting the hinges")
    if not truths:  # it falls under every record
        return prepared
    hinges = prepared.hinges.refitted(truths)
    difference = _difference(replace(prepared, hinges=hinges), truths)
    linear = replace(prepared, hinges=None, why_no_hinges="they do not follow the bare frame's response in OpenSees")
    if difference > _TRUSTED and difference >= _difference(linear, truths):
        return linear
    return replace(prepared, hinges=replace(hinges, difference=difference))


def _difference(prepared: RecordStudy, truths: list[Response]) -> float:
    """The median over the runs, so that one that comes near collapse doesn't decide."""
    engine, differences = prepared.engine("native", prepared.bare_law), []
    for ours, truth in zip(engine.respond([(each.sizes, each.motion) for each in truths]), truths, strict=True):
        peaks = np.abs(truth.history("drift")).max(axis=0)
        try:
            differences.append(np.abs(np.abs(ours.history("drift")).max(axis=0) - peaks).max() / peaks.max())
        except RunFailure:
            differences.append(np.inf)
    return float(np.median(differences))
