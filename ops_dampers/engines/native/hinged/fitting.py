"""Fitting a hinge's law to the forces that OpenSees gave it, with as few terms as will do.

Terms are added one at a time, each the best of a list of candidates. After each, Levenberg and Marquardt's method
moves every strength, and the shares follow by least squares.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.compiled import kernel
from ops_dampers.engines.hinged_model import HingeTest, Loading
from ops_dampers.engines.native.hinged.laws import (
    ELASTIC,
    ORIGIN_ORIENTED,
    PEAK_ORIENTED,
    PLASTIC,
    SLIP,
    HingeLaw,
    departures,
)

_MOST_TERMS = 6
_CLOSE = 5e-3
"""The root mean square error, over the largest force, at which no term is added."""
_PRICES = {False: 1.5e-3, True: 3e-3}
"""By how much a plastic term must lessen that error; and any other, which keeps its hinge active for longer."""
_LEVELS = (0.04, 0.1, 0.25, 0.5, 0.75, 1.0, 1.4, 2.0)
"""The candidates' strengths, over the deformation at which the hinge yields. Greater ones follow."""
_NEVER = 1e30
_RESOLUTION = 0.06
"""Of an earthquake's history, a point is kept whenever the hinge has moved this share of its range."""
_TEST_WEIGHT = 0.1
"""Of the hinge's own test, once there are earthquakes to learn from."""
_ELASTIC_WEIGHT = 0.2
"""Of elastic deformation, beside inelastic."""
_ELASTIC_SHARE = 0.5
_LEAST_HARDENING = 1e-7
"""Keeps a joint whose hinges have all yielded from turning freely."""


class _Samples(NamedTuple):
    """Loadings end to end, with the weight of each point."""

    path: Array
    starts: Mask
    inelastic: Array
    weights: Array
    elastic: Array
    """The deformations, forward and backward, up to which no term may act."""

    def columns(self, kinds: Indices, constants: Array) -> Array:
        return departures(kinds, constants, self.path, self.starts) * self.weights

    def error(self, law: HingeLaw) -> float:
        return float(np.linalg.norm(law.shares @ self.columns(law.kinds, law.constants) - self.inelastic))


def fit_law(test: HingeTest, earthquakes: Sequence[Loading] = (), known: HingeLaw | None = None) -> HingeLaw:
    """A `known` law stays if the `earthquakes` bear it out, and is otherwise a place to start from."""
    samples = _samples(test, earthquakes)
    if known and samples.error(known) <= 2 * _CLOSE:
        return known
    kinds, constants = _candidates(test, samples)
    columns = samples.columns(kinds, constants)
    law = HingeLaw(kinds[:0], np.zeros(0), constants[:0])
    error = samples.error(law)
    while len(law.kinds) < _MOST_TERMS and error > _CLOSE:
        gains = _gains(columns, samples.columns(law.kinds, law.constants), samples.inelastic)
        tried = []
        for best in {int(gains.argmax()), int(np.where(kinds == PLASTIC, gains, -np.inf).argmax())}:
            wider = _refined(samples, np.append(law.kinds, kinds[best]), np.vstack([law.constants, constants[best]]))
            tried.append((samples.error(wider) + _PRICES[kinds[best] != PLASTIC], best, wider))
        if not (chosen := min(tried))[0] < error:
            break
        law, error = chosen[2], samples.error(chosen[2])
    if known and samples.error(moved := _refined(samples, known.kinds, known.constants)) < error:
        law = moved
    total = law.shares.sum()
    return (
        law._replace(shares=law.shares * (1 - _LEAST_HARDENING) / total) if abs(total - 1) < _LEAST_HARDENING else law
    )


def _samples(test: HingeTest, earthquakes: Sequence[Loading]) -> _Samples:
    """The test counts less where it goes further than the earthquakes do. Errors come out as shares of the force."""
    tested = [*test.pushed, test.cycled]
    usual = np.abs(test.cycled.deformations).max() / 2
    if earthquakes:
        usual = max(max(np.abs(each.deformations).max() for each in earthquakes), usual / 10)
    weights = [1 / (1 + (np.maximum.accumulate(np.abs(each.deformations)) / usual) ** 4) for each in tested]
    weights = [own * _travels(each) for own, each in zip(weights, tested, strict=True)]
    weights = [share * own / own.sum() for share, own in zip((0.15, 0.15, 0.7), weights, strict=True)]
    forces = [each.forces[np.abs(each.deformations) <= usual] for each in tested]
    if earthquakes:
        tested += [Loading(*np.array(each, dtype=float)[:, _telling(*each)]) for each in earthquakes]
        shaken = np.concatenate([_travels(each) for each in tested[3:]])
        weights = [_TEST_WEIGHT * own for own in weights] + [(1 - _TEST_WEIGHT) * shaken / shaken.sum()]
    path, all_forces = np.hstack(tested)
    starts = np.concatenate([np.arange(len(each.forces)) == 0 for each in tested])
    scaled = np.sqrt(np.concatenate(weights)) / max(np.abs(np.concatenate(forces)).max(), 1e-9 * usual)
    return _Samples(
        path, starts, (path - all_forces) * scaled, scaled, np.array([_elastic_limit(each) for each in test.pushed])
    )


def _elastic_limit(pushed: Loading) -> float:
    """Some way short of where it first strays from its stiffness. A term that acted sooner would only cost time."""
    deformations, forces = np.abs(pushed)
    strays = np.flatnonzero(deformations - forces > 0.02 * deformations)
    return _ELASTIC_SHARE * float(deformations[strays[0] - 1 if len(strays) else -1])


def _travels(loading: Loading) -> Array:
    """How far the hinge moves about each point, so that an error in the force counts as one in the work done."""
    steps = np.abs(np.diff(loading.deformations - loading.forces)) + _ELASTIC_WEIGHT * np.abs(np.diff(loading.forces))
    return np.append(steps, 0.0) + np.append(0.0, steps) + 1e-300


@kernel
def _telling(deformations: Array, forces: Array) -> Mask:
    """The points that give a history its shape: those far enough apart, and the reversals that change the force."""
    kept = np.zeros(len(forces), dtype=np.bool_)
    step, force_step = _RESOLUTION * np.ptp(deformations), 2 * _RESOLUTION * np.ptp(forces)
    kept[0], last = True, 0
    for i in range(1, len(forces) - 1):
        moved, change = abs(deformations[i] - deformations[last]), abs(forces[i] - forces[last])
        turns = (deformations[i + 1] - deformations[i]) * (deformations[i] - deformations[i - 1]) < 0
        slipped = abs(deformations[i] - deformations[last] - forces[i] + forces[last])
        if moved > step or change > force_step or (turns and max(change, slipped) > 0.1 * force_step):
            kept[i], last = True, i
    return kept


def _candidates(test: HingeTest, samples: _Samples) -> tuple[Indices, Array]:
    """Their kinds and constants. Those that pinch may act on one side alone, as the cracks of a beam do."""
    knees, reach = np.array(test.knees), np.abs(test.cycled.deformations).max()
    further = reach / knees.max()
    levels = [*_LEVELS, *(np.geomspace(2, further, min(int(np.log2(further)), 6) + 1)[1:] if further > 4 else ())]
    travel = np.abs(np.diff(test.cycled.deformations)).sum()
    rows = [(PLASTIC, *knees, 0.1 / travel), (PLASTIC, *knees, 1 / travel)]
    for forward, backward in np.unique(np.maximum(np.outer(levels, knees), samples.elastic), axis=0):
        rows += [(kind, forward, backward, 0.0) for kind in (PLASTIC, PEAK_ORIENTED, ELASTIC, ORIGIN_ORIENTED, SLIP)]
        for kind in (ELASTIC, ORIGIN_ORIENTED):
            rows += [(kind, forward, _NEVER, 0.0), (kind, _NEVER, backward, 0.0)]
    table = np.array(rows)
    return table[:, 0].astype(np.intp), np.ascontiguousarray(table[:, 1:])


def _gains(candidates: Array, chosen: Array, target: Array) -> Array:
    """How much of the error each would explain with a positive share, as the `chosen` terms' shares adjust."""
    basis = np.linalg.qr(chosen.T)[0]
    fresh = candidates - candidates @ basis @ basis.T
    norms = np.linalg.norm(fresh, axis=1) + 1e-9 * np.linalg.norm(candidates, axis=1) + 1e-300
    return fresh @ (target - basis @ (target @ basis)) / norms


def _with_shares(samples: _Samples, kinds: Indices, constants: Array) -> tuple[HingeLaw, Array]:
    """The best shares that aren't negative, less the terms that get none; and those terms' columns."""
    columns = samples.columns(kinds, constants)
    while True:
        products = columns @ columns.T
        products[np.diag_indices(len(kinds))] *= 1 + 1e-14
        shares = np.linalg.solve(products + 1e-300 * np.eye(len(kinds)), columns @ samples.inelastic)
        if (shares > 0).all():
            return HingeLaw(kinds, shares.astype(float), constants), columns
        kept = np.arange(len(kinds)) != shares.argmin()
        kinds, constants, columns = kinds[kept], constants[kept], columns[kept]


def _refined(samples: _Samples, kinds: Indices, constants: Array) -> HingeLaw:
    """With the logarithms of the constants moved to where the error is least."""
    (law, columns), caution = _with_shares(samples, kinds, constants), 1e-3
    errors = samples.inelastic - law.shares @ columns
    for _ in range(6 if len(law.kinds) else 0):
        terms, places = np.nonzero((law.constants > 0) & (law.constants < _NEVER))
        nudged = law.constants[terms] * np.exp(1e-4 * np.eye(3)[places])
        slopes = (samples.columns(law.kinds[terms], nudged) - columns[terms]) * (law.shares[terms, None] / 1e-4)
        slopes -= np.linalg.lstsq(columns @ columns.T, columns @ slopes.T, rcond=1e-14)[0].T @ columns
        products, before = slopes @ slopes.T, np.linalg.norm(errors)
        for _ in range(3):
            damped = products + caution * np.diag(np.diag(products)) + 1e-3 * before**2 * np.eye(len(terms))
            moved = law.constants.copy()
            moved[terms, places] *= np.exp(
                np.linalg.solve(damped + 1e-300 * np.eye(len(terms)), slopes @ errors).clip(-1, 1)
            )
            moved[:, :2] = np.maximum(moved[:, :2], samples.elastic)
            trial, trial_columns = _with_shares(samples, law.kinds, moved)
            if np.linalg.norm(left := samples.inelastic - trial.shares @ trial_columns) < before:
                law, columns, errors, caution = trial, trial_columns, left, caution / 5
                break
            caution *= 20
        if np.linalg.norm(errors) >= 0.98 * before:
            break
    return law
