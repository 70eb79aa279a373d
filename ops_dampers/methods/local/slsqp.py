"""SciPy's SLSQP, as the local searches call it."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import Problem

_ITERATIONS = 100


class Enough(Exception):
    """There is no use in going on."""


def slsqp(
    problem: Problem,
    objective: Callable[[Array], tuple[float, Array]],
    start: Array,
    bounds: tuple[Array, Array],
    margins: Callable[[Array], Array],
    derivatives: Callable[[Array], Array],
) -> Any:
    """Minimise the objective, which gives its gradient too, with margins(x) ≥ 0."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        result = minimize(
            objective,
            start,
            jac=True,
            method="SLSQP",
            bounds=np.transpose(bounds),
            constraints={"type": "ineq", "fun": margins, "jac": derivatives},
            options={"maxiter": _ITERATIONS, "ftol": 1e-6 if problem.cheap else 2e-5},
        )
    result.setdefault("nit", 0)  # SciPy leaves it out if the bounds fix every variable
    return result
