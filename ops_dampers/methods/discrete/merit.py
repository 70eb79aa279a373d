"""One scale of merit for designs: estimated from the cuts, or found by analysis. Lower is better."""

from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.discrete.cuts import LIMITS, Cuts
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.discrete.simplex import size_layouts
from ops_dampers.methods.linked import TiedProblem
from ops_dampers.methods.local.least_cost import least_cost
from ops_dampers.methods.local.least_ratio import least_response
from ops_dampers.methods.problem import TIGHT, Outcome, Problem, cost, peaks

FAILED = 1e6
"""The merit of a design that breaks a limit, a capacity or the budget is this times how far it does."""


@dataclass(frozen=True)
class Candidate:
    """A candidate is a layout with the sizes of its groups, and what is known of its merit."""

    layout: Indices
    sizes: Array
    cost: float
    ratio: float
    merit: float

    def outcome(self, converged: bool = True) -> Outcome:
        return Outcome(self.sizes, converged, layout=self.layout)


class MeritFunction:
    """It ranks layouts by cost and by how far they break a limit.

    `reference` is a design of about the right sizes, which scales the rest.
    """

    def __init__(self, problem: Problem, layouts: Layouts, reference: Array) -> None:
        self.problem, self.layouts, self.cuts = problem, layouts, Cuts(problem)
        space = problem.space
        self.scale = float(reference.max()) or problem.typical_size
        self.reference = reference
        self.cuts.observe(reference)
        self.cuts.add(reference)
        per_size = space.per_size + space.per_force * self.cuts.intensity.max()
        each = per_size * self.scale + space.per_damper.mean() + layouts.size_groups.price.mean() + space.per_group
        self.unit = float(each) or 1.0

    def merit(self, costs: Array, ratios: Array, overloads: Array) -> Array:
        """`overloads` are the worst demands over capacities."""
        space, price = self.problem.space, costs / self.unit
        if space.budgeted:
            excess = np.maximum(overloads / TIGHT, costs / space.budget / (1 + 1e-12))
            return np.where(excess <= 1, ratios * (1 + 1e-7 * price), FAILED * excess)
        worst = np.maximum(ratios, overloads)
        # Where sizes are free, the tolerance on the limits is not to be mined for savings.
        penalty = 1.0 if self.layouts.fixed else 1 + 20 * (worst - 1).clip(0)
        return np.where(worst <= TIGHT, price * penalty, FAILED * worst * (1 + 1e-4 * np.log1p(price)))

    def capacities(self, layouts: Indices) -> Array:
        """Shape (layouts, channels): what each channel of the cuts may reach."""
        space, sizes = self.problem.space, np.append(self.layouts.size_groups.upper, 1.0)[layouts]
        forces, strokes = space.capacities(layouts, "force"), space.capacities(layouts, "stroke")
        return np.hstack([np.ones((len(layouts), 1)), forces / sizes, strokes])

    def estimate(self, layouts: Indices) -> tuple[Array, Array]:
        """The best merit that the cuts allow each layout, and the groups' sizes that give it."""
        space, cuts = self.problem.space, self.cuts
        members = self.layouts.members(layouts)
        counts = members @ space.count
        lower, upper = self.layouts.ranges(members)
        intensity = (members * cuts.intensity).max(axis=2) if space.per_force else 0.0
        # The largest force is no linear cost. The sum over the groups guides their sizes instead.
        paid = counts > 0 if space.largest_force else counts
        prices, charges = paid * (space.per_size + space.per_force * intensity), self.layouts.charges(layouts, counts)
        if self.layouts.fixed:
            sizes = lower
            bounds = cuts.offsets + np.append(self.layouts.size_groups.lower, 0.0)[layouts] @ cuts.slopes
            bounds /= self.capacities(layouts)[:, cuts.channels]
            cuts.binding[bounds.argmax(axis=1)] = True
            limited = cuts.channels == LIMITS
            ratios, overloads = bounds[:, limited].max(axis=1), bounds[:, ~limited].max(axis=1, initial=0)
        else:
            room = space.budget * (1 - (1e-4 if space.per_force else 1e-8)) - charges
            found = size_layouts(
                cuts.slopes * self.scale,
                cuts.offsets,
                layouts,
                lower / self.scale,
                np.clip(1e3 * self.scale, lower, upper) / self.scale,
                prices * self.scale / self.unit + 1e-12 * counts,
                np.maximum(room, (prices * lower).sum(axis=1)) / self.unit + 1e-10,
                0.0 if space.budgeted else 1.0,
                1e5,
                cuts.binding,
            )
            sizes = np.clip(np.where(found[:, :-1] > 1e-7, found[:, :-1] * self.scale, 0.0), lower, upper)
            ratios, overloads = found[:, -1].clip(1e-3), np.zeros(len(layouts))
        spent = (prices * sizes).max(axis=1) if space.largest_force else (prices * sizes).sum(axis=1)
        return self.merit(charges + spent, ratios, overloads), sizes

    def analyse(self, layout: Indices, group_sizes: Array) -> Candidate:
        problem, sizes = self.problem, np.append(group_sizes, 0.0)[layout]
        outcome = Outcome(sizes, True, layout=layout)
        loads = [
            (peaks(problem, sizes, kind) / problem.space.capacities(outcome.groups, kind)).max()
            for kind in problem.space.demands
        ]
        figures = cost(problem, outcome), float(problem.ratios(sizes).max())
        merit = self.merit(*np.array([[*figures, max(loads, default=0.0)]]).T)
        return Candidate(outcome.groups, sizes, *figures, float(merit[0]))

    def probe(self, layout: Indices, best: Candidate) -> Candidate:
        """A layout at about the cost of `best`, with sizes in the proportions of the reference. It uses no cut."""
        space, members = self.problem.space, self.layouts.members(layout[None])
        (lower,), (upper,), (counts,) = *self.layouts.ranges(members), members @ space.count
        shape = np.sqrt(members[0] @ (space.count * self.reference**2) / counts.clip(1)) + 1e-3 * self.scale
        return self.analyse(layout, np.clip(shape * (space.count @ best.sizes) / (counts @ shape or 1), lower, upper))

    def affordable(self, layouts: Indices, best: Candidate) -> Indices:
        """Those layouts of fixed sizes whose price, forces aside, leaves them a chance against `best`."""
        space, counts = self.problem.space, self.layouts.members(layouts) @ self.problem.space.count
        prices = self.layouts.charges(layouts, counts) + space.per_size * counts @ self.layouts.size_groups.lower
        return layouts[prices <= (space.budget if space.budgeted or best.merit >= FAILED else best.cost * (1 - 1e-9))]

    def again(self, candidate: Candidate) -> Candidate:
        """Under the records now active."""
        return self.analyse(candidate.layout, self._group_sizes(candidate))

    def _group_sizes(self, candidate: Candidate) -> Array:
        return (self.layouts.members(candidate.layout[None])[0] * candidate.sizes).max(axis=1)

    def polish(self, candidate: Candidate) -> Candidate:
        """The same layout, with its sizes solved for on the true peaks."""
        layout, space = candidate.layout, self.problem.space
        used = np.unique(layout[layout != NONE])
        if self.layouts.fixed or not len(used) or (candidate.ratio > 1.05 and not space.budgeted):
            return candidate
        members = self.layouts.members(layout[None])
        lower, upper = self.layouts.ranges(members)
        owners = np.where(layout == NONE, NONE, np.searchsorted(used, layout))
        room = space.budget - self.layouts.charges(layout[None], members @ space.count)[0]
        narrowed = replace(space.merged(owners), lower=lower[0, used], upper=upper[0, used], budget=room)
        sizes = self._group_sizes(candidate)
        found = (least_response if space.budgeted else least_cost)(
            TiedProblem(self.problem, owners, narrowed), sizes[used]
        )
        if found:
            sizes[used] = found.sizes
        return min(candidate, self.analyse(layout, sizes), key=lambda each: each.merit)
