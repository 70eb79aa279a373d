"""Reduce any OpenSees model to a small linear one.

The basis holds the static responses to inertia forces and to a force pair along each candidate, since a
brace also stretches columns. If it spans every inertia and damping force that its own shapes cause, the
reduction is exact. Where mass is spread over too many freedoms for that, the lowest modes stand in for
the inertia forces.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.inherent import InherentDamping
from ops_dampers.engines.linear_model import MASSLESS, LinearModel
from ops_dampers.engines.members import MemberChannels
from ops_dampers.engines.opensees.constraints import Constraints
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.invariants import Balance, Gaps
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.members.gauges import MemberGauges, MemberRequest, find_gauges
from ops_dampers.engines.opensees.members.responses import Structure
from ops_dampers.engines.opensees.model import MODAL_DAMPING, Behaviour, Command, Model, replay
from ops_dampers.engines.opensees.reduction.basis import Basis
from ops_dampers.engines.opensees.reduction.inertial import AccelerationGauges, floor_vectors, inertial
from ops_dampers.engines.opensees.reduction.modal import DENSE_LIMIT, ModalDamping, ModeFinder
from ops_dampers.engines.opensees.reduction.probe import Probe, unstable
from ops_dampers.engines.opensees.reduction.rest import bring_to_rest, settle
from ops_dampers.engines.opensees.reduction.ring_down import check_surplus, ring_down
from ops_dampers.engines.opensees.script.recording import Recording
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import InputError

_LONGEST_PERIOD = 1e3
_BALANCED_MODES = 6


@dataclass(frozen=True, eq=False)
class Request:
    """A model to reduce, with the damping that is to replace its own and the links that the study reads.

    Attributes
    ----------
    capacity
        Up to this many modes are all kept; of a model with more, half that many.
    recording
        The script's, if the model comes from one.
    is_twin
        Whether some materials stand for others, so that the model isn't expected to match the script's.
    is_moved
        Whether its mass has been moved, so that its modes are no longer the script's.
    """

    model: Model
    inherent: InherentDamping | None
    locations: Sequence[Link]
    drifts: Sequence[Link]
    capacity: int
    recording: Recording | None = None
    is_twin: bool = False
    members: Sequence[MemberRequest] = ()
    is_moved: bool = False

    @property
    def is_modal(self) -> bool:
        return self.inherent.kind == "modal" if self.inherent else any(self.model.named(*MODAL_DAMPING))


@dataclass(frozen=True, eq=False, kw_only=True)
class Reduction:
    """A model's linear twin, and all else that was learned in making it.

    Attributes
    ----------
    model
        The full model, ready for an earthquake: at rest under gravity, with its damping.
    constraints
        As the script has them.
    bandwidth
        The most by which the numbers of two equations of one element differ.
    centre
        Of mass, in x and y.
    modal
        Its weights give the acceleration of each mode of `linear`.
    unprobed_damping
        By mode, the part of `linear`'s that no element's force shows: modal damping, and the ``damping`` command's.
    elements
        The nodes of each.
    members
        How the limited members, and the columns and supports beside the locations, are read.
    gaps, balance
        What every earthquake analysis is checked by. `balance` is None where the ties change as the model moves.
    handlers
        The constraint handlers for earthquakes, in the order in which they are tried.
    """

    model: Model
    geometry: Geometry
    constraints: Constraints
    linear: LinearModel
    exact: bool
    equations: int
    bandwidth: int
    centre: Array
    inertial: AccelerationGauges
    modal: AccelerationGauges
    unprobed_damping: Array
    elements: dict[int, list[int]]
    members: MemberGauges
    gaps: Gaps
    balance: Balance | None
    handlers: tuple[Command, ...]
    notes: tuple[str, ...]


class FullRows(NamedTuple):
    """The rows of a `LinearModel`, over all the model's freedoms; but `members` are as read under each shape."""

    strokes: Array
    drifts: Array
    floors: Array
    momenta: Array
    members: Array
    member_channels: MemberChannels

    def reduced(self, probe: Probe, shapes: Array, masses: Array, damping: Array, loads: Array) -> LinearModel:
        rigid = np.array([probe.freedoms.rigid_body(freedom) for freedom in range(6)])
        return LinearModel(
            masses=np.where(masses > MASSLESS * masses[0], masses, 0.0),
            damping=(damping + damping.T) / 2,
            ground=np.ascontiguousarray(loads.T),
            strokes=self.strokes @ shapes.T,
            drifts=self.drifts @ shapes.T,
            initial_drifts=self.drifts @ probe.at_rest,
            floors=self.floors @ shapes.T,
            floors_carried=self.floors @ rigid.T,
            momenta=self.momenta @ shapes.T,
            momenta_carried=self.momenta @ rigid.T,
            storeys=np.zeros((0, len(shapes))),
            members=np.ascontiguousarray(self.members.T),
            member_channels=self.member_channels,
        )


def reduce(request: Request, handler: Command) -> Reduction:
    """Runs in a worker. Raises `CheckFailure` if OpenSees goes wrong under this constraint `handler`."""
    ops, inherent, drifts = opensees(), request.inherent, request.drifts
    recording = None if request.is_twin else request.recording
    given = request.model.undamped() if inherent else request.model
    rest = bring_to_rest(given, handler, None if request.is_moved else recording)
    model, freedoms, modal = rest.model if request.is_twin else settle(rest.model), rest.freedoms, rest.modal
    kinds = {command[2]: str(command[1]).lower() for command in model.named("element")}
    structure = Structure(freedoms.geometry, rest.constraints, kinds, freedoms.geometry.vertical(drifts))
    members, elements = find_gauges(structure, request.members, request.locations), structure.elements
    transcript.clear()
    probe, gaps = Probe(model, freedoms), Gaps.of(rest.constraints, freedoms, drifts)
    rigid = np.array([freedoms.rigid_body(freedom) for freedom in range(6)])
    ground = np.array([probe.inertia(motion) for motion in rigid])
    strokes = np.array([freedoms.along(link) for link in request.locations])
    gauges = np.array([freedoms.along(link) for link in drifts])
    _check_constraints(probe, gaps, gauges)

    basis, exact = inertia_basis(probe, request.capacity, members)
    equations, bandwidth, modal_count = ops.systemSize(), _bandwidth(elements.values()), len(basis)
    for load in (*ground[ground.any(axis=1)], *strokes):
        basis.add(load)
    masses, inertia = basis.diagonalise()
    frequencies = _frequencies(probe, gaps, basis.shapes[:modal_count], masses[:modal_count])

    if inherent and inherent.kind == "modal":
        modal = _modal_damping(probe, gaps, inherent, frequencies, exact)
        model = model.then(modal.commands)
    elif inherent:
        on_mass, on_stiffness = inherent.rayleigh(frequencies)
        model = model.then([("rayleigh", on_mass, 0.0, on_stiffness, 0.0)])
        replay(model.commands[-1:])
    before = len(basis)
    # Probing dashpots makes OpenSees factorise afresh, and a kinked material's tangent would then differ.
    steady = not (model.has_dashpots and model.behaviour == Behaviour.UNKNOWN)
    exact &= steady and _add_damping_forces(probe, basis, most=request.capacity // 4)
    if len(basis) > before:
        masses, inertia = basis.diagonalise()

    shapes, first = basis.shapes, slice(min(_BALANCED_MODES, len(frequencies)))
    loads, load_error = ground_loads(probe, shapes, ground)
    viscous = np.array([probe.damping(shape) for shape in shapes])
    modal_forces = modal.forces(shapes) if modal else np.zeros_like(shapes)
    damping = (viscous + modal_forces) @ shapes.T
    balance = Balance(*(rows[first].copy() for rows in (shapes, inertia, viscous, modal_forces, loads)))
    floors = floor_vectors(probe, rest.constraints, drifts)
    momenta = ground[sorted({link.axis or 0 for link in drifts})]
    rows = FullRows(strokes, gauges, floors, momenta, basis.readings, members.channels)
    linear = rows.reduced(probe, shapes, masses, damping, loads)
    if recording and model.behaviour == Behaviour.UNKNOWN:
        surplus = ring_down(probe, balance, basis.loads[0], float(linear.frequencies[0]))
        if surplus and model.has_element_damping and not inherent:
            linear = _with_more_damping(linear, surplus.damping)
        elif surplus:
            check_surplus(model, surplus, float(linear.damping_ratios[0]))
    moments = rigid @ ground.T
    total = np.diag(moments)[:3]
    return Reduction(
        model=model,
        geometry=freedoms.geometry,
        constraints=rest.constraints,
        linear=linear,
        exact=exact,
        equations=equations,
        bandwidth=bandwidth,
        centre=np.array([moments[1, 5] / (total[1] or 1.0), -moments[0, 5] / (total[0] or 1.0)]),
        inertial=inertial(probe, np.vstack([floors, momenta])),
        modal=inertial(probe, inertia[: len(linear.frequencies)] * linear.frequencies[:, None] ** 2),
        unprobed_damping=(np.diag(linear.damping) - (viscous * shapes).sum(axis=1))[: len(linear.frequencies)],
        elements=elements,
        members=members,
        gaps=gaps,
        balance=None if rest.constraints.turning else balance,
        handlers=(handler,),
        notes=(*_load_notes(model, load_error), *_modal_notes(rest.modal)),
    )


def _bandwidth(elements: Iterable[list[int]]) -> int:
    """Under the analysis that is now set up. Each element is given by its nodes."""
    numbers = ([k for node in nodes for k in opensees().nodeDOFs(node) if k >= 0] for nodes in elements)
    return max((max(own) - min(own) for own in numbers if own), default=0)


def _check_constraints(probe: Probe, gaps: Gaps, gauges: Array) -> None:
    """Pushed across its storeys, the model must keep its supports and ties."""
    if gaps.names:
        moved = probe.solve(np.random.default_rng(0).uniform(1, 2, len(gauges)) @ gauges)
        if not np.isfinite(moved).all():
            raise unstable("its displacements are not numbers")
        largest = np.abs(moved * probe.freedoms.translations).max()
        gaps.check(gaps.under(moved), max(np.abs(gauges @ moved).max(), largest / len(gauges)) or np.inf)


def _frequencies(probe: Probe, gaps: Gaps, shapes: Array, masses: Array) -> Array:
    """The circular frequencies of the structure's modes. A mass that rattles on a penalty's spring makes none."""
    true = [gaps.widest(shape) < 0.01 * probe.freedoms.reach(shape) for shape in shapes]
    frequencies = masses[(masses > MASSLESS * masses[0]) & true] ** -0.5
    if not len(frequencies):
        raise _no_free_mass()
    if (period := 2 * np.pi / frequencies[0]) > _LONGEST_PERIOD:
        raise unstable(f"its first period is {period:.3g} s")
    return frequencies


def _no_free_mass() -> InputError:
    return InputError("the model has no mass that is free to move; check masses and supports", "structure")


def inertia_basis(probe: Probe, capacity: int, gauges: MemberGauges) -> tuple[Basis, bool]:
    """The responses to every inertia force if there are few enough (True); else the lowest modes."""
    basis = Basis(probe, gauges)
    while len(basis) <= capacity:
        if not basis.add(probe.inertia(probe.random_shape())):
            if not len(basis):
                raise _no_free_mass()
            return basis, True
    # Subspace iteration: the upper half is there to make the lower half converge.
    for kept in (capacity, capacity // 2):
        _, inertia = basis.diagonalise()
        basis = Basis(probe, gauges)
        for load in inertia[:kept]:
            basis.add(load)
    return basis, False


def _add_damping_forces(probe: Probe, basis: Basis, most: int) -> bool:
    """Widen the basis where damping isn't proportional. True if it then holds every damping force."""
    random = np.random.default_rng(0)

    def complete() -> bool:
        return not basis.add(probe.damping(random.standard_normal(len(basis)) @ basis.shapes))

    if complete():
        return True
    for index in range(min(most, len(basis))):
        basis.add(probe.damping(basis.shapes[index]))
    return complete()


def ground_loads(probe: Probe, shapes: Array, inertia: Array) -> tuple[Array, float]:
    """The loads (n, 6) of unit ground accelerations, as OpenSees applies them, and how far off that is.

    They should be `inertia`, but `elasticBeamColumn` loads its lumped mass twice.
    """
    loads, worst = shapes @ inertia.T, 0.0
    sizes = np.linalg.norm(loads, axis=0)
    # Token masses and symmetry leave loads that are mostly round-off.
    for freedom in np.flatnonzero(sizes > 1e-4 * sizes[:3].max()).tolist():
        applied = shapes @ probe.ground_load(freedom)
        if (error := float(np.linalg.norm(applied - loads[:, freedom]) / sizes[freedom])) > 1e-3:
            loads[:, freedom], worst = applied, max(worst, error)
    return loads, worst


def _modal_damping(
    probe: Probe, gaps: Gaps, inherent: InherentDamping, frequencies: Array, exact: bool
) -> ModalDamping:
    """The study's, on the modes that the basis holds."""
    modes = len(frequencies)
    ratios = inherent.by_mode(modes)
    # ARPACK needs min(2n, n + 8) freedoms with mass to find n modes; the dense solver is only for small models.
    dense = exact and len(ratios) > max(modes // 2, modes - 8) and opensees().systemSize() <= DENSE_LIMIT
    # The upper modes of an inexact basis are rough, and so is the stiffness of a material with a kink.
    expected = None if probe.model.behaviour == Behaviour.UNKNOWN else frequencies[: modes if exact else modes // 3]
    probe.ready = False
    return ModeFinder(probe.model, probe.freedoms, gaps).damping(ratios, dense, expected)


def _with_more_damping(linear: LinearModel, ratio: float) -> LinearModel:
    """Every mode gets what the ``damping`` command was measured to give the first."""
    return replace(linear, damping=linear.damping + np.diag(2 * max(ratio, 0.0) * np.sqrt(linear.masses)))


def _load_notes(model: Model, error: float) -> list[str]:
    if not error:
        return []
    note = (
        f"OpenSees' earthquake load on this model differs by {error:.1%} from mass times ground acceleration, and "
        "these results follow OpenSees."
    )
    if any(element[1] == "elasticBeamColumn" and "-mass" in element for element in model.named("element")):
        return [f"{note} It counts the lumped -mass of an elasticBeamColumn twice: put that mass on the nodes."]
    return [f"{note} An element's own mass is the likely cause: put that mass on the nodes."]


def _modal_notes(modal: ModalDamping | None) -> list[str]:
    if modal is None or abs(modal.misscaled - 1) < 0.01:
        return []
    return [
        f"The script's modalDamping gives one mode {modal.misscaled:.3g} times the ratio that it asks for, because "
        "OpenSees does not normalise these mode shapes by the mass. These analyses have the ratios asked for."
    ]
