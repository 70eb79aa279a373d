"""Stepping an OpenSees analysis with the fastest settings that are right, and sturdier ones where those fail."""

from dataclasses import replace
from typing import NamedTuple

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
        settings = _fast_settings(setup, bool(sizes.any()), strategy.handler, working)
        if strategy.careful:
            settings = _careful_settings(settings, setup.reduction.equations, working)
        self._system, self._algorithm, self._tolerance = settings
        self._usual = _KRYLOV if self._algorithm == _FACTOR_ONCE else self._algorithm
        # The Q form keeps modal damping out of the matrix, and iteration accounts for it.
        self.modal_damping = "modalDamping" if self._algorithm == _LINEAR else "modalDampingQ"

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
        self._tolerance = max(self._tolerance, min(_LOOSER * self._tolerance, self._working / _LOOSER))
        taken = self._retry(dt, _DIVISIONS)
        self.start()
        return taken

    def _new_analysis(self, algorithm: Command, tolerance: float, iterations: int) -> None:
        """A failed step leaves part of its trial in the Transformation handler, so each attempt gets a new one."""
        test = self._model.convergence_test(iterations, tolerance)
        replay([*self._model.solver(self._system), test, algorithm, *TRANSIENT])

    def _retry(self, dt: float, divisions: tuple[int, ...]) -> bool:
        """Other algorithms and a looser tolerance; and only then smaller steps, which change the answer a little."""
        tolerances = (max(self._tolerance, min(1e-8, self._working)), _LOOSER * max(self._working, self._tolerance))
        for tolerance in tolerances:
            for algorithm in _FALLBACKS:
                self._new_analysis(algorithm, tolerance, 60)
                if not self._analyze(1, dt):
                    return True
        return bool(divisions) and all(self._retry(dt / divisions[0], divisions[1:]) for _ in range(divisions[0]))
