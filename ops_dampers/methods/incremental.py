"""The best placement for every budget up to a total, by following the optimum as the budget grows.

The algorithm is Fujita, Yamamoto and Takewaki's, "An evolutionary algorithm for optimal damper placement to
minimize interstorey-drift transfer function in shear building". Their increment keeps the sensitivities of the
dampers in use equal, by the Hessian of the governing storey. Here it solves the quadratic programme whose
optimality conditions those equations are. That also covers bounds, several storeys governing at once, and
dampers that should shrink; and repeating it at a fixed budget removes the error of a finite increment.
"""

from typing import cast

import numpy as np
from scipy.optimize import minimize

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import Outcome, Problem, ProblemWithHessian

_STEPS = 50
_CORRECTIONS = 12
_MONITORED = 0.7
"""Peaks above this share of the worst are watched, so that a switch of the governing storey is seen coming."""
TIED = 1e-4


def incremental(problem: Problem) -> Outcome:
    space = problem.space
    least, most = (float(space.per_size * space.count @ sizes) for sizes in (space.lower, space.upper))
    path, converged = [(least, space.lower)], True
    for budget in np.linspace(least, min(space.budget, most), _STEPS + 1)[1:]:
        sizes, converged = _advance(cast(ProblemWithHessian, problem), path[-1][1], budget)
        if _governing(problem, sizes) != _governing(problem, path[-1][1]):
            path += _switch(cast(ProblemWithHessian, problem), *path[-1], budget)
        path.append((budget, sizes))
    return Outcome(path[-1][1], converged, path=tuple(sizes for _, sizes in path))


def _governing(problem: Problem, sizes: Array) -> list[int]:
    ratios = problem.ratios(sizes)
    return np.flatnonzero(ratios >= ratios.max() * (1 - TIED)).tolist()


def _switch(problem: ProblemWithHessian, low: float, sizes: Array, high: float) -> list[tuple[float, Array]]:
    """The design just past the budget at which the governing storeys change, by bisection."""
    before, found = _governing(problem, sizes), []
    for _ in range(7):
        trial = _advance(problem, sizes, middle := (low + high) / 2)[0]
        if _governing(problem, trial) == before:
            low, sizes = middle, trial
        else:
            high, found = middle, [(middle, trial)]
    return found


def _advance(problem: ProblemWithHessian, sizes: Array, budget: float) -> tuple[Array, bool]:
    """From the best design for a smaller budget to the best for this one."""
    weights = None
    for _ in range(_CORRECTIONS):
        worst = problem.ratios(sizes).max()
        step, gain, weights = _increment(problem, sizes, budget, weights)
        if gain < 1e-7:
            return sizes, True
        for length in 0.5 ** np.arange(8):
            trial = np.clip(sizes + length * step, problem.space.lower, problem.space.upper)
            trial = np.where(trial > 1e-9 * trial.max(), trial, problem.space.lower)
            if problem.ratios(trial).max() < worst:
                sizes = trial
                break
        else:
            break
    return sizes, gain < 1e-3


def _increment(
    problem: ProblemWithHessian, sizes: Array, budget: float, weights: Array | None
) -> tuple[Array, float, Array]:
    """The step, the share of the worst response that it should remove, and the multipliers of the peaks."""
    space, values = problem.space, problem.constraints(sizes)
    worst, prices = values.max(), space.per_size * space.count
    watched, scale = values >= _MONITORED * worst, budget / prices.mean()
    slopes = problem.jacobian(sizes)[watched] * scale / worst
    if weights is None or not (weights * watched).any():
        weights = np.where(values >= worst * (1 - TIED), 1.0, 0.0)
    curvatures, axes = np.linalg.eigh(
        problem.hessian(sizes, weights * watched / (weights @ watched)) * scale**2 / worst
    )
    hessian = axes * np.maximum(curvatures, 1e-4 * np.abs(slopes).max()) @ axes.T
    rows = np.block([[-slopes, np.ones((len(slopes), 1))], [-prices * scale / budget, np.zeros(1)]])
    room = np.append(1 - values[watched] / worst, 1 - 1e-10 - prices @ sizes / budget)
    found = minimize(
        lambda x: x[-1] + x[:-1] @ hessian @ x[:-1] / 2,
        np.zeros(len(sizes) + 1),
        jac=lambda x: np.append(hessian @ x[:-1], 1.0),
        method="SLSQP",
        bounds=[*zip((space.lower - sizes) / scale, (space.upper - sizes) / scale, strict=True), (-0.9, None)],
        constraints={"type": "ineq", "fun": lambda x: rows @ x + room, "jac": lambda _: rows},
        options={"ftol": 1e-12, "maxiter": 200},
    )
    weights = np.zeros(len(values))
    weights[watched] = found.multipliers[: len(slopes)].clip(0)
    return found.x[:-1] * scale, float(-found.fun), weights
