"""Products of a live model's K⁻¹, M and C with vectors, without ever forming a matrix.

A vector has one entry for each freedom of each node, fixed or not. OpenSees applies the constraints.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees import transcript
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Behaviour, Model, replay
from ops_dampers.errors import InputError

# Inertia and damping forces are read on top of the static reactions; large trial values keep their digits.
_TRIAL = 1e6


def unstable(detail: str = "") -> InputError:
    return InputError(
        f"the model is a mechanism or is unstable under gravity{f' ({detail})' if detail else ''}; check its "
        "supports, releases and loads, and fix the freedoms that no element holds",
        "structure",
    )


class Probe:
    def __init__(self, model: Model, geometry: Geometry) -> None:
        self._ops, self._model, self._geometry = opensees(), model, geometry
        self._nodes = list(geometry.freedoms)
        self._entries = [(node, k + 1) for node, count in geometry.freedoms.items() for k in range(count)]
        self._starts = np.cumsum([0, *geometry.freedoms.values()])
        self._start = dict(zip(self._nodes, self._starts.tolist(), strict=False))
        self._pattern = model.free_tag("pattern", "timeSeries")
        self._ops.timeSeries("Constant", self._pattern)
        self.prepare()

        extent = np.ptp(list(geometry.coordinates.values()), axis=0).max() or 1.0
        self._arms = np.array([1.0 if k <= geometry.dimensions else extent for _, k in self._entries])
        self._massive = np.ones(len(self._entries), dtype=bool)
        self._random = np.random.default_rng(0)
        self._massive = self.inertia(self.random_shape()) != 0
        if not self._massive.any():
            raise InputError("the model has no mass; give its nodes or elements some", "structure")
        weight = max(np.abs(self.inertia(self.rigid_body(k))).sum() for k in range(3)) * 10 / model.metres
        # Loads must be too small to disturb a nonlinear model, but not be lost beside gravity.
        self._force = (weight or 1.0) * (1.0 if model.behaviour == Behaviour.LINEAR else 1e-5)
        self.at_rest = self._read(self._ops.nodeDisp)

    def prepare(self) -> None:
        """Set up the static analysis that `solve` uses."""
        replay([*self._model.solver(), ("algorithm", "Linear", "-factorOnce"), ("integrator", "LoadControl", 0.0)])
        self._ops.analysis("Static")

    def _read(self, query: Callable[[int], list[float]]) -> Array:
        return np.fromiter(chain.from_iterable(map(query, self._nodes)), float, len(self._entries))

    def along(self, link: Link) -> Array:
        """The pair of forces whose work is a link's movement."""
        vector = np.zeros(len(self._entries))
        for node, freedom, weight in self._geometry.terms(link):
            vector[self._start[node] + freedom] = weight
        return vector

    def rigid_body(self, freedom: int) -> Array:
        """A unit motion of every node: along an axis (0 to 2), or in 3D about z through the origin (5)."""
        dimensions = self._geometry.dimensions
        moves = freedom < dimensions or (freedom, dimensions) == (5, 3)
        vector = np.array([float(moves and k == freedom + 1) for _, k in self._entries])
        if moves and freedom == 5:
            for node, (x, y, _) in self._geometry.coordinates.items():
                vector[self._start[node] : self._start[node] + 2] = -y, x
        return vector

    def random_shape(self) -> Array:
        return self._random.standard_normal(len(self._entries)) / self._arms

    def mode_shape(self, mode: int) -> Array:
        return self._read(lambda node: self._ops.nodeEigenvector(node, mode))

    def solve(self, load: Array) -> Array:
        """K⁻¹ load, at the tangent stiffness that gravity leaves."""
        ops = self._ops
        scale = self._force / (np.abs(load / self._arms).sum() or 1.0)
        before = self._read(ops.nodeDisp)
        ops.pattern("Plain", self._pattern, self._pattern)
        values = (load * scale).tolist()
        for index in np.flatnonzero(np.add.reduceat(np.abs(load), self._starts[:-1])).tolist():
            ops.load(self._nodes[index], *values[self._starts[index] : self._starts[index + 1]])
        failed = ops.analyze(1)
        shape = (self._read(ops.nodeDisp) - before) / scale
        ops.remove("loadPattern", self._pattern)
        if failed or ops.analyze(1) or not np.isfinite(shape).all():
            raise unstable(transcript.last_message())
        return shape

    def inertia(self, shape: Array) -> Array:
        """M shape."""
        return self._react(self._ops.setNodeAccel, shape * self._massive)

    def damping(self, shape: Array) -> Array:
        """C shape, without modal damping, which OpenSees keeps outside the elements."""
        return self._react(self._ops.setNodeVel, shape)

    def _react(self, setter: Callable[..., None], shape: Array) -> Array:
        scale = _TRIAL / (np.abs(shape).max() or 1.0)
        before = self._reactions()
        with self._trial(setter, shape * scale):
            return (self._reactions() - before) / scale

    def _reactions(self) -> Array:
        self._ops.reactions("-dynamic")
        return self._read(self._ops.nodeReaction)

    @contextmanager
    def _trial(self, setter: Callable[..., None], values: Array) -> Iterator[None]:
        moving = np.flatnonzero(values).tolist()
        # Without -commit, setting one freedom of a node resets the others.
        for index, value in zip(moving, values[moving].tolist(), strict=True):
            setter(*self._entries[index], value, "-commit")
        self._ops.updateElementDomain()
        yield
        for index in moving:
            setter(*self._entries[index], 0.0, "-commit")
        self._ops.updateElementDomain()
