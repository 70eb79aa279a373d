"""What a method sees of a study, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.methods.design_space import NONE, DesignSpace

TIGHT = 1.0001
"""The largest ratio that a search accepts: a tenth of the allowance that verification gives."""
RATIO = "ratio"
COLLAPSED = 20.0
"""The ratio of every response of a design whose analysis fails."""


@dataclass(frozen=True)
class Outcome:
    """An outcome is the design that a search ends on.

    A search that `converged` has found a least-cost design, or one that exceeds the limits least.

    `plain` is the design of the paper's method alone, where a finishing step went on from it. `path` holds
    the best sizes for each smaller budget, if the method passed through them. `ends` has what the search
    from each start ended on: its cost, or within a budget its worst ratio; infinity if it found no valid design.
    """

    sizes: Array
    converged: bool
    notes: tuple[str, ...] = ()
    layout: Indices | None = None
    plain: "Outcome | None" = None
    path: tuple[Array, ...] = ()
    ends: tuple[float, ...] = ()

    @property
    def groups(self) -> Indices:
        """Each variable's size group. Without a `layout`, each is a group of its own."""
        own = np.arange(len(self.sizes))
        return np.where(self.sizes > 0, own if self.layout is None else self.layout, NONE)


class Problem(Protocol):
    """Minimise the cost so that every response over its limit is at most 1; or that ratio, within a budget.

    Responses are those under the active records. They needn't fall as a size grows.
    """

    space: DesignSpace
    typical_size: float
    start: Array | None
    """A design that is thought to be near the answer."""
    cheap: bool
    """Whether thousands of analyses are affordable."""

    @property
    def spare_analyses(self) -> int:
        """Those with derivatives that can be spent on looking for other valleys; none where there is only one."""

    @property
    def spans(self) -> Mask:
        """Shape (variables, responses): the responses that each damper acts on most directly."""

    def ratios(self, sizes: Array) -> Array:
        """Each response's peak over its limit."""

    def constraints(self, sizes: Array, kind: str = RATIO) -> Array:
        """The same, split by record and by peak, so that a change of governing peak is no kink.

        With a `kind` from `DesignSpace.demands`, the peaks of that instead.
        """

    def jacobian(self, sizes: Array, kind: str = RATIO) -> Array:
        """Of `constraints`: shape (constraints, variables)."""

    def owners(self, kind: str = RATIO) -> Indices:
        """For each of `constraints`: its response, or the variable whose damper bears it."""

    def survey(self, designs: Array) -> tuple[Array, Array]:
        """The worst ratio of each of many designs; and, if they are priced, its dampers' peak forces."""

    def smooth(self, sizes: Array, power: float) -> tuple[Array, Array]:
        """For each record near the worst, one smooth stand-in for its worst ratio, and that value's gradient."""

    def widen(self, outcome: Outcome) -> bool:
        """Analyse every record, and activate those that matter to the design. False if there are none."""

    def fork(self) -> "Problem":
        """A copy with active records of its own."""


class ProblemWithHessian(Problem, Protocol):
    """This is a problem that also has second derivatives."""

    def hessian(self, sizes: Array, weights: Array) -> Array:
        """Of the sum of `constraints` times `weights`."""


def peaks(problem: Problem, sizes: Array, demand: str) -> Array:
    """The largest of a demand on each variable's dampers."""
    found = np.zeros(len(sizes))
    np.maximum.at(found, problem.owners(demand), problem.constraints(sizes, demand))
    return found


def cost(problem: Problem, outcome: Outcome) -> float:
    sizes = outcome.sizes
    forces = peaks(problem, sizes, "force") if problem.space.per_force else sizes
    return sum(problem.space.costs(sizes, outcome.groups, forces).values())


def meets(problem: Problem, sizes: Array) -> bool:
    return bool(problem.ratios(sizes).max() <= TIGHT)


def on_all_records(problem: Problem, search: Callable[[Array | None], Outcome]) -> Outcome:
    """Repeat `search`, giving it its last answer, until no inactive record matters."""
    outcome, least = None, problem.space.lower
    while outcome is None or problem.widen(outcome):
        if not problem.space.budgeted and meets(problem, least):
            outcome = Outcome(least, True)
        else:
            outcome = search(problem.start if outcome is None or outcome.sizes is least else outcome.sizes)
    return outcome
