"""Turning an OpenSees model into an elastic frame and its hinges."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Link
from ops_dampers.engines.hinged_model import HingedModel
from ops_dampers.engines.opensees.hinges.driving import Readings
from ops_dampers.engines.opensees.hinges.gauges import HingeGauges
from ops_dampers.engines.opensees.hinges.members import direct_effects
from ops_dampers.engines.opensees.hinges.sites import NoHinges, find_sites
from ops_dampers.engines.opensees.hinges.survey import AXIAL, Channel, FoundHinge, Specimen, find_hinges, specimens
from ops_dampers.engines.opensees.hinges.twin import elastic_twin, measure_gauges, probe_of, without_modes
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import build
from ops_dampers.engines.opensees.reduction.inertial import floor_vectors
from ops_dampers.engines.opensees.reduction.probe import Probe
from ops_dampers.engines.opensees.reduction.reduce import FullRows, Reduction, ground_loads, inertia_basis
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import AnalysisError, InputError

MOST_HINGES = 2500
"""The native engine keeps dense matrices of this order."""
_SHORTEST_PERIOD = 0.05
_PERIOD_RANGE = 30
"""A mode is kept if its period is over `_SHORTEST_PERIOD`, or over the first mode's divided by this."""


class HingeRequest(NamedTuple):
    """A model, the links that the study reads, the most modes to find, and the height of a storey.

    The first of `reductions` is of the model as it is given, and any others have its mass moved.
    """

    reductions: Sequence[Reduction]
    locations: Sequence[Link]
    drifts: Sequence[Link]
    capacity: int
    height: float


class MeasuredHinges(NamedTuple):
    """The hinges as the native engine takes them, for each place of the mass, and as OpenSees is asked for them."""

    models: list[HingedModel]
    gauges: HingeGauges


def measure_hinges(request: HingeRequest) -> MeasuredHinges | str:
    """Runs in a worker. If hinges can't stand for the model, it gives the reason as a clause."""
    try:
        return _measure(request)
    except NoHinges as reason:
        return str(reason)
    except (AnalysisError, InputError, opensees().OpenSeesError):
        return "OpenSees can't analyse it with its materials made elastic"


def _measure(request: HingeRequest) -> MeasuredHinges:
    reduction, *moved = request.reductions
    model, dimensions = without_modes(reduction.model), reduction.geometry.dimensions
    sites = find_sites(model, dimensions, set(reduction.elements))
    if not sites:
        raise NoHinges("none of its springs, trusses or members yields")
    opensees().wipe()
    build(model.commands)
    at_rest = [Readings(site.deformations()[None], site.forces()[None]) for site in sites]

    twin = elastic_twin(model)
    probe = probe_of(twin)
    sways = np.array([probe.solve(load) for load in _momenta(probe, request)])
    candidates = list(specimens(probe, sites, measure_gauges(probe, sites), at_rest, sways, request.height))
    if len(candidates) > MOST_HINGES:
        raise NoHinges(f"it has over {MOST_HINGES:,} hinges")
    found = find_hinges(model, dimensions, candidates)
    if not found:
        raise NoHinges("none of its springs, trusses or members yields")
    if len(found) > MOST_HINGES:
        raise NoHinges(f"it has over {MOST_HINGES:,} hinges")
    models = [_reduce(probe_of(twin), request, reduction, found)]
    models += [_reduce(probe_of(elastic_twin(without_modes(each.model))), request, each, found) for each in moved]
    return MeasuredHinges(models, HingeGauges.of(_channels(found)[0]))


def _momenta(probe: Probe, request: HingeRequest) -> Array:
    axes = sorted({link.axis or 0 for link in request.drifts})
    return np.array([probe.inertia(probe.freedoms.rigid_body(axis)) for axis in axes])


def _channels(found: Sequence[FoundHinge]) -> tuple[list[Channel], Indices]:
    """Those of the hinges and then of the members that lengthen; and for each hinge, its member's."""
    members = [None if hinge.test.lengthening is None else channel.specimen for hinge, channel in found]
    numbers = {member: number for number, member in enumerate(filter(None, dict.fromkeys(members)), len(found))}
    channels = [*(each.channel for each in found), *(Channel(member, AXIAL) for member in numbers)]
    return channels, np.array([numbers[member] if member else -1 for member in members], dtype=np.intp)


def _reduce(probe: Probe, request: HingeRequest, reduction: Reduction, found: Sequence[FoundHinge]) -> HingedModel:
    freedoms, members = probe.freedoms, reduction.members
    basis, _ = inertia_basis(probe, request.capacity, members)
    masses, _ = basis.diagonalise()
    periods = 2 * np.pi * np.sqrt(masses)
    kept = periods >= min(_SHORTEST_PERIOD, periods[0] / _PERIOD_RANGE)
    shapes, masses = basis.shapes[kept], masses[kept]
    strokes, drifts = (
        np.array([freedoms.along(link) for link in each]) for each in (request.locations, request.drifts)
    )
    channels, elongations = _channels(found)
    hinge_loads, within = _hinge_loads(channels, len(freedoms))
    loads = np.vstack([hinge_loads, strokes, drifts])
    gauges = loads @ shapes.T
    readings, read = basis.readings[kept], members.elastic().read
    left_out, left_readings = np.zeros_like(loads), np.zeros((len(loads), readings.shape[1]))
    for row in range(len(channels) + len(strokes)):  # a drift has no force
        transcript.beat()
        shape, reading = probe.solve_and_read(loads[row], read)
        left_out[row], left_readings[row] = shape - gauges[row] @ shapes, reading - gauges[row] @ readings
    residual = loads @ left_out.T
    residual[: len(channels), : len(channels)] += within
    left_readings[: len(channels)] += direct_effects(probe, members, channels).T
    for channel, location, weight in members.channels.by_dampers:
        left_readings[len(channels) + location, channel] -= weight

    viscous = np.array([probe.damping(shape) for shape in shapes])
    damping = viscous @ shapes.T + _unprobed_damping(probe, reduction, shapes)
    ground = np.array([probe.inertia(freedoms.rigid_body(freedom)) for freedom in range(6)])
    floors = floor_vectors(probe, reduction.constraints, request.drifts)
    rows = FullRows(strokes, drifts, floors, _momenta(probe, request), readings, members.channels)
    modes = rows.reduced(probe, shapes, masses, damping, ground_loads(probe, shapes, ground)[0])
    hinges = slice(len(channels))
    factors = _damping_factors(probe, loads[hinges], left_out[hinges], gauges[hinges], viscous)
    retained, released = np.pad(factors, ((0, 0), (0, len(loads) + readings.shape[1] - len(channels))))
    return HingedModel(
        hinges=tuple(each.hinge for each in found),
        elongations=elongations,
        modes=replace(modes, initial_drifts=reduction.linear.initial_drifts),
        gauges=np.vstack([gauges, readings.T]),
        residual=np.vstack([residual, left_readings.T]),
        retained=retained,
        released=released,
    )


def _hinge_loads(channels: Sequence[Channel], entries: int) -> tuple[Array, Array]:
    """The nodal loads of a unit inelastic deformation of each hinge; and what it deforms hinges by if no node moves."""
    loads, within = np.zeros((len(channels), entries)), np.eye(len(channels))
    by_specimen: dict[Specimen, list[int]] = {}
    for row, channel in enumerate(channels):
        by_specimen.setdefault(channel.specimen, []).append(row)
    for specimen, rows in by_specimen.items():
        gauge, components = specimen.gauge, [channels[row].component for row in rows]
        roots = np.sqrt(specimen.springs[components])
        forces = (gauge.stiffness @ gauge.weights)[components]
        loads[np.ix_(np.array(rows), gauge.entries)] = np.sqrt(specimen.volume) * forces / roots[:, None]
        within[np.ix_(rows, rows)] -= gauge.stiffness[np.ix_(components, components)] / np.outer(roots, roots)
    return loads, within


def _unprobed_damping(probe: Probe, reduction: Reduction, shapes: Array) -> Array:
    """Modal damping, which is on the true model's modes, in terms of the twin's `shapes`."""
    entries, weights = reduction.modal
    shares = weights @ shapes[:, [probe.freedoms.index(entry) for entry in entries]].T
    return shares.T * reduction.unprobed_damping @ shares


def _damping_factors(probe: Probe, loads: Array, left_out: Array, gauges: Array, viscous: Array) -> Array:
    """Shape (2, hinges): those that are retained and released.

    If the hinge is damped like its members, its shape is orthogonal to the modes in the damping, and nothing is
    released. If only its members are damped, its yielding takes their velocity away, and all is released.
    """
    released = -(gauges * (left_out @ viscous.T)).sum(axis=1) / np.square(gauges).sum(axis=1).clip(1e-12)
    energies = (loads * left_out).sum(axis=1).clip(1e-12)
    dissipations = np.array([shape @ probe.damping(shape) for shape in left_out])
    retained = (dissipations / energies - released * (1 - energies)).clip(0)
    tangent = probe.model.tangent_damping_share
    return np.array([(1 - tangent) * retained, released + tangent * retained])
