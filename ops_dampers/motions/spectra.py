"""Response spectra."""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq

from ops_dampers.arrays import Array


def spectral_displacement(acceleration: Array, dt: float, period: float, ratio: float = 0.05) -> float:
    """Peak displacement of a linear oscillator, in the length unit of `acceleration` (points,).

    Solved by FFT along a line to the right of the imaginary axis, so that the response doesn't wrap round.
    """
    points = len(acceleration)
    size = next_fast_len(2 * points, real=True)
    decay = 12 / (size * dt)
    window = np.exp(-decay * dt * np.arange(points))
    s = decay + 2j * np.pi * rfftfreq(size, dt)
    omega = 2 * np.pi / period
    response = irfft(rfft(acceleration * window, size) / (s**2 + 2 * ratio * omega * s + omega**2), size)
    return float(np.abs(response[:points] / window).max())
