"""Checks that a replayed model is the script's own: the same weight, the same sag and the same first period."""

import numpy as np

from ops_dampers.engines.opensees.constraints import Constraints
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.handlers import known_fault
from ops_dampers.engines.opensees.invariants import Gaps
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import TRANSFORMATION, Model, sets_damping
from ops_dampers.engines.opensees.reduction.modal import ModeFinder
from ops_dampers.engines.opensees.script.load_cases import INCLINED
from ops_dampers.engines.opensees.script.recording import Recording
from ops_dampers.engines.opensees.script.timeline import EigenCall, total_load
from ops_dampers.errors import CheckFailure, InputError

_PERIOD = 0.01
_WEIGHT = 0.01
_DISPLACEMENT = 0.02


def check_period(call: EigenCall, finder: ModeFinder, constraints: Constraints) -> None:
    """Of the model now in this process, which is where the script's was when it made this `call`."""
    handler = call.handler or TRANSFORMATION
    if not call.eigenvalues or known_fault(handler, constraints):
        return
    lowest = min(call.eigenvalues)
    if call.false_eigenvalues or not 0 < lowest < 1e300:
        return
    if (period := finder.first_period()) is None:
        raise CheckFailure("its eigensolvers find no first mode, though they did for the script")
    expected = 2 * np.pi / np.sqrt(lowest)
    if abs(period / expected - 1) > _PERIOD:
        raise CheckFailure(
            f"the first period is {period:.4g} s, but the script's own eigen analysis gave {expected:.4g} s"
        )


def check_rayleigh(model: Model, call: EigenCall) -> None:
    """Refuses Rayleigh damping that the script may have worked out from false eigenvalues."""
    later = model.commands[[command[0] for command in model.commands].index("eigen") :]
    if call.handler and call.false_eigenvalues and any(map(sets_damping, later)):
        raise InputError(
            f"under the {call.handler[1]} handler, the script's eigen analysis gives the false eigenvalue "
            f"{call.false_eigenvalues[0]:.3g}, so the damping that it then sets can't be trusted; find the modes under "
            "Transformation or Plain, or add a [damping] table",
            "structure.path",
        )


def check_loads(recording: Recording, freedoms: Freedoms, metres: float) -> None:
    """The loads on the model now in this process must have the script's weight, and next to no lateral part."""
    loads, negligible = total_load(), 1e-5 * freedoms.total_mass() * 10 / metres
    weight, lateral = -loads[recording.vertical], float(np.linalg.norm(np.delete(loads, recording.vertical)))
    if lateral > 1.2 * INCLINED * abs(weight) + negligible and not recording.keeps_lateral:
        raise CheckFailure(
            f"a lateral load of {lateral:.4g} stays on, beside a weight of {weight:.4g}; list the patterns that are "
            "gravity in structure.permanent_patterns"
        )
    if recording.gravity and (own := recording.gravity.total_load) is not None:
        # A lateral load that was left out may have had a vertical part.
        allowed = (
            _WEIGHT * abs(own[recording.vertical]) + np.linalg.norm(np.delete(own, recording.vertical)) + negligible
        )
        if abs(weight + own[recording.vertical]) > allowed:
            carried = -own[recording.vertical]
            raise CheckFailure(
                f"the weight is {weight:.4g}, but the script's own gravity analysis carried {carried:.4g}; "
                "list the patterns that are gravity in structure.permanent_patterns"
            )


def check_displacements(recording: Recording, freedoms: Freedoms, constraints: Constraints, gaps: Gaps) -> None:
    """Of the model now in this process, which has just been through the script's gravity analyses."""
    handlers = (command for command in recording.commands if command[0] == "constraints")
    if not (recording.gravity and recording.gravity.displacements) or any(
        known_fault(each, constraints) for each in handlers
    ):
        return
    ops, recorded = opensees(), recording.gravity.displacements
    ours, own = freedoms.read(ops.nodeDisp), freedoms.read(lambda node: recorded.get(node) or ops.nodeDisp(node))
    differences = np.abs(ours - own) * freedoms.translations
    allowed = _DISPLACEMENT * np.abs(own * freedoms.translations).max() + 10 * gaps.widest(own) + 1e-7 * freedoms.extent
    if not differences.max() <= allowed:
        index = int(differences.argmax())
        raise CheckFailure(
            f"gravity moves node {freedoms.entries[index][0]} by {ours[index]:.4g}, but by {own[index]:.4g} in the "
            "script's own analysis"
        )
