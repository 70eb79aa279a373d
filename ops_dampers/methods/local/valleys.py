"""Looking beyond the first valley.

Yielding makes the designs that meet the limits a set that isn't convex, and may be in pieces, so a local search can end
far above the least cost. A survey analyses many scattered designs, without derivatives. Local searches then start from
those that have no better design near them.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ops_dampers.arrays import Array
from ops_dampers.methods.local.least_cost import least_cost
from ops_dampers.methods.local.least_ratio import least_response
from ops_dampers.methods.problem import COLLAPSED, Outcome, Problem, cost, meets

_SEARCH = 25
"""About the analyses with derivatives that a local search takes."""
SURVEYED = 6
"""About the designs that can be surveyed for the effort of one of those."""
_DESIGNS = 160
"""In one survey, for each variable."""
_MOST_DESIGNS, _STARTS, _ROUNDS = 1200, 5, 3
_APART = 0.15
"""The least distance from a start to any better design, as a share of its own total size."""
_GAIN = 1e-4
_BETTER = 0.995
"""Another survey follows one that has brought the best down to this share."""


class End(NamedTuple):
    """Where a local search ended. Its `merit` is what is to be least, and is infinite if it found no valid design."""

    outcome: Outcome | None
    merit: float

    @classmethod
    def of(cls, problem: Problem, outcome: Outcome | None) -> "End":
        if outcome and problem.space.budgeted:
            return cls(outcome, float(problem.ratios(outcome.sizes).max()))
        return cls(outcome, cost(problem, outcome) if outcome and meets(problem, outcome.sizes) else np.inf)


def survey_size(variables: int, affordable: int) -> int:
    return min(_DESIGNS * variables, _MOST_DESIGNS, affordable)


def with_other_valleys(problem: Problem, first: list[End], near: Array) -> list[End]:
    """The `first` ends, and as many more as the problem can spare analyses for. `near` is a design of a likely size."""
    random, spare, ends = np.random.default_rng(0), problem.spare_analyses, list(first)
    tried = [each.outcome.sizes for each in ends if each.outcome]
    for _ in range(_ROUNDS):
        best = min(ends, key=lambda each: each.merit)
        if spare < 2 * _SEARCH or best.merit == 0:
            break
        count = survey_size(len(near), SURVEYED * spare // 3)
        designs = _scattered(problem, best.outcome.sizes if best.outcome else near, count, best.merit < np.inf, random)
        spare -= count // SURVEYED
        for start in _starts(problem, designs, tried, best.merit)[: min(_STARTS, spare // _SEARCH)]:
            found = least_response(problem, start) if problem.space.budgeted else least_cost(problem, start, gain=_GAIN)
            ends.append(End.of(problem, found))
            tried += [start, found.sizes] if found else [start]
            spare -= _SEARCH
        if min(each.merit for each in ends) >= _BETTER * best.merit:
            break
    return ends


def _scattered(problem: Problem, centre: Array, count: int, is_valid: bool, random: np.random.Generator) -> Array:
    """Some have any shares of a total that might beat `centre`, and the rest are `centre` with each size changed."""
    space, far = problem.space, 3 * count // 4
    total = space.count @ centre or problem.typical_size
    shares = random.exponential(size=(far, len(centre))) * (space.upper > 0)
    shares *= (random.random(shares.shape) > 0.3) | (shares == shares.max(axis=1, keepdims=True))
    if not is_valid:
        totals = total * np.exp(random.normal(0, 1.2, far))
    elif space.per_force:  # a larger damper may well have a smaller force
        totals = total * np.exp(random.uniform(np.log(0.15), np.log(2), far))
    else:
        totals = total * random.uniform(0.003, 1, far) ** 0.4
    spreads = random.uniform(0.05, 0.5, (count - far, 1))
    near = centre + spreads * (centre + 0.3 * centre.mean()) * random.normal(size=(count - far, len(centre)))
    if is_valid and not space.per_force:
        near *= (total / (near.clip(0) @ space.count).clip(total))[:, None]
    return np.clip(np.vstack([shares * (totals / (shares @ space.count))[:, None], near]), space.lower, space.upper)


def _starts(problem: Problem, designs: Array, tried: list[Array], best: float) -> list[Array]:
    """The most hopeful first: those with the lowest worst ratio for their cost."""
    (ratios, forces), space = problem.survey(designs), problem.space
    by_force = forces.max(axis=1) if space.largest_force else forces @ space.count
    costs = space.per_size * designs**space.power @ space.count + space.per_force * by_force
    if space.budgeted:
        ranks, level = ratios * np.maximum(costs / space.budget, 1), best
    else:
        # Dampers pay less and less, so near the limit the rate is a part of that over all the designs.
        rate, share = np.clip((np.quantile(ratios, 0.8) - 1) / 4, 0.01, 0.3), costs / best
        ranks, level = np.maximum(ratios, np.where(share > 1, 1, 0)) + rate * share, 1 + rate
    order = np.argsort(ranks, kind="stable")
    order = order[ratios[order] < COLLAPSED]
    ranked = designs[order]
    if not len(ranked):
        return []
    nearest = (cdist(ranked, ranked, "cityblock") + np.triu(np.full((len(ranked),) * 2, np.inf))).min(axis=1)
    if tried:
        known = cdist(ranked, tried, "cityblock").min(axis=1)
        nearest = np.where(ranks[order] < level, nearest, np.minimum(nearest, known))
    return list(ranked[nearest > _APART * ranked.sum(axis=1)])
