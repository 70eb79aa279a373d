"""A survey of scattered layouts and sizes, for the valleys that the cuts can't see where responses aren't convex."""

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.discrete.merit import FAILED, Candidate, MeritFunction
from ops_dampers.methods.local.valleys import SURVEYED, survey_size

_LEAST = 100
"""With fewer designs than this, a survey isn't worth making."""
_POLISHED = 5
_NEAR = 1.05
_ELASTICITY = 4.0
"""A design a little over the limits is ranked as if its cost had to grow by this power of its worst ratio."""


def surveyed(merit_function: MeritFunction, best: Candidate) -> Candidate:
    """The best of `best` and of what a survey finds, if the problem can spare the analyses."""
    problem = merit_function.problem
    space, count = problem.space, survey_size(len(best.layout), problem.spare_analyses * SURVEYED // 2)
    if count < _LEAST or not best.sizes.any():
        return best
    layouts, group_sizes = _scattered(merit_function, best, count)
    if not len(layouts):
        return best
    designs = np.take_along_axis(np.pad(group_sizes, ((0, 0), (0, 1))), layouts, axis=1)
    ratios, forces = problem.survey(designs)
    costs = np.array([sum(space.costs(*each).values()) for each in zip(designs, layouts, forces, strict=True)])
    eased = np.where((ratios <= _NEAR) & (not space.budgeted) & (not merit_function.layouts.fixed), ratios.clip(1), 1.0)
    ranks = merit_function.merit(costs * eased**_ELASTICITY, ratios / eased, np.zeros(len(costs)))
    firsts = {layouts[k].tobytes(): k for k in np.argsort(-ranks, kind="stable")}
    for k in sorted(firsts.values(), key=lambda k: ranks[k])[:_POLISHED]:
        if ranks[k] < 1.2 * best.merit:
            found = merit_function.polish(merit_function.analyse(layouts[k], group_sizes[k]))
            best = min(best, found, key=lambda each: each.merit)
    return best


def _scattered(merit_function: MeritFunction, best: Candidate, count: int) -> tuple[Indices, Array]:
    """Valid layouts, each `best`'s with a share of it changed; and their groups' sizes, for about its total or less."""
    known, space, random = merit_function.layouts, merit_function.problem.space, np.random.default_rng(0)
    others = (random.random((count, *known.allowed.shape)) * known.allowed).argmax(axis=2)
    changed = random.random(others.shape) < random.random((count, 1))
    layouts = np.where(changed, np.where(others == known.groups, NONE, others), best.layout)
    layouts = known.canonical(layouts[known.valid(layouts) & (layouts != NONE).any(axis=1)])
    members = known.members(layouts)
    shape = np.exp(random.normal(0, 0.6, members.shape[:2]))
    totals = space.count @ best.sizes * random.uniform(0.3, 1.05 if best.merit < FAILED else 3, len(layouts))
    return layouts, np.clip(
        shape * (totals / (shape * (members @ space.count)).sum(axis=1))[:, None], *known.ranges(members)
    )
