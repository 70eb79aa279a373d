"""Rules on how many dampers stand in each storey and direction, here called a plane, and on each side of its centre."""

from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.arrays import Array, Mask

_TOKEN = 0.25
"""By default a damper counts from this share of the mean size that the design would have without the rules."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LayoutRules:
    """Masks of which variables are `present` may have any leading axes.

    Attributes
    ----------
    names
        Of the planes.
    counts
        Shape (planes, 3, variables): each variable's dampers in all, on one side of the centre, and on the other.
    least
        The three counts that a plane needs if it has any damper.
    enough, margin
        Below these three counts, the stroke that a plane's dampers must bear is raised by this factor.
    """

    names: tuple[str, ...]
    counts: Array
    least: Array
    enough: Array
    margin: float = 1.0
    counted_size: float | None = None

    @property
    def binding(self) -> bool:
        """Whether any layout is ruled out."""
        return bool(self.least[0] > 1 or self.least[1])

    @property
    def planes(self) -> Mask:
        """Shape (planes, variables)."""
        return self.counts[:, 0] > 0

    def merged(self, members: Mask) -> "LayoutRules":
        return replace(self, counts=self.counts @ members.T)

    def tally(self, present: Mask) -> Array:
        """Shape (..., planes, 3)."""
        return np.tensordot(present, self.counts, axes=(-1, -1))

    def _short(self, present: Mask, needed: Array) -> Mask:
        """Shape (..., planes)."""
        tally = self.tally(present)
        return (tally[..., 0] > 0) & (tally < needed).any(axis=-1)

    def hold(self, present: Mask) -> Mask:
        return self._short(present, self.least).sum(axis=-1) == 0

    def few(self, present: Mask) -> Mask:
        """By variable: whether it is in a plane that has too few to do without the margin."""
        return self._short(present, self.enough) @ self.planes

    def completed(self, present: Mask, usable: Mask, preference: Array, opened: Mask | None = None) -> Mask:
        """With the most preferred added, until each plane that has any, or is `opened`, has enough if it can."""
        present = present.copy()
        while True:
            tally = self.tally(present)
            used = tally[:, 0] > 0 if opened is None else opened | (tally[:, 0] > 0)
            lacking = (tally < self.least) & used[:, None]
            # The sides come first, since what is added there counts for the whole too.
            wanted = (self.counts[:, k][lacking[:, k]].any(axis=0) & usable & ~present for k in (1, 2, 0))
            helpful = next((each for each in wanted if each.any()), None)
            if helpful is None:
                return present
            present[np.where(helpful, preference, -np.inf).argmax()] = True

    def least_size(self, free: Array) -> float:
        """That of a damper which is there to make up the number. `free` is the design without the rules."""
        real = free[free > 1e-3 * free.max()]
        return self.counted_size or (_TOKEN * float(real.mean()) if len(real) else 0.0)
