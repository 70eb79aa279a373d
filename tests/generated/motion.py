"""A short invented ground motion, scaled to the frame that it shakes."""

import math

import numpy as np

DT = 0.02
STEPS = 200


def invent_motion(random, frequency, damping_ratio, displacement):
    """Return accelerations in m/s² that take an oscillator of this circular frequency to this peak in metres."""
    time = np.arange(STEPS + 1) * DT
    frequencies = frequency * np.geomspace(0.4, 5, 14)
    waves = sum(np.sin(each * random.uniform(0.9, 1.1) * time + random.uniform(0, math.tau)) for each in frequencies)
    ground = waves * time**2 * np.exp(-1.6 * time)
    damped = frequency * math.sqrt(1 - damping_ratio**2)
    impulse_response = np.exp(-damping_ratio * frequency * time) * np.sin(damped * time) / damped
    peak = np.abs(np.convolve(ground, impulse_response)[: len(time)]).max() * DT
    return np.round(ground * displacement / peak, 6).tolist()
