"""Compiled operations on histories, whose rows are steps."""

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import kernel


@kernel
def _rate(history: Array, dt: float) -> Array:
    rates, scale = np.zeros_like(history), 2.0 / dt
    for i in range(1, len(history)):
        for j in range(history.shape[1]):
            rates[i, j] = scale * (history[i, j] - history[i - 1, j]) - rates[i - 1, j]
    return rates


def rate(history: Array, dt: float, order: int = 1) -> Array:
    """The derivative in time that average acceleration implies for a history that starts from rest."""
    for _ in range(order):
        history = _rate(history, dt)
    return history


def rate_transposed(weights: Array, dt: float, order: int) -> Array:
    """The weights on a history whose sum equals that of `weights` on its `rate`."""
    if not order:
        return weights
    backwards = np.vstack([np.zeros_like(weights[:1]), weights[::-1]])
    return rate(backwards, dt, order)[:0:-1]


@kernel
def peak_sizes(history: Array) -> Array:
    """The largest absolute value in each column, which NumPy is slow to find among few columns."""
    peaks = np.zeros(history.shape[1])
    for i in range(len(history)):
        for j in range(len(peaks)):
            peaks[j] = np.maximum(peaks[j], abs(history[i, j]))
    return peaks


@kernel
def largest_peaks(history: Array, count: int) -> tuple[Indices, Array]:
    """Steps and signed values, each (columns, count), of the largest local maxima of |history|, largest first."""
    length, columns = history.shape
    steps = np.zeros((columns, count), dtype=np.intp)
    values = np.zeros((columns, count))
    least = np.zeros(columns)
    for i in range(length):
        notable = False
        for j in range(columns):
            notable |= abs(history[i, j]) > least[j]
        for j in range(columns if notable else 0):
            value = abs(history[i, j])
            if value <= least[j]:
                continue
            if (i > 0 and value <= abs(history[i - 1, j])) or (i + 1 < length and value < abs(history[i + 1, j])):
                continue
            rank = count - 1
            while rank > 0 and value > abs(values[j, rank - 1]):
                steps[j, rank], values[j, rank] = steps[j, rank - 1], values[j, rank - 1]
                rank -= 1
            steps[j, rank], values[j, rank] = i, history[i, j]
            least[j] = abs(values[j, count - 1])
    return steps, values
