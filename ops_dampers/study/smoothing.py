"""One smooth stand-in for the worst of many peaks, after Lavan and Amir's equation 6."""

import numpy as np

from ops_dampers.arrays import Array, Indices

_NEGLIGIBLE = 1e-9


def time_norms(ratios: Array, power: float) -> tuple[Array, Indices, Indices, Array]:
    """Each column's (mean of |ratio|^power)^(1/power).

    Then the steps and columns of the samples that it depends on, and its derivative by each.
    """
    sizes = np.abs(ratios)
    peaks = sizes.max(axis=0)
    steps, columns = np.nonzero(sizes > peaks * _NEGLIGIBLE ** (1 / power))
    terms = (sizes[steps, columns] / peaks[columns]) ** power
    sums = np.bincount(columns, terms, len(peaks))
    norms = peaks * (sums / len(ratios)) ** (1 / power)
    return norms, steps, columns, norms[columns] * terms / sums[columns] / ratios[steps, columns]


def aggregate(norms: Array, power: float) -> tuple[float, Array]:
    """Σ norm^(power + 1) / Σ norm^power, and its derivative by each norm."""
    shares = (norms / norms.max()) ** power
    shares /= shares.sum()
    value = float(shares @ norms)
    shares[shares < _NEGLIGIBLE] = 0
    return value, shares * (power + 1 - power * value / np.where(shares > 0, norms, 1))
