"""The five-parameter fractional model of Gupta and Mutsuyoshi, "Analysis and design of viscoelastic damper for
earthquake-resistant structure":

    P + b D^β P = k u + c D^α u,    so that    K*(ω) = (k + c (iω)^α) / (1 + b (iω)^β)
"""

from typing import NamedTuple

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.special import binom

from ops_dampers.arrays import Array


class Constants(NamedTuple):
    """These are the five constants of a fractional-derivative material.

    With β = α it is the four-parameter model. With α = β = 1, b = 0 is Kelvin's and k = 0 is Maxwell's.
    """

    k: float
    c: float
    alpha: float
    b: float
    beta: float

    def at(self, s: np.ndarray) -> np.ndarray:
        """The stiffness at complex s, which is iω for a harmonic motion."""
        return (self.k + self.c * s**self.alpha) / (1 + self.b * s**self.beta)

    def derivatives(self, s: np.ndarray) -> np.ndarray:
        """Of `at`, by each constant along a new last axis."""
        above, below, log, value = s**self.alpha, s**self.beta, np.log(s), self.at(s)
        parts = [np.ones_like(s), above, self.c * above * log, -value * below, -value * self.b * below * log]
        return np.stack(parts, axis=-1) / (1 + self.b * below)[..., None]

    def force_by_fft(self, displacement: Array, dt: float) -> Array:
        """Along a line to the right of the imaginary axis, so that the end doesn't wrap round to the start."""
        points = len(displacement)
        # A history that stopped dead would ring, so it is continued smoothly.
        onward = (2 * displacement[-1] - displacement[-2::-1]) * np.hanning(2 * points - 1)[points:]
        size = next_fast_len(4 * points, real=True)
        decay = 12 / (size * dt)
        window = np.exp(-decay * dt * np.arange(2 * points - 1))
        stiffness = self.at(decay + 2j * np.pi * rfftfreq(size, dt))
        # A kink has frequencies above the step's; a filter keeps their error from spreading.
        stiffness *= np.exp(-36 * np.linspace(0, 1, len(stiffness)) ** 8)
        return irfft(rfft(np.append(displacement, onward) * window, size) * stiffness, size)[:points] / window[:points]

    def force_by_steps(self, displacement: Array, dt: float) -> Array:
        """Each derivative is a sum over the whole past, with second-order weights, so the time grows as steps²."""
        points = len(displacement)

        def weights(order: float) -> Array:
            terms = binom(order, np.arange(points)) * (-1.0) ** np.arange(points)
            return (1.5 / dt) ** order * np.convolve(terms, terms[:40] / 3.0 ** np.arange(min(40, points)))[:points]

        driving = self.k * displacement + self.c * np.convolve(weights(self.alpha), displacement)[:points]
        memory, force = self.b * weights(self.beta), np.zeros(points)
        for i in range(points):
            force[i] = (driving[i] - memory[i:0:-1] @ force[:i]) / (1 + memory[0])
        return force

    def active_range(self, band: tuple[float, float]) -> tuple[float, float] | None:
        """The frequencies, within a millionfold of `band`, at which it would give energy out; None if passive."""
        hertz = np.geomspace(band[0] * 1e-6, band[1] * 1e6, 2400)
        stiffness = self.at(2j * np.pi * hertz)
        active = np.flatnonzero(stiffness.imag < -1e-9 * np.abs(stiffness))
        if not len(active):
            return None
        lowest = float(hertz[active[0]]) if active[0] > 0 else 0.0
        highest = float(hertz[active[-1]]) if active[-1] < len(hertz) - 1 else np.inf
        return lowest, highest
