"""The linear solves of a step, in lanes. Nothing is formed or factorised in them."""

from typing import NamedTuple

from ops_dampers.arrays import Array
from ops_dampers.compiled import inlined, inner
from ops_dampers.engines.native.lanes import LaneArray, Lanes, aligned_zeros, as_lanes, every, multiply, where
from ops_dampers.engines.native.nonlinear.system import StepSystem


class Solver(NamedTuple):
    """By channel: the two that `resolve` takes, the two that it gives, and three that it works in."""

    unbalanced: LaneArray
    stiffer: LaneArray
    moves: LaneArray
    changes: LaneArray
    image: LaneArray
    search: LaneArray
    dual: LaneArray


@inlined
def new_solver(channels: int) -> Solver:
    rows = as_lanes(aligned_zeros(7, channels))
    return Solver(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6])


@inner
def solve_modes(system: StepSystem, loads: LaneArray, moves: LaneArray) -> None:
    """moves = D⁻¹ loads."""
    diagonal: Array = system.diagonal
    for a in range(len(diagonal)):
        moves[a] = diagonal[a] * loads[a]
    multiply(system.inverse, loads, moves)


@inner
def resolve(system: StepSystem, solver: Solver, enough: Lanes) -> None:
    """Find the channels' `moves`, and the `changes` of their forces, that remove the `unbalanced` forces.

    Each tangent is `stiffer` than usual by so much. This is by conjugate gradients, preconditioned with the usual
    tangents, until the energy of what is left is `enough`. That takes one product if every tangent is the usual one,
    and at most one more for each that isn't.
    """
    unbalanced, stiffer, moves, changes, image, search, dual = solver
    usual, flexibility, reaches, count = system.usual, system.flexibility, system.reaches, len(moves)
    for c in range(count):
        moves[c] = changes[c] = search[c] = dual[c] = 0.0
    before, done = 0.0, False
    for _ in range(8 * count + 20):
        multiply(flexibility, unbalanced, image)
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
