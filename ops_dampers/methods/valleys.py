"""Looking beyond the first valley.

Yielding makes the designs that meet the limits a set that isn't convex, and may be in pieces, so a local search can end
far above the least cost. A survey analyses many scattered designs, without derivatives. Local searches then start from
those that have no better design near them, as in Preuss's nearest-better clustering.
"""

import numpy as np
from scipy.spatial.distance import cdist

from ops_dampers.arrays import Array
from ops_dampers.methods.descent import least_cost
from ops_dampers.methods.problem import Outcome, Problem, cost

_SEARCH = 25
"""About the analyses with derivatives that a local search takes."""
_SURVEYED = 6
"""About the designs that can be surveyed for the effort of one of those."""
_DESIGNS = 160
"""In one survey, for each variable."""
_MOST_DESIGNS, _STARTS, _ROUNDS = 1200, 5, 3
_ELASTICITY = 3.0
"""A design over the limits is ranked as if its cost had to grow by this power of its worst ratio."""
_HOPEFUL = 1.4
"""A start may rank this many times the best cost."""
_APART = 0.12
"""The least distance from a start to any better design, as a share of its own sizes."""
_GAIN = 1e-4


def other_valleys(problem: Problem, found: list[Outcome], scale: Array) -> list[Outcome]:
    """What local searches find beside the designs `found`, if the problem can spare them. `scale` is any near design."""
    random, spare, more = np.random.default_rng(0), problem.spare_analyses, list[Outcome]()
    tried = [each.sizes for each in found]
    costs = [cost(problem, each) for each in found]
    for _ in range(_ROUNDS):
        if spare < 2 * _SEARCH:
            break
        before = min(costs, default=np.inf)
        centre = [*found, *more][int(np.argmin(costs))].sizes if costs else scale
        count = min(_DESIGNS * len(scale), _MOST_DESIGNS, _SURVEYED * spare // 3)
        designs = _scattered(problem, centre, count, bool(costs), random)
        spare -= count // _SURVEYED
        for start in _starts(problem, designs, tried, before)[: min(_STARTS, spare // _SEARCH)]:
            tried.append(start)
            spare -= _SEARCH
            if outcome := least_cost(problem, start, gain=_GAIN):
                more.append(outcome)
                costs.append(cost(problem, outcome))
                tried.append(outcome.sizes)
        if min(costs, default=np.inf) >= 0.995 * before:
            break
    return more


def _scattered(problem: Problem, centre: Array, count: int, meets_limits: bool, random: np.random.Generator) -> Array:
    """Some have any shares of a total that might beat `centre`, and the rest are `centre` with each size changed."""
    space, far = problem.space, 2 * count // 3
    total = space.count @ centre or problem.typical_size
    shares = random.exponential(size=(far, len(centre))) * (space.upper > 0)
    shares *= (random.random(shares.shape) > 0.2) | (shares == shares.max(axis=1, keepdims=True))
    if not meets_limits:
        totals = total * np.exp(random.normal(0, 1.2, far))
    elif space.per_force:  # a larger damper may well have a smaller force
        totals = total * np.exp(random.uniform(np.log(0.15), np.log(2), far))
    else:
        totals = total * random.uniform(0.1, 1.1**2, far) ** 0.5 * np.where(random.random(far) < 0.25, 0.4, 1)
    spreads = random.uniform(0.05, 0.5, (count - far, 1))
    near = centre + spreads * (centre + 0.3 * centre.mean()) * random.normal(size=(count - far, len(centre)))
    designs = np.vstack([shares * (totals / (shares @ space.count))[:, None], near])
    return np.clip(designs, space.lower, space.upper)


def _starts(problem: Problem, designs: Array, tried: list[Array], best: float) -> list[Array]:
    """The most hopeful first."""
    ratios, forces = problem.survey(designs)
    space = problem.space
    by_force = forces.max(axis=1) if space.largest_force else forces @ space.count
    costs = space.per_size * designs**space.power @ space.count + space.per_force * by_force
    ranks = costs * np.maximum(ratios, 1) ** _ELASTICITY if best < np.inf else np.maximum(ratios, 1)
    ranks = np.where(ratios > 1, np.maximum(ranks, best * (ratios - 1)), ranks) if best < np.inf else ranks
    order = np.argsort(ranks, kind="stable")
    order = order[ranks[order] < _HOPEFUL * best]
    ranked = designs[order]
    if not len(ranked):
        return []
    distances = cdist(ranked, ranked, "cityblock") + np.triu(np.full((len(ranked),) * 2, np.inf))
    nearest = distances.min(axis=1)
    if tried:
        nearest = np.where(
            ranks[order] < best, nearest, np.minimum(nearest, cdist(ranked, tried, "cityblock").min(axis=1))
        )
    return list(ranked[nearest > _APART * ranked.sum(axis=1)])
