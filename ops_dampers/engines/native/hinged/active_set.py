"""The small dense system of the channels whose force changes with their deformation.

A change of the channels' forces moves them by δx = −A δf. With tangents D and a misfit r, δf = r + D δx. So for those
that have a tangent, which are the *active* ones, (D⁻¹ + A) δf = D⁻¹ r. That matrix's inverse is kept from step to
step, and changed by rank one as a channel joins, leaves or changes its tangent.

The rows of `flexibility` are the columns of A.
"""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.compiled import inlined, kernel

_COUNT, _AGE = 0, 1
_REFRESH = 3000
"""Changes after which the inverse is formed afresh, before round-off builds up."""


class ActiveSet(NamedTuple):
    """The inverse, and the channels that it is for.

    Attributes
    ----------
    members
        The channel of each row. Rows are in use up to the count.
    rows, tangents
        By channel: its row, or −1; and the tangent that the inverse holds for it.
    counters
        The number of rows in use, and of changes since the inverse was formed.
    """

    inverse: Array
    members: Indices
    rows: Indices
    tangents: Array
    counters: Indices
    scratch: Array


@kernel
def empty_set(channels: int) -> ActiveSet:
    members, rows = np.zeros(channels, dtype=np.intp), np.full(channels, -1, dtype=np.intp)
    inverse, counters = np.empty((channels, channels)), np.zeros(2, dtype=np.intp)
    return ActiveSet(inverse, members, rows, np.zeros(channels), counters, np.zeros((3, channels)))


@inlined
def add_row(target: Array, matrix: Array, row: int, factor: float, length: int) -> None:
    for j in range(length):
        target[j] += factor * matrix[row, j]


@inlined
def _update(inverse: Array, scratch: Array, factor: float, count: int) -> None:
    """Add `factor` times the outer product of the first two rows of `scratch`."""
    for i in range(count):
        scaled = factor * scratch[0, i]
        for j in range(count):
            inverse[i, j] += scaled * scratch[1, j]


@inlined
def _change(inverse: Array, scratch: Array, row: int, factor: float, count: int) -> None:
    for i in range(count):
        scratch[0, i], scratch[1, i] = inverse[i, row], inverse[row, i]
    _update(inverse, scratch, factor, count)


@inlined
def _leave(inverse: Array, members: Indices, rows: Indices, scratch: Array, channel: int, count: int) -> None:
    """The last row takes its place."""
    row, last = rows[channel], count - 1
    _change(inverse, scratch, row, -1.0 / inverse[row, row], count)
    for j in range(count):
        inverse[row, j] = inverse[last, j]
    for i in range(last):
        inverse[i, row] = inverse[i, last]
    members[row] = members[last]
    rows[members[row]] = row
    rows[channel] = -1


@inlined
def _join(
    inverse: Array, members: Indices, scratch: Array, flexibility: Array, channel: int, tangent: float, count: int
) -> None:
    for i in range(count):
        scratch[2, i], scratch[1, i] = flexibility[channel, members[i]], 0.0
    pivot = 1.0 / tangent + flexibility[channel, channel]
    for i in range(count):
        across, total = flexibility[members[i], channel], 0.0
        for j in range(count):
            total += inverse[i, j] * scratch[2, j]
            scratch[1, j] += across * inverse[i, j]
        scratch[0, i] = total
        pivot -= across * total
    if abs(pivot * tangent) < 1e-13:
        pivot = 1e-13 / tangent
    _update(inverse, scratch, 1.0 / pivot, count)
    for i in range(count):
        inverse[i, count], inverse[count, i] = -scratch[0, i] / pivot, -scratch[1, i] / pivot
    inverse[count, count], members[count] = 1.0 / pivot, channel


@kernel
def retangent(active: ActiveSet, flexibility: Array, wanted: Array, slack: Array) -> None:
    """Hold the tangents `wanted`, where they differ from those held by more than the share `slack`.

    Channels stiffen before any softens, so that no state on the way is a mechanism.
    """
    inverse, members, rows, held, counters, scratch = active
    count, age = counters[_COUNT], counters[_AGE]
    if age > _REFRESH:
        count, age, rows[:], held[:] = 0, 0, -1, 0.0
    for stiffening in (True, False):
        for channel in range(len(held)):
            old, new = held[channel], wanted[channel]
            if (new > old) != stiffening or abs(new - old) <= slack[channel] * abs(old):
                continue
            held[channel], age, row = new, age + 1, rows[channel]
            if row >= 0 and new != 0.0:
                change = 1.0 / new - 1.0 / old
                pivot = 1.0 + change * inverse[row, row]
                if abs(pivot) > 1e-4:
                    _change(inverse, scratch, row, -change / pivot, count)
                    continue
            if row >= 0:
                _leave(inverse, members, rows, scratch, channel, count)
                count -= 1
            if new != 0.0:
                _join(inverse, members, scratch, flexibility, channel, new, count)
                rows[channel] = count
                count += 1
    counters[_COUNT], counters[_AGE] = count, age


@inlined
def active_count(active: ActiveSet) -> int:
    return int(active.counters[_COUNT])


@kernel
def resolve(active: ActiveSet, flexibility: Array, misfits: Array, forces: Array, moves: Array) -> None:
    """Set `forces` and `moves` to the changes that would remove the `misfits`, at the tangents held."""
    inverse, members, rows, held, counters, scratch = active
    count, channels = counters[_COUNT], len(moves)
    for channel in range(channels):
        moves[channel] = 0.0
    for channel in range(len(held)):
        forces[channel] = misfits[channel]
        if rows[channel] < 0 and misfits[channel] != 0.0:
            add_row(moves, flexibility, channel, -misfits[channel], channels)
    for i in range(count):
        scratch[0, i] = misfits[members[i]] / held[members[i]] + moves[members[i]]
    for i in range(count):
        total = 0.0
        for j in range(count):
            total += inverse[i, j] * scratch[0, j]
        forces[members[i]] = total
        add_row(moves, flexibility, members[i], -total, channels)
