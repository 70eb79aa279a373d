"""Searches that need no derivatives: a uniform layout, and the fully stressed rule."""

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import TIGHT, Outcome, Problem

_NEGLIGIBLE = 1e-5  # of the largest size


def uniform(problem: Problem) -> Array:
    """Roughly the smallest equal sizes that meet the limits; failing that, the best equal sizes tried."""

    def trial(size: float) -> tuple[float, float]:
        return problem.ratios(np.clip(size, problem.space.lower, problem.space.upper)).max(), size

    largest = problem.space.upper.max()
    tried = [trial(min(problem.typical_size, largest))]
    passing = tried[0][0] <= 1
    while (tried[-1][0] <= 1) == passing and len(tried) < 12 and (passing or tried[-1][1] < largest):
        tried.append(trial(tried[-1][1] * (1 / 3 if passing else 3)))
    _, size = min(tried, key=lambda pair: (max(pair[0], 1), pair[1]))
    return np.clip(size, problem.space.lower, problem.space.upper)


def resize(problem: Problem, start: Array, iterations: int) -> Outcome:
    """Repeat size ← size × ratio^exponent, with the worst ratio among the responses that a damper spans.

    Each exponent starts at 2, grows while its size keeps moving one way, and halves when that turns.
    """
    # A size of zero could never grow again.
    floor = np.clip(_NEGLIGIBLE * start.max(), problem.space.lower, problem.space.upper)
    sizes = np.maximum(start, floor)
    exponents = np.full(len(sizes), 2.0)
    before = np.zeros(len(sizes))
    converged = False
    for _ in range(iterations):
        excess = np.log(np.maximum((problem.spans * problem.ratios(sizes)).max(axis=1), 1e-3))
        excess[((sizes <= floor) & (excess < 0)) | ((sizes >= problem.space.upper) & (excess > 0))] = 0
        if converged := bool(np.abs(excess).max() < np.log(TIGHT) / 2):
            break
        exponents = np.clip(exponents * np.select([excess * before > 0, excess * before < 0], [1.3, 0.5], 1), 0.1, 1e4)
        sizes = np.clip(sizes * np.exp(np.clip(exponents * excess, -1.5, 1.0)), floor, problem.space.upper)
        before = excess
    return Outcome(np.where(sizes <= floor, problem.space.lower, sizes), converged)
