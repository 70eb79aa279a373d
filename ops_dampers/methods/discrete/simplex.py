"""The best sizes for each of many layouts, on cutting planes.

Each is a linear programme with one unknown a group, and a search solves tens of thousands. A call to HiGHS
takes a hundred times as long as this dual simplex, which is tested against it.
"""

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.compiled import kernel

_TOLERANCE = 1e-9


@kernel
def size_layouts(
    slopes: Array,
    offsets: Array,
    layouts: Indices,
    lower: Array,
    upper: Array,
    prices: Array,
    room: Array,
    floor: float,
    weight: float,
    binding: Mask,
) -> Array:
    """For each layout, the (s, t) that minimise prices · s + weight × t.

    The constraints are offsets + (sizes that s gives the layout) · slopes ≤ t, with `slopes` of shape
    (variables, cuts); lower ≤ s ≤ upper; prices · s ≤ room; and t ≥ floor. Cuts that bind are marked.
    """
    groups, cuts = lower.shape[1], len(offsets)
    n = groups + 1
    found = np.empty((len(layouts), n))
    columns = np.empty((groups, cuts))
    values = np.empty(cuts)
    inverse, duals, normal, parts = np.empty((n, n)), np.empty(n), np.empty(n), np.empty(n)
    basis = np.empty(n, dtype=np.intp)
    for row in range(len(layouts)):
        columns[:] = 0.0
        for j in range(layouts.shape[1]):
            group = layouts[row, j]
            if group >= 0:
                for k in range(cuts):
                    columns[group, k] += slopes[j, k]
        # No price is negative, so the lower bounds are a dual feasible start.
        x = found[row]
        inverse[:] = 0.0
        for g in range(n):
            x[g] = lower[row, g] if g < groups else floor
            duals[g] = prices[row, g] if g < groups else weight
            inverse[g, g], basis[g] = -1.0, -1
        for _ in range(30 * n):
            for k in range(cuts):
                values[k] = offsets[k] - x[groups]
            spent = 0.0
            for g in range(groups):
                spent += prices[row, g] * x[g]
                for k in range(cuts):
                    values[k] += columns[g, k] * x[g]
            normal[:] = 0.0
            excess, entering = _TOLERANCE, -1
            for g in range(n):
                below = (lower[row, g] if g < groups else floor) - x[g]
                above = x[g] - upper[row, g] if g < groups else 0.0
                if max(below, above) > excess:
                    excess = max(below, above)
                    normal[:] = 0.0
                    normal[g] = -1.0 if below > above else 1.0
            if excess == _TOLERANCE and spent - room[row] > excess:
                excess = spent - room[row]
                for g in range(groups):
                    normal[g] = prices[row, g]
            if excess == _TOLERANCE:
                for k in range(cuts):
                    if values[k] > excess:
                        excess, entering = values[k], k
                if entering < 0:
                    break
                for g in range(n):
                    normal[g] = columns[g, entering] if g < groups else -1.0
            leaving, step = -1, np.inf
            for b in range(n):
                parts[b] = 0.0
                for g in range(n):
                    parts[b] += normal[g] * inverse[g, b]
                if parts[b] > 1e-11 and duals[b] < step * parts[b]:
                    leaving, step = b, duals[b] / parts[b]
            if leaving < 0:
                break
            for g in range(n):
                inverse[g, leaving] /= parts[leaving]
                x[g] -= excess * inverse[g, leaving]
                duals[g] = step if g == leaving else max(duals[g] - step * parts[g], 0.0)
                for b in range(n):
                    if b != leaving:
                        inverse[g, b] -= inverse[g, leaving] * parts[b]
            basis[leaving] = entering
        for b in range(n):
            if basis[b] >= 0:
                binding[basis[b]] = True
    return found
