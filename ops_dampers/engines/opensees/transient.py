"""One earthquake analysis in OpenSees, with the fastest settings that are right for the model."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import starmap

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Link, Quantity
from ops_dampers.engines.opensees import transcript
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import SPARSE_SOLVER, TRANSIENT, Behaviour, Command, Model, replay
from ops_dampers.errors import AnalysisError

_SMALL = 1000
"""Up to this many equations, one solve with a full matrix is faster than iterating with a sparse one."""
_FALLBACKS = (("KrylovNewton",), ("Newton",), ("NewtonLineSearch",))


@dataclass(frozen=True, eq=False)
class Rig:
    """Everything about an analysis but the sizes and the motion."""

    model: Model
    geometry: Geometry
    equations: int
    locations: Sequence[Link]
    drifts: Sequence[Link]
    braces: Array


def shake(
    rig: Rig, sizes: Array, name: str, dt: float, freedoms: Sequence[int], ground: Array
) -> dict[Quantity, Array]:
    """Runs in a worker. The last four arguments are those of an `Excitation`."""
    ops, model = opensees(), rig.model
    added = Installation(model, rig.geometry, rig.locations, sizes, rig.braces)
    split = len(model.commands) if model.modal_position is None else model.modal_position
    ops.wipe()
    damping, settings, iterates = _settings(rig)
    rest = [(damping if name.startswith("modalDamping") else name, *values) for name, *values in model.commands[split:]]
    replay([*model.commands[:split], *added.nodes, *rest, *added.elements])
    for tag, (freedom, values) in enumerate(
        zip(freedoms, ground.T, strict=True), model.free_tag("pattern", "timeSeries")
    ):
        # Round-off in time can push the last sample past the end of the series, so a zero follows it.
        ops.timeSeries("Path", tag, "-dt", dt, "-values", *values.tolist(), 0.0)
        ops.pattern("UniformExcitation", tag, freedom + 1, "-accel", tag)
    replay([*settings, *TRANSIENT])

    strokes = [added.dashpots.get(index, (0, link))[1] for index, link in enumerate(rig.locations)]
    watched, weights = _gauges(added.geometry, [*rig.drifts, *strokes])
    elements = [(element, "basicForce") for element, _ in added.dashpots.values()]
    moved = np.empty((len(ground), len(watched)))
    pushed = np.zeros((len(ground), len(elements)))
    moved[0] = list(starmap(ops.nodeDisp, watched))
    transcript.clear()
    for step in range(1, len(ground)):
        if ops.analyze(1, dt) and not (iterates and _retry(model, dt)):
            raise AnalysisError(
                f"{name}: OpenSees did not converge at {step * dt:.4g} s; try records.substeps, and check whether "
                f"the frame collapses. OpenSees says: {transcript.last_message()}"
            )
        moved[step] = list(starmap(ops.nodeDisp, watched))
        pushed[step] = [force[0] for force in starmap(ops.eleResponse, elements)]
    if not np.isfinite(moved).all():
        time = np.argmin(np.isfinite(moved).all(axis=1)) * dt
        raise AnalysisError(f"{name}: OpenSees' response is not a number from {time:.4g} s; check the model")

    drift, stroke = np.split(moved @ weights, [len(rig.drifts)], axis=1)
    force = np.zeros_like(stroke)
    force[:, list(added.dashpots)] = pushed / [link.factor for _, link in added.dashpots.values()]
    return {"drift": drift, "stroke": stroke - stroke[0], "force": force}


def _settings(rig: Rig) -> tuple[str, list[Command], bool]:
    """The form of modal damping to use, the analysis' commands, and whether its algorithm iterates."""
    model = rig.model
    modal = model.modal_position is not None
    if model.behaviour == Behaviour.LINEAR and (not modal or rig.equations <= _SMALL):
        # Modal damping fills the matrix, and every other system silently drops what it has no room for.
        solver = model.solver("FullGeneral" if modal else SPARSE_SOLVER)
        return "modalDamping", [*solver, ("algorithm", "Linear", "-factorOnce")], False
    # The Q form keeps modal damping out of the matrix, and iteration accounts for it.
    algorithm = _FALLBACKS[0] if model.behaviour == Behaviour.UNKNOWN else ("ModifiedNewton", "-FactorOnce")
    return "modalDampingQ", [*model.solver(), model.convergence_test(30), ("algorithm", *algorithm)], True


def _retry(model: Model, dt: float) -> bool:
    """Try a failed step with sturdier algorithms, and carry on with the first of those."""
    replay([model.convergence_test(100)])
    converged = any(not replay([("algorithm", *algorithm), ("analyze", 1, dt)]) for algorithm in _FALLBACKS)
    replay([model.convergence_test(30), ("algorithm", *_FALLBACKS[0])])
    return converged


def _gauges(geometry: Geometry, links: Sequence[Link]) -> tuple[list[tuple[int, int]], Array]:
    """The arguments of `nodeDisp` to read, and the weights (readings, links) that combine them."""
    terms = [
        (node, k + 1, weight, column) for column, link in enumerate(links) for node, k, weight in geometry.terms(link)
    ]
    rows = {entry: row for row, entry in enumerate(dict.fromkeys(term[:2] for term in terms))}
    weights = np.zeros((len(rows), len(links)))
    for node, freedom, weight, column in terms:
        weights[rows[node, freedom], column] = weight
    return list(rows), weights
