"""Design methods. Each takes a `Problem`, never an engine, and returns an `Outcome`."""

from collections.abc import Callable

from ops_dampers.methods.catalogue import catalogue
from ops_dampers.methods.fully_stressed import fully_stressed
from ops_dampers.methods.incremental import incremental
from ops_dampers.methods.problem import Outcome, Problem
from ops_dampers.methods.quasi_newton import quasi_newton
from ops_dampers.methods.ramp import ramp
from ops_dampers.methods.sqp import sqp

METHODS: dict[str, Callable[[Problem], Outcome]] = {
    "sqp": sqp,
    "fully-stressed": fully_stressed,
    "ramp": ramp,
    "catalogue": catalogue,
    "incremental": incremental,
    "quasi-newton": quasi_newton,
}
DISCRETE = ("ramp", "catalogue")
"""Those that buy a few sizes."""
