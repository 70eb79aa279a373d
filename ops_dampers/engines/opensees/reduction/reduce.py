"""Reduce any OpenSees model to a small linear one.

The basis holds the static responses to inertia forces and to a force pair along each candidate, since a
brace also stretches columns. If it spans every inertia and damping force that its own shapes cause, the
reduction is exact. Where mass is spread over too many freedoms for that, the lowest modes stand in for
the inertia forces.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link
from ops_dampers.engines.inherent import Inherent
from ops_dampers.engines.linear_model import MASSLESS, LinearModel
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import STATIC, Behaviour, Command, Model, replay
from ops_dampers.engines.opensees.reduction.basis import Basis
from ops_dampers.engines.opensees.reduction.inertial import Inertial, floor_vectors, inertial
from ops_dampers.engines.opensees.reduction.probe import Probe, unstable
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import InputError

_DENSE_LIMIT = 1000
"""The most equations for which OpenSees is asked for every mode, by its dense solver."""
_LONGEST_PERIOD = 1e3


@dataclass(frozen=True, eq=False)
class Reduction:
    """`model` is the full model, ready for an earthquake: at rest under gravity, with its damping."""

    model: Model
    geometry: Geometry
    linear: LinearModel
    exact: bool
    equations: int
    centre: Array
    """Of mass, in x and y."""
    inertial: Inertial
    modal: Inertial
    """Its weights give the acceleration of each mode of `linear`."""
    elements: dict[int, list[int]]
    """The nodes of each."""
    load_error: float
    """How far OpenSees' earthquake load is from mass times ground acceleration."""


def reduce(
    model: Model, inherent: Inherent | None, locations: Sequence[Link], drifts: Sequence[Link], capacity: int
) -> Reduction:
    """Runs in a worker. Up to `capacity` modes are all kept; of a model with more, half that many."""
    ops = opensees()
    model = model.undamped() if inherent else model
    ops.wipe()
    position = model.modal_position
    eigenvalues = [] if position is None else replay(model.commands[: position + 1])
    replay(model.commands[0 if position is None else position + 1 :])
    geometry = Geometry.read()
    geometry.check(locations, drifts)
    transcript.clear()
    if any(model.named("analyze")):
        # The script's own tolerance may have left a residual, which would set the frame ringing.
        settle = [
            *model.solver(),
            model.convergence_test(50),
            ("algorithm", "Newton"),
            *STATIC,
            ("analyze", 1),
        ]
        if replay(settle):
            raise unstable(model, transcript.last_message())
        model = model.then(settle)

    probe = Probe(model, geometry)
    basis, exact = _inertia_basis(probe, capacity)
    equations = ops.systemSize()
    modal_count = len(basis)
    rigid = np.array([probe.rigid_body(freedom) for freedom in range(6)])
    ground = np.array([probe.inertia(motion) for motion in rigid])
    strokes = np.array([probe.along(link) for link in locations])
    for load in (*ground[ground.any(axis=1)], *strokes):
        basis.add(load)
    masses, inertia = basis.diagonalise()
    frequencies = masses[:modal_count][masses[:modal_count] > MASSLESS * masses[0]] ** -0.5
    if 2 * np.pi / frequencies[0] > _LONGEST_PERIOD:
        raise unstable(model, f"its first period is {2 * np.pi / frequencies[0]:.3g} s")

    if inherent and inherent.kind == "modal":
        commands = _modal_commands(model, inherent, len(frequencies), exact, equations)
        eigenvalues = replay(commands[:-1])
        probe.ready = False
        model = model.then(commands)
    elif inherent:
        on_mass, on_stiffness = inherent.rayleigh(frequencies)
        model = model.then([("rayleigh", on_mass, 0.0, on_stiffness, 0.0)])
        replay(model.commands[-1:])
    before = len(basis)
    # Probing dashpots makes OpenSees factorise afresh, and a kinked material's tangent would then differ.
    steady = not (model.has_dashpots and model.behaviour == Behaviour.UNKNOWN)
    exact &= steady and _add_damping_forces(probe, basis, most=capacity // 4)
    if len(basis) > before:
        masses, inertia = basis.diagonalise()

    shapes = basis.shapes
    loads, load_error = _ground_loads(probe, basis, ground)
    damping = np.array([shapes @ probe.damping(shape) for shape in shapes])
    for mode, (ratio, eigenvalue) in enumerate(zip(_modal_ratios(model, len(eigenvalues)), eigenvalues, strict=False)):
        momentum = inertia @ probe.mode_shape(mode + 1)
        damping += 2 * ratio * np.sqrt(eigenvalue) * np.outer(momentum, momentum)
    gauges = np.array([probe.along(link) for link in drifts])
    floors = floor_vectors(probe, geometry, drifts)
    momenta = ground[sorted({link.axis or 0 for link in drifts})]
    linear = LinearModel(
        masses=np.where(masses > MASSLESS * masses[0], masses, 0.0),
        damping=(damping + damping.T) / 2,
        ground=np.ascontiguousarray(loads.T),
        strokes=strokes @ shapes.T,
        drifts=gauges @ shapes.T,
        initial_drifts=gauges @ probe.at_rest,
        floors=floors @ shapes.T,
        floors_carried=floors @ rigid.T,
        momenta=momenta @ shapes.T,
        momenta_carried=momenta @ rigid.T,
        storeys=np.zeros((0, len(basis))),
    )
    moments = rigid @ ground.T
    total = np.diag(moments)[:3]
    centre = np.array([moments[1, 5] / (total[1] or 1.0), -moments[0, 5] / (total[0] or 1.0)])
    elements = {tag: ops.eleNodes(tag) for tag in ops.getEleTags()}
    accelerations = inertial(probe, np.vstack([floors, momenta]))
    modal = inertial(probe, inertia[: len(linear.frequencies)] * linear.frequencies[:, None] ** 2)
    return Reduction(model, geometry, linear, exact, equations, centre, accelerations, modal, elements, load_error)


def _inertia_basis(probe: Probe, capacity: int) -> tuple[Basis, bool]:
    """The responses to every inertia force if there are few enough (True); else the lowest modes."""
    basis = Basis(probe)
    while len(basis) <= capacity:
        if not basis.add(probe.inertia(probe.random_shape())):
            if not len(basis):
                raise InputError("the model has no mass that is free to move; check masses and supports", "structure")
            return basis, True
    # Subspace iteration: the upper half is there to make the lower half converge.
    for kept in (capacity, capacity // 2):
        _, inertia = basis.diagonalise()
        basis = Basis(probe)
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


def _ground_loads(probe: Probe, basis: Basis, inertia: Array) -> tuple[Array, float]:
    """The loads (n, 6) of unit ground accelerations, as OpenSees applies them, and how far off that is.

    They should be `inertia`, but `elasticBeamColumn` loads its lumped mass twice.
    """
    loads, worst = basis.shapes @ inertia.T, 0.0
    if any(word in command for command in probe.model.named("element") for word in ("-mass", "-rho")):
        for freedom in np.flatnonzero(loads.any(axis=0)).tolist():
            moved, unbalanced = probe.ground_load(freedom)
            applied = basis.shapes @ unbalanced - basis.loads @ moved
            error = float(np.linalg.norm(applied - loads[:, freedom]) / np.linalg.norm(loads[:, freedom]))
            if error > 1e-3:
                loads[:, freedom], worst = applied, max(worst, error)
    return loads, worst


def _modal_commands(model: Model, inherent: Inherent, modes: int, exact: bool, equations: int) -> list[Command]:
    # ARPACK needs min(2n, n + 8) freedoms with mass to find n modes; the dense solver is only for small models.
    arpack = max(modes // 2, modes - 8) if exact else modes
    dense = exact and equations <= _DENSE_LIMIT
    ratios = inherent.by_mode(modes if dense else arpack)
    solver = ("-fullGenLapack",) if len(ratios) > arpack else ()
    return [
        *model.solver(),
        ("algorithm", "Linear"),
        *STATIC,
        ("eigen", *solver, len(ratios)),
        ("modalDamping", *ratios),
    ]


def _modal_ratios(model: Model, modes: int) -> Sequence[float]:
    *_, (_, *ratios) = (("",), *model.named("modalDamping", "modalDampingQ"))
    return ratios if len(ratios) >= modes else ratios[:1] * modes
