"""The native model that guides a corrected search, and what OpenSees' runs have taught it."""

from dataclasses import replace

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.criteria.peaks.problem import PeakProblem
from ops_dampers.engines.base import Engine, Quantity
from ops_dampers.pipeline.multifidelity.correction import Correction
from ops_dampers.pipeline.multifidelity.stand_in import Sources, StandIn
from ops_dampers.pipeline.multifidelity.surrogate import Surrogate

_REFITS = 4
"""The designs after which a surrogate is no longer refitted."""
_POWERS: dict[Quantity, float] = {"energy": 4.0, "residual_drift": 2.0}
"""Roughly how these grow with the peak drift, once a frame yields."""


class Guide:
    """A guide is the frame's own hinges; or a surrogate, if it yields in other ways; or else the linear model.

    Attributes
    ----------
    scale
        The size below which a change counts as it is, and above which it counts in proportion.
    """

    def __init__(self, prepared: RecordStudy, opensees: PeakAnalyser, first: Array) -> None:
        self._prepared, self._opensees = prepared, opensees
        self._stand_ins: Sources = {}
        self._surrogate: Surrogate | None = None
        if prepared.building.may_yield and not prepared.hinges:
            drifts = {"residual_drift": np.arange(len(prepared.layout.drifts)), "energy": prepared.building.part_drifts}
            self._stand_ins = {name: ("drift", drifts[name]) for name in _POWERS if name in prepared.watched}
            self._surrogate = Surrogate(prepared)
        self._native = self._analyser(prepared.engine("native"))
        self._powers = {name: _POWERS[name] for name in self._stand_ins}
        self._observed: list[tuple[Array, list[int]]] = []
        self.scale = self._scale_near(first)

    def observe(self, sizes: Array, scenarios: list[int]) -> None:
        """OpenSees has run this design in these scenarios."""
        self._observed.append((sizes, list(scenarios)))

    def has_seen(self, scenario: int) -> bool:
        return any(scenario in scenarios for _, scenarios in self._observed)

    def problem(self, watched: list[int], margin: float) -> PeakProblem:
        """On the native model, fitted to the last runs and corrected for what it still gets wrong."""
        if engine := self._refitted(watched):
            self._native = self._analyser(engine)
        self.scale = max(self.scale, self._scale_near(self._observed[-1][0]))
        correction = Correction(self._floors(self._opensees.peaks(*self._observed[0])), self._powers, self.scale)
        for run in self._observed:
            correction.observe(*run, self._native.peaks(*run), self._opensees.peaks(*run))
        correction.margin = margin
        return PeakProblem(self._prepared, self._native, watched, correction)

    def _scale_near(self, sizes: Array) -> float:
        return 0.3 * max(float(sizes.mean()), (0.3 if sizes.any() else 1) * self._prepared.typical_size)

    def _analyser(self, engine: Engine) -> PeakAnalyser:
        prepared = self._prepared
        return PeakAnalyser(StandIn(engine, self._stand_ins), prepared.scenarios, prepared.channels, prepared.watched)

    def _refitted(self, watched: list[int]) -> Engine | None:
        """None if the native engine stays as it is."""
        prepared, newest_first = self._prepared, {sizes.tobytes(): sizes for sizes, _ in reversed(self._observed)}
        designs = list(reversed(newest_first.values()))
        if prepared.hinges and len(designs) == 1:
            # The damped frame's hinges move less than the bare frame's, and later designs are near this one.
            hinges = prepared.hinges.refitted(self._opensees.kept(designs[0]))
            return replace(prepared, hinges=hinges).engine("native")
        if not self._surrogate or len(designs) > _REFITS:
            return None
        engine = self._surrogate.fit(self._opensees, designs, watched)
        if engine and "energy" in self._stand_ins:  # its springs dissipate some of their own
            self._stand_ins["energy"], self._powers["energy"] = ("energy", prepared.building.part_drifts), 1.0
        return engine

    def _floors(self, peaks: Peaks) -> Peaks:
        """What keeps the logarithm of each response finite. Energy and residual drift can be zero, and grow fast."""
        limits = {name: values.min(axis=0) for name, values in self._prepared.limits.values.items()}
        usual = {name: np.full(values.shape[1], values.max() or 1.0) for name, values in peaks.items()}
        scales = {name: np.where(np.isfinite(own := limits.get(name, usual[name])), own, usual[name]) for name in peaks}
        return {name: scale * (0.05 if name in _POWERS else 1e-3) for name, scale in scales.items()}
