"""A structure as small matrices, in the coordinates of its own modes."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.engines.members import MemberChannels

MASSLESS = 1e-12
"""Below this share of the first mode's 1/ω², a coordinate has no mode of its own."""
_ROWS = ("ground", "strokes", "drifts", "floors", "momenta", "storeys", "members")


def flexibility_modes(mass: Array, stiffness: Array) -> tuple[Array, Array]:
    """1/ω², largest first, and shapes of unit stiffness as columns. This form admits a singular mass.

    It uses NumPy alone, because importing SciPy would double a worker's start-up time.
    """
    unit = np.linalg.inv(np.linalg.cholesky(stiffness)).T
    inverse_squares, vectors = np.linalg.eigh(unit.T @ mass @ unit)
    return inverse_squares[::-1], unit @ vectors[:, ::-1]


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearModel:
    """diag(masses) ü + damping u̇ + u + strokesᵀ forces = −groundᵀ a(t), for n coordinates of unit stiffness.

    Masses fall, and the last may be zero. Every matrix of rows below has n columns.

    Attributes
    ----------
    ground
        Six rows: the load of each rigid-body motion, rotations being about the origin.
    initial_drifts
        Those that gravity leaves, which the earthquake's add to.
    floors, floors_carried
        The movement of each drift's floor; and, in six columns, its share of each ground motion.
    momenta, momenta_carried
        The same for mass times movement, summed along each axis of the drifts.
    storeys
        The drifts of a shear building's springs; no rows for other structures.
    members, member_channels
        The frame's part of the forces in members and supports, and what else they are made of.
    """

    masses: Array
    damping: Array
    ground: Array
    strokes: Array
    drifts: Array
    initial_drifts: Array
    floors: Array
    floors_carried: Array
    momenta: Array
    momenta_carried: Array
    storeys: Array
    members: Array
    member_channels: MemberChannels = field(default_factory=MemberChannels)

    @cached_property
    def frequencies(self) -> Array:
        """Circular and undamped, of the coordinates that have mass."""
        return self.masses[self.masses > MASSLESS * self.masses[0]] ** -0.5

    @property
    def periods(self) -> Array:
        return 2 * np.pi / self.frequencies

    @property
    def damping_ratios(self) -> Array:
        return np.diag(self.damping)[: len(self.frequencies)] * self.frequencies / 2

    def effective_masses(self, freedom: int) -> Array:
        """Of each mode, for shaking along `freedom`."""
        return (self.ground[freedom, : len(self.frequencies)] * self.frequencies) ** 2

    def dominant_mode(self, freedom: int) -> int:
        """The mode that shaking along `freedom` displaces most, from 0."""
        return int(np.argmax(self.effective_masses(freedom) / self.frequencies))

    def likeness(self, rows: Array) -> Array:
        """Shape (rows, drifts): 1 where a row is a multiple of a drift, 0 where they are unrelated.

        It is their correlation when every coordinate holds equal strain energy.
        """
        norms = np.outer(np.linalg.norm(rows, axis=1), np.linalg.norm(self.drifts, axis=1))
        return np.abs(rows @ self.drifts.T) / np.maximum(norms, np.finfo(float).tiny)

    def spans(self, usable: Mask) -> Mask:
        """Shape (locations, drifts): a damper spans the drift most like it, and any to which it is the most alike."""
        likeness = self.likeness(self.strokes) * usable[:, None]
        own = likeness.max(axis=1, keepdims=True)
        return (likeness >= np.minimum(likeness.max(axis=0), own) - 1e-9) & (likeness > np.minimum(0.5, own / 2))

    def in_columns(self, change: Callable[[Array], Array]) -> "LinearModel":
        """With the same `change` made to the columns of every matrix of rows."""
        rows: dict[str, Any] = {name: change(getattr(self, name)) for name in _ROWS}
        return replace(self, masses=change(self.masses[None])[0], damping=change(change(self.damping).T), **rows)

    def braced(self, braces: Array) -> "LinearModel":
        """With a massless coordinate for the stretch of each flexible brace, which the device's stroke lacks."""
        flexible = np.flatnonzero(np.isfinite(braces))
        model = self.in_columns(lambda rows: np.pad(rows, ((0, 0), (0, len(flexible)))))
        model.strokes[flexible, len(self.masses) + np.arange(len(flexible))] = -(braces[flexible] ** -0.5)
        return model

    def excited(self, freedoms: Collection[int]) -> "LinearModel":
        """Without the modes that nothing moves, such as those across the shaking in a symmetric plan."""
        rows = np.abs(np.vstack([self.ground[list(freedoms)], self.strokes, self.storeys]))
        live = (rows > 1e-11 * rows.max(axis=1, keepdims=True)).any(axis=0)
        coupled = np.abs(self.damping) > 1e-11 * np.abs(self.damping).max()
        while (reached := live | coupled[live].any(axis=0)).sum() > live.sum():
            live = reached
        return self.in_columns(lambda rows: np.ascontiguousarray(rows[:, live]))
