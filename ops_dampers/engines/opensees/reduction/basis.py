"""A growing set of static shapes, orthonormal in the stiffness."""

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.linear_model import flexibility_modes
from ops_dampers.engines.opensees.members.gauges import MemberGauges
from ops_dampers.engines.opensees.reduction.probe import Probe, unstable
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import CheckFailure

# The share of a load's strain energy that must lie outside the basis for it to add a shape.
_NEW = 1e-13
# In a nonlinear model, a solution is noisy well above that, and a shape made of noise would spoil the rest.
_NEW_IN_NOISE = 1e-8
_RECIPROCAL = 0.05
"""By reciprocity the earlier loads do no work on a new shape. One on which they do more than this is noise too."""


class Basis:
    """A basis is the set of static shapes that a reduced model moves in.

    Rows of `shapes` are displacements; the same rows of `loads` cause them, and those of `readings` are what they
    change the `gauges` by.
    """

    def __init__(self, probe: Probe, gauges: MemberGauges) -> None:
        self._probe, self._gauges = probe, gauges.elastic()
        self.readings = np.zeros((0, len(gauges.offsets)))
        self._rows = np.empty((2, 32, len(probe.at_rest)))
        self._count = 0
        self._least = _NEW_IN_NOISE if probe.noisy else _NEW

    def __len__(self) -> int:
        return self._count

    @property
    def shapes(self) -> Array:
        return self._rows[0, : self._count]

    @property
    def loads(self) -> Array:
        return self._rows[1, : self._count]

    @property
    def stiffness(self) -> Array:
        """The identity, but for round-off and P-delta's slight asymmetry."""
        products = self.shapes @ self.loads.T
        return (products + products.T) / 2

    def add(self, load: Array) -> bool:
        """Add the response to `load`. False if the basis held it already."""
        transcript.beat()
        # Solving for the remainder, not subtracting from the solution, keeps a small remainder accurate.
        inside = self.shapes @ load
        load = load - inside @ self.loads
        for _ in range(2):  # for round-off, and for a stiffness that is not quite symmetric
            load = load - (self.shapes @ load) @ self.loads
        shape, reading = self._probe.solve_and_read(load, self._gauges.read)
        energy = shape @ load
        if not energy >= -(1e-3 if self._probe.noisy else 1e-6) * (inside @ inside):
            raise unstable("its stiffness is not positive")
        if energy <= self._least * (inside @ inside):
            return False
        if energy < 1e-3 * (inside @ inside) and np.square(self.loads @ shape).sum() > _RECIPROCAL**2 * energy:
            return False
        if self._count == self._rows.shape[1]:
            self._rows = np.concatenate([self._rows, np.empty_like(self._rows)], axis=1)
        self._rows[:, self._count] = np.array([shape, load]) / np.sqrt(energy)
        self.readings = np.vstack([self.readings, reading / np.sqrt(energy)])
        self._count += 1
        return True

    def diagonalise(self) -> tuple[Array, Array]:
        """Turn the shapes into Ritz modes, longest period first. Returns each one's 1/ω², and M × shapes."""
        inertia = np.array([self._probe.inertia(shape) for shape in self.shapes])
        mass = inertia @ self.shapes.T
        try:
            values, vectors = flexibility_modes((mass + mass.T) / 2, self.stiffness)
        except np.linalg.LinAlgError:
            raise CheckFailure("its static solutions don't obey reciprocity; look for needlessly stiff parts") from None
        turn = vectors.T
        self._rows[:, : self._count] = turn @ self._rows[:, : self._count]
        self.readings = turn @ self.readings
        return np.maximum(values, 0.0), turn @ inertia
