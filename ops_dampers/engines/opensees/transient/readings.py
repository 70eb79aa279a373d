"""What is read from OpenSees at each step, and the responses that it makes."""

from collections.abc import Sequence
from itertools import chain, starmap

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link, Quantity, added_damping, residual_weights
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.transient.setup import TransientSetup
from ops_dampers.errors import InputError


def gauges(geometry: Geometry, links: Sequence[Link]) -> tuple[list[tuple[int, int]], Array]:
    """The arguments of `nodeDisp` to read, and the weights (readings, links) that combine them."""
    terms = [
        (node, k + 1, weight, column) for column, link in enumerate(links) for node, k, weight in geometry.terms(link)
    ]
    rows = {entry: row for row, entry in enumerate(dict.fromkeys(term[:2] for term in terms))}
    weights = np.zeros((len(rows), len(links)))
    for node, freedom, weight, column in terms:
        weights[rows[node, freedom], column] = weight
    return list(rows), weights


class _Work:
    """The work done on groups of elements, by the trapezoidal rule. What they don't store, they dissipate."""

    def __init__(self, parts: Sequence[Sequence[int]], rows: int) -> None:
        ops = self._ops = opensees()
        self._elements = [tag for part in parts for tag in part]
        self._nodes = list(dict.fromkeys(chain.from_iterable(map(ops.eleNodes, self._elements))))
        starts = np.cumsum([0, *(len(ops.nodeDisp(node)) for node in self._nodes)]).tolist()
        entries = {node: range(start, end) for node, start, end in zip(self._nodes, starts, starts[1:], strict=False)}
        own = {tag: [entry for node in ops.eleNodes(tag) for entry in entries[node]] for tag in self._elements}
        for tag in self._elements:
            if len(ops.eleForce(tag)) != len(own[tag]):
                raise InputError(f"element {tag} gives no forces at its nodes; leave it out", "structure.parts")
        self._entries = np.array([entry for tag in self._elements for entry in own[tag]], dtype=int)
        self._parts = np.array([index for index, part in enumerate(parts) for tag in part for _ in own[tag]], dtype=int)
        self.history = np.zeros((rows, len(parts)))
        self._last = self._read()

    def _read(self) -> tuple[Array, Array]:
        moved = np.fromiter(chain.from_iterable(map(self._ops.nodeDisp, self._nodes)), float)
        return moved[self._entries], np.fromiter(chain.from_iterable(map(self._ops.eleForce, self._elements)), float)

    def take(self, step: int) -> None:
        (moved, forces), (before, earlier) = (now := self._read()), self._last
        work = np.bincount(self._parts, (forces + earlier) * (moved - before) / 2, self.history.shape[1])
        self.history[step], self._last = self.history[step - 1] + work, now


class Readings:
    """It reads the gauges after each step, and turns their readings into histories at the end.

    The first `shaken` of its `rows` are those of the ground motion, and the rest are free vibration.
    """

    def __init__(self, setup: TransientSetup, added: Installation, rows: int, shaken: int) -> None:
        self._ops, self._setup, self._added = opensees(), setup, added
        strokes = [added.dampers[j].stroke if j in added.dampers else link for j, link in enumerate(setup.locations)]
        storeys = range(1, len(setup.springs.stiffness) + 1) if setup.springs else ()
        links = [*setup.drifts, *strokes, *(Link((storey - 1, storey), 0) for storey in storeys)]
        self._watched, self._weights = gauges(added.geometry, links)
        self._elements = [query for location in added.dampers for query in added.force_queries(location)]
        self._elements += [(storey, "basicForce") for storey in storeys]
        self._inertial = setup.reduction.inertial
        self._moved, self._pushed = np.zeros((rows, len(self._watched))), np.zeros((rows, len(self._elements)))
        self._shaken = np.zeros((rows, len(self._inertial.weights)))
        self._moved[0] = list(starmap(self._ops.nodeDisp, self._watched))
        self._modal = np.zeros((rows, len(setup.reduction.modal.weights) if setup.modal else 0))
        self._members = np.tile(setup.reduction.members.read(), (shaken, 1))
        self._modes = np.zeros((shaken if added.dampers else 0, len(setup.reduction.modal.weights)))
        self._take_modes(0)
        self._work = _Work(setup.parts, rows) if setup.parts and not setup.springs else None

    def take(self, step: int) -> None:
        ops = self._ops
        self._moved[step] = list(starmap(ops.nodeDisp, self._watched))
        self._pushed[step] = [force[0] for force in starmap(ops.eleResponse, self._elements)]
        self._shaken[step] = self._inertial.weights @ list(starmap(ops.nodeAccel, self._inertial.entries))
        if self._setup.modal:
            entries, weights = self._setup.reduction.modal
            self._modal[step] = weights @ list(starmap(ops.nodeAccel, entries))
        if self._work:
            self._work.take(step)
        if step < len(self._members) and self._members.size:
            self._members[step] = self._setup.reduction.members.read()
        self._take_modes(step)

    def _take_modes(self, step: int) -> None:
        if step < len(self._modes):
            entries, weights = self._setup.reduction.modal
            self._modes[step] = weights @ list(starmap(self._ops.nodeDisp, entries))

    def drifts(self, steps: slice) -> Array:
        return self._moved[steps] @ self._weights[:, : len(self._setup.drifts)]

    def histories(self, sizes: Array, dt: float, freedoms: Sequence[int], ground: Array) -> dict[Quantity, Array]:
        """Of the steps of `ground`; any that follow are free vibration."""
        setup, rows, linear = self._setup, len(ground), self._setup.reduction.linear
        count, tail = len(setup.drifts), len(self._moved) - rows
        drift, stroke, storeys = np.split(self._moved[:rows] @ self._weights, [count, count + len(sizes)], axis=1)
        force, pushed = np.zeros_like(stroke), iter(self._pushed[:rows].T)
        for index, damper in self._added.dampers.items():
            force[:, index] = sum(next(pushed) for _ in damper.elements) / damper.stroke.factor
        stroke = stroke - stroke[0] - setup.law.brace_stretches(force)
        carried = np.vstack([linear.floors_carried, linear.momenta_carried])[:, list(freedoms)]
        acceleration, base_shear = np.split(self._shaken[:rows] + ground @ carried.T, [count], axis=1)
        window = residual_weights(tail)
        energy = np.zeros((1, 0))
        if springs := setup.springs:
            elastic = (np.transpose(list(pushed)) / springs.stiffness - springs.hardening * storeys) / (
                1 - springs.hardening
            )
            energy = springs.dissipated(storeys, elastic)
        elif self._work:  # the least is when the elements store the least
            energy = self._work.history[-len(window) :].min(axis=0, keepdims=True).clip(0)
        members = linear.member_channels.with_dampers(self._members, force)
        return {
            "member": linear.member_channels.judged(members),
            "column_force": linear.member_channels.extremes(members),
            "added_damping": added_damping(force, stroke, self._modes, linear.frequencies, dt),
            "drift": drift,
            "residual_drift": (window @ self.drifts(slice(-len(window), None)))[None] if tail else drift[:1],
            "energy": energy,
            "acceleration": acceleration,
            "base_shear": base_shear,
            "modal_acceleration": self._modal[:rows],
            "force": force,
            "stroke": stroke,
            "velocity": setup.law.velocities(sizes, stroke, force, dt),
        }
