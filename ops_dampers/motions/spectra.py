"""Response spectra."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq

from ops_dampers.arrays import Array

PER_PERIOD = 40
"""Samples of the response, so that its peak is missed by 0.3% at most."""


def pseudo_accelerations(acceleration: Array, dt: float, periods: ArrayLike, ratio: float = 0.05) -> Array:
    """ω² times the peak displacement of a linear oscillator at each period, in the unit of `acceleration`.

    Solved by FFT along a line to the right of the imaginary axis, so that the response doesn't wrap round.
    """
    periods = np.atleast_1d(np.asarray(periods, dtype=float))
    points = len(acceleration) + int(min(periods.max() / dt, 10 * len(acceleration)))  # it can peak after the end
    size = next_fast_len(2 * points, real=True)
    decay = 9 / (size * dt)
    ground = rfft(acceleration * np.exp(-decay * dt * np.arange(len(acceleration))), size)
    s, peaks = decay + 2j * np.pi * rfftfreq(size, dt), []
    for period in periods:
        omega, finer = 2 * np.pi / period, int(min(np.ceil(PER_PERIOD * dt / period), 8))
        response = irfft(ground * omega**2 / (s**2 + 2 * ratio * omega * s + omega**2), size * finer)[: points * finer]
        peaks.append(finer * np.abs(response * np.exp(decay * dt / finer * np.arange(len(response)))).max())
    return np.array(peaks)
