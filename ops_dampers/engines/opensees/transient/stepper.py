"""Stepping an OpenSees analysis with the fastest settings that are right, and sturdier ones where those fail."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.handlers import is_exact
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import SPARSE_SOLVER, TRANSIENT, Behaviour, Command, replay
from ops_dampers.engines.opensees.transient.setup import TransientSetup

_SMALL = 1000
"""Up to this many equations, one solve with a full matrix is faster than iterating with a sparse one."""
_BANDED = 60
"""Up to this many equations a band solver is the fastest; and in a frame that yields, up to this bandwidth."""
_LINEAR: Command = ("algorithm", "Linear", "-factorOnce")
_FACTOR_ONCE: Command = ("algorithm", "ModifiedNewton", "-FactorOnce")
_NEWTON: Command = ("algorithm", "Newton")
_KRYLOV: Command = ("algorithm", "KrylovNewton")
_FALLBACKS: tuple[Command, ...] = (
    _KRYLOV,
    _NEWTON,
    ("algorithm", "NewtonLineSearch"),
    (*_KRYLOV, "-iterate", "initial", "-increment", "initial", "-maxDim", 20),
)
_DIVISIONS = (2, 4, 4)
_LOOSER = 10


class Strategy(NamedTuple):
    """One way to run an analysis. A `careful` one takes no short cut."""

    handler: Command
    careful: bool


def working_tolerance(setup: TransientSetup, dt: float, ground: Array) -> float:
    """A norm of displacements, in metres, at which the forces left over are a thousandth of the earthquake's.

    In one step a force of mass × acceleration moves a node by that acceleration × dt² / 4. Much tighter tolerances
    only make steps fail, since many materials' forces are not smooth to that level.
    """
    reduction = setup.reduction
    peak = float(np.abs(ground).max()) * reduction.model.metres
    return max(1e-3 * peak * dt**2 / 4 * np.sqrt(len(reduction.geometry.coordinates)).item() / 2, 1e-10)


class _Settings(NamedTuple):
    """How the steps are solved. The tolerance is in metres."""

    system: str
    algorithm: Command
    tolerance: float


def _fast_settings(setup: TransientSetup, damped: bool, handler: Command, working: float) -> _Settings:
    reduction, model = setup.reduction, setup.reduction.model
    equations, dimensions, modal = reduction.equations, reduction.geometry.dimensions, model.modal_position is not None
    linear_devices = setup.law.is_linear or not damped
    if (
        model.behaviour == Behaviour.LINEAR
        and linear_devices
        and is_exact(handler)
        and not (modal and equations > _SMALL)
    ):
        # Modal damping fills the matrix, and every other system silently drops what it has no room for.
        return _Settings("FullGeneral" if modal else SPARSE_SOLVER, _LINEAR, 1e-10)
    if model.behaviour == Behaviour.UNKNOWN and dimensions > 1:
        system = "BandGeneral" if reduction.bandwidth <= _BANDED else SPARSE_SOLVER
        if dimensions == 2 and linear_devices and not modal:
            return _Settings(system, _NEWTON, working)
        # Newton's last correction overstates the error that remains. With an inexact tangent it doesn't.
        return _Settings(system, _KRYLOV, working / _LOOSER)
    changing = model.behaviour == Behaviour.UNKNOWN or (setup.law.has_varying_tangent and damped)
    tolerance = setup.law.convergence_tolerance if damped else 1e-10
    system = "BandGeneral" if equations <= _BANDED else SPARSE_SOLVER
    return _Settings(system, _KRYLOV if changing else _FACTOR_ONCE, tolerance)


def _careful_settings(fast: _Settings, equations: int, working: float) -> _Settings:
    """Another solver where the model is small enough, an algorithm that always iterates, and a tighter tolerance."""
    system = "BandGeneral" if fast.system == SPARSE_SOLVER and equations <= _SMALL else SPARSE_SOLVER
    return _Settings(system, _KRYLOV, min(fast.tolerance, working / _LOOSER**2))


def _settings(setup: TransientSetup, sizes: Array, strategy: Strategy, working: float) -> _Settings:
    fast = _fast_settings(setup, bool(sizes.any()), strategy.handler, working)
    return _careful_settings(fast, setup.reduction.equations, working) if strategy.careful else fast


def _usual(algorithm: Command) -> Command:
    """What to go on with after a step has failed. One factorisation has then proved too few."""
    return _KRYLOV if algorithm == _FACTOR_ONCE else algorithm


def _after_a_retry(tolerance: float, working: float) -> float:
    return max(tolerance, min(_LOOSER * tolerance, working / _LOOSER))


def _retry_tolerances(tolerance: float, working: float) -> tuple[float, float]:
    return max(tolerance, min(1e-8, working)), _LOOSER * max(working, tolerance)


def _modal_damping(algorithm: Command) -> str:
    """The Q form keeps modal damping out of the matrix, and iteration accounts for it."""
    return "modalDamping" if algorithm == _LINEAR else "modalDampingQ"


def plain_settings(
    setup: TransientSetup, sizes: Array, strategy: Strategy, working: float
) -> tuple[str, dict[str, Any]]:
    """The form of modal damping, and a `Stepper`'s settings as plain data in the model's units, for another script."""
    (system, algorithm, tolerance), metres = _settings(setup, sizes, strategy, working), setup.reduction.model.metres
    looser = _after_a_retry(tolerance, working)
    return _modal_damping(algorithm), {
        "constraints": list(strategy.handler[1:]),
        "system": system,
        "algorithm": list(algorithm[1:]),
        "tolerance": tolerance / metres,
        "retry_tolerances": [each / metres for each in _retry_tolerances(looser, working)],
        "algorithm_after_retry": list(_usual(algorithm)[1:]),
        "tolerance_after_retry": looser / metres,
    }


class Stepper:
    """It takes the steps of one analysis, and counts those that were `retried`.

    Attributes
    ----------
    modal_damping
        The form of that command to build the model with.
    """

    def __init__(self, setup: TransientSetup, sizes: Array, strategy: Strategy, working: float) -> None:
        self._analyze, self._model = opensees().analyze, replace(setup.reduction.model, handler=strategy.handler)
        self._working, self.retried = working, 0
        self._system, self._algorithm, self._tolerance = _settings(setup, sizes, strategy, working)
        self._usual = _usual(self._algorithm)
        self.modal_damping = _modal_damping(self._algorithm)

    def start(self) -> None:
        self._new_analysis(self._algorithm, self._tolerance, 30)

    def coast(self) -> None:
        """The ground has long been still, so the stiffness hardly changes any more, and one factorisation serves."""
        if self._algorithm == _NEWTON:
            self._algorithm = _FACTOR_ONCE
            self.start()

    def step(self, dt: float) -> bool:
        """False if the step can't be taken."""
        if not self._analyze(1, dt):
            return True
        if self._algorithm == _LINEAR:
            return False
        self.retried += 1
        self._algorithm = self._usual
        self._tolerance = _after_a_retry(self._tolerance, self._working)
        taken = self._retry(dt, _DIVISIONS)
        self.start()
        return taken

    def _new_analysis(self, algorithm: Command, tolerance: float, iterations: int) -> None:
        """A failed step leaves part of its trial in the Transformation handler, so each attempt gets a new one."""
        test = self._model.convergence_test(iterations, tolerance)
        replay([*self._model.solver(self._system), test, algorithm, *TRANSIENT])

    def _retry(self, dt: float, divisions: tuple[int, ...]) -> bool:
        """Other algorithms and a looser tolerance; and only then smaller steps, which change the answer a little."""
        for tolerance in _retry_tolerances(self._tolerance, self._working):
            for algorithm in _FALLBACKS:
                self._new_analysis(algorithm, tolerance, 60)
                if not self._analyze(1, dt):
                    return True
        return bool(divisions) and all(self._retry(dt / divisions[0], divisions[1:]) for _ in range(divisions[0]))
