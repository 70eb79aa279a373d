"""A case and an engine, as the `Problem` that methods see."""

from functools import cached_property

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.engines.base import Response, Samples
from ops_dampers.engines.native.kernels import largest_peaks
from ops_dampers.methods.problem import TIGHT
from ops_dampers.motions.spectra import spectral_displacement
from ops_dampers.study.peaks import Analyst

_PEAKS = 3
"""Of each drift under each record. An optimum often has two equal peaks in one history."""
_NEW_RECORDS = 3
_SMALL = 4000
"""Beyond this many locations times drifts, even native gradients take too long to spend freely."""
_DAMPED = 0.2
"""The damping ratio at which records are ranked: that of a frame with dampers, not a bare one."""


class _Trial:
    """One design under the active records: `steps` and `values` have shape (records, drifts, peaks)."""

    def __init__(self, sizes: Array, responses: list[Response], count: int) -> None:
        self.sizes, self.responses = sizes.copy(), responses
        found = [largest_peaks(response.history("drift"), count) for response in responses]
        self.steps: Indices = np.array([steps for steps, _ in found])
        self.values: Array = np.array([values for _, values in found])


class PeakProblem:
    """`limits` may differ from the case's, to allow for an engine's known error."""

    def __init__(self, analyst: Analyst, limits: Array, active: list[int] | None = None) -> None:
        case = analyst.case
        self._analyst, self._case, self._limits = analyst, case, limits
        self.lower, self.upper, self.typical_size = case.lower, case.upper, case.typical_size
        self.cheap = analyst.engine.cheap and len(case.lower) * len(limits) <= _SMALL
        self._mean = case.study.records.statistic == "mean"
        self.active = list(range(len(case.motions))) if self._mean else list(active or [self._strongest()])
        self._last: _Trial | None = None
        self._trials = 0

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
        likeness = self._case.linear.likeness() * (self.upper > 0)[:, None]
        nearest = np.minimum(likeness.max(axis=0), likeness.max(axis=1, keepdims=True))
        return (likeness >= nearest - 1e-9) & (likeness > np.minimum(0.5, likeness.max(axis=1, keepdims=True) / 2))

    def _trial(self, sizes: Array) -> _Trial:
        if self._last is None or not np.array_equal(self._last.sizes, sizes):
            self._last = _Trial(sizes, self._analyst.respond(sizes, self.active), 1 if self._mean else _PEAKS)
            self._trials += 1
            self._case.stage(
                f"Searching ({self._analyst.engine.name}), trial {self._trials}, on {len(self.active)} of "
                f"{len(self._case.motions)} records, total {sizes.sum():.6g}, worst {self.ratios(sizes).max():.4f}"
            )
        return self._last

    def ratios(self, sizes: Array) -> Array:
        return self._analyst.combine(np.abs(self._trial(sizes).values[:, :, 0])) / self._limits

    def constraints(self, sizes: Array) -> Array:
        ratios = np.abs(self._trial(sizes).values) / self._limits[:, None]
        return (ratios.mean(axis=0) if self._mean else ratios).ravel()

    def jacobian(self, sizes: Array) -> Array:
        trial = self._trial(sizes)
        channels = np.repeat(np.arange(len(self._limits)), trial.steps.shape[2])
        samples = [
            Samples(response, "drift", steps.ravel(), channels)
            for response, steps in zip(trial.responses, trial.steps, strict=True)
        ]
        derivatives = np.array(self._analyst.engine.differentiate(sizes, samples))
        derivatives *= (np.sign(trial.values) / self._limits[:, None]).reshape(len(samples), -1, 1)
        return derivatives.mean(axis=0) if self._mean else derivatives.reshape(-1, len(sizes))

    def widen(self, sizes: Array) -> bool:
        if len(self.active) == len(self._case.motions):
            return False
        self._case.stage(f"Checking every record ({self._analyst.engine.name})")
        ratios = self._analyst.peaks(sizes).drift / self._limits
        # Where the limits can't be met, a record matters only if it makes the worst ratio worse.
        allowed = max(TIGHT, ratios[self.active].max() * (1 + 1e-9))
        governing = set(ratios.argmax(axis=0)[ratios.max(axis=0) > allowed].tolist())
        self.active += sorted(governing, key=lambda index: -ratios[index].max())[:_NEW_RECORDS]
        self._last = None
        return bool(governing)
