"""The corrected search: optimise on the native model, made to agree with OpenSees near the last design.

Each round runs one design in OpenSees under the few scenarios that govern, updates the correction, and searches
again within a trust region. It ends when OpenSees' own peaks meet the limits and the corrected model sees no
saving worth a run; then every scenario is run, and any that fails joins in.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.criteria.solving import adjust, solve
from ops_dampers.methods.problem import Outcome
from ops_dampers.pipeline.multifidelity.guide import Guide
from ops_dampers.pipeline.multifidelity.retreat import more_damping
from ops_dampers.pipeline.multifidelity.thrift import Thrift

_ROUNDS = 40
_ELASTICITY = 5.0
"""A trust region, in logarithms of the sizes, must be about this many times the change that the worst ratio needs."""
_SPARE_REACH, _SMALL_ERROR = 0.15, 0.01
"""What a last round may add to that, to shift damping about, after an error of up to this."""
_DOUBTED = 2
_ADJUSTABLE = 0.1
"""The error in the worst ratio up to which a layout is only adjusted, and not searched for afresh."""
_WATCHED, _WATCHED_ON_HINGES = 0.93, 0.98
"""A scenario is run in each round while its ratio is over this share of the worst."""


class _Point(NamedTuple):
    """A design that OpenSees has run, with its worst ratio and its cost."""

    outcome: Outcome
    ratio: float
    cost: float


class CorrectedSearch:
    """One corrected search, from a `first` design. `watched` are the scenarios that OpenSees runs in each round."""

    def __init__(self, prepared: RecordStudy, opensees: PeakAnalyser, first: Outcome, watched: list[int]) -> None:
        self._prepared, self._opensees, self._first, self.watched = prepared, opensees, first, list(watched)
        self._guide = Guide(prepared, opensees, first.sizes)
        self._near = _WATCHED_ON_HINGES if prepared.hinges else _WATCHED
        self._radius, self._stale, self._probed = 1.5, 0, False
        self._errors: list[float] = []
        """By round: how far OpenSees' worst ratio was from the one expected."""

    def run(self) -> Outcome:
        design, expected, tried = self._first, 1.0, list[_Point]()
        for _ in range(_ROUNDS):
            point = self._observe(design, self._until_one_fails(design, expected) if tried else self.watched)
            self._stale += 1
            if point.ratio == np.inf:
                if (retreat := self._retreat(design, tried)) is None:
                    break
                design = retreat
                continue
            self._errors.append(abs(point.ratio / expected - 1))
            repeated = any(np.array_equal(design.sizes, other.outcome.sizes) for other in tried)
            tried.append(point)
            if len(tried) > 1:
                self._adapt_radius(tried)
            proposal, expected, cost = self._propose(point)
            best = min(tried, key=self._merit)
            if repeated or self._settled(best if self._meets(best) else point, expected, cost):
                better = None if self._meets(best) else self._probe(best)
                if better:
                    design, self._stale = better, 0
                    continue
                if not self._widen(best):
                    return replace(best.outcome, converged=proposal.converged or self._just_meets(best))
                tried, self._stale = [self._observe(best.outcome, self.watched)], 0
                if tried[0].ratio == np.inf:
                    design, tried = best.outcome, []
                    continue
                self._errors.append(abs(tried[0].ratio / best.ratio - 1))
                proposal, expected, cost = self._propose(tried[0])
            design = proposal
        self._prepared.log.stage("Verifying")
        return replace(min(tried, key=self._merit).outcome if tried else design, converged=False)

    def _adapt_radius(self, tried: list[_Point]) -> None:
        """The trust region shrinks if the error is large and no longer falls."""
        scale, before = self._guide.scale, self._errors[-2] if len(tried) > 2 else np.inf
        step = np.abs(np.log((tried[-1].outcome.sizes + scale) / (tried[-2].outcome.sizes + scale))).max()
        is_stuck = self._errors[-1] > max(0.8 * before, 5e-3)
        self._radius = max(step / 2, 0.02) if is_stuck else min(2 * self._radius, 1.5)
        if self._thrift.is_tight:  # the next round should be the last, and its error grows with its step
            spare = _SPARE_REACH * min(1.0, _SMALL_ERROR / max(self._errors[-1], 1e-9))
            self._radius = min(self._radius, spare + _ELASTICITY * abs(tried[-1].ratio - 1))

    @property
    def _thrift(self) -> Thrift:
        prepared = self._prepared
        suite = sum(len(scenario.motions) for scenario in prepared.scenarios)
        runs = sum(len(prepared.scenarios[index].motions) for index in self.watched)
        return Thrift(
            prepared.hinges is not None,
            prepared.by_mean,
            prepared.log.analyses["opensees"] / suite,
            runs / suite,
            self._stale,
        )

    def _until_one_fails(self, design: Outcome, expected: float) -> list[int]:
        """The scenarios of a round. If runs are scarce, it ends at the first in which the design fails."""
        prepared = self._prepared
        if self._thrift.is_tight and expected <= 1 + prepared.tolerance and not prepared.space.budgeted:
            for count in range(1, len(self.watched)):
                self._announce(design)
                first = self.watched[:count]
                ratios = prepared.limits_for(design).ratios(self._opensees.peaks(design.sizes, first), first)
                if ratios.max() > 1 + prepared.tolerance:
                    return first
        return self.watched

    def _announce(self, design: Outcome) -> None:
        log = self._prepared.log
        log.stage(
            f"Correcting the search, {log.analyses['opensees']} OpenSees analyses, total size {design.sizes.sum():.6g}"
        )

    def _probe(self, best: _Point) -> Outcome | None:
        """Before giving up on the limits, once: a design with far more damping that OpenSees finds better."""
        if self._probed or self._prepared.space.budgeted:
            return None
        self._probed, design = True, best.outcome
        for _ in range(4):
            if (more := more_damping(self._prepared, design)) is None:
                break
            design = more
            if self._observe(design, list(self.watched)).ratio < 0.99 * best.ratio:
                return design
        return None

    def _meets(self, point: _Point) -> bool:
        return point.ratio <= 1 + 0.95 * self._prepared.tolerance

    def _just_meets(self, point: _Point) -> bool:
        return self._meets(point) and point.ratio >= self._near

    def _merit(self, point: _Point) -> tuple[float, float]:
        return (0.0 if self._meets(point) and not self._prepared.space.budgeted else point.ratio), point.cost

    def _settled(self, point: _Point, ratio: float, cost: float) -> bool:
        """Whether the next design, with this `ratio` and `cost`, is not worth running."""
        saving = self._thrift.least_saving
        if self._prepared.space.budgeted or ratio > 1 + self._prepared.tolerance:
            return ratio >= point.ratio * (1 - saving / 2)
        return self._meets(point) and cost >= point.cost * (1 - saving)

    def _observe(self, design: Outcome, scenarios: list[int]) -> _Point:
        prepared, sizes = self._prepared, design.sizes
        self._announce(design)
        true = self._opensees.peaks(sizes, scenarios)
        ratio = float(prepared.limits_for(design).ratios(true, scenarios).max())
        if ratio == np.inf:
            return _Point(design, ratio, np.inf)
        self._guide.observe(sizes, scenarios)
        if scenarios is self.watched:
            ratios = prepared.limits_for(design).ratios(true, scenarios).max(axis=1)
            self.watched = [k for k, own in zip(scenarios, ratios, strict=True) if own >= self._near * min(ratio, 1)]
        return _Point(design, ratio, prepared.total_cost(design, true))

    def _propose(self, point: _Point) -> tuple[Outcome, float, float]:
        """The next design, and the worst ratio and the cost that are expected of it."""
        prepared, space, sizes = self._prepared, self._prepared.space, point.outcome.sizes
        margin = 0.0 if space.budgeted else self._thrift.margin(self._errors[-1], prepared.tolerance)
        problem = self._guide.problem(self.watched, margin)
        problem.start = sizes if sizes.any() else None
        if space.size_groups is None:  # a layout has no small steps
            reach = np.exp(max(self._radius, min(_ELASTICITY * (point.ratio - 1), 1.5)) * np.array([[-1], [1]]))
            lower, upper = np.clip((sizes + self._guide.scale) * reach - self._guide.scale, space.lower, space.upper)
            problem.space = replace(space, lower=lower, upper=upper)
        if prepared.hinges and space.size_groups and space.finish and sizes.any() and self._errors[-1] < _ADJUSTABLE:
            design = adjust(prepared, problem, point.outcome)
        else:
            design = solve(prepared, problem)
        peaks = problem.estimates(design.sizes)
        ratios = prepared.limits_for(design).ratios(peaks).max(axis=1)
        self._watch(ratios / ratios.max(), problem.active)
        return design, float(ratios.max()) / (1 + margin), prepared.total_cost(design, peaks)

    def _watch(self, shares: Array, active: list[int]) -> None:
        """Add those that are expected near the worst. On hinges, one never run may be as far off as the first."""
        near = [index for index in active if shares[index] > _WATCHED_ON_HINGES]
        if self._prepared.hinges:
            unseen = [index for index in np.argsort(-shares).tolist() if not self._guide.has_seen(index)]
            near += [index for index in unseen[:_DOUBTED] if shares[index] > 1 - 1.5 * self._errors[0]]
        self.watched = list(dict.fromkeys([*self.watched, *near]))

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
            self.watched = list(dict.fromkeys([k for k in self.watched if ratios[k].max() > self._near] + governing))
        return bool(governing)

    def _retreat(self, design: Outcome, tried: list[_Point]) -> Outcome | None:
        """After a failed run: back towards the last design that ran, or else to more of every damper."""
        if not tried:
            return more_damping(self._prepared, design)
        if self._prepared.space.size_groups:
            return None
        self._radius /= 2
        return replace(design, sizes=(design.sizes + tried[-1].outcome.sizes) / 2)
