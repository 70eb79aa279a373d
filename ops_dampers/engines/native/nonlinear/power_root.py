"""The root of R + w R^p = 1, on which both a nonlinear dashpot and a Bouc–Wen spring turn in each step.

For one power p it is a smooth function of z = log₂ w alone. So a table of polynomials gives it to round-off, with no
iteration and no branch, for about the cost of one power.
"""

from functools import lru_cache

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.compiled import inner
from ops_dampers.engines.native.lanes import WIDTH, Lanes, table_row, where, whole_part

_ROWS_PER_UNIT = 4
_NEGATIVE_ROWS = 80 * _ROWS_PER_UNIT
_LAST = 40
"""The table ends where R is 2 to the minus this, or less."""


@lru_cache(maxsize=8)
def root_table(power: float) -> Array:
    """A row has the polynomial of a short range of z: of 1 − R below zero and of R above, to lose no digits."""
    nodes = np.cos(np.pi * (np.arange(WIDTH) + 0.5) / WIDTH) / 2
    rows = np.arange(-_NEGATIVE_ROWS, int(_LAST * max(power, 1) * _ROWS_PER_UNIT))
    wanted = np.log(2) * (rows[:, None] + 0.5 + nodes) / _ROWS_PER_UNIT
    odds = np.where(wanted < 0, wanted, wanted / power)  # log((1 − R) / R)
    for _ in range(50):
        log_root, log_rest = -np.logaddexp(0, odds), -np.logaddexp(0, -odds)
        step = (wanted - log_rest + power * log_root) / (np.exp(log_root) + power * np.exp(log_rest))
        odds += step
        if np.abs(step).max() < 1e-9:
            break
    values = np.exp(-np.logaddexp(0, np.where(wanted < 0, -odds, odds)))
    return np.ascontiguousarray(np.linalg.solve(np.vander(nodes, increasing=True), values.T).T)


@inner
def shares(table: Array, z: Lanes) -> tuple[Lanes, Lanes]:
    """R and 1 − R."""
    place = z * _ROWS_PER_UNIT + _NEGATIVE_ROWS
    place = min(where(place > 0.0, place, 0.0), len(table) - 0.5)
    row = whole_part(place)
    c, x = table_row(table, row), place - row - 0.5
    square = x * x
    value = (c[0] + x * c[1]) + square * (c[2] + x * c[3])
    value += square * square * ((c[4] + x * c[5]) + square * (c[6] + x * c[7]))
    below = row < _NEGATIVE_ROWS
    return where(below, 1.0 - value, value), where(below, value, 1.0 - value)
