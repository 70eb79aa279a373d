"""Compiled time stepping of a linear system by average acceleration.

With z = (u, v), one step is Δu = z · step + (a[i] + a[i+1]) · load, then u += Δu and v = 2 Δu / dt − v.
"""

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import kernel


@kernel
def march(step: Array, load: Array, ground: Array, dt: float) -> Array:
    """Displacements (steps + 1, n) from rest, for `step` (2n, n), `load` (k, n) and `ground` (steps + 1, k)."""
    n = step.shape[1]
    history = np.empty((len(ground), n))
    history[0] = 0.0
    state = np.zeros(2 * n)
    change = np.empty(n)
    rate = 2.0 / dt
    for i in range(1, len(ground)):
        np.dot(state, step, change)
        for k in range(len(load)):
            pulse = ground[i - 1, k] + ground[i, k]
            for a in range(n):
                change[a] += pulse * load[k, a]
        for a in range(n):
            state[a] += change[a]
            state[n + a] = rate * change[a] - state[n + a]
            history[i, a] = state[a]
    return history


@kernel
def differentiate_in_time(history: Array, dt: float) -> Array:
    """The rate that average acceleration implies for each column of a history that starts from rest."""
    rates = np.zeros_like(history)
    for i in range(1, len(history)):
        for j in range(history.shape[1]):
            rates[i, j] = 2.0 / dt * (history[i, j] - history[i - 1, j]) - rates[i - 1, j]
    return rates


@kernel
def correlate_impulses(
    step: Array,
    load: Array,
    dt: float,
    gauges: Array,
    horizons: Indices,
    lanes: Indices,
    ends: Indices,
    lengths: Indices,
    signals: Array,
) -> Array:
    """Shape (values, m): the sum over lag < lengths[s] of h[lanes[s]](lag) × signals[ends[s] − lag].

    h[r](lag) is what `gauges` (n, m) read `lag` steps after a unit pulse on row r of `load` (lanes, n).
    All lanes advance in one matrix product. Lane r is dropped after `horizons[r]` steps, which must
    not increase with r.
    """
    live, n = load.shape
    m = gauges.shape[1]
    state = np.zeros((live, 2 * n))
    moved = np.zeros((live, n))
    change = np.empty((live, n))
    read = np.empty((live, m))
    total = np.zeros((len(lanes), m))
    rate = 2.0 / dt
    for lag in range(horizons[0]):
        while horizons[live - 1] <= lag:
            live -= 1
        np.dot(state[:live], step, change[:live])
        for r in range(live):
            if lag < 2:  # a sample enters the step that ends on it and the one that starts on it
                for a in range(n):
                    change[r, a] += load[r, a]
            for a in range(n):
                moved[r, a] += change[r, a]
                state[r, a] = moved[r, a]
                state[r, n + a] = rate * change[r, a] - state[r, n + a]
        np.dot(moved[:live], gauges, read[:live])
        for s in range(len(lanes)):
            if lag < lengths[s]:
                lane, row = lanes[s], ends[s] - lag
                for j in range(m):
                    total[s, j] += read[lane, j] * signals[row, j]
    return total


@kernel
def largest_peaks(history: Array, count: int) -> tuple[Indices, Array]:
    """Steps and signed values, each (columns, count), of the largest local maxima of |history|, largest first."""
    length, columns = history.shape
    steps = np.zeros((columns, count), dtype=np.intp)
    values = np.zeros((columns, count))
    for i in range(length):
        for j in range(columns):
            value = abs(history[i, j])
            if value <= abs(values[j, count - 1]):
                continue
            if (i > 0 and value <= abs(history[i - 1, j])) or (i + 1 < length and value < abs(history[i + 1, j])):
                continue
            rank = count - 1
            while rank > 0 and value > abs(values[j, rank - 1]):
                steps[j, rank], values[j, rank] = steps[j, rank - 1], values[j, rank - 1]
                rank -= 1
            steps[j, rank], values[j, rank] = i, history[i, j]
    return steps, values
