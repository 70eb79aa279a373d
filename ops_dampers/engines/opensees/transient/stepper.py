"""Stepping an OpenSees analysis with the fastest settings that are right, and sturdier ones where those fail."""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws import LinearLaw, PowerLaw, SlipLaw
from ops_dampers.engines.opensees.handlers import is_exact
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import SPARSE_SOLVER, TRANSIENT, Behaviour, Command, replay
from ops_dampers.engines.opensees.transient.rig import Rig

_SMALL = 1000
"""Up to this many equations, one solve with a full matrix is faster than iterating with a sparse one."""
_BANDED = 60
_BANDED_IN_PLANE = 3000
"""Up to this many equations a band solver is the fastest; and up to this many in a plane frame that yields."""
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


class SetUp(NamedTuple):
    """One way to run an analysis. A `careful` one takes no short cut, and has another algorithm and solver."""

    handler: Command
    careful: bool


def working_tolerance(rig: Rig, dt: float, ground: Array) -> float:
    """A norm of displacements, in metres, at which the forces left over are a thousandth of the earthquake's.

    In one step a force of mass × acceleration moves a node by that acceleration × dt² / 4. Much tighter tolerances
    only make steps fail, since many materials' forces are not smooth to that level.
    """
    reduction = rig.reduction
    peak = float(np.abs(ground).max()) * reduction.model.metres
    return max(1e-3 * peak * dt**2 / 4 * np.sqrt(len(reduction.geometry.coordinates)).item() / 2, 1e-10)


class Stepper:
    """It takes the steps of one analysis, and counts those that were `retried`.

    Attributes
    ----------
    modal_damping
        The form of that command to build the model with.
    """

    def __init__(self, rig: Rig, sizes: Array, set_up: SetUp, working: float) -> None:
        reduction, self._analyze = rig.reduction, opensees().analyze
        self._model = model = reduction.model.under(set_up.handler)
        self._working, self._careful, self.retried = working, set_up.careful, 0
        equations, dimensions = reduction.equations, reduction.geometry.dimensions
        modal, linear_devices = model.modal_position is not None, isinstance(rig.law, LinearLaw) or not sizes.any()
        self._yields = model.behaviour == Behaviour.UNKNOWN and dimensions > 1
        # ViscousDamper's adaptive substeps make its force slightly noisy, and so does a penalty's round-off.
        tight = 2e-8 if isinstance(rig.law, PowerLaw) and not linear_devices else 1e-10
        self._tolerance = working / (_LOOSER if set_up.careful else 1) if self._yields else tight
        # ViscousDamper has no tangent, so only yielding and slipping change the matrix.
        changing = model.behaviour == Behaviour.UNKNOWN or (isinstance(rig.law, SlipLaw) and not linear_devices)
        plane = self._yields and dimensions == 2
        banded = equations <= (_BANDED_IN_PLANE if plane else _BANDED)
        self._system = "BandGeneral" if banded else SPARSE_SOLVER
        self._algorithm = _FACTOR_ONCE
        if changing:
            self._algorithm = _NEWTON if plane and linear_devices and not modal else _KRYLOV
        if set_up.careful:
            self._algorithm = _KRYLOV if self._algorithm != _KRYLOV or not linear_devices else _NEWTON
            self._system = SPARSE_SOLVER if banded or equations > _SMALL else "BandGeneral"
        elif (
            model.behaviour == Behaviour.LINEAR
            and linear_devices
            and is_exact(set_up.handler)
            and (not modal or equations <= _SMALL)
        ):
            # Modal damping fills the matrix, and every other system silently drops what it has no room for.
            self._algorithm, self._system = _LINEAR, "FullGeneral" if modal else SPARSE_SOLVER
        # The Q form keeps modal damping out of the matrix, and iteration accounts for it.
        self.modal_damping = "modalDamping" if self._algorithm == _LINEAR else "modalDampingQ"
        self._linear_devices, self._usual = linear_devices, self._algorithm

    def start(self) -> None:
        self._new_analysis(self._algorithm, self._tolerance, 30)

    def coast(self) -> None:
        """The ground has long been still, so the stiffness hardly changes any more, and one factorisation serves."""
        if self._yields and self._linear_devices and not self._careful:
            self._algorithm = _FACTOR_ONCE
            self.start()

    def step(self, dt: float) -> bool:
        """False if the step can't be taken."""
        if not self._analyze(1, dt):
            return True
        if self._algorithm == _LINEAR:
            return False
        self.retried += 1
        self._algorithm = _KRYLOV if self._usual == _FACTOR_ONCE else self._usual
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
