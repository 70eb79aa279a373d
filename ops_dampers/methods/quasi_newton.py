"""The least value of one smooth index, within bounds and any budget.

Gupta and Mutsuyoshi, "Analysis and design of viscoelastic damper for earthquake-resistant structure", use the
Davidon–Fletcher–Powell method without bounds. SLSQP's BFGS update is its successor, and takes the bounds too.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import Outcome, Problem

Differentiable = Callable[[Array], tuple[float, Array]]
"""A value and its gradient."""


def minimise(
    index: Differentiable, start: Array, bounds: tuple[Array, Array], scales: Array, rules: list[Differentiable]
) -> Outcome:
    """Each of `rules` must not be negative. Unknowns are searched on a logarithmic scale from `scales` up."""

    def unknowns(x: Array) -> Array:
        return np.clip(np.where(x > 1e-9, np.expm1(x) * scales, 0.0), *bounds)

    def objective(x: Array) -> tuple[float, Array]:
        value, gradient = index(unknowns(x))
        return float(np.log(value)), gradient * (unknowns(x) + scales) / value

    constraints = [
        {
            "type": "ineq",
            "fun": lambda x, rule=rule: rule(unknowns(x))[0] - 1e-8,
            "jac": lambda x, rule=rule: rule(unknowns(x))[1] * (unknowns(x) + scales),
        }
        for rule in rules
    ]
    found = minimize(
        objective,
        np.log1p(start / scales),
        jac=True,
        method="SLSQP",
        bounds=np.log1p(np.transpose(bounds) / scales[:, None]),
        constraints=constraints,
        options={"ftol": 1e-10, "maxiter": 300},
    )
    return Outcome(unknowns(found.x), bool(found.success))


def quasi_newton(problem: Problem) -> Outcome:
    space = problem.space
    shares = space.per_size * space.count / space.budget
    usual = np.full(len(shares), problem.typical_size)
    start = np.clip(usual / max(1, shares @ usual), space.lower, space.upper)
    return minimise(
        lambda sizes: (problem.constraints(sizes)[0], problem.jacobian(sizes)[0]),
        start if problem.start is None else problem.start,
        (space.lower, space.upper),
        0.1 * np.minimum(usual, np.where(start == 0, usual, start)),
        [lambda sizes: (float(1 - shares @ sizes), -shares)] if space.budgeted else [],
    )
