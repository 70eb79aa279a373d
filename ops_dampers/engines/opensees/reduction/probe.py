"""Products of a live model's K⁻¹, M and C with vectors, without ever forming a matrix.

A vector has one entry for each freedom of each node, fixed or not. OpenSees applies the constraints.
"""

from collections.abc import Callable

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.handlers import is_exact
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import STATIC, TRANSIENT, Behaviour, Model, replay
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import InputError, Instability


def unstable(detail: str) -> Instability:
    return Instability(
        f"the model is a mechanism or is unstable under gravity ({detail[:120]}); check its "
        "supports, releases and loads, and fix the freedoms that no element holds",
        "structure",
    )


class Probe:
    """It pushes, moves and accelerates the model now in this process, and leaves it at rest.

    Attributes
    ----------
    massive
        Which freedoms have mass.
    weight
        Roughly the model's, by its mass.
    noisy
        Whether its solutions are much less accurate than round-off.
    ready
        Whether the static analysis is still set up. Clear it after running any other.
    """

    def __init__(self, model: Model, freedoms: Freedoms) -> None:
        self._ops, self.model, self.freedoms = opensees(), model, freedoms
        self._pattern = model.free_tag("pattern", "timeSeries")
        self._ops.timeSeries("Constant", self._pattern)
        self.ready = False
        self._random = np.random.default_rng(0)
        self.massive = freedoms.inertia(self.random_shape()) != 0
        if not self.massive.any():
            raise InputError("the model has no mass; give its nodes or elements some", "structure")
        self.weight = freedoms.total_mass() * 10 / model.metres or 1.0
        # Loads must be too small to disturb a nonlinear model, but not be lost beside gravity.
        # A penalty magnifies the round-off in gravity's displacements, so there they must be larger.
        small = 1e-5 if is_exact(model.handler) else 1e-3
        self._force = self.weight * (1.0 if model.behaviour == Behaviour.LINEAR else small)
        self.noisy = model.behaviour != Behaviour.LINEAR or not is_exact(model.handler)
        self.at_rest = freedoms.read(self._ops.nodeDisp)
        # Under a penalty, the constraints' forces would act as loads.
        self._constraint_forces = 0.0 if is_exact(model.handler) else freedoms.reactions()

    def random_shape(self) -> Array:
        return self._random.standard_normal(len(self.freedoms)) / self.freedoms.arms

    def solve(self, load: Array) -> Array:
        """K⁻¹ load, at the stiffness that gravity leaves."""
        return self.push(load, lambda: self.freedoms.read(self._ops.nodeDisp))

    def solve_and_read(self, load: Array, read: Callable[[], Array]) -> list[Array]:
        """That, and how much it changes what `read` gives."""
        both = self.push(load, lambda: np.append(self.freedoms.read(self._ops.nodeDisp), read()))
        return np.split(both, [len(self.freedoms)])

    def push(self, load: Array, read: Callable[[], Array]) -> Array:
        """How much `load` changes what `read` gives, at the stiffness that gravity leaves."""
        ops, freedoms = self._ops, self.freedoms
        scale = self._force / (np.abs(load / freedoms.arms).sum() or 1.0)
        load = load * scale
        if self.model.behaviour == Behaviour.UNKNOWN:
            # Even a tiny load leaves a residual where a material has a kink, as concrete has at zero strain.
            # Cancelling it keeps this product linear.
            load = load + freedoms.reactions() - self._constraint_forces
        before = read()
        ops.pattern("Plain", self._pattern, self._pattern)
        freedoms.load(load)
        self._step()
        moved = read() - before
        ops.remove("loadPattern", self._pattern)
        self._step()
        return moved / scale

    def ground_load(self, freedom: int) -> Array:
        """The load that OpenSees applies for a unit ground acceleration, reversed. It should be M times that motion."""
        before = self.freedoms.reactions()
        self._ops.pattern("UniformExcitation", self._pattern, freedom + 1, "-accel", self._pattern)
        applied = self.freedoms.reactions() - before
        self._ops.remove("loadPattern", self._pattern)
        return applied

    def _step(self) -> None:
        if not self.ready:
            replay([*self.model.solver(), ("algorithm", "Linear", "-factorOnce"), *STATIC])
            self.ready = True
        # OpenSees' P-delta tangent leaves out a change of axial force acting on the sway that gravity left.
        # Its residual doesn't, so repeating a step converges on the true stiffness.
        if self._ops.analyze(3 if self.model.behaviour == Behaviour.ELASTIC else 1):
            raise unstable(transcript.last_message())

    def inertia(self, shape: Array) -> Array:
        """M shape."""
        return self.freedoms.inertia(shape * self.massive)

    def damping(self, shape: Array) -> Array:
        """C shape, without modal damping, which OpenSees keeps outside the elements."""
        if self.model.has_dashpots:
            return self.freedoms.react(self._ops.setNodeVel, shape, self._update_materials)
        return self.freedoms.react(self._ops.setNodeVel, shape)

    def _update_materials(self) -> None:
        """Pass nodal velocities on to the materials. No command does that, but a refused time step does."""
        if self.ready:
            replay([*self.model.solver(), ("algorithm", "Linear"), *TRANSIENT])
            self.ready = False
        self._ops.analyze(1, 0.0)
        transcript.clear()
