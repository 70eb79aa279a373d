"""A yielding stand-in for an OpenSees model, fitted to the drift histories that OpenSees has already run.

It is the reduced model, with the share of its stiffness that resists each drift made a Bouc–Wen spring. The rest
stays elastic, as continuous columns do. It only guides the search; no figure that is reported comes from it.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, nnls

from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.engines.base import Engine, Response, Springs
from ops_dampers.engines.native.nonlinear.engine import NonlinearEngine
from ops_dampers.errors import RunFailure

_SHARPNESS = 3.0
_AFFORDABLE = 1.5
"""The effort of one derivative of the fit, in seconds, above which the frame is left linear."""
_SAMPLES = 300


class ObservedRun(NamedTuple):
    """One OpenSees run, and how much it counts in the fit."""

    response: Response
    weight: float


class Surrogate:
    """The surrogate is the reduced model with a yielding spring on each drift, fitted to OpenSees' runs.

    Its unknowns are the logarithms of each yield drift, of the stiffness left after yield, and of its sharpness.
    """

    def __init__(self, prepared: RecordStudy) -> None:
        self._prepared = prepared
        linear = prepared.building.linear.excited(prepared.freedoms)
        self._model = replace(linear, storeys=linear.drifts)
        # The springs alone carry the static ground loads as nearly as they can, and never outdo the frame.
        loads = [load / np.linalg.norm(load) for load in linear.ground[sorted(prepared.freedoms)] if load.any()]
        rows = linear.drifts
        carried = np.vstack([rows.T * (rows @ load) for load in loads])
        norms = np.linalg.norm(carried, axis=0).clip(1e-300)
        stiffness = nnls(carried / norms, np.concatenate(loads))[0] / norms
        stiffness = np.minimum(stiffness, 1 / np.square(rows).sum(axis=1))
        self._stiffness = stiffness / np.linalg.eigvalsh(rows.T * stiffness @ rows)[-1]
        self._unknowns: Array | None = None
        self._usual = np.zeros(0)

    def _engine(self, unknowns: Array) -> NonlinearEngine:
        prepared, values = self._prepared, np.exp(unknowns)
        springs = Springs(self._stiffness, values[:-2], np.full(len(self._stiffness), values[-2]), float(values[-1]))
        return NonlinearEngine(
            self._model, prepared.law, 0, springs, (prepared.typical_size, prepared.conditions.velocity)
        )

    def _errors(self, unknowns: Array, seen: Sequence[ObservedRun]) -> Array:
        engine, parts = self._engine(unknowns), []
        for truth, weight in seen:
            drifts = truth.history("drift")
            peaks = np.abs(drifts).max(axis=0)
            try:
                found = engine.run(truth.sizes, truth.motion).history("drift")
            except RunFailure:
                found = 10 * drifts
            apart = (found - drifts)[:: max(len(drifts) // _SAMPLES, 1)]
            parts += [
                weight * apart.ravel() / np.sqrt(len(apart)) / peaks.max(),
                0.5 * weight * (np.abs(found).max(axis=0) - peaks) / peaks.max(),
            ]
        self._prepared.log.native_evaluations += len(seen)
        spread = unknowns[:-2] - self._usual
        return np.concatenate([*parts, 0.02 * (spread - spread.mean()), [0.01 * (unknowns[-1] - np.log(_SHARPNESS))]])

    def _runs(self, opensees: PeakAnalyser, designs: Sequence[Array], watched: list[int]) -> list[ObservedRun]:
        """The bare frame is run for the result anyway, and shows the most yielding."""
        bare, none = self._prepared.bare_analyser(), self._prepared.no_dampers
        bare.peaks(none, watched[:1])
        seen = [ObservedRun(run, 0.3) for run in bare.kept(none, watched[:1])[:1]]
        for sizes, weight in zip(designs[-2:], (0.5, 1.0)[-len(designs) :], strict=True):
            seen += [ObservedRun(run, weight) for run in opensees.kept(sizes, watched)[:3]]
        return seen

    def fit(self, opensees: PeakAnalyser, designs: Sequence[Array], watched: list[int]) -> Engine | None:
        """To the last `designs` under the `watched` scenarios. None if the model is too large for that to pay."""
        count, seen = len(self._stiffness), self._runs(opensees, designs, watched)
        if (
            not seen
            or count * sum(self._engine(np.zeros(count + 2)).effort(each.response.motion) for each in seen)
            > _AFFORDABLE
        ):
            return None
        if self._unknowns is None:
            heights = self._prepared.building.heights
            shape = heights / heights.max() if np.isfinite(heights).all() else np.ones(count)
            self._usual = np.log(shape * np.abs(seen[-1].response.history("drift")).max())
            starts = [
                np.append(self._usual + np.log(share), np.log([left, _SHARPNESS]))
                for share, left in product(np.geomspace(0.08, 2, 8), (0.02, 0.15))
            ]
            self._unknowns = min(starts, key=lambda start: np.square(self._errors(start, seen)).sum())
        bounds = np.append(self._usual - 6, np.log([1e-3, 1])), np.append(self._usual + 4, np.log([0.9, 20]))
        options = {"diff_step": 1e-4, "max_nfev": 15, "ftol": 1e-2}
        self._unknowns = least_squares(self._errors, self._unknowns, bounds=bounds, args=(seen,), **options).x
        return self._prepared.log.counted(self._engine(self._unknowns))
