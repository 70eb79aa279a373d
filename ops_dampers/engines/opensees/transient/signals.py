"""Each response as a weighted sum of what OpenSees is asked, for a script that checks a design without this package."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link, Quantity
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.transient.setup import TransientSetup

Term = tuple[float, tuple[Any, ...], int]
"""A weight, a query such as ``("nodeDisp", 12)``, and the position of the value in its answer.

Two queries are not OpenSees': ``ground`` gives the ground's six accelerations, and ``one`` gives 1.
"""
Signal = list[Term]


class Measured(NamedTuple):
    """A response is one number, which the script's function `measure` makes from the histories of its `signals`."""

    measure: str
    signals: list[Signal]


def scaled(factor: float, signal: Signal) -> Signal:
    return [(factor * weight, query, position) for weight, query, position in signal]


def _weighted(command: str, entries: Sequence[tuple[int, int]], weights: Iterable[float]) -> Signal:
    """`entries` are nodes, and their freedoms from 1."""
    pairs = zip(entries, weights, strict=True)
    return [(float(weight), (command, node), freedom - 1) for (node, freedom), weight in pairs if weight]


class Signals:
    """The responses of one design, whose new nodes and elements are numbered from `first_tag`."""

    def __init__(self, setup: TransientSetup, sizes: Array, first_tag: int) -> None:
        self._setup, self._reduction = setup, setup.reduction
        model, geometry = setup.reduction.model, setup.reduction.geometry
        self._added = Installation(model, geometry, setup.locations, setup.law, sizes, first_tag)

    def elements_of(self, location: int) -> list[int]:
        """Those that carry a damper's force."""
        return self._added.dampers[location].elements

    def of(self, quantity: Quantity, channel: int) -> Measured:
        match quantity:
            case "drift":
                return Measured("peak", [self.drift(channel)])
            case "residual_drift":
                return Measured("residual", [self.drift(channel)])
            case "acceleration":
                return Measured("peak", [self._inertial(channel)])
            case "base_shear":
                return Measured("peak", [self._inertial(len(self._setup.drifts) + channel)])
            case "force":
                return Measured("peak", [self._force(channel)])
            case "stroke":
                return Measured("peak_change", [self._stroke(channel)])
            case "energy":
                return self._storey_energy(channel) if self._setup.springs else self._part_energy(channel)
            case "member":
                one_sided = self._reduction.linear.member_channels.floors[channel] == 0
                return Measured("positive_peak" if one_sided else "peak", [self._member(channel)])
        raise ValueError(f"{quantity} can't have a limit")

    def drift(self, channel: int) -> Signal:
        return self._movement(self._setup.drifts[channel])

    def modal_energy(self) -> Measured:
        """The integral of the frame's strain and kinetic energy, mode by mode."""
        (entries, weights), frequencies = self._reduction.modal, self._reduction.linear.frequencies
        strain = [_weighted("nodeDisp", entries, row) for row in weights]
        kinetic = [_weighted("nodeVel", entries, row / omega) for row, omega in zip(weights, frequencies, strict=True)]
        return Measured("energy_integral", [*strain, *kinetic])

    def _movement(self, link: Link) -> Signal:
        return [(weight, ("nodeDisp", node), freedom) for node, freedom, weight in self._added.geometry.terms(link)]

    def _inertial(self, row: int) -> Signal:
        """OpenSees' accelerations are relative to the ground."""
        linear, gauges = self._reduction.linear, self._reduction.inertial
        carried = np.vstack([linear.floors_carried, linear.momenta_carried])[row].tolist()
        ground: Signal = [(share, ("ground",), freedom) for freedom, share in enumerate(carried) if share]
        return _weighted("nodeAccel", gauges.entries, gauges.weights[row]) + ground

    def _force(self, location: int) -> Signal:
        if (damper := self._added.dampers.get(location)) is None:
            return []
        return [(1 / damper.stroke.factor, ("eleResponse", *each), 0) for each in self._added.force_queries(location)]

    def _stroke(self, location: int) -> Signal:
        damper, braces = self._added.dampers.get(location), self._setup.law.inner_braces
        moved = self._movement(damper.stroke if damper else self._setup.locations[location])
        if braces is None or np.isinf(braces[location]):
            return moved
        return moved + scaled(-1 / float(braces[location]), self._force(location))

    def _member(self, channel: int) -> Signal:
        gauges = self._reduction.members
        owners, starts = gauges.owners, np.cumsum([0, *gauges.widths])
        signal: Signal = []
        for term in np.flatnonzero(gauges.rows == channel):
            query = gauges.queries[owners[term]]
            if query[1] in gauges.links:  # a twoNodeLink's other responses are out of date until this is asked
                signal.append((0.0, ("eleForce", query[1]), 0))
            signal.append((float(gauges.weights[term]), query, int(gauges.columns[term] - starts[owners[term]])))
        for row, location, weight in self._reduction.linear.member_channels.by_dampers:
            if row == channel:
                signal += scaled(weight, self._force(location))
        offset = float(gauges.offsets[channel])
        return [*signal, (offset, ("one",), 0)] if offset else signal

    def _storey_energy(self, storey: int) -> Measured:
        """Of a shear building: the hysteretic part of the spring's force, and the plastic part of its drift."""
        springs = self._setup.springs
        assert springs is not None
        stiffness, hardening = float(springs.stiffness[storey]), float(springs.hardening[storey])
        drift = self._movement(Link((storey, storey + 1), 0))
        force: Signal = [(1.0, ("eleResponse", storey + 1, "basicForce"), 0), *scaled(-hardening * stiffness, drift)]
        return Measured("plastic_work", [force, drift + scaled(-1 / ((1 - hardening) * stiffness), force)])

    def _part_energy(self, part: int) -> Measured:
        """Every force of its elements on their nodes, each followed by the displacement that it works on."""
        signals: list[Signal] = []
        for tag in self._setup.parts[part]:
            counts = self._reduction.geometry.freedoms
            entries = [(node, freedom) for node in self._reduction.elements[tag] for freedom in range(counts[node])]
            for position, (node, freedom) in enumerate(entries):
                signals += [[(1.0, ("eleForce", tag), position)], [(1.0, ("nodeDisp", node), freedom)]]
        return Measured("dissipated_work", signals)
