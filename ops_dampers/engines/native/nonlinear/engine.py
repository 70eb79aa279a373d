"""Time histories with nonlinear devices or yielding storeys, and exact derivatives of their discrete equations."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, cast

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.devices.laws.base import Law
from ops_dampers.engines.base import EngineName, Quantity, Response, Samples, Springs, residual_weights
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.nonlinear.elements import Assembly, Elements
from ops_dampers.engines.native.nonlinear.stepping import step_back, step_forward
from ops_dampers.engines.native.run import GAUGES, Run
from ops_dampers.engines.native.signals import rate, rate_transposed
from ops_dampers.motions.excitation import Excitation


class _Term(NamedTuple):
    """Weights by step on `row` · u, and on the state of `element`."""

    row: Array
    on_row: Array
    element: int = 0
    on_state: Array = np.zeros(0)


class _SteppedRun(Run):
    """One nonlinear analysis, with the states that its derivatives need."""

    def __init__(self, engine: "NonlinearEngine", sizes: Array, motion: Excitation) -> None:
        super().__init__(engine.model, engine.law, engine.parts, sizes, motion)
        self._engine, self._assembly = engine, engine.assembly
        self.elements = engine.elements(sizes)
        model, dt = self.model, motion.dt
        base = np.diag(4 / dt**2 * model.masses + 1) + 2 / dt * model.damping
        self._system: tuple[Array, Array, Array, Elements, int] = (
            model.masses,
            base,
            engine.assembly.gauges,
            self.elements,
            engine.substeps(dt),
        )
        self._failed = self._solve(motion.acceleration)

    def _solve(self, ground: Array) -> int:
        loads = -self.model.ground[list(self.motion.freedoms)]
        self._coordinates, self._states, failed = step_forward(*self._system, self.motion.dt, loads, ground)
        return failed

    def _settle(self) -> int:
        """Go on through the free vibration, which only the residual drift needs. Returns the number of rows."""
        motion = self.motion
        if len(self._coordinates) < (rows := len(motion.acceleration) + motion.tail):
            self._failed = self._solve(np.pad(motion.acceleration, ((0, motion.tail), (0, 0))))
        return rows

    def read(self, rows: Array) -> Array:
        return self._coordinates[: len(self.motion.acceleration)] @ rows.T

    @cached_property
    def unit_forces(self) -> Array:
        elements = self.elements
        owned = elements.owners[:, None] == np.arange(len(self.sizes))
        forces = self._states[: len(self.motion.acceleration)] @ (elements.hysteretic[:, None] * owned)
        return forces + self.read((elements.direct @ owned)[:, None] * self.model.strokes)

    def _history(self, quantity: Quantity) -> Array:
        springs, motion = self._engine.springs, self.motion
        if quantity == "residual_drift" and motion.tail:
            self._settle()
        if self._failed:
            raise self._not_converged(self._failed)
        if quantity == "residual_drift" and motion.tail:
            weights = residual_weights(motion.tail)
            return (self.model.drifts @ (weights @ self._coordinates[-len(weights) :]) + self.model.initial_drifts)[
                None
            ]
        if quantity == "energy" and springs:
            drifts = self.read(self.model.storeys)
            return springs.dissipated(drifts, self._states[: len(drifts), : drifts.shape[1]])
        if quantity == "stroke" and self.law.inner_braces is not None:
            return super()._history(quantity) - self.law.brace_stretches(self.history("force"))
        return super()._history(quantity)

    def _terms(self, quantity: Quantity, channel: int, weights: Array, explicit: Array) -> Iterator[_Term]:
        """Those of the sum of `weights` times a history. What depends on a size directly goes to `explicit`."""
        model, elements = self.model, self.elements
        if quantity in GAUGES:
            name, order = GAUGES[quantity]
            yield _Term(getattr(model, name)[channel], rate_transposed(weights[:, None], self.motion.dt, order)[:, 0])
        if quantity == "member":
            for _, location, weight in (each for each in model.member_channels.by_dampers if each[0] == channel):
                yield from self._terms("force", location, weight * weights, explicit)
        elif quantity == "stroke" and self.law.inner_braces is not None:
            yield from self._terms("force", channel, -weights / self.law.inner_braces[channel], explicit)
        elif quantity == "force":
            explicit[channel] += weights @ self.unit_forces[: len(weights), channel]
            for e in np.flatnonzero(elements.owners == channel).tolist():
                scaled = weights * elements.sizes[e]
                yield _Term(model.strokes[channel], scaled * elements.direct[e], e, scaled * elements.hysteretic[e])
        elif quantity == "residual_drift" and self.motion.tail:
            window = weights[0] * residual_weights(self.motion.tail)
            yield _Term(model.drifts[channel], np.pad(window, (self._settle() - len(window), 0)))
        elif quantity == "energy" and self._engine.springs:
            row, scale = model.storeys[channel], weights[0] * elements.sizes[channel]
            drift = self.read(row[None])[:, 0]
            elastic = self._states[: len(drift), channel]
            change = np.diff(elastic, append=0.0)
            yield _Term(row, -scale * change, channel, scale * (np.diff(drift - elastic, prepend=0.0) + change))

    def derivatives(self, samples: Sequence[Samples], weights: Sequence[Array], lanes: Sequence[Indices]) -> Array:
        """Shape (lanes, locations), where each lane is the sum of its values times their weights."""
        found = np.zeros((max(each.max(initial=-1) for each in lanes) + 1, len(self.sizes)))
        terms: list[tuple[int, _Term]] = []
        for (_, quantity, steps, channels), weight, lane in zip(samples, weights, lanes, strict=True):
            for one, channel in sorted({*zip(lane.tolist(), channels.tolist(), strict=True)}):
                chosen = (lane == one) & (channels == channel)
                dense = np.bincount(steps[chosen], weight[chosen]).astype(float)
                terms += [(one, term) for term in self._terms(quantity, channel, dense, found[one])]
        if not terms:
            return found
        end = max(len(term.on_row) for _, term in terms)
        on_rows, on_states = np.zeros((2, end, len(terms)))
        for k, (_, term) in enumerate(terms):
            on_rows[: len(term.on_row), k], on_states[: len(term.on_state), k] = term.on_row, term.on_state
        x, dt = self._coordinates[:end] @ self._assembly.gauges.T, self.motion.dt
        rows, watched = np.array([term.row for _, term in terms]), np.array([term.element for _, term in terms])
        used, numbers = np.unique([lane for lane, _ in terms], return_inverse=True)
        by_element = step_back(
            *self._system, dt, x, rate(x, dt), self._states, rows, watched, numbers, on_rows, on_states
        )
        found[used] += by_element.T @ (self.elements.owners[:, None] == np.arange(len(self.sizes)))
        return found


class NonlinearEngine:
    """The native engine for nonlinear dampers and yielding springs.

    `typical` is a size and a velocity, by which a nonlinear viscous damper's substeps are chosen.
    """

    name: EngineName = "native"

    def __init__(
        self,
        model: LinearModel,
        law: Law,
        parts: int,
        springs: Springs | None = None,
        typical: tuple[float, float] = (1, 1),
    ) -> None:
        self.model = model if law.separate_braces is None else model.braced(law.separate_braces)
        self.law, self.parts, self.springs, self._typical = law, parts, springs, typical
        self.analyses = 0
        self._last: tuple[bytes, Elements] | None = None

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(self.model, self.law, self.springs)

    def elements(self, sizes: Array) -> Elements:
        if self._last is None or self._last[0] != sizes.tobytes():
            self._last = sizes.tobytes(), self.assembly.elements(sizes)
        return self._last[1]

    def substeps(self, dt: float) -> int:
        return self.law.substeps(dt, *self._typical)

    def effort(self, motion: Excitation) -> float:
        q, n = self.assembly.gauges.shape
        powers = self.law.powers_per_step(self.substeps(motion.dt))
        if self.springs and self.springs.sharpness:
            powers += 1
        return len(motion.acceleration) * (5e-7 + 2e-10 * q * n * (n + 2 * q) + 4e-7 * q * powers)

    def run(self, sizes: Array, motion: Excitation) -> Response:
        self.analyses += 1
        return _SteppedRun(self, sizes.copy(), motion)

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        return (self.run(*run) for run in runs)

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        """Every value of one response is a lane of one adjoint analysis."""
        found = []
        for run, same in groupby(samples, key=lambda each: each.response):
            group = list(same)
            ends = np.cumsum([len(each.steps) for each in group])
            lanes = np.split(np.arange(ends[-1]), ends[:-1])
            whole = cast(_SteppedRun, run).derivatives(group, [np.ones(len(lane)) for lane in lanes], lanes)
            found += [whole[lane] for lane in lanes]
        return found

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        run = cast(_SteppedRun, samples[0].response)
        return run.derivatives(samples, weights, [0 * each.steps for each in samples])[0]
