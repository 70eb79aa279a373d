"""The transfer-function criterion, and its check by harmonic runs in OpenSees."""

from functools import partial
from typing import Any, cast

import numpy as np

from ops_dampers.arrays import Array, Mask
from ops_dampers.criteria.linear.criterion import LinearCriterion
from ops_dampers.criteria.linear.solution import LinearCheck
from ops_dampers.criteria.recheck import Case, Gauge, Recheck
from ops_dampers.engines.native.linear.dynamic import Smooth
from ops_dampers.engines.native.linear.transfer import JOINT, Transfer
from ops_dampers.engines.opensees.transient.signals import Measured, Signals, scaled
from ops_dampers.motions.excitation import Excitation
from ops_dampers.study.criteria import TransferFunction

_PER_CYCLE = 24
_MOST_CYCLES = 1500
_GENTLE = 0.01
"""The ground acceleration of a harmonic run, in m/s²."""


class _Evaluation:
    """The peaks of one design's transfer functions, and their derivatives."""

    def __init__(self, transfer: Transfer, count: int) -> None:
        self.transfer, self.values, self._count = transfer, transfer.values, count
        self._known: dict[tuple[int, int], Smooth] = {}

    def _smooth(self, response: int, peak: int) -> Smooth:
        if (response, peak) not in self._known:
            self._known[response, peak] = self.transfer.smooth(response, peak)
        return self._known[response, peak]

    def jacobian(self, wanted: Mask) -> Array:
        found = np.zeros((*self.values.shape, self._count))
        for response, peak in np.argwhere(wanted).tolist():
            found[response, peak] = self._smooth(response, peak).gradient
        return found

    def hessian(self, weights: Array) -> Array:
        return np.sum([weights[i, k] * self._smooth(i, k).hessian for i, k in np.argwhere(weights).tolist()], axis=0)


def harmonic(name: str, omega: float, cycles: int, freedom: int, amplitude: float) -> Excitation:
    """A sine that fades in. Average acceleration warps frequency, and the step is such that ω is what results."""
    phase = 2 * np.pi / _PER_CYCLE * np.arange(cycles * _PER_CYCLE + 1)
    fade = np.sin(np.minimum(phase / phase[-1] * 4, 1) * np.pi / 2) ** 2
    return Excitation(
        name, 2 / omega * np.tan(np.pi / _PER_CYCLE), (freedom,), (amplitude * fade * np.sin(phase))[:, None]
    )


def steady(history: Array) -> np.ndarray:
    """The complex amplitude of each column over the last cycles of a `harmonic` run."""
    last = history[-3 * _PER_CYCLE :]
    return np.exp(-2j * np.pi / _PER_CYCLE * np.arange(len(last))) @ last * 2 / len(last)


class TransferCriterion(LinearCriterion):
    """The peak of the drifts' transfer function from the ground's acceleration."""

    @property
    def unit(self) -> str:
        return "s²"

    @property
    def _measure(self) -> str:
        return cast(TransferFunction, self.prepared.study.criterion).measure

    @property
    def names(self) -> list[str]:
        return [self._measure] if self._measure in JOINT else self.prepared.layout.drift_names

    def _transfer(self, sizes: Array, measure: str) -> Transfer:
        return Transfer(self.dynamic(sizes), self.prepared.main_freedom, self.mode, measure)

    def evaluate(self, sizes: Array) -> _Evaluation:
        return _Evaluation(self._transfer(sizes, self._measure), len(sizes))

    def details(self, sizes: Array) -> dict[str, float]:
        true, total, first = self._transfer(sizes, "peak"), sizes.sum(), np.eye(len(sizes))[0]
        others = {"uniform": np.full(len(sizes), total / len(sizes)), "first_location": total * first}
        return {
            **super().details(sizes),
            "true_peak": float(true.values.max()),
            "true_peak_frequency": float(true.frequencies.flat[true.values.argmax()] / (2 * np.pi)),
            **{f"true_peak_{name}": float(self._transfer(each, "peak").values.max()) for name, each in others.items()},
        }

    def curves(self, sizes: Array) -> dict[str, Any]:
        bare, damped = self._transfer(self.prepared.no_dampers, "peak"), self._transfer(sizes, "peak")
        natural = self.model.frequencies
        top = min(1.3 * natural[-1], 12 * natural[self.mode])
        tips = np.concatenate([each.frequencies.ravel() for each in (bare, damped)])
        omegas = np.unique(
            np.append(np.geomspace(natural[0] / 4, top, 300), tips[(tips > natural[0] / 4) & (tips < top)])
        )
        envelopes = {name: each.amplitudes(omegas).max(axis=1) for name, each in (("bare", bare), ("damped", damped))}
        return {"transfer": {"frequency": omegas / (2 * np.pi), **envelopes}}

    @property
    def _amplitude(self) -> float:
        return _GENTLE / self.prepared.units.metres

    def _peak_frequencies(self, transfer: Transfer) -> Array:
        return transfer.frequencies[:, 0].clip(self.model.frequencies[0] / 20)

    def _harmonics(self, sizes: Array, everything: bool) -> dict[float, Excitation]:
        """A run at the frequency of each response's peak, or of the governing ones, worst first."""
        transfer = self._transfer(sizes, self._measure)
        ratios, omegas = transfer.values[:, 0] / self.limits, self._peak_frequencies(transfer)
        # Peaks at all but the same frequency share a run.
        chosen: list[float] = []
        for index in np.argsort(-ratios)[: None if everything else (ratios >= 0.98 * ratios.max()).sum()]:
            if all(abs(omegas[index] / other - 1) > 1e-3 for other in chosen):
                chosen.append(omegas[index])
        decay = -self.dynamic(sizes).modal.roots.real.max(initial=-self.model.frequencies[0])
        return {
            omega: harmonic(
                f"harmonic at {omega / (2 * np.pi):.4g} Hz",
                omega,
                int(np.clip(1.7 * omega / decay, 30, _MOST_CYCLES)),
                self.prepared.main_freedom,
                self._amplitude,
            )
            for omega in chosen
        }

    def _measured(self, response: int, signals: Signals) -> Measured:
        drifts = range(len(self.prepared.layout.drifts)) if self._measure in JOINT else [response]
        measure = "norm_of_amplitudes" if self._measure == "h-infinity" else "sum_of_amplitudes"
        return Measured(measure, [scaled(1 / self._amplitude, signals.drift(drift)) for drift in drifts])

    def recheck(self, sizes: Array, check: LinearCheck | None) -> Recheck:
        values, governing = self.evaluate(sizes).values[:, 0], self._harmonics(sizes, everything=False)
        runs, limits = self._harmonics(sizes, everything=True), self._held_against(values)
        cases = [Case(motion.name, [motion], [0], omega in governing) for omega, motion in runs.items()]
        gauges = [
            Gauge("Transfer function", name, self.unit, [limits[k]], partial(self._measured, k))
            for k, name in enumerate(self.names)
        ]
        reported = float(np.nanmax((check.values if check else values) / limits))
        return Recheck(cases, gauges, reported, self.allowance, self.prepared.study.limits is not None)

    def check_in_opensees(self, sizes: Array, everything: bool) -> LinearCheck:
        transfer, runs = self._transfer(sizes, self._measure), self._harmonics(sizes, everything)
        omegas, motions = self._peak_frequencies(transfer), list(runs.values())
        proven, difference = np.full(len(omegas), np.nan), 0.0
        for omega, response in zip(
            runs, self.prepared.engine("opensees").respond([(sizes, each) for each in motions]), strict=True
        ):
            found = np.abs(steady(response.history("drift"))) / self._amplitude
            expected = transfer.amplitudes(np.array([omega]))[0]
            difference = max(difference, float(np.abs(found - expected).max() / expected.max()))
            own = np.abs(omegas / omega - 1) <= 1e-3
            proven[own] = transfer.combine(found[None])[0][own]
        return LinearCheck(runs=tuple(motion.name for motion in motions), values=proven, difference=difference)
