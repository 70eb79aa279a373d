"""Bringing a model to rest under gravity in this process, with the modal damping that its script sets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ops_dampers.engines.opensees.constraints import Constraints
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.invariants import Gaps
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import MODAL_DAMPING, STATIC, Command, Model, build, replay
from ops_dampers.engines.opensees.reduction import fidelity
from ops_dampers.engines.opensees.reduction.modal import DENSE, ModalDamping, ModeFinder
from ops_dampers.engines.opensees.reduction.probe import unstable
from ops_dampers.engines.opensees.script.recording import Recording
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import GravityFailure

_RESHAPING = ("node", "mass", "fix", "fixX", "fixY", "fixZ", "equalDOF", "rigidLink", "rigidDiaphragm", "remove")
_SETTLING = (("Newton", 1e-10), ("KrylovNewton", 1e-10), ("KrylovNewton", 1e-8), ("NewtonLineSearch", 1e-6))
"""Algorithms and tolerances in metres, in the order in which they are tried."""


@dataclass(frozen=True, eq=False)
class AtRest:
    """The model now in this process. The commands of `model` bring any other process to the same state."""

    model: Model
    freedoms: Freedoms
    constraints: Constraints
    modal: ModalDamping | None


def bring_to_rest(model: Model, handler: Command, recording: Recording | None) -> AtRest:
    """With the `recording` that the model comes from, it is checked against the script's own."""
    ratios = list(next(reversed(list(model.named(*MODAL_DAMPING))), ("",))[1:])
    commands = tuple(command for command in model.commands if command[0] not in MODAL_DAMPING)
    model = replace(model, commands=commands).under(handler)
    if recording and recording.modes:
        fidelity.check_rayleigh(model, recording.modes)
    try:
        return _replay(model, ratios, recording)
    except GravityFailure:
        try:
            return _replay(model.sturdy(), ratios, recording)
        except GravityFailure as failure:
            raise unstable(str(failure)) from None


def _read(model: Model) -> tuple[Freedoms, Constraints, Gaps]:
    freedoms = Freedoms(Geometry.read())
    constraints = Constraints.read(model, freedoms.geometry)
    return freedoms, constraints, Gaps.of(constraints, freedoms)


def _replay(model: Model, ratios: Sequence[float], recording: Recording | None) -> AtRest:
    """A script's model has one ``eigen`` at most. It stays only where modal damping needs it."""
    names = [command[0] for command in model.commands]
    split = names.index("eigen") if "eigen" in names else len(names)
    before, eigen, after = model.commands[:split], model.commands[split : split + 1], model.commands[split + 1 :]
    opensees().wipe()
    build(before)
    freedoms, constraints, gaps = _read(model)
    # The damping command stiffens its elements for as long as the last step of an analysis took time.
    if recording and recording.modes and not any(command[0] == "damping" for command in recording.commands):
        fidelity.check_period(recording.modes, ModeFinder(model, freedoms, gaps), constraints)
    if any(command[0] in (*_RESHAPING, "element") for command in after):  # its modes are no longer the model's
        build(after)
        before, after = (*before, *after), ()
        freedoms, constraints, gaps = _read(model)
    modal = None
    if any(ratios):
        modal = ModeFinder(model, freedoms, gaps).damping(ratios, dense_first=DENSE in eigen[0])
    build(after)
    model = replace(model, commands=(*before, *(modal.commands if modal else ()), *after))
    if recording and "analyze" in names:
        fidelity.check_loads(recording, freedoms, model.metres)
        fidelity.check_displacements(recording, freedoms, constraints, gaps)
    transcript.clear()
    return AtRest(model, freedoms, constraints, modal)


def settle(model: Model) -> Model:
    """Remove what residual the script's own tolerance left, which would set the frame ringing."""
    if not any(model.named("analyze")):
        return model
    for algorithm, metres in _SETTLING:
        commands = [*model.solver(), model.convergence_test(50, metres), ("algorithm", algorithm), *STATIC]
        if not replay([*commands, ("analyze", 1)]):
            transcript.clear()
            return model.then([*commands, ("analyze", 1)])
    raise unstable(transcript.last_message())
