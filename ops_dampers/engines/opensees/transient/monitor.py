"""Checking an earthquake analysis while it runs, by what must hold in any model."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.reduction.reduce import Reduction
from ops_dampers.errors import CheckFailure

_UNBALANCED = 3e-3
"""The force that may be left over, as a share of the inertia forces. Both are root mean squares over the analysis."""


class Monitor:
    """It looks at the model now in this process, which must be at rest when the monitor is made."""

    def __init__(self, reduction: Reduction, freedoms: Sequence[int]) -> None:
        self._ops, self._reduction, self._shaken = opensees(), reduction, list(freedoms)
        self._freedoms = Freedoms(reduction.geometry)
        self._at_rest = self._freedoms.read(self._ops.nodeDisp)
        self._gaps, self._lag = np.zeros(len(reduction.gaps.names)), 0.0
        self._unbalanced = self._inertia = self._viscous = 0.0

    def look(self, time: float, ground: Array) -> None:
        """After the step that should end at `time`, with these ground accelerations."""
        ops, read, balance = self._ops, self._freedoms.read, self._reduction.balance
        self._lag = max(self._lag, abs(ops.getTime() / time - 1))
        self._gaps = np.maximum(self._gaps, self._reduction.gaps.under(read(ops.nodeDisp) - self._at_rest))
        if balance is None:
            return
        left_over = balance.shapes @ self._freedoms.reactions()
        if self._reduction.model.has_tangent_damping or self._reduction.model.modal_position is not None:
            velocities = read(ops.nodeVel)
            left_over += balance.modal @ velocities
            self._viscous += np.square(balance.viscous @ velocities).sum()
        self._unbalanced += np.square(left_over).sum()
        self._inertia += np.square(balance.inertia @ read(ops.nodeAccel)).sum()
        self._inertia += np.square(balance.ground[:, self._shaken] @ ground).sum()

    def check(self, drift: float) -> None:
        """Raises `CheckFailure` unless all was well whenever it looked. `drift` is the largest so far."""
        if self._lag > 1e-6:
            raise CheckFailure("OpenSees' clock lost step with the record")
        if not self._inertia and self._reduction.balance:  # nothing has moved
            return
        self._reduction.gaps.check(self._gaps, drift)
        allowed = _UNBALANCED * np.sqrt(self._inertia)
        if self._reduction.model.has_tangent_damping:  # those forces change as a step is committed
            allowed += np.sqrt(self._viscous)
        if not np.sqrt(self._unbalanced) <= allowed:
            share = np.sqrt(self._unbalanced / self._inertia)
            raise CheckFailure(f"the forces are out of balance by {share:.1%} of the inertia forces")
