"""Amplitudes of the drifts' transfer functions from ground acceleration, by each of the measures in use."""

from functools import cached_property

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.native.linear.dynamic import Dynamic, Smooth
from ops_dampers.engines.native.signals import largest_peaks

PEAKS = 3
JOINT = ("sum", "h-infinity")
"""The measures that make one number of all the drifts."""


class Transfer:
    """It gives the drifts' transfer functions from the ground's acceleration.

    Of one design shaken along `freedom`, whose undamped dominant mode is `mode`.

    `frequencies` and `values` have shape (responses, peaks). A peak that doesn't exist has the value 0.
    """

    def __init__(self, dynamic: Dynamic, freedom: int, mode: int, measure: str) -> None:
        self._dynamic, self._freedom, self._measure = dynamic, freedom, measure
        self._rows = dynamic.model.drifts
        self._root = dynamic.root(mode) if measure == "complex" else None
        if measure in ("peak", "h-infinity"):
            self.frequencies, self.values = self._peaks()
        else:
            omega = abs(self._root[0]) if self._root else dynamic.model.frequencies[mode]
            self.values = self.combine(self.amplitudes(np.array([omega]))).T
            self.frequencies = np.full_like(self.values, omega)

    @cached_property
    def _residues(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self._dynamic.modal.fractions(self._rows, self._freedom)

    def amplitudes(self, omegas: Array) -> Array:
        """Shape (frequencies, drifts)."""
        residues, slopes, offsets = self._residues
        return np.abs(1 / (1j * omegas[:, None] * slopes + offsets) @ residues.T)

    def combine(self, each: Array) -> Array:
        """From the drifts' `amplitudes` to shape (frequencies, responses)."""
        return (
            np.linalg.norm(each, 1 if self._measure == "sum" else 2, axis=1, keepdims=True)
            if self._measure in JOINT
            else each
        )

    def _peaks(self) -> tuple[Array, Array]:
        """A grid that is finest at every root, however sharp, finds each peak; narrowing in on it gives its top."""
        roots, natural = self._dynamic.modal.roots, self._dynamic.model.frequencies
        around = roots.imag[:, None] + roots.real[:, None] * np.linspace(-2, 2, 9)
        grid = np.concatenate([[0.0], np.geomspace(natural[0] / 20, 3 * natural[-1], 150), around[around > 0]])
        grid = np.unique(np.float32(grid)).astype(float)
        steps, values = largest_peaks(np.ascontiguousarray(self.combine(self.amplitudes(grid))), PEAKS)
        responses, ranks = np.nonzero(values)
        at = steps[responses, ranks]
        low, high = grid[np.maximum(at - 1, 0)], grid[np.minimum(at + 1, len(grid) - 1)]
        residues, slopes, offsets = self._residues
        omegas = grid[at]
        for _ in range(40):
            inverse = 1 / (1j * omegas[:, None] * slopes + offsets)
            terms = [inverse, -1j * slopes * inverse**2, -2 * slopes**2 * inverse**3]
            if self._measure in JOINT:
                value, first, second = (term @ residues.T for term in terms)
            else:
                value, first, second = ((term * residues[responses]).sum(axis=1, keepdims=True) for term in terms)
            rise = (value.conj() * first).real.sum(axis=1)
            bend = (np.abs(first) ** 2 + value.conj() * second).real.sum(axis=1)
            low, high = np.where(rise > 0, omegas, low), np.where(rise > 0, high, omegas)
            newton = omegas - rise / np.minimum(bend, -1e-300)
            before, omegas = omegas, np.where((low <= newton) & (newton <= high), newton, (low + high) / 2) * (at > 0)
            if np.abs(omegas - before).max() < 1e-9 * natural[0]:
                break
        frequencies = np.zeros_like(values)
        frequencies[responses, ranks], values[responses, ranks] = omegas, np.linalg.norm(value, axis=1)
        order = np.argsort(-values, axis=1, kind="stable")
        return np.take_along_axis(frequencies, order, axis=1), np.take_along_axis(values, order, axis=1)

    @cached_property
    def _modulus(self) -> Smooth | None:
        return self._root and self._dynamic.modulus(*self._root)

    def smooth(self, response: int, peak: int) -> Smooth:
        """One of `values`, by the sizes, with its frequency following them as the measure has it."""
        rows, omega = self._rows, self.frequencies[response, peak]
        groups = {"sum": list(rows[:, None]), "h-infinity": [rows]}.get(self._measure, [rows[response : response + 1]])
        value, gradient, hessian = self._dynamic.response(self._dynamic.model.ground[self._freedom], omega, groups)
        count = len(gradient) - 1
        follows, bent = np.zeros(count), np.zeros((count, count))
        if self._modulus:
            _, follows, bent = self._modulus
        elif self._measure in ("peak", "h-infinity") and omega and hessian[-1, -1] < 0:
            follows = -hessian[-1, :-1] / hessian[-1, -1]
        chain = np.vstack([np.eye(count), follows])
        return Smooth(value, gradient @ chain, chain.T @ hessian @ chain + gradient[-1] * bent)
