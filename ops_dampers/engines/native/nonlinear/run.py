"""One analysis with nonlinear devices or yielding storeys: its histories, and their derivatives."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Quantity, Samples, residual_weights
from ops_dampers.engines.native.lanes import WIDTH
from ops_dampers.engines.native.nonlinear.adjoint import FORCE, Linearised, Pulses, retrace, step_back
from ops_dampers.engines.native.nonlinear.batch import Batch, Stepped
from ops_dampers.engines.native.nonlinear.elements import Assembly, Elements, packed
from ops_dampers.engines.native.run import GAUGES, Run
from ops_dampers.engines.native.signals import rate_transposed

_NONE = np.zeros(0)


class _Term(NamedTuple):
    """Weights by step on `row` · u, and on the state of `element`."""

    row: Array
    on_row: Array
    element: int = 0
    on_state: Array = _NONE


class SteppedRun(Run):
    """One lane of a batch. Only its coordinates are kept; its elements' forces are retraced from them if need be."""

    def __init__(self, assembly: Assembly, parts: int, elements: Elements, batch: Batch, lane: int) -> None:
        motion, self._owned = batch.motions[lane], assembly.owned
        super().__init__(
            assembly.model, assembly.law, parts, elements.sizes[assembly.storeys :][: len(self._owned.T)], motion
        )
        self._assembly, self._elements, self._batch, self._lane = assembly, elements, batch, lane
        self._rows = len(motion.acceleration)

    def _converged(self, stepped: Stepped, rows: int) -> Array:
        if 0 < (failed := int(stepped.failed[self._lane])) < rows:
            raise self._not_converged(failed)
        return stepped.coordinates[self._lane, :rows]

    def _coordinates(self, rows: int) -> Array:
        return self._converged(self._batch.shaken if rows <= self._rows else self._batch.settled, rows)

    def read(self, rows: Array) -> Array:
        return self._coordinates(self._rows) @ np.ascontiguousarray(rows.T)

    def _retraced(self, chosen: Indices, rows: int, count: int) -> tuple[Array, Indices]:
        """As `retrace` gives it, and the column of each of the `chosen` elements."""
        elements, channels, places = packed(self._elements, chosen)
        deformations = self._coordinates(rows) @ self._assembly.gauges[channels].T
        return retrace(self._assembly.stepping(self.motion.dt), elements, deformations, count), places

    def _unit_forces(self, chosen: Indices) -> Array:
        traced, places = self._retraced(chosen, self._rows, 1)
        return traced[:, FORCE].take(places, axis=1)

    @cached_property
    def unit_forces(self) -> Array:
        dampers = np.arange(self._assembly.storeys, len(self._owned))
        forces = self._unit_forces(dampers)
        return forces if len(dampers) == len(self.sizes) else forces @ self._owned[dampers]

    def _storeys(self) -> tuple[Array, Array]:
        """The springs' drifts, and their elastic parts."""
        drifts = self.read(self.model.storeys)
        return drifts, drifts + self._unit_forces(np.arange(self._assembly.storeys))

    def _history(self, quantity: Quantity) -> Array:
        springs, tail = self._assembly.springs, self.motion.tail
        self._coordinates(self._rows)
        if quantity == "residual_drift" and tail:
            weights = residual_weights(tail)
            settled = weights @ self._coordinates(self._rows + tail)[-len(weights) :]
            return (self.model.drifts @ settled + self.model.initial_drifts)[None]
        if quantity == "energy" and springs:
            return springs.dissipated(*self._storeys())
        if quantity == "stroke" and self.law.inner_braces is not None:
            return super()._history(quantity) - self.law.brace_stretches(self.history("force"))
        return super()._history(quantity)

    def _terms(self, quantity: Quantity, channel: int, weights: Array, explicit: Array) -> Iterator[_Term]:
        """Those of the sum of `weights` times a history. What depends on a size directly goes to `explicit`."""
        model, elements = self.model, self._elements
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
            for e in np.flatnonzero((elements.owners == channel) & (elements.sizes != 0)).tolist():
                scaled = weights * elements.sizes[e]
                yield _Term(model.strokes[channel], scaled * elements.direct[e], e, scaled * elements.hysteretic[e])
        elif quantity == "residual_drift" and self.motion.tail:
            window = weights[0] * residual_weights(self.motion.tail)
            yield _Term(model.drifts[channel], np.pad(window, (self._rows + self.motion.tail - len(window), 0)))
        elif quantity == "energy" and self._assembly.springs:
            scale, (drift, elastic) = (
                weights[0] * elements.sizes[channel],
                (each[:, channel] for each in self._storeys()),
            )
            change = np.diff(elastic, append=0.0)
            on_state = scale * (np.diff(drift - elastic, prepend=0.0) + change)
            yield _Term(model.storeys[channel], -scale * change, channel, on_state)

    def derivatives(
        self,
        samples: Sequence[Samples],
        weights: Sequence[Array],
        sums: Sequence[Indices],
        mapped: Callable[..., Iterable[Array]] = map,
    ) -> Array:
        """Shape (sums, locations). Each of the values, times its weight, is part of the sum whose number it has.

        `mapped` may be another way than `map` to go through the adjoint analyses.
        """
        found = np.zeros((max(each.max(initial=-1) for each in sums) + 1, len(self.sizes)))
        terms: dict[int, list[_Term]] = {}
        for (_, quantity, steps, channels), weight, numbers in zip(samples, weights, sums, strict=True):
            for number, channel in sorted({*zip(numbers.tolist(), channels.tolist(), strict=True)}):
                chosen = (numbers == number) & (channels == channel)
                dense = np.bincount(steps[chosen], weight[chosen]).astype(float)
                terms.setdefault(number, []).extend(self._terms(quantity, channel, dense, found[number]))
        # An adjoint runs back from its last pulse, so those that end at about the same time share the lanes.
        ends = {number: max(len(term.on_row) for term in own) for number, own in terms.items() if own}
        ordered = sorted(ends, key=lambda number: -ends[number])
        if not ordered:
            return found
        order, linearised = self._linearised(ends[ordered[0]])
        system = self._batch.system.of_lane(self._lane)

        def adjoint(numbers: list[int]) -> Array:
            pulses = _pulses([terms[number] for number in numbers], np.argsort(order))
            return step_back(system, self.motion.dt, linearised, pulses).T[: len(numbers)]

        blocks = [ordered[first : first + WIDTH] for first in range(0, len(ordered), WIDTH)]
        found[ordered] += np.vstack(list(mapped(adjoint, blocks))) @ self._owned[order]
        return found

    def _linearised(self, rows: int) -> tuple[Indices, Linearised]:
        """With the order that it has the elements in."""
        elements, forced = self._elements, self._batch.forced
        idle = ~forced[elements.channels]
        order = np.argsort(idle, kind="stable")
        traced, places = self._retraced(order, rows, 5)
        return order, Linearised(
            channels=(np.cumsum(forced) - 1)[elements.channels[~idle]],
            idle=self._assembly.gauges[elements.channels[idle]],
            elastic=(elements.sizes * elements.direct)[order],
            carried=(elements.sizes * elements.hysteretic)[order],
            places=places,
            traced=traced,
        )


def _pulses(by_lane: list[list[_Term]], places: Indices) -> Pulses:
    lanes, terms = zip(*((lane, term) for lane, own in enumerate(by_lane) for term in own), strict=True)
    on_rows, on_states = np.zeros((2, len(terms), max(len(term.on_row) for term in terms)))
    for k, term in enumerate(terms):
        on_rows[k, : len(term.on_row)], on_states[k, : len(term.on_state)] = term.on_row, term.on_state
    rows, elements = np.array([term.row for term in terms]), places[[term.element for term in terms]]
    return Pulses(np.array(lanes), rows, on_rows, elements, on_states)
