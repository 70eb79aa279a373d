"""A case and an engine, as the `Problem` that methods see."""

from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.engines.base import Quantity, Response, Samples
from ops_dampers.engines.native.kernels import largest_peaks
from ops_dampers.methods.problem import RATIO, TIGHT, Outcome
from ops_dampers.methods.terms import NONE
from ops_dampers.motions.spectra import spectral_displacement
from ops_dampers.study.limits import Peaks
from ops_dampers.study.peaks import Analyst
from ops_dampers.study.smoothing import aggregate, time_norms

_PEAKS = 3
"""Of each response under each record. An optimum often has two equal peaks in one history."""
_NEW_RECORDS = 3
_SMALL = 4000
"""Beyond this many locations times drifts, even native gradients take too long to spend freely."""
_DAMPED = 0.2
"""The damping ratio at which records are ranked: that of a frame with dampers, not a bare one."""


class _Found(NamedTuple):
    """Shapes (records, channels, peaks)."""

    steps: Indices
    values: Array


class _Trial:
    """One design under the active records."""

    def __init__(self, sizes: Array, responses: list[Response], count: int) -> None:
        self.sizes, self.responses, self._count = sizes.copy(), responses, count
        self._found: dict[Quantity, _Found] = {}
        self.derivatives: dict[Quantity, Array] = {}
        """Of the peaks' absolute values: shapes (records, channels, peaks, locations)."""

    def found(self, quantity: Quantity) -> _Found:
        if quantity not in self._found:
            each = [largest_peaks(response.history(quantity), self._count) for response in self.responses]
            self._found[quantity] = _Found(*map(np.array, zip(*each, strict=True)))
        return self._found[quantity]


class PeakProblem:
    """Each response is multiplied by its entry in `factors`, to allow for an engine's known error."""

    def __init__(self, analyst: Analyst, factors: Peaks | None = None, active: list[int] | None = None) -> None:
        case = analyst.case
        self._analyst, self._case, self._limits = analyst, case, case.limits
        self._factors = factors or {name: np.ones(len(case.channels[name])) for name in case.watched}
        self.terms, self.typical_size = case.terms, case.typical_size
        self.cheap = analyst.engine.cheap and len(case.terms.lower) * len(case.layout.drifts) <= _SMALL
        self._mean = case.study.records.statistic == "mean"
        self._count = 1 if self._mean else _PEAKS
        self.active = list(range(len(case.motions))) if self._mean else list(active or [self._strongest()])
        self._last: _Trial | None = None

    def fork(self) -> "PeakProblem":
        return PeakProblem(self._analyst, self._factors, self.active)

    def _strongest(self) -> int:
        """The motion with the largest spectral displacement at the dominant period."""
        case = self._case
        period = case.linear.periods[case.linear.dominant_mode(case.freedom)]

        def demand(index: int) -> float:
            motion = case.motions[index]
            components = [values for values, k in zip(motion.acceleration.T, motion.freedoms, strict=True) if k < 3]
            return max(
                (spectral_displacement(values, motion.dt, period, _DAMPED) for values in components),
                default=0.0,
            )

        return max(range(len(case.motions)), key=demand)

    @cached_property
    def spans(self) -> Mask:
        """A damper spans the drift most like its stroke, and any drift to which it is the most alike."""
        likeness = self._case.linear.likeness() * (self.terms.upper > 0)[:, None]
        nearest = np.minimum(likeness.max(axis=0), likeness.max(axis=1, keepdims=True))
        return (likeness >= nearest - 1e-9) & (likeness > np.minimum(0.5, likeness.max(axis=1, keepdims=True) / 2))

    def _trial(self, sizes: Array) -> _Trial:
        if self._last is None or not np.array_equal(self._last.sizes, sizes):
            engine = self._analyst.engine
            self._last = _Trial(sizes, self._analyst.respond(sizes, self.active), self._count)
            self._case.stage(
                f"Searching ({engine.name}), {engine.analyses} analyses, on {len(self.active)} of "
                f"{len(self._case.motions)} records, total size {sizes.sum():.6g}"
            )
        return self._last

    def _weights(self, kind: str) -> Peaks:
        """What turns each quantity's peaks into those of `kind`; zero for channels that aren't wanted."""
        if kind != RATIO:
            return {cast(Quantity, kind): self._factors[cast(Quantity, kind)]}
        return {name: self._factors[name] / limits for name, limits in self._limits.items()}

    def _gather(self, values: Peaks, kind: str) -> Array:
        """From shapes (records, channels, peaks, k) to (records or 1, responses, peaks, k)."""
        parts = [(values[name] * by[:, None, None])[:, by > 0] for name, by in self._weights(kind).items()]
        joined = np.concatenate(parts, axis=1)
        return joined.mean(axis=0, keepdims=True) if self._mean else joined

    def _peaks(self, sizes: Array, kind: str) -> Array:
        trial = self._trial(sizes)
        return self._gather({name: np.abs(trial.found(name).values)[..., None] for name in self._weights(kind)}, kind)

    def ratios(self, sizes: Array) -> Array:
        return self._peaks(sizes, RATIO)[:, :, 0, 0].max(axis=0)

    def constraints(self, sizes: Array, kind: str = RATIO) -> Array:
        return self._peaks(sizes, kind).ravel()

    def owners(self, kind: str = RATIO) -> Indices:
        count = sum(np.count_nonzero(by) for by in self._weights(kind).values())
        return np.tile(np.repeat(np.arange(count), self._count), 1 if self._mean else len(self.active))

    def jacobian(self, sizes: Array, kind: str = RATIO) -> Array:
        trial, engine = self._trial(sizes), self._analyst.engine
        # Finite differences give every quantity for the price of one.
        wanted = self._weights(kind) if engine.cheap else self._case.watched
        if names := [name for name in wanted if name not in trial.derivatives]:
            samples = [
                Samples(response, name, steps.ravel(), np.repeat(np.arange(len(steps)), self._count))
                for name in names
                for response, steps in zip(trial.responses, trial.found(name).steps, strict=True)
            ]
            found = iter(engine.differentiate(sizes, samples))
            for name in names:
                signs = np.sign(trial.found(name).values)[..., None]
                trial.derivatives[name] = signs * np.reshape([next(found) for _ in signs], (*signs.shape[:3], -1))
        return self._gather(trial.derivatives, kind).reshape(-1, len(sizes))

    def smooth(self, sizes: Array, power: float) -> tuple[Array, Array]:
        responses, weights = self._trial(sizes).responses, self._weights(RATIO)
        values, gradients = [], []
        worst = self._peaks(sizes, RATIO).max(axis=(1, 2, 3))
        near = np.flatnonzero(worst >= 0.99 * worst.max())
        for group in [responses] if self._mean else [[responses[index]] for index in near]:
            parts = [
                (response, name, by, time_norms(response.history(name) * by, power))
                for response in group
                for name, by in weights.items()
            ]
            norms = np.concatenate([found[0] for *_, found in parts]).reshape(len(group), -1)
            value, shares = aggregate(norms.mean(axis=0), power)
            starts = dict(zip(weights, np.cumsum([0, *map(len, weights.values())]), strict=False))
            samples, slopes = [], []
            for response, name, by, (_, steps, channels, slope) in parts:
                slope = slope * by[channels] * shares[starts[name] + channels] / len(group)
                if (kept := slope != 0).any():
                    samples.append(Samples(response, name, steps[kept], channels[kept]))
                    slopes.append(slope[kept])
            values.append(value)
            gradients.append(self._analyst.engine.gradient(sizes, samples, slopes))
        return np.array(values), np.array(gradients)

    def widen(self, outcome: Outcome) -> bool:
        case = self._case
        if len(self.active) == len(case.motions):
            return False
        case.stage(f"Checking every record ({self._analyst.engine.name})")
        peaks = {name: values * self._factors[name] for name, values in self._analyst.peaks(outcome.sizes).items()}
        ratios = self._limits.ratios(peaks)
        # Where the limits can't be met, a record matters only if it makes the worst ratio worse.
        worst = ratios[self.active].max()
        columns = [ratios / (worst * TIGHT if self.terms.budgeted else max(TIGHT, worst * (1 + 1e-9)))]
        for name, capacities in case.capacities(outcome).items():
            loads = peaks[name] / capacities
            columns.append(loads / max(TIGHT, loads[self.active].max()))
        for group in np.setdiff1d(outcome.groups, NONE) if self.terms.per_force else ():
            forces = peaks["force"][:, outcome.groups == group]
            columns.append(forces / forces[self.active].max())
        excess = np.hstack(columns)
        governing = set(excess.argmax(axis=0)[excess.max(axis=0) > 1].tolist())
        self.active += sorted(governing, key=lambda index: -excess[index].max())[:_NEW_RECORDS]
        self._last = None
        return bool(governing)
