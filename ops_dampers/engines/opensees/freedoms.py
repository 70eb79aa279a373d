"""Vectors over all the freedoms of a model, fixed or not, and reading them from OpenSees."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees

Entry = tuple[int, int]
"""A node's tag, and one of its freedoms counted from 1."""

# Inertia and damping forces are read on top of the static reactions; large trial values keep their digits.
_TRIAL = 1e6


class Freedoms:
    """The order of a vector's entries: node by node, and each node's freedoms in turn.

    Attributes
    ----------
    arms
        One for a translation, and the model's size for a rotation, which makes the two comparable.
    """

    def __init__(self, geometry: Geometry) -> None:
        self.geometry, self.nodes = geometry, list(geometry.freedoms)
        self.entries = [(node, k + 1) for node, count in geometry.freedoms.items() for k in range(count)]
        self.starts = np.cumsum([0, *geometry.freedoms.values()])
        self._start = dict(zip(self.nodes, self.starts.tolist(), strict=False))
        self.translations = np.array([k <= geometry.dimensions for _, k in self.entries])
        self.extent = float(np.ptp(list(geometry.coordinates.values()), axis=0).max()) or 1.0
        self.arms = np.where(self.translations, 1.0, self.extent)

    def __len__(self) -> int:
        return len(self.entries)

    def index(self, entry: Entry) -> int:
        return self._start[entry[0]] + entry[1] - 1

    def along(self, link: Link) -> Array:
        """The pair of forces whose work is a link's movement."""
        vector = np.zeros(len(self))
        for node, freedom, weight in self.geometry.terms(link):
            vector[self._start[node] + freedom] = weight
        return vector

    def rigid_body(self, freedom: int) -> Array:
        """A unit motion of every node: along an axis (0 to 2), or in 3D about z through the origin (5)."""
        dimensions = self.geometry.dimensions
        moves = freedom < dimensions or (freedom, dimensions) == (5, 3)
        vector = np.array([float(moves and k == freedom + 1) for _, k in self.entries])
        if moves and freedom == 5:
            for node, (x, y, _) in self.geometry.coordinates.items():
                vector[self._start[node] : self._start[node] + 2] = -y, x
        return vector

    def read(self, query: Callable[[int], list[float]]) -> Array:
        """What a query such as ``nodeDisp`` gives for every node."""
        return np.fromiter(chain.from_iterable(map(query, self.nodes)), float, len(self))

    def load(self, forces: Array) -> None:
        """Put them into the current load pattern."""
        ops, values = opensees(), forces.tolist()
        for index in np.flatnonzero(np.add.reduceat(np.abs(forces), self.starts[:-1])).tolist():
            ops.load(self.nodes[index], *values[self.starts[index] : self.starts[index + 1]])

    def reach(self, shape: Array) -> float:
        """The largest movement in a shape, a rotation counting as what it would move the model's far end by."""
        return float(np.abs(shape * self.arms).max())

    def total_mass(self) -> float:
        return max(float(np.abs(self.inertia(self.rigid_body(axis))).sum()) for axis in range(3))

    def mode_shape(self, mode: int) -> Array:
        """One of OpenSees' own eigenvectors, counted from 1."""
        return self.read(lambda node: opensees().nodeEigenvector(node, mode))

    def reactions(self) -> Array:
        """The resisting, inertia and damping forces less the loads. What remains is the constraints' forces."""
        ops = opensees()
        ops.reactions("-dynamic")
        return self.read(ops.nodeReaction)

    def inertia(self, shape: Array) -> Array:
        """M shape."""
        return self.react(opensees().setNodeAccel, shape)

    def react(self, setter: Callable[..., None], shape: Array, update: Callable[[], None] = lambda: None) -> Array:
        """The forces that a model at rest gains when `setter` gives it `shape` as a velocity or an acceleration."""
        scale = _TRIAL / (np.abs(shape).max() or 1.0)
        moving = np.flatnonzero(shape).tolist()

        def impose(factor: float) -> None:
            # Without -commit, setting one freedom of a node resets the others.
            for index, value in zip(moving, (shape[moving] * factor).tolist(), strict=True):
                setter(*self.entries[index], value, "-commit")
            update()

        before = self.reactions()
        impose(scale)
        forces = (self.reactions() - before) / scale
        impose(0.0)
        return forces
