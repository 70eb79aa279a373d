"""Exact derivatives of a hinged frame's discrete equations by the dampers' sizes, stepped forward beside its response.

Every array of derivatives has one column, or *lane*, for each size. In a step, a channel's force changes by its
tangent times its deformation, plus what it has *carried* from its earlier states and from its own size.
"""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.compiled import inlined, kernel
from ops_dampers.engines.native.hinged.active_set import ActiveSet, active_count, empty_set, retangent
from ops_dampers.engines.native.hinged.laws import Terms, depart, side_of
from ops_dampers.engines.native.hinged.lengthening import Lengthening, lengthen_lanes
from ops_dampers.engines.native.hinged.state import HingeState, commit_hinges, under_gravity
from ops_dampers.engines.native.hinged.stepping import Histories
from ops_dampers.engines.native.hinged.system import StepSystem
from ops_dampers.engines.native.nonlinear.elements import Elements
from ops_dampers.engines.native.nonlinear.materials import Stepping, advance_damper


class Derivatives(NamedTuple):
    """Histories of shape (steps, rows, lanes) of the rows that were asked for; and each hinge's final energy."""

    coordinates: Array
    deformations: Array
    forces: Array
    energies: Array


class _Lanes(NamedTuple):
    """The derivatives of the states. `slopes` and `signs` are each term's or element's own, in the current step."""

    departures: Array
    travels: Array
    peaks: Array
    carried_by_term: Array
    term_slopes: Array
    signs: Array
    states: Array
    element_slopes: Array
    speeds: Array


@kernel
def _linearise_hinges(
    terms: Terms,
    state: HingeState,
    lanes: _Lanes,
    last: Array,
    x: Array,
    last_by: Array,
    moving: Mask,
    tangents: Array,
    carried: Array,
) -> None:
    """Set which hinges are `moving` outside their elastic range, and their `tangents` and what they have `carried`."""
    starts, kinds, shares, constants = terms
    at_rest, peaks, elastic, departures, travels = state
    by_departures, by_travels, by_peaks, by_term, slopes, signs, _, _, _ = lanes
    for hinge in range(len(peaks)):
        moving[hinge], tangents[hinge] = not elastic[hinge, 0] <= x[hinge] <= elastic[hinge, 1], 0.0
        if not moving[hinge]:
            continue
        now, before = at_rest[0, hinge] + x[hinge], at_rest[0, hinge] + last[hinge]
        for w in range(carried.shape[1]):
            carried[hinge, w] = 0.0
        for term in range(np.uint64(starts[hinge]), np.uint64(starts[hinge + 1])):
            kind, departure, share = kinds[term], departures[term], shares[term]
            side = side_of(kind, now, departure)
            strength, decay, peak = constants[term, side], constants[term, 2], peaks[hinge, side]
            reached, slopes[term], of_departure, of_last, of_peak, of_travel = depart(
                kind, side, strength, decay, now, before, departure, peak, travels[term]
            )
            signs[term] = np.sign(reached - departure) if decay != 0.0 else 0.0
            tangents[hinge] -= share * slopes[term]
            for w in range(carried.shape[1]):
                by_term[term, w] = (
                    of_departure * by_departures[term, w]
                    + of_last * last_by[hinge, w]
                    + of_peak * by_peaks[hinge, side, w]
                    + of_travel * by_travels[term, w]
                )
                carried[hinge, w] -= share * by_term[term, w]


@kernel
def _commit_hinges(terms: Terms, state: HingeState, lanes: _Lanes, x: Array, x_by: Array, moving: Mask) -> None:
    starts, at_rest, peaks = terms.starts, state.at_rest, state.peaks
    by_departures, by_travels, by_peaks, by_term, slopes, signs, _, _, _ = lanes
    for hinge in range(len(peaks)):
        if not moving[hinge]:
            continue
        for term in range(np.uint64(starts[hinge]), np.uint64(starts[hinge + 1])):
            for w in range(x_by.shape[1]):
                reached = by_term[term, w] + slopes[term] * x_by[hinge, w]
                by_travels[term, w] += signs[term] * (reached - by_departures[term, w])
                by_departures[term, w] = reached
        now = at_rest[0, hinge] + x[hinge]
        if not peaks[hinge, 1] <= now <= peaks[hinge, 0]:
            for w in range(x_by.shape[1]):
                by_peaks[hinge, int(now < 0.0), w] = x_by[hinge, w]


@inlined
def _linearise_dampers(
    dampers: Elements,
    stepping: Stepping,
    lanes: _Lanes,
    own_lanes: Indices,
    states: Array,
    last: Array,
    speeds: Array,
    x: Array,
    last_by: Array,
    tangents: Array,
    carried: Array,
) -> None:
    """The derivatives of their states are left without the part that `element_slopes` times the deformation adds."""
    channels, owners, kinds, sizes, direct, hysteretic, first, second, growth, third = dampers
    by_states, slopes, by_speeds = lanes.states, lanes.element_slopes, lanes.speeds
    for c in channels:
        tangents[c] = 0.0
        for w in range(carried.shape[1]):
            carried[c, w] = 0.0
    for e, c in enumerate(channels):
        reached, slopes[e], of_state, of_speed, of_compliance = advance_damper(
            stepping, kinds[e], states[e], x[c] - last[c], speeds[c], (first[e], second[e], third[e])
        )
        tangents[c] += sizes[e] * (direct[e] + hysteretic[e] * slopes[e])
        for w in range(carried.shape[1]):
            by_states[e, w] = of_state * by_states[e, w] + of_speed * by_speeds[c, w] - slopes[e] * last_by[c, w]
            if w == own_lanes[owners[e]]:
                by_states[e, w] += of_compliance * growth[e]
                carried[c, w] += direct[e] * x[c] + hysteretic[e] * reached
            carried[c, w] += sizes[e] * hysteretic[e] * by_states[e, w]


@kernel
def _force_changes(
    active: ActiveSet, flexibility: Array, moving: Mask, free: Array, carried: Array, forces: Array
) -> tuple[Indices, Array]:
    """The channels whose forces change in a step, and by how much. `free` is their deformation were none to change."""
    inverse, members, rows, held, _, _ = active
    count, width = active_count(active), free.shape[1]
    changing, changes = np.empty(len(held), dtype=np.intp), np.empty((len(held), width))
    known, block = np.empty((count, width)), np.empty((count, count))
    for i in range(count):
        c = changing[i] = members[i]
        for w in range(width):
            known[i, w] = free[c, w] + (carried[c, w] - forces[c, w]) / held[c]
        for j in range(count):
            block[i, j] = inverse[i, j]
    total = count
    for c in range(len(held)):
        if moving[c] and rows[c] < 0:
            for w in range(width):
                changes[total, w] = carried[c, w] - forces[c, w]
                if changes[total, w] != 0.0:
                    for i in range(count):
                        known[i, w] -= flexibility[c, members[i]] * changes[total, w]
            changing[total], total = c, total + 1
    if count:
        np.dot(block, known, changes[:count])
    return changing[:total], changes[:total]


@kernel
def step_derivatives(
    system: StepSystem,
    terms: Terms,
    lengthening: Lengthening,
    at_rest: Array,
    dampers: Elements,
    stepping: Stepping,
    response: Histories,
    own_lanes: Indices,
    watched: tuple[Indices, Indices, Indices],
    energy_steps: int,
) -> Derivatives:
    """Over all the steps of a `response`, and for energies over the first `energy_steps`.

    `own_lanes` has each location's lane, or −1.

    `watched` are the modes, the channels' deformations and the channels' forces whose histories are wanted.
    """
    dt, masses, inverse, gauges, lags, flexibility, effects = system
    (q, m), n, hinges, width = gauges.shape, len(flexibility), len(at_rest), own_lanes.max() + 1
    _, xs, fs, states, _ = response
    steps = len(xs)
    state, active, count, elements = under_gravity(terms, at_rest), empty_set(n), len(terms.kinds), len(dampers.sizes)
    lanes = _Lanes(
        np.zeros((count, width)),
        np.zeros((count, width)),
        np.zeros((hinges, 2, width)),
        np.zeros((count, width)),
        np.zeros(count),
        np.zeros(count),
        np.zeros((elements, width)),
        np.zeros(elements),
        np.zeros((n, width)),
    )
    found = Derivatives(
        np.zeros((steps, len(watched[0]), width)),
        np.zeros((steps, len(watched[1]), width)),
        np.zeros((steps, len(watched[2]), width)),
        np.zeros((hinges, width)),
    )
    u, v, resisted = np.zeros((m, width)), np.zeros((m, width)), np.zeros((m, width))
    x, last, static, left_out = np.zeros((q, width)), np.zeros((q, width)), np.zeros((q, width)), np.zeros((q, width))
    load, delta, forces, carried = (
        np.zeros((m, width)),
        np.zeros((m, width)),
        np.zeros((n, width)),
        np.zeros((n, width)),
    )
    moving, tangents, speeds, slack = np.ones(n, dtype=np.bool_), np.zeros(n), np.zeros(n), np.full(n, 1e-11)
    extremes, by_extremes = np.zeros((hinges, 2)), np.zeros((hinges, 2, width))
    lane_lags = np.repeat(lags, width)
    all_effects = np.hstack((effects, flexibility))
    gathered, effect = np.empty_like(all_effects), np.zeros((all_effects.shape[1], width))
    pushed, resisting, settled, moved = effect[:m], effect[m : 2 * m], effect[2 * m : 2 * m + q], effect[2 * m + q :]
    for i in range(1, steps):
        x, last = last, x
        for a in range(m):
            for w in range(width):
                load[a, w] = 4.0 / dt * masses[a] * v[a, w] - 2.0 * (u[a, w] + resisted[a, w])
        np.dot(inverse, load, delta)
        _add(u, delta, 1.0)
        np.dot(gauges, u, x)
        _add(x, left_out, 1.0)

        _linearise_hinges(terms, state, lanes, xs[i - 1], xs[i], last, moving, tangents, carried)
        _linearise_dampers(
            dampers, stepping, lanes, own_lanes, states[i - 1], xs[i - 1], speeds, xs[i], last, tangents, carried
        )
        lengthen_lanes(lengthening, state.at_rest[1], fs[i - 1], extremes, forces, by_extremes, carried)
        retangent(active, flexibility, tangents, slack)
        changing, changes = _force_changes(active, flexibility, moving, x, carried, forces)
        for k, c in enumerate(changing):
            for j in range(gathered.shape[1]):
                gathered[k, j] = all_effects[c, j]
        np.dot(gathered[: len(changing)].T, changes, effect)

        for a in range(m):
            for w in range(width):
                u[a, w] -= pushed[a, w]
                v[a, w] = 2.0 / dt * (delta[a, w] - pushed[a, w]) - v[a, w]
                resisted[a, w] += resisting[a, w]
        _add(x, moved, -1.0)
        _lag(left_out, static, settled, lane_lags)
        for k, c in enumerate(changing):
            if c < hinges and i < energy_steps:
                mean = at_rest[c] - state.at_rest[1, c] + (xs[i - 1, c] + xs[i, c] + fs[i - 1, c] + fs[i, c]) / 2
                for w in range(width):
                    mean_by = (last[c, w] + x[c, w] + changes[k, w]) / 2 + forces[c, w]
                    found.energies[c, w] -= mean * changes[k, w] + mean_by * (fs[i, c] - fs[i - 1, c])
            for w in range(width):
                forces[c, w] += changes[k, w]
        _commit_hinges(terms, state, lanes, xs[i], x, moving)
        commit_hinges(terms, state, xs[i - 1], xs[i])
        for e, c in enumerate(dampers.channels):
            for w in range(width):
                lanes.states[e, w] += lanes.element_slopes[e] * x[c, w]
        for c in range(hinges, n):
            speeds[c] = 2.0 / dt * (xs[i, c] - xs[i - 1, c]) - speeds[c]
            for w in range(width):
                lanes.speeds[c, w] = 2.0 / dt * (x[c, w] - last[c, w]) - lanes.speeds[c, w]
        _keep(u, watched[0], found.coordinates, i)
        _keep(x, watched[1], found.deformations, i)
        _keep(forces, watched[2], found.forces, i)
    return found


@kernel
def _add(target: Array, other: Array, factor: float) -> None:
    """This and the next take their arrays as one row, since a row of lanes is too short for vector instructions."""
    into, added = target.reshape(-1), other.reshape(-1)
    for j in range(len(into)):
        into[j] += factor * added[j]


@kernel
def _lag(left_out: Array, static: Array, settled: Array, lags: Array) -> None:
    """Bring the deformations from the modes that are `left_out` to what they would be after one more step."""
    expected, rest, change = left_out.reshape(-1), static.reshape(-1), settled.reshape(-1)
    for j in range(len(lags)):
        rest[j] -= change[j]
        expected[j] = lags[j] * (expected[j] - (1.0 - lags[j]) * change[j]) + (1.0 - lags[j]) * rest[j]


@inlined
def _keep(values: Array, rows: Indices, histories: Array, step: int) -> None:
    for k, row in enumerate(rows):
        for w in range(values.shape[1]):
            histories[step, k, w] = values[row, w]
