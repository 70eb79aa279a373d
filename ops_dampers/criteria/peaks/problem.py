"""Peaks under records on one engine, as the `Problem` that methods see."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Protocol, cast

import numpy as np

from ops_dampers.analysis.limits import Peaks
from ops_dampers.analysis.peaks import PeakAnalyser
from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.criteria.peaks.trial import Trial
from ops_dampers.criteria.smoothing import smooth_ratio
from ops_dampers.engines.base import Quantity
from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.problem import COLLAPSED, RATIO, TIGHT, Outcome
from ops_dampers.model.run_log import TrialPoint
from ops_dampers.motions.spectra import pseudo_accelerations

_PEAKS = 3
"""Of each response under each record. An optimum often has two equal peaks in one history."""
_NEW_SCENARIOS = 3
_CHEAP = 0.012
"""The effort of one scenario, in seconds, up to which analyses can be spent freely."""
_SPARE = 4.0
"""The effort, in seconds, that may go on looking for other valleys."""
_SLACK, _COSTLY_SLACK = 0.3, 0.6
"""A peak below this share of both its limit and the worst isn't differentiated."""
_RIVAL = 0.85
"""Nor, unless that is cheap, is one below this share of its response's largest."""
_DAMPED = 0.2
"""The damping ratio at which records are ranked: that of a frame with dampers, not a bare one."""


def strongest(prepared: RecordStudy) -> int:
    """The scenario with the largest spectral displacement at the dominant period, for its drift limits."""
    period = 2 * np.pi / prepared.conditions.frequency
    limits = (
        np.median(prepared.limits.of("drift"), axis=1)
        if "drift" in prepared.limits.values
        else np.ones(len(prepared.scenarios))
    )

    def demand(index: int) -> float:
        motion = prepared.scenarios[index].motions[0]
        components = [values for values, k in zip(motion.acceleration.T, motion.freedoms, strict=True) if k < 3]
        return (
            max((pseudo_accelerations(each, motion.dt, period, _DAMPED)[0] for each in components), default=0)
            / limits[index]
        )

    return max((index for index, each in enumerate(prepared.scenarios) if not each.variant), key=demand)


class PeakCorrection(Protocol):
    """It turns the native engine's peaks into estimates of OpenSees'."""

    def apply(
        self, name: Quantity, scenarios: Sequence[int], sizes: Array, values: Array
    ) -> tuple[Array, Array, Array]:
        """The estimates for `values` of shape (scenarios, channels, peaks), and their derivatives by value and size."""


class PeakProblem:
    """The peaks under the active scenarios over their limits, as the constraints of a search.

    With a `correction`, responses are its estimates of OpenSees'. Its trials go into the run's history, unless it only
    finds a start for another problem.
    """

    def __init__(
        self,
        prepared: RecordStudy,
        analyser: PeakAnalyser,
        active: Sequence[int] = (),
        correction: PeakCorrection | None = None,
        in_history: bool = True,
    ) -> None:
        self._in_history = in_history
        self._prepared, self._analyser, self._correction, self._limits = prepared, analyser, correction, prepared.limits
        self.space, self.typical_size = prepared.space, prepared.typical_size
        self.start: Array | None = None
        self.active = list(active or [strongest(prepared)])
        self.cheap = sum(map(analyser.engine.effort, prepared.scenarios[self.active[0]].motions)) <= _CHEAP
        self._count = 1 if prepared.by_mean else _PEAKS
        self._last: Trial | None = None
        self._gathered: dict[str, Array] = {}

    def fork(self) -> "PeakProblem":
        twin = copy(self)
        twin.active, twin._last = list(self.active), None
        return twin

    @property
    def spare_analyses(self) -> int:
        prepared, engine = self._prepared, self._analyser.engine
        if self._correction or prepared.study.method.start or prepared.is_linear:
            return 0
        return int(_SPARE / sum(engine.effort(motion) for k in self.active for motion in prepared.scenarios[k].motions))

    @cached_property
    def spans(self) -> Mask:
        building = self._prepared.building
        drifts = building.linear.spans(self.space.upper > 0)
        by_quantity = {"drift": drifts, "residual_drift": drifts, "stroke": np.eye(len(drifts), dtype=bool)}
        if "energy" in self._limits.values:
            by_quantity["energy"] = drifts[:, building.part_drifts]
        none = np.zeros((len(drifts), 1), dtype=bool)
        return np.hstack([(by_quantity.get(name, none) & kept)[:, kept] for name, kept in self._limits.limited.items()])

    def _trial(self, sizes: Array) -> Trial:
        if self._last is None or not np.array_equal(self._last.sizes, sizes):
            engine, prepared = self._analyser.engine, self._prepared
            self._last, self._gathered = Trial(self._analyser, sizes, self.active, prepared.watched, self._count), {}
            if self._in_history:
                prepared.log.history.append(TrialPoint(float(sizes.sum()), float(self.ratios(sizes).max())))
            prepared.log.stage(
                f"Searching ({engine.name}), {engine.analyses} analyses, on {len(self.active)} of "
                f"{len(prepared.scenarios)} scenarios, total size {sizes.sum():.6g}"
            )
        return self._last

    def _weights(self, kind: str) -> dict[Quantity, tuple[Array, Mask]]:
        """What turns each quantity's peaks into those of `kind`, by active scenario; and the channels to keep."""
        if kind != RATIO:
            ones = np.ones((len(self.active), len(self.space.lower)))
            return {cast(Quantity, kind): (ones, ones[0] > 0)}
        return {name: (1 / self._limits.of(name, self.active), kept) for name, kept in self._limits.limited.items()}

    def _estimates(self, trial: Trial, name: Quantity) -> Array:
        values = trial.values[name]
        return self._correction.apply(name, self.active, trial.sizes, values)[0] if self._correction else values

    def _peaks(self, sizes: Array, kind: str) -> Array:
        """Shape (scenarios, responses, peaks)."""
        trial = self._trial(sizes)
        if kind not in self._gathered:
            weights = self._weights(kind)
            if trial.failed:
                shape = len(self.active), sum(kept.sum() for _, kept in weights.values()), self._count
                return np.full(shape, COLLAPSED if kind == RATIO else 0.0)
            parts = [(self._estimates(trial, name) * by[..., None])[:, kept] for name, (by, kept) in weights.items()]
            self._gathered[kind] = np.concatenate(parts, axis=1)
        return self._gathered[kind]

    def ratios(self, sizes: Array) -> Array:
        return self._peaks(sizes, RATIO)[:, :, 0].max(axis=0)

    def constraints(self, sizes: Array, kind: str = RATIO) -> Array:
        return self._peaks(sizes, kind).ravel()

    def owners(self, kind: str = RATIO) -> Indices:
        count = sum(kept.sum() for _, kept in self._weights(kind).values())
        return np.tile(np.repeat(np.arange(count), self._count), len(self.active))

    def jacobian(self, sizes: Array, kind: str = RATIO) -> Array:
        trial = self._trial(sizes)
        if trial.failed:
            slopes = self._retreat(sizes) if kind == RATIO else np.zeros(len(sizes))
            return np.tile(slopes, (len(self.owners(kind)), 1))
        # Finite differences give every peak's derivatives at once, so only the native engine saves by choosing.
        thrifty = self._analyser.native and not self.cheap
        least = (_COSTLY_SLACK if thrifty else _SLACK) * min(self.ratios(sizes).max(), 1)
        wanted = {
            name: np.ones(trial.values[name].shape, dtype=bool) for name in self._weights(RATIO) | self._demands()
        }
        for name, (by, _) in self._weights(RATIO).items():
            if name not in self.space.demands:
                ratios = self._estimates(trial, name) * by[..., None]
                wanted[name] = ratios >= np.maximum(least, _RIVAL * thrifty * ratios.max(axis=(0, 2))[:, None])
        found, parts = trial.derivatives(wanted), []
        for name, (by, kept) in self._weights(kind).items():
            derivatives = found[name]
            if self._correction:
                _, by_value, by_size = self._correction.apply(name, self.active, sizes, trial.values[name])
                derivatives = by_value[..., None] * derivatives + by_size * wanted[name][..., None]
            parts.append((derivatives * by[..., None, None])[:, kept])
        return np.concatenate(parts, axis=1).reshape(-1, len(sizes))

    def _demands(self) -> dict[Quantity, tuple[Array, Mask]]:
        return {name: weights for kind in self.space.demands for name, weights in self._weights(kind).items()}

    def _retreat(self, sizes: Array) -> Array:
        """A stand-in for the gradient where an analysis fails: more of every damper."""
        return np.full(len(sizes), -COLLAPSED / (sizes.sum() + len(sizes) * self.typical_size))

    def survey(self, designs: Array) -> tuple[Array, Array]:
        self._prepared.log.stage(f"Surveying {len(designs)} designs")
        peaks = self._analyser.survey(designs, self.active)
        ratios = [(peaks[name].clip(max=1e100) * by)[..., kept] for name, (by, kept) in self._weights(RATIO).items()]
        forces = peaks["force"].max(axis=1).clip(max=1e100) if self.space.per_force else 0 * designs
        return np.concatenate(ratios, axis=2).max(axis=(1, 2)), forces

    def smooth(self, sizes: Array, power: float) -> tuple[Array, Array]:
        trial = self._trial(sizes)
        if trial.failed:
            return np.array([COLLAPSED]), self._retreat(sizes)[None]
        weights = {name: by for name, (by, _) in self._weights(RATIO).items()}
        for name in weights if self._correction else ():
            weights[name] *= self._estimates(trial, name)[..., 0].clip(0) / trial.values[name][..., 0].clip(1e-300)
        worst = self._peaks(sizes, RATIO).max(axis=(1, 2))
        values, gradients = [], []
        for row in np.flatnonzero(worst >= 0.99 * worst.max()).tolist():
            own = {name: by[row] for name, by in weights.items()}
            value, gradient = smooth_ratio(self._analyser.engine, trial.responses[row], own, power)
            values.append(value)
            gradients.append(gradient * self._prepared.scenarios[self.active[row]].factors)
        return np.array(values), np.array(gradients)

    def estimates(self, sizes: Array) -> Peaks:
        """The peaks under every scenario."""
        peaks, every = self._analyser.peaks(sizes), range(len(self._prepared.scenarios))
        if not self._correction:
            return peaks
        return {
            name: self._correction.apply(name, every, sizes, values[..., None])[0][..., 0]
            for name, values in peaks.items()
        }

    def widen(self, outcome: Outcome) -> bool:
        prepared = self._prepared
        if len(self.active) == len(prepared.scenarios):
            return False
        prepared.log.stage(f"Checking every record ({self._analyser.engine.name})")
        peaks = {name: values.clip(max=1e100) for name, values in self.estimates(outcome.sizes).items()}
        ratios = self._limits.ratios(peaks)
        # Where the limits can't be met, a record matters only if it makes the worst ratio worse.
        worst = ratios[self.active].max()
        columns = [ratios / (worst * TIGHT if self.space.budgeted else max(TIGHT, worst * (1 + 1e-9)))]
        for name, capacities in prepared.capacities(outcome).items():
            loads = peaks[name] / capacities
            columns.append(loads / max(TIGHT, loads[self.active].max()))
        priced = np.where(outcome.groups != NONE, 0, NONE) if self.space.largest_force else outcome.groups
        for group in np.setdiff1d(priced, NONE) if self.space.per_force else ():
            forces = peaks["force"][:, priced == group]
            columns.append(forces / forces[self.active].max())
        excess = np.hstack(columns)
        governing = set(excess.argmax(axis=0)[excess.max(axis=0) > 1].tolist())
        self.active += sorted(governing, key=lambda index: -excess[index].max())[:_NEW_SCENARIOS]
        self._last = None
        return bool(governing)
