"""Compiled time stepping of uncoupled first-order modes: q[i] = λ q[i − 1] + input.

N real numbers hold P complex modes and N − 2P real ones: the real parts of all, then the P imaginary parts.
"""

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import kernel


@kernel
def march(poles: Array, pairs: int, inputs: Array, drive: Array) -> Array:
    """The modes' history (steps, N) from rest, with `drive` (steps, k) on `inputs` (k, N)."""
    n = len(poles)
    modes = n - pairs
    history = np.empty((len(drive), n))
    real, imaginary = np.zeros(modes), np.zeros(pairs)
    cosine, sine = poles[:modes].copy(), poles[modes:].copy()
    direct, crossed = inputs[:, :modes].copy(), inputs[:, modes:].copy()
    for i in range(len(drive)):
        for a in range(pairs):
            real[a], imaginary[a] = (
                cosine[a] * real[a] - sine[a] * imaginary[a],
                sine[a] * real[a] + cosine[a] * imaginary[a],
            )
        for a in range(modes - pairs):
            real[np.uint64(pairs + a)] *= cosine[np.uint64(pairs + a)]
        for k in range(len(inputs)):
            pulse = drive[i, k]
            if pulse != 0.0:
                for a in range(modes):
                    real[a] += pulse * direct[k, a]
                for a in range(pairs):
                    imaginary[a] += pulse * crossed[k, a]
        for a in range(modes):
            history[i, a] = real[a]
        for a in range(pairs):
            history[i, np.uint64(modes + a)] = imaginary[a]
    return history


@kernel
def convolve(powers: Array, pairs: int, inputs: Array, signals: Array, steps: Indices, rows: Array) -> Array:
    """Shape (values, m): what `rows[s]` reads at `steps[s]` if signal j alone drives `inputs[:, j]`.

    `steps` must not fall. `powers` holds λ^L down to λ^0, so that L steps are one matrix product.
    """
    n, m = inputs.shape
    modes, longest = n - pairs, len(powers) - 1
    filtered, block, state = np.zeros((n, m)), np.empty((n, m)), np.zeros((n, m))
    found = np.zeros((len(steps), m))
    done = 0
    for s in range(len(steps)):
        moved = done < steps[s]
        while done < steps[s]:
            span = min(longest, steps[s] - done)
            np.dot(powers[longest - span + 1 :].T, signals[done + 1 : done + span + 1], block)
            done += span
            for a in range(modes):
                cosine = powers[longest - span, a]
                if a < pairs:
                    b = modes + a
                    sine = powers[longest - span, b]
                    for j in range(m):
                        real, imaginary = filtered[a, j], filtered[b, j]
                        filtered[a, j] = cosine * real - sine * imaginary + block[a, j]
                        filtered[b, j] = sine * real + cosine * imaginary + block[b, j]
                else:
                    for j in range(m):
                        filtered[a, j] = cosine * filtered[a, j] + block[a, j]
        for a in range(modes if moved else 0):
            if a < pairs:
                b = modes + a
                for j in range(m):
                    state[a, j] = inputs[a, j] * filtered[a, j] - inputs[b, j] * filtered[b, j]
                    state[b, j] = inputs[a, j] * filtered[b, j] + inputs[b, j] * filtered[a, j]
            else:
                for j in range(m):
                    state[a, j] = inputs[a, j] * filtered[a, j]
        np.dot(rows[s], state, found[s])
    return found
