"""The linear solves of a step, in lanes, among the channels alone."""

from typing import NamedTuple

import numpy as np

from ops_dampers.compiled import inlined, inner
from ops_dampers.engines.native.lanes import LaneArray, Lanes, aligned_zeros, as_lanes, every, multiply, where
from ops_dampers.engines.native.nonlinear.system import StepSystem

_FEW = 12
"""Up to this many unusual tangents, elimination among those channels is faster than iterating."""
_ROUND_OFF = 1e-13


class Solver(NamedTuple):
    """By channel: the two that `resolve` takes, the two that it gives, and then what it works in."""

    unbalanced: LaneArray
    stiffer: LaneArray
    moves: LaneArray
    changes: LaneArray
    image: LaneArray
    search: LaneArray
    dual: LaneArray
    unusual: np.ndarray
    block: LaneArray


@inlined
def new_solver(channels: int) -> Solver:
    rows = as_lanes(aligned_zeros(7, channels))
    unusual, block = np.zeros(channels, dtype=np.uintp), as_lanes(aligned_zeros(_FEW, _FEW + 1))
    return Solver(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], unusual, block)


@inner
def solve_modes(system: StepSystem, loads: LaneArray, moves: LaneArray) -> None:
    """moves = D⁻¹ loads."""
    diagonal = system.diagonal
    for a in range(len(diagonal)):
        moves[a] = diagonal[a] * loads[a]
    multiply(system.inverse, loads, moves)


@inner
def flex(system: StepSystem, forces: LaneArray, moves: LaneArray) -> None:
    """What these forces move the channels by, at their usual tangents."""
    if len(system.flexibility):
        multiply(system.flexibility, forces, moves)
    else:
        multiply(system.flexibilities, forces, moves)


@inner
def resolve(system: StepSystem, solver: Solver, enough: Lanes) -> None:
    """Find the channels' `moves`, and the `changes` of their forces, that remove the `unbalanced` forces.

    Each tangent is `stiffer` than usual by so much. What is left has no more energy than `enough`.
    """
    count = 0
    for c in range(len(system.flexibilities)):
        solver.unusual[count] = c
        count += not every(abs(solver.stiffer[c]) * system.reaches[c] <= _ROUND_OFF)
    if len(system.flexibilities) and count <= _FEW:
        _eliminate(system, solver, count)
    else:
        _iterate(system, solver, enough)


@inner
def _eliminate(system: StepSystem, solver: Solver, count: int) -> None:
    """Among the first `count` that are `unusual`. No pivot is zero, since no choice of tangents is unstable."""
    unbalanced, stiffer, moves, changes, _, _, extra, unusual, block = solver
    flexibilities = system.flexibilities
    multiply(flexibilities, unbalanced, moves)
    for i in range(count):
        for j in range(count):
            block[i, j] = flexibilities[unusual[i], unusual[j]] * stiffer[unusual[j]]
        block[i, i] += 1.0
        block[i, _FEW] = moves[unusual[i]]
    for k in range(count):
        pivot = block[k, k] = 1.0 / block[k, k]
        for i in range(np.uint64(k + 1), np.uint64(count)):
            factor = block[i, k] * pivot
            for j in range(np.uint64(k + 1), np.uint64(count)):
                block[i, j] -= factor * block[k, j]
            block[i, _FEW] -= factor * block[k, _FEW]
    for done in range(count):
        last = np.uint64(count - 1 - done)
        move = block[last, _FEW] * block[last, last]
        for i in range(last):
            block[i, _FEW] -= block[i, last] * move
        extra[last] = stiffer[unusual[last]] * move
        unbalanced[unusual[last]] -= extra[last]
    for c in range(len(moves)):
        move = moves[c]
        for j in range(count):
            move -= flexibilities[c, unusual[j]] * extra[j]
        moves[c], changes[c] = move, system.usual[c] * move - unbalanced[c]


@inner
def _iterate(system: StepSystem, solver: Solver, enough: Lanes) -> None:
    """By conjugate gradients, preconditioned with the usual tangents. Each turn is one product."""
    unbalanced, stiffer, moves, changes, image, search, dual, _, _ = solver
    usual, reaches, count = system.usual, system.reaches, len(moves)
    for c in range(count):
        moves[c] = changes[c] = search[c] = dual[c] = 0.0
    before, done = 0.0, False
    for _ in range(8 * count + 20):
        flex(system, unbalanced, image)
        energy = left = 0.0
        for c in range(count):
            rest = stiffer[c] * image[c]
            energy += unbalanced[c] * image[c]
            left += rest * rest * reaches[c]
        going = left > enough
        done = every(~going)
        if done:
            break
        kept, curvature = where(going & (before > 0.0), energy / before, 0.0), 0.0
        for c in range(count):
            direction, load = image[c] + kept * search[c], unbalanced[c] + kept * dual[c]
            search[c], dual[c] = direction, load
            curvature += direction * (load + stiffer[c] * direction)
        length, before = where(going & (abs(curvature) > 0.0), energy / curvature, 0.0), energy
        for c in range(count):
            move, load = length * search[c], length * dual[c]
            moves[c] += move
            changes[c] -= load
            unbalanced[c] -= load + stiffer[c] * move
    for c in range(count if done else 0):
        moves[c] += image[c]
        changes[c] -= unbalanced[c]
    for c in range(count):
        changes[c] += usual[c] * moves[c]
