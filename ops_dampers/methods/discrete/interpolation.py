"""RAMP: a design's sizes as smooth functions of presence, group and the groups' sizes.

With G groups, variable j has x[0, j] for its presence and x[g, j] for being above group g − 1:

    size = x₀ (y₀ + x₁ (y₁ − y₀ + x₂ (y₂ − y₁ + ...)))

It is paid for as it stands, but acts with each x replaced by x / (1 + p (1 − x)). Values between 0 and 1 are
thus poor buys. For G = 2 these are Lavan and Amir's equations 4 and 5.
"""

import numpy as np

from ops_dampers.arrays import Array


def interpolate(x: Array, y: Array, penalty: float) -> tuple[Array, Array]:
    """The sizes, and their derivatives by (x.ravel(), y), for `x` (groups, variables) and `y` (groups,)."""
    groups, count = x.shape
    divisor = 1 + penalty * (1 - x)
    shares, slopes = x / divisor, (1 + penalty) / divisor**2
    reach = np.cumprod(shares, axis=0)
    steps = np.diff(y, prepend=0.0)
    by_x = np.zeros((count, groups, count))
    above, own = np.zeros(count), np.arange(count)
    for g in reversed(range(groups)):
        above += steps[g]
        by_x[own, g, own] = (reach[g - 1] if g else 1.0) * slopes[g] * above
        above *= shares[g]
    by_y = reach - np.vstack([reach[1:], np.zeros(count)])
    return above, np.hstack([by_x.reshape(count, -1), by_y.T])
