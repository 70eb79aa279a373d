"""Stepping an OpenSees analysis with the fastest settings that are right, and sturdier ones where those fail."""

from ops_dampers.arrays import Array
from ops_dampers.devices.laws import LinearLaw, PowerLaw, SlipLaw
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import SPARSE_SOLVER, TRANSIENT, Behaviour, Command, replay
from ops_dampers.engines.opensees.transient.rig import Rig

_SMALL = 1000
"""Up to this many equations, one solve with a full matrix is faster than iterating with a sparse one."""
_TINY = 60
"""Up to this many, a band solver is the fastest."""
_FALLBACKS = (
    ("KrylovNewton",),
    ("Newton",),
    ("NewtonLineSearch",),
    ("KrylovNewton", "-iterate", "initial", "-increment", "initial", "-maxDim", 20),
)
_DIVISIONS = (2, 4, 4)


class Stepper:
    """`modal_damping` is the form of that command to build the model with."""

    def __init__(self, rig: Rig, sizes: Array) -> None:
        self._model, self._analyze = model, _ = rig.reduction.model, opensees().analyze
        equations, modal = rig.reduction.equations, model.modal_position is not None
        linear_devices = isinstance(rig.law, LinearLaw) or not sizes.any()
        self._iterates = not (
            model.behaviour == Behaviour.LINEAR and linear_devices and (not modal or equations <= _SMALL)
        )
        # The Q form keeps modal damping out of the matrix, and iteration accounts for it.
        self.modal_damping = "modalDampingQ" if self._iterates else "modalDamping"
        # ViscousDamper's adaptive substeps make its force slightly noisy.
        self._tolerance = 2e-8 if isinstance(rig.law, PowerLaw) else 1e-10
        self._settings: list[Command]
        if not self._iterates:
            # Modal damping fills the matrix, and every other system silently drops what it has no room for.
            solver = model.solver("FullGeneral" if modal else SPARSE_SOLVER)
            self._settings = [*solver, ("algorithm", "Linear", "-factorOnce")]
            return
        # ViscousDamper has no tangent, so only yielding and slipping change the matrix.
        changing = model.behaviour == Behaviour.UNKNOWN or (isinstance(rig.law, SlipLaw) and not linear_devices)
        algorithm = _FALLBACKS[0] if changing else ("ModifiedNewton", "-FactorOnce")
        solver = model.solver("BandGeneral" if equations <= _TINY else SPARSE_SOLVER)
        self._settings = [*solver, model.convergence_test(30, self._tolerance), ("algorithm", *algorithm)]

    def start(self) -> None:
        replay([*self._settings, *TRANSIENT])

    def step(self, dt: float) -> bool:
        """False if the step can't be taken."""
        if not self._analyze(1, dt):
            return True
        if not self._iterates:
            return False
        replay([self._model.convergence_test(100, max(self._tolerance, 1e-8))])
        taken = self._retry(dt, _DIVISIONS)
        replay([self._model.convergence_test(30, self._tolerance), ("algorithm", *_FALLBACKS[0])])
        return taken

    def _retry(self, dt: float, divisions: tuple[int, ...]) -> bool:
        """Other algorithms, and then smaller steps."""
        if any(not replay([("algorithm", *algorithm), ("analyze", 1, dt)]) for algorithm in _FALLBACKS):
            return True
        return bool(divisions) and all(self._retry(dt / divisions[0], divisions[1:]) for _ in range(divisions[0]))
