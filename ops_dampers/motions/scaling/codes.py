"""The design spectra of building codes, in g, as they are commonly quoted. Compliance with none is claimed."""

import numpy as np

from ops_dampers.arrays import Array

EC8_GROUNDS = {
    1: {
        "a": (1.0, 0.15, 0.4, 2.0),
        "b": (1.2, 0.15, 0.5, 2.0),
        "c": (1.15, 0.2, 0.6, 2.0),
        "d": (1.35, 0.2, 0.8, 2.0),
        "e": (1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "a": (1.0, 0.05, 0.25, 1.2),
        "b": (1.35, 0.05, 0.25, 1.2),
        "c": (1.5, 0.1, 0.25, 1.2),
        "d": (1.8, 0.1, 0.3, 1.2),
        "e": (1.6, 0.05, 0.25, 1.2),
    },
}
"""The recommended S, TB, TC and TD, by type of spectrum and of ground."""

GB50011_LONGEST = 6.0


def asce7(periods: Array, sds: float, sd1: float, tl: float) -> Array:
    """The two-period spectrum, at 5% damping."""
    rising = sds * (0.4 + 0.6 * periods / (0.2 * sd1 / sds))
    falling = sd1 / periods * np.minimum(1, tl / periods)
    return np.minimum(np.minimum(rising, sds), falling)


def ec8(periods: Array, damping: float, ag: float, s: float, tb: float, tc: float, td: float) -> Array:
    """The horizontal elastic spectrum of EN 1998-1:2004."""
    plateau = 2.5 * max(np.sqrt(10 / (5 + 100 * damping)), 0.55)
    rising = 1 + (plateau - 1) * periods / tb
    falling = plateau * np.minimum(1, tc / periods) * np.minimum(1, td / periods)
    return ag * s * np.where(periods < tb, rising, falling)


def gb50011(periods: Array, damping: float, alpha_max: float, tg: float) -> Array:
    """The curve of the seismic influence coefficient."""
    less = 0.05 - damping
    decay = 0.9 + less / (0.3 + 6 * damping)
    slope = max(0.02 + less / (4 + 32 * damping), 0)
    plateau = max(1 + less / (0.08 + 1.6 * damping), 0.55)
    rising = 0.45 + (plateau - 0.45) * periods / 0.1
    curved = plateau * np.minimum(1, tg / periods) ** decay
    straight = plateau * 0.2**decay - slope * (periods - 5 * tg)
    return alpha_max * np.select([periods < 0.1, periods <= 5 * tg], [rising, curved], straight)
