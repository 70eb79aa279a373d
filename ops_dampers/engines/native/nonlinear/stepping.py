"""Compiled average-acceleration stepping of a linear model with local nonlinear elements, and its adjoint.

With x = G u the elements' channels and f their forces, the mean of the equations at both ends of a step is

    (4M/dt² + 2C/dt + I) Δu + Gᵀ(f[i − 1] + f[i]) = load − 2 u + 4 M v / dt

Newton's method solves it. The inverse of its tangent is kept, and changed by rank one when an element's does.
"""

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import inlined, kernel
from ops_dampers.devices.laws.base import BILINEAR
from ops_dampers.engines.native.nonlinear.elements import Elements
from ops_dampers.engines.native.nonlinear.materials import advance, bilinear

_TOLERANCE = 1e-11
_ITERATIONS = 600
_REFRESH = 2000
"""Rank-one changes after which the inverse is formed afresh, before round-off builds up."""


@inlined
def multiply(matrix: Array, vector: Array, out: Array) -> None:
    """Five rows at once, since a short row alone leaves the processor waiting for each sum."""
    rows, i = len(out), np.uint64(0)
    one, two, three, four, five = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4), np.uint64(5)
    for _ in range(rows // 5):
        a = b = c = d = e = 0.0
        for j in range(len(vector)):
            value = vector[j]
            a += matrix[i, j] * value
            b += matrix[i + one, j] * value
            c += matrix[i + two, j] * value
            d += matrix[i + three, j] * value
            e += matrix[i + four, j] * value
        out[i], out[i + one], out[i + two], out[i + three], out[i + four] = a, b, c, d, e
        i += five
    for _ in range(rows % 5):
        a = 0.0
        for j in range(len(vector)):
            a += matrix[i, j] * vector[j]
        out[i] = a
        i += one


@kernel
def _retangent(
    inverse: Array, base: Array, gauges: Array, held: Array, wanted: Array, least: Array, column: Array, age: int
) -> int:
    """Bring `inverse` from the tangents `held` to those `wanted`, where they differ by over `least`."""
    n, changed = len(column), 0
    for c in range(len(held)):
        changed += abs(wanted[c] - held[c]) > least[c]
    if age > _REFRESH or (n > 64 and 2 * changed > n):
        held[:] = wanted
        inverse[:] = np.linalg.inv(base + (gauges.T * held) @ gauges)
        return 0
    for c in range(len(held) if changed else 0):
        change = wanted[c] - held[c]
        if abs(change) > least[c]:
            own = 0.0
            for i in range(n):
                total = 0.0
                for j in range(n):
                    total += inverse[i, j] * gauges[c, j]
                column[i] = total
                own += total * gauges[c, i]
            scale = change / (1.0 + change * own)
            for i in range(n):
                factor = scale * column[i]
                for j in range(n):
                    inverse[i, j] -= factor * column[j]
            held[c] = wanted[c]
    return age + changed


@kernel
def step_forward(
    masses: Array, base: Array, gauges: Array, elements: Elements, substeps: int, dt: float, loads: Array, ground: Array
) -> tuple[Array, Array, int]:
    """Histories of the coordinates and of the elements' states; and the step that failed, or 0.

    `base` is the matrix on Δu, `gauges` is G, and `loads` (k, n) are those of the columns of `ground`.
    """
    channels, _, kinds, sizes, direct, hysteretic, first, second, _, third = elements
    (q, n), count = gauges.shape, len(sizes)
    history, states = np.zeros((len(ground), n)), np.zeros((len(ground), count))
    across = np.ascontiguousarray(gauges.T)
    inverse = np.linalg.inv(base).astype(np.float64)
    reach = np.abs(((gauges @ inverse) * gauges).sum(axis=1))
    smooth = (kinds != BILINEAR).any()
    # A tangent that is slightly off only slows convergence, and in a large model that is the cheaper evil.
    least = (0.0 if not smooth else 2e-3 if n < 64 else 3e-2) / reach
    v, delta, extra, load, column = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    x, speed, moved, further, held = np.zeros(q), np.zeros(q), np.zeros(q), np.zeros(q), np.zeros(q)
    before, forces, assumed, tangents = np.zeros(q), np.zeros(q), np.zeros(q), np.zeros(q)
    excess, trend = np.zeros(q), np.zeros(q)
    # Both ends' forces as far as they are known, and the ground's accelerations, make one product.
    driven, known = np.ascontiguousarray(np.vstack((gauges, loads)).T), np.zeros(q + len(loads))
    free, slopes = np.zeros(n), np.zeros(count)
    age, rate, settled = 0, 2.0 / dt, False
    for i in range(1, len(ground)):
        for k in range(len(loads)):
            known[np.uint64(q + k)] = -ground[i - 1, k] - ground[i, k]
        multiply(driven, known, load)
        for a in range(n):
            load[a] = free[a] - load[a]
        multiply(inverse, load, delta)
        multiply(gauges, delta, moved)
        # In most steps no bilinear element changes branch, and the first answer is exact.
        converged = not smooth and settled
        for e in range(count if converged else 0):
            states[i, e], slope = bilinear(states[i - 1, e], moved[np.uint64(channels[e])], first[e])
            converged &= (slope == slopes[e]) & (slope != 0.0 or states[i, e] == states[i - 1, e]) | (sizes[e] == 0.0)
        for c in range(q):
            forces[c] = assumed[c] = before[c] + trend[c] + held[c] * moved[c]
        start, length, halvings = 0.0, 1.0, 0
        for iteration in range(0 if converged else _ITERATIONS):
            for c in range(q):
                forces[c] = tangents[c] = 0.0
            for e in range(count):
                own = np.uint64(channels[e])
                if kinds[e] == BILINEAR:
                    state, slope = bilinear(states[i - 1, e], moved[own], first[e])
                elif sizes[e] != 0.0:
                    state, slope, _, _, _ = advance(
                        kinds[e], states[i - 1, e], moved[own], speed[own], dt, first[e], second[e], third[e], substeps
                    )
                else:
                    continue
                states[i, e], slopes[e] = state, slope
                forces[own] += sizes[e] * (direct[e] * (x[own] + moved[own]) + hysteretic[e] * state)
                tangents[own] += sizes[e] * (direct[e] + hysteretic[e] * slope)
            error, scale, along = 0.0, 1e-300, 0.0
            for c in range(q):
                error = max(error, abs(assumed[c] - forces[c]) * reach[c])
                scale = max(scale, abs(x[c]) + abs(moved[c]) + abs(forces[c]) * reach[c])
                along += (assumed[c] - forces[c]) * further[c]
            if error <= _TOLERANCE * scale:
                converged = settled = True
                for c in range(q):
                    settled &= tangents[c] == held[c]
                break
            # Stiff elements can make Newton's method cycle, so a step that overshoots the least energy is halved.
            if iteration > 2 and along < -0.2 * start and halvings < 30:
                length *= 0.5
                halvings += 1
                for a in range(n):
                    delta[a] -= length * extra[a]
                for c in range(q):
                    moved[c] -= length * further[c]
                    assumed[c] += length * (excess[c] - held[c] * further[c])
                continue
            age = _retangent(inverse, base, gauges, held, tangents, least, column, age)
            for c in range(q):
                excess[c] = assumed[c] - forces[c]
            multiply(across, excess, load)
            multiply(inverse, load, extra)
            multiply(gauges, extra, further)
            start, length, halvings = 0.0, 1.0, 0
            for a in range(n):
                delta[a] += extra[a]
            for c in range(q):
                moved[c] += further[c]
                assumed[c] = forces[c] + held[c] * further[c]
                start += excess[c] * further[c]
        if not converged:
            return history, states, i
        for e in range(count if smooth else 0):
            if sizes[e] == 0.0:  # its state gives the derivative by its size
                c = channels[e]
                states[i, e] = advance(
                    kinds[e], states[i - 1, e], moved[c], speed[c], dt, first[e], second[e], third[e], substeps
                )[0]
        for a in range(n):
            history[i, a] = history[i - 1, a] + delta[a]
            v[a] = rate * delta[a] - v[a]
            free[a] = 2.0 * (rate * masses[a] * v[a] - history[i, a])
        for c in range(q):
            x[c] += moved[c]
            speed[c] = rate * moved[c] - speed[c]
            trend[c] = forces[c] - before[c] - held[c] * moved[c] if smooth else 0.0
            before[c], known[c] = forces[c], 2.0 * forces[c] + trend[c]
    return history, states, 0


@kernel
def step_back(
    masses: Array,
    base: Array,
    gauges: Array,
    elements: Elements,
    substeps: int,
    dt: float,
    x: Array,
    speeds: Array,
    states: Array,
    rows: Array,
    watched: Indices,
    lanes: Indices,
    on_rows: Array,
    on_states: Array,
) -> Array:
    """Shape (elements, lanes): each lane's derivative by each element's size, by the discrete adjoint.

    Term k adds Σ_i on_rows[i, k] × rows[k] · u[i] + on_states[i, k] × states[i, watched[k]] to lane `lanes[k]`.
    Each lane's adjoints of u and v are held as a part on the coordinates plus Gᵀ times a part on the channels.
    """
    channels, _, kinds, sizes, direct, hysteretic, first, second, growth, third = elements
    (q, n), count, width = gauges.shape, len(sizes), lanes.max() + 1
    across, inverse = np.ascontiguousarray(gauges.T), np.linalg.inv(base).astype(np.float64)
    u, v, total, solved = np.zeros((n, width)), np.zeros((n, width)), np.zeros((n, width)), np.zeros((n, width))
    ux, vx, local, pushed = np.zeros((q, width)), np.zeros((q, width)), np.zeros((q, width)), np.zeros((q, width))
    inner, found = np.zeros((count, width)), np.zeros((count, width))
    held, tangents, exact, column, slopes = np.zeros(q), np.zeros(q), np.zeros(q), np.zeros(n), np.zeros((count, 3))
    age, rate = 0, 2.0 / dt
    for i in range(len(on_rows) - 1, 0, -1):
        for k in range(len(lanes)):
            if on_rows[i, k] != 0.0:
                for a in range(n):
                    u[a, lanes[k]] += on_rows[i, k] * rows[k, a]
            inner[watched[k], lanes[k]] += on_states[i, k]
        for c in range(q):
            tangents[c] = 0.0
            for w in range(width):
                local[c, w] = ux[c, w] + rate * vx[c, w]
                vx[c, w] = -vx[c, w]
        for e in range(count):
            c = channels[e]
            _, slope, slopes[e, 0], slopes[e, 1], slopes[e, 2] = advance(
                kinds[e],
                states[i - 1, e],
                x[i, c] - x[i - 1, c],
                speeds[i - 1, c],
                dt,
                first[e],
                second[e],
                third[e],
                substeps,
            )
            tangents[c] += sizes[e] * (direct[e] + hysteretic[e] * slope)
            for w in range(width):
                local[c, w] += slope * inner[e, w]
        age = _retangent(inverse, base, gauges, held, tangents, exact, column, age)
        np.dot(across, local, total)
        for a in range(n):
            for w in range(width):
                total[a, w] += u[a, w] + rate * v[a, w]
        np.dot(inverse, total, solved)
        np.dot(gauges, solved, pushed)
        for a in range(n):
            inertia = 2.0 * rate * masses[a]
            for w in range(width):
                u[a, w] -= 2.0 * solved[a, w]
                v[a, w] = inertia * solved[a, w] - v[a, w]
        for e in range(count):
            c = channels[e]
            unit = direct[e] * (x[i, c] + x[i - 1, c]) + hysteretic[e] * (states[i, e] + states[i - 1, e])
            elastic, carried = 2.0 * sizes[e] * direct[e], sizes[e] * hysteretic[e]
            by_state, by_speed, by_size = slopes[e, 0], slopes[e, 1], slopes[e, 2] * growth[e]
            for w in range(width):
                force = pushed[c, w]
                net = inner[e, w] - carried * force
                ux[c, w] -= elastic * force
                vx[c, w] += by_speed * net
                inner[e, w] = by_state * net - carried * force
                found[e, w] += by_size * net - unit * force
    return found
