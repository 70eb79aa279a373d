"""Seeded artificial motions, for trying the package without files. They are not for design."""

import numpy as np

from ops_dampers.arrays import Array

_GROUND_DAMPING = 0.6
_HIGH_PASS = 1.0  # rad/s
_LOW_PASS = 100.0  # rad/s


def synthesize(seed: int, dt: float, duration: float, ground_period: float, peak: float) -> Array:
    """Enveloped white noise through a Kanai–Tajimi soil filter and a band-pass, scaled to `peak`."""
    points = round(duration / dt) + 1
    time = np.linspace(0, 1, points)
    envelope = np.minimum(time / 0.1, 1) ** 2 * np.exp(-6 * np.maximum(time - 0.4, 0))
    # RandomState's stream is frozen, so a seed gives the same motion in every NumPy release.
    noise = np.random.RandomState(seed).standard_normal(points) * envelope
    s = 2j * np.pi * np.fft.rfftfreq(2 * points, dt)
    ground = 2 * np.pi / ground_period
    soil = (ground**2 + 2 * _GROUND_DAMPING * ground * s) / (ground**2 + 2 * _GROUND_DAMPING * ground * s + s**2)
    band = s**2 / (_HIGH_PASS**2 + 2 * _GROUND_DAMPING * _HIGH_PASS * s + s**2) / (1 + s / _LOW_PASS)
    motion = np.fft.irfft(np.fft.rfft(noise, 2 * points) * soil * band)[:points]
    return motion * peak / np.abs(motion).max()
