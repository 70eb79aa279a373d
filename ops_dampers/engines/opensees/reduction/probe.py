"""Products of a live model's K⁻¹, M and C with vectors, without ever forming a matrix.

A vector has one entry for each freedom of each node, fixed or not. OpenSees applies the constraints.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import STATIC, TRANSIENT, Behaviour, Model, replay
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import InputError

# Inertia and damping forces are read on top of the static reactions; large trial values keep their digits.
_TRIAL = 1e6


def unstable(model: Model, detail: str) -> InputError:
    if model.chained_nodes:
        return InputError(
            f"the model can't be solved, and its constraints are chained at node {model.chained_nodes[0]}; tie "
            "each node straight to one node that is tied to no other",
            "structure",
        )
    return InputError(
        f"the model is a mechanism or is unstable under gravity ({detail[:120]}); check its "
        "supports, releases and loads, and fix the freedoms that no element holds",
        "structure",
    )


class Probe:
    def __init__(self, model: Model, geometry: Geometry) -> None:
        self._ops, self.model, self._geometry = opensees(), model, geometry
        self._nodes = list(geometry.freedoms)
        self.entries = [(node, k + 1) for node, count in geometry.freedoms.items() for k in range(count)]
        self._starts = np.cumsum([0, *geometry.freedoms.values()])
        self._start = dict(zip(self._nodes, self._starts.tolist(), strict=False))
        self._pattern = model.free_tag("pattern", "timeSeries")
        self._ops.timeSeries("Constant", self._pattern)
        self.ready = False
        """Whether the static analysis is still set up. Clear it after running any other."""

        extent = np.ptp(list(geometry.coordinates.values()), axis=0).max() or 1.0
        self._arms = np.array([1.0 if k <= geometry.dimensions else extent for _, k in self.entries])
        self.massive = np.ones(len(self.entries), dtype=bool)
        self._random = np.random.default_rng(0)
        self.massive = self.inertia(self.random_shape()) != 0
        if not self.massive.any():
            raise InputError("the model has no mass; give its nodes or elements some", "structure")
        weight = max(np.abs(self.inertia(self.rigid_body(k))).sum() for k in range(3)) * 10 / model.metres
        # Loads must be too small to disturb a nonlinear model, but not be lost beside gravity.
        self._force = (weight or 1.0) * (1.0 if model.behaviour == Behaviour.LINEAR else 1e-5)
        self.at_rest = self._read(self._ops.nodeDisp)

    def _read(self, query: Callable[[int], list[float]]) -> Array:
        return np.fromiter(chain.from_iterable(map(query, self._nodes)), float, len(self.entries))

    def along(self, link: Link) -> Array:
        """The pair of forces whose work is a link's movement."""
        vector = np.zeros(len(self.entries))
        for node, freedom, weight in self._geometry.terms(link):
            vector[self._start[node] + freedom] = weight
        return vector

    def rigid_body(self, freedom: int) -> Array:
        """A unit motion of every node: along an axis (0 to 2), or in 3D about z through the origin (5)."""
        dimensions = self._geometry.dimensions
        moves = freedom < dimensions or (freedom, dimensions) == (5, 3)
        vector = np.array([float(moves and k == freedom + 1) for _, k in self.entries])
        if moves and freedom == 5:
            for node, (x, y, _) in self._geometry.coordinates.items():
                vector[self._start[node] : self._start[node] + 2] = -y, x
        return vector

    def random_shape(self) -> Array:
        return self._random.standard_normal(len(self.entries)) / self._arms

    def mode_shape(self, mode: int) -> Array:
        return self._read(lambda node: self._ops.nodeEigenvector(node, mode))

    def solve(self, load: Array) -> Array:
        """K⁻¹ load, at the stiffness that gravity leaves."""
        ops = self._ops
        scale = self._force / (np.abs(load / self._arms).sum() or 1.0)
        load = load * scale
        if self.model.behaviour == Behaviour.UNKNOWN:
            # Even a tiny load leaves a residual where a material has a kink, as concrete has at zero strain.
            # Cancelling it keeps this product linear.
            load = load + self._reactions()
        before, values = self._read(ops.nodeDisp), load.tolist()
        with self._loaded("Plain", self._pattern, self._pattern):
            for index in np.flatnonzero(np.add.reduceat(np.abs(load), self._starts[:-1])).tolist():
                ops.load(self._nodes[index], *values[self._starts[index] : self._starts[index + 1]])
            self._step()
            return (self._read(ops.nodeDisp) - before) / scale

    def ground_load(self, freedom: int) -> tuple[Array, Array]:
        """What OpenSees applies for a unit ground acceleration: K times the first, less the second."""
        scale = self._force / np.abs(self.inertia(self.rigid_body(freedom)) / self._arms).sum()
        moved, reactions = self._read(self._ops.nodeDisp), self._reactions()
        with self._loaded("UniformExcitation", self._pattern, freedom + 1, "-accel", self._pattern, "-fact", scale):
            self._step()
            return (self._read(self._ops.nodeDisp) - moved) / scale, (self._reactions() - reactions) / scale

    @contextmanager
    def _loaded(self, *pattern: object) -> Iterator[None]:
        self._ops.pattern(*pattern)
        yield
        self._ops.remove("loadPattern", self._pattern)
        self._step()

    def _step(self) -> None:
        if not self.ready:
            replay([*self.model.solver(), ("algorithm", "Linear", "-factorOnce"), *STATIC])
            self.ready = True
        # OpenSees' P-delta tangent leaves out a change of axial force acting on the sway that gravity left.
        # Its residual doesn't, so repeating a step converges on the true stiffness.
        if self._ops.analyze(3 if self.model.behaviour == Behaviour.ELASTIC else 1):
            raise unstable(self.model, transcript.last_message())

    def inertia(self, shape: Array) -> Array:
        """M shape."""
        return self._react(self._ops.setNodeAccel, shape * self.massive, False)

    def damping(self, shape: Array) -> Array:
        """C shape, without modal damping, which OpenSees keeps outside the elements."""
        return self._react(self._ops.setNodeVel, shape, self.model.has_dashpots)

    def _react(self, setter: Callable[..., None], shape: Array, update: bool) -> Array:
        scale = _TRIAL / (np.abs(shape).max() or 1.0)
        moving = np.flatnonzero(shape).tolist()

        def impose(factor: float) -> None:
            # Without -commit, setting one freedom of a node resets the others.
            for index, value in zip(moving, (shape[moving] * factor).tolist(), strict=True):
                setter(*self.entries[index], value, "-commit")
            if update:
                self._update_materials()

        before = self._reactions()
        impose(scale)
        forces = (self._reactions() - before) / scale
        impose(0.0)
        return forces

    def _update_materials(self) -> None:
        """Pass nodal velocities on to the materials. No command does that, but a refused time step does."""
        if self.ready:
            replay([*self.model.solver(), ("algorithm", "Linear"), *TRANSIENT])
            self.ready = False
        self._ops.analyze(1, 0.0)
        transcript.clear()

    def _reactions(self) -> Array:
        self._ops.reactions("-dynamic")
        return self._read(self._ops.nodeReaction)
