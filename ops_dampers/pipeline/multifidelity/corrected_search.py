"""The corrected search: optimise on the native model, made to agree with OpenSees near the last design.

Each round runs one design in OpenSees under the few scenarios that govern, updates the correction, and searches
again within a trust region. It ends when OpenSees' own peaks meet the limits and the corrected model sees no
saving worth a run; then every scenario is run, and any that fails joins in.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.criteria.peaks.problem import PeakProblem
from ops_dampers.criteria.solving import solve
from ops_dampers.engines.base import Engine, Quantity
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.problem import Outcome
from ops_dampers.pipeline.multifidelity.correction import Correction
from ops_dampers.pipeline.multifidelity.stand_in import Sources, StandIn
from ops_dampers.pipeline.multifidelity.surrogate import ObservedRun, Surrogate

_ROUNDS = 40
_PATIENCE = 8
"""Rounds on the same scenarios, after which the search aims a little inside the limits and asks less of a saving."""
_SAVING = 8e-3
_REFITS = 4
_WATCHED = 0.93
_POWERS: dict[Quantity, float] = {"energy": 4.0, "residual_drift": 2.0}
"""Roughly how these grow with the peak drift, once a frame yields."""


class _Point(NamedTuple):
    """A design that OpenSees has run, with its worst ratio and its cost."""

    outcome: Outcome
    ratio: float
    cost: float


class CorrectedSearch:
    """One corrected search, from a `first` design. `watched` are the scenarios that OpenSees runs in each round."""

    def __init__(self, prepared: RecordStudy, opensees: PeakAnalyser, first: Outcome, watched: list[int]) -> None:
        self._prepared, self._opensees, self._first, self.watched = prepared, opensees, first, list(watched)
        self._stand_ins: Sources = {}
        needs_stand_in = prepared.building.may_yield and not prepared.hinges
        if needs_stand_in:
            drifts = {"residual_drift": np.arange(len(prepared.layout.drifts)), "energy": prepared.building.part_drifts}
            self._stand_ins = {name: ("drift", drifts[name]) for name in _POWERS if name in prepared.watched}
        self._surrogate = Surrogate(prepared) if needs_stand_in else None
        self._native = self._analyser(prepared.engine("native"))
        self._scale = self._scale_near(first.sizes)
        self._probed = False
        self._powers = {name: _POWERS[name] for name in self._stand_ins}
        self._observed: list[tuple[Array, list[int]]] = []
        self._radius = 1.5

    def _scale_near(self, sizes: Array) -> float:
        return 0.3 * max(float(sizes.mean()), (0.3 if sizes.any() else 1) * self._prepared.typical_size)

    def _analyser(self, engine: Engine) -> PeakAnalyser:
        prepared = self._prepared
        return PeakAnalyser(StandIn(engine, self._stand_ins), prepared.scenarios, prepared.channels, prepared.watched)

    def _learn(self) -> Correction:
        """Fit the surrogate to the last runs, and correct what it still gets wrong."""
        prepared, last = self._prepared, self._observed[-1][0]
        if self._surrogate and len({sizes.tobytes() for sizes, _ in self._observed}) <= _REFITS:
            # The bare frame is run for the result anyway, and shows the most yielding.
            prepared.bare_analyser().peaks(prepared.no_dampers, self.watched[:1])
            bare = prepared.bare_analyser().kept(prepared.no_dampers, self.watched[:1])
            seen = [ObservedRun(run, 0.3) for run in bare[:1]]
            earlier = [sizes for sizes, _ in self._observed if not np.array_equal(sizes, last)][-1:]
            for sizes, weight in (*((each, 0.5) for each in earlier), (last, 1.0)):
                seen += [ObservedRun(run, weight) for run in self._opensees.kept(sizes, self.watched)[:3]]
            engine = self._surrogate.fit(seen)
            if engine:
                if "energy" in self._stand_ins:  # its springs dissipate some of their own
                    self._stand_ins["energy"], self._powers["energy"] = ("energy", prepared.building.part_drifts), 1.0
                self._native = self._analyser(engine)
        self._scale = max(self._scale, self._scale_near(last))
        correction = Correction(self._floors(self._opensees.peaks(*self._observed[0])), self._powers, self._scale)
        for sizes, scenarios in self._observed:
            correction.observe(
                sizes, scenarios, self._native.peaks(sizes, scenarios), self._opensees.peaks(sizes, scenarios)
            )
        return correction

    def run(self) -> Outcome:
        prepared, design, tried = self._prepared, self._first, list[_Point]()
        expected, error, stale = 1.0, np.inf, 0
        for _ in range(_ROUNDS):
            point = self._observe(design, self.watched)
            stale += 1
            if point.ratio == np.inf:
                if (retreat := self._retreat(design, tried)) is None:
                    break
                design = retreat
                continue
            if tried:
                step = np.abs(np.log((design.sizes + self._scale) / (tried[-1].outcome.sizes + self._scale))).max()
                error, before = abs(point.ratio / expected - 1), error
                self._radius = max(step / 2, 0.02) if error > max(0.8 * before, 5e-3) else min(2 * self._radius, 1.5)
            repeated = any(np.array_equal(design.sizes, other.outcome.sizes) for other in tried)
            tried.append(point)
            proposal, expected, cost = self._propose(point, stale)
            if repeated or self._settled(point, expected, cost, stale):
                best = min(tried, key=self._merit) if repeated or not self._meets(point) else point
                better = None if self._meets(best) else self._probe(best)
                if better:
                    design, stale = better, 0
                    continue
                if not self._widen(best):
                    return replace(best.outcome, converged=proposal.converged or self._meets(best))
                tried, error, stale = [self._observe(best.outcome, self.watched)], np.inf, 0
                if tried[0].ratio == np.inf:
                    design, tried = best.outcome, []
                    continue
                proposal, expected, cost = self._propose(tried[0], stale)
            design = proposal
        prepared.log.stage("Verifying")
        return replace(min(tried, key=self._merit).outcome if tried else design, converged=False)

    def _probe(self, best: _Point) -> Outcome | None:
        """Before giving up on the limits, once: a design with far more damping that OpenSees finds better."""
        if self._probed or self._prepared.space.budgeted:
            return None
        self._probed, design = True, best.outcome
        for _ in range(4):
            if (more := self._retreat(design, [])) is None:
                break
            design = more
            if self._observe(design, list(self.watched)).ratio < 0.99 * best.ratio:
                return design
        return None

    def _meets(self, point: _Point) -> bool:
        return point.ratio <= 1 + 0.95 * self._prepared.tolerance

    def _merit(self, point: _Point) -> tuple[float, float]:
        return (0.0 if self._meets(point) and not self._prepared.space.budgeted else point.ratio), point.cost

    def _settled(self, point: _Point, ratio: float, cost: float, stale: int) -> bool:
        """Whether the next design, with this `ratio` and `cost`, is not worth running."""
        saving = _SAVING * (1 + max(stale - _PATIENCE, 0))
        if self._prepared.space.budgeted or ratio > 1 + self._prepared.tolerance:
            return ratio >= point.ratio * (1 - saving / 2)
        return self._meets(point) and cost >= point.cost * (1 - saving)

    def _observe(self, design: Outcome, scenarios: list[int]) -> _Point:
        prepared, sizes = self._prepared, design.sizes
        prepared.log.stage(
            f"Searching (corrected), {self._opensees.engine.analyses} OpenSees analyses, total size {sizes.sum():.6g}"
        )
        true = self._opensees.peaks(sizes, scenarios)
        ratio = float(prepared.limits_for(design).ratios(true, scenarios).max())
        if ratio == np.inf:
            return _Point(design, ratio, np.inf)
        self._observed.append((sizes, list(scenarios)))
        if scenarios is self.watched:
            ratios = prepared.limits_for(design).ratios(true, scenarios).max(axis=1)
            self.watched = [k for k, own in zip(scenarios, ratios, strict=True) if own >= _WATCHED * min(ratio, 1)]
        return _Point(design, ratio, prepared.total_cost(design, true))

    def _floors(self, peaks: Peaks) -> Peaks:
        limits = {name: values.min(axis=0) for name, values in self._prepared.limits.values.items()}
        usual = {name: np.full(values.shape[1], values.max() or 1.0) for name, values in peaks.items()}
        scales = {name: np.where(np.isfinite(own := limits.get(name, usual[name])), own, usual[name]) for name in peaks}
        return {name: scale * (0.05 if name in self._powers else 1e-3) for name, scale in scales.items()}

    def _propose(self, point: _Point, stale: int) -> tuple[Outcome, float, float]:
        """The next design, and the worst ratio and the cost that are expected of it."""
        prepared, sizes = self._prepared, point.outcome.sizes
        correction = self._learn()
        correction.margin = 0.0 if prepared.space.budgeted else 1e-3 * max(stale - _PATIENCE, 0)
        problem = PeakProblem(prepared, self._native, self.watched, correction)
        problem.start = sizes if sizes.any() else None
        if prepared.space.size_groups is None:  # a layout has no small steps
            reach = np.exp(max(self._radius, min(5 * (point.ratio - 1), 1.5)) * np.array([[-1], [1]]))
            lower, upper = np.clip(
                (sizes + self._scale) * reach - self._scale, prepared.space.lower, prepared.space.upper
            )
            problem.space = replace(prepared.space, lower=lower, upper=upper)
        design = solve(prepared, problem)
        peaks = problem.estimates(design.sizes)
        ratios = prepared.limits_for(design).ratios(peaks).max(axis=1)
        self.watched += [
            index for index in problem.active if index not in self.watched and ratios[index] > 0.98 * ratios.max()
        ]
        return design, float(ratios.max()), prepared.total_cost(design, peaks)

    def _widen(self, point: _Point) -> bool:
        """Run every scenario, and watch those that matter. False if no other does."""
        prepared, every = self._prepared, list(range(len(self._prepared.scenarios)))
        self._observe(point.outcome, every)
        ratios = prepared.limits_for(point.outcome).ratios(self._opensees.peaks(point.outcome.sizes))
        allowed = (
            point.ratio * (1 + prepared.tolerance)
            if prepared.space.budgeted
            else max(1 + prepared.tolerance, point.ratio)
        )
        governing = sorted(set(ratios.argmax(axis=0)[ratios.max(axis=0) > allowed].tolist()))
        if governing:
            self.watched = list(dict.fromkeys([k for k in self.watched if ratios[k].max() > _WATCHED] + governing))
        return bool(governing)

    def _retreat(self, design: Outcome, tried: list[_Point]) -> Outcome | None:
        """After a failed run: back towards the last design that ran, or else to more of every damper."""
        space = self._prepared.space
        if tried and space.size_groups:
            return None
        if tried:
            self._radius /= 2
            return replace(design, sizes=(design.sizes + tried[-1].outcome.sizes) / 2)
        more: Array = np.minimum(2 * design.sizes + self._prepared.typical_size, space.upper)
        more = space.merged(self._prepared.variables).upper.clip(max=more.max())[self._prepared.variables]
        if np.array_equal(more, design.sizes) or space.budgeted:
            return None
        return (
            self._discrete(more)
            if space.size_groups
            else Outcome(np.maximum(more, space.lower), False, layout=self._prepared.variables)
        )

    def _discrete(self, sizes: Array) -> Outcome:
        prepared = self._prepared
        space = prepared.space.merged(prepared.variables)
        assert space.size_groups is not None
        target = sizes[np.unique(prepared.variables, return_index=True)[1]]
        layout, bought = Layouts(space, space.size_groups, space.groups).nearest(
            target, np.full(len(space.size_groups.lower), target.max())
        )
        return Outcome(np.append(bought, 0.0)[layout][prepared.variables], False, layout=layout[prepared.variables])
