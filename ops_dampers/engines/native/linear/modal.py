"""The complex modes of a damped design, in which a time step costs one multiplication a mode.

Average acceleration is the trapezoidal rule on the first-order equations, so stepping each mode by that rule
gives the same numbers. One decomposition serves every record, whatever its step.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.state_space import state_space

_WORST_CONDITION = 1e7
_BLOCK = 64


class Discrete(NamedTuple):
    """This is the recurrence that steps each complex mode through time.

    As in `kernels`. The sum of an input at both ends of a step drives a row of `ground` or of `devices`.
    """

    poles: Array
    ground: Array
    devices: Array


class Modal:
    """These are the complex modes of the frame with its dampers.

    `sound` is False if two modes all but coincide, as at critical damping; they can't then be told apart.
    """

    def __init__(self, model: LinearModel, law: LinearLaw, sizes: Array) -> None:
        left, right, elastic = state_space(model, law, sizes)
        n = len(model.masses)
        # Eigenvalues of (E − h F)⁻¹ E are 1 / (1 − h s), so those of massless coordinates are finite.
        self._shift = 0.3 / model.frequencies[0]
        loads = np.zeros((len(left), 6 + len(sizes)))
        loads[:n] = -np.vstack([model.ground, model.strokes]).T
        solved = lapack.dgesv(left - self._shift * right, np.hstack([left, loads]))[2]
        real, imaginary, _, vectors, failed = lapack.dgeev(solved[:, : len(left)], compute_vl=False)
        upper, single = np.flatnonzero(imaginary > 0), np.flatnonzero(imaginary == 0)
        self.pairs, first = len(upper), np.concatenate([upper, single])
        self._values = real[first] + 1j * imaginary[first]
        vectors = np.hstack([vectors[:, first], -vectors[:, upper + 1]])
        factors, _, inputs, singular = lapack.dgesv(vectors, solved[:, len(left) :])
        self.sound = not (failed or singular) and lapack.dgecon(factors, 1.0)[0] * _WORST_CONDITION > 1
        self._inputs = self.to_complex(inputs.T)
        self.shapes: Array = vectors[:n]
        """Shape (n, N): the coordinates that each mode moves."""
        self.elastic: Array = elastic @ vectors
        self._discrete: dict[float, Discrete] = {}
        self._powers: dict[float, Array] = {}

    @classmethod
    def of(cls, model: LinearModel, law: LinearLaw, sizes: Array) -> "Modal":
        """Where modes coincide, as massless ones do, a change of damping too small to matter may part them."""
        if (exact := cls(model, law, sizes)).sound:
            return exact
        nudge = np.diag(np.diag(model.damping) * np.linspace(0, 1e-8, len(model.masses)))
        return cls(replace(model, damping=model.damping + nudge), law, sizes * (1 + 1e-8))

    def to_complex(self, rows: Array) -> np.ndarray:
        values = rows[..., : len(self._values)].astype(complex)
        values.imag[..., : self.pairs] = rows[..., len(self._values) :]
        return values

    def to_real(self, values: np.ndarray) -> Array:
        return np.concatenate([values.real, values.imag[..., : self.pairs]], axis=-1)

    @cached_property
    def roots(self) -> np.ndarray:
        """The eigenvalues s of the modes that oscillate."""
        return (1 - 1 / self._values[: self.pairs]) / self._shift

    def fractions(self, rows: Array, freedom: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """R, a and b, such that `rows` read Σ R / (a s + b) when the ground accelerates as exp(s t)."""
        residues = self.to_complex(rows @ self.shapes).conj() * self._inputs[freedom]
        residues[:, : self.pairs] /= 2
        values = np.append(self._values, self._values[: self.pairs].conj())
        return np.hstack([residues, residues[:, : self.pairs].conj()]), values, (1 - values) / self._shift

    def discrete(self, dt: float) -> Discrete:
        if dt not in self._discrete:
            rest = dt / 2 / self._shift * (1 - self._values)
            inputs = self.to_real(self._inputs * (dt / 2 / (self._values + rest)))
            poles = self.to_real((self._values - rest) / (self._values + rest))
            self._discrete[dt] = Discrete(poles, inputs[:6], inputs[6:])
        return self._discrete[dt]

    def powers(self, dt: float) -> Array:
        if dt not in self._powers:
            factors = np.ones((_BLOCK + 1, len(self._values)), dtype=complex)
            factors[1:] = self.to_complex(self.discrete(dt).poles)
            powers = self.to_real(np.cumprod(factors, axis=0)[::-1])
            self._powers[dt] = np.where(np.abs(powers) > 1e-30, powers, 0.0)
        return self._powers[dt]
