"""A design as the OpenSees commands that a user runs after building the model."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.handlers import AUTO, EXACT, known_fault
from ops_dampers.engines.opensees.model import MODAL_DAMPING, STATIC, Behaviour, Command, Model, sets_damping
from ops_dampers.engines.opensees.reduction.reduce import Reduction
from ops_dampers.engines.opensees.script.recording import Recording
from ops_dampers.engines.opensees.transient.setup import TransientSetup

_NEW = 2**40
"""Above any tag that OpenSees takes, so that the new ones can be told from the model's."""
_NO_RAYLEIGH: Command = ("rayleigh", 0.0, 0.0, 0.0, 0.0)


def first_tag(highest: int) -> int:
    """A round number above a model's `highest` tag, if OpenSees takes one so large."""
    first = 10 ** max(len(str(highest)) + 1, 6)
    return first if first < 2e9 else highest + 1


def _plain(commands: Sequence[Command]) -> list[list[Any]]:
    """A new tag becomes the list [n], for the nth after the first free one."""
    return [[[word - _NEW] if isinstance(word, int) and word >= _NEW else word for word in each] for each in commands]


def export(
    setup: TransientSetup, sizes: Array, names: list[str], script: Recording | None, damped: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields of a result's `Commands`, and its `guard`.

    `damped` is whether the study sets the damping, rather than its `script`.
    """
    reduction, model = setup.reduction, setup.reduction.model
    added = Installation(model, reduction.geometry, setup.locations, setup.law, sizes, first_tag=_NEW)
    handler = reduction.handlers[0]
    setting = [*_replaced_damping(reduction, script)] if script and damped else []
    if model.modal_position is not None and (added.nodes or (script and _modes_differ(model, script, damped))):
        setting += model.modal_commands
    if (setting[-1:] and setting[-1][0] in MODAL_DAMPING) or (script and script.handler not in (None, handler)):
        setting += [("wipeAnalysis",), handler]
    highest = max(model.free_tag("element", "uniaxialMaterial", "damping"), *reduction.geometry.coordinates)
    commands = {
        "highest_tag": max(highest, reduction.geometry.last_element),
        "model": [] if script else _plain([*model.commands, ("wipeAnalysis",)]),
        "before": _plain([*added.nodes, *setting]),
        "dampers": {names[index]: _plain(damper.commands) for index, damper in added.dampers.items()},
        "after": _plain(list(model.named("model"))[-1:]),
    }
    return commands, _guard(setup, sizes, script, handler in setting)


def _modes_differ(model: Model, script: Recording, damped: bool) -> bool:
    """Whether the design's modal damping is not the one that the script leaves."""
    own = [command[1:] for command in script.commands if command[0] in MODAL_DAMPING]
    *_, eigen, ratios = model.modal_commands
    return (
        damped
        or eigen != (script.modes and script.modes.command)
        or own[-1] != ratios[1:]
        or script.handler != model.handler
    )


def _replaced_damping(reduction: Reduction, script: Recording) -> Iterator[Command]:
    """Remove each kind of damping that the script has set, and set the study's if that is Rayleigh's."""
    model = reduction.model
    # Elements can't be rid of a damping object, but can be given one that does nothing.
    chosen = [command[2] for command in script.commands if command[0] == "element" and "-damp" in command]
    regions = [("-ele", *chosen)] if chosen else []
    regions += [each[2 : each.index("-damp")] for each in script.commands if each[0] == "region" and "-damp" in each]
    if regions:
        yield ("damping", "SecStif", _NEW, 1e-30)
        yield from (("region", tag, *members, "-damp", _NEW) for tag, members in zip(count(_NEW), regions))
    yield next(model.named("rayleigh"), _NO_RAYLEIGH)
    if model.modal_position is None and any(command[0] in MODAL_DAMPING for command in script.commands):
        solver = () if len(reduction.linear.frequencies) > 1 else ("-fullGenLapack",)
        yield from (*model.solver(), ("algorithm", "Linear"), *STATIC, ("eigen", *solver, 1), ("modalDampingQ", 0.0))


def _guard(setup: TransientSetup, sizes: Array, script: Recording | None, sets_handler: bool) -> dict[str, Any]:
    """What the user's own analysis must be like, if it is to give the design's response."""
    reduction, model = setup.reduction, setup.reduction.model
    modal, handler = model.modal_position is not None, reduction.handlers[0]
    faults = {each[1]: known_fault(each, reduction.constraints, modal) for each in (*EXACT, AUTO)}
    behaviour = setup.behaviour if sizes.any() else model.behaviour
    return {
        "handler": list(handler[1:]),
        "current_handler": handler[1] if sets_handler or (script and script.handler) else "Plain",
        "gravity": list(script.patterns) if script else [],
        "wrong_handlers": {name: fault for name, fault in faults.items() if fault},
        "has_ties": bool(reduction.constraints.ties),
        "nonlinear": behaviour != Behaviour.LINEAR,
        "modal": modal,
        "damping": [list(each) for each in model.commands if sets_damping(each) and each[0] not in MODAL_DAMPING],
        "drifts": [
            [*link.nodes, (link.axis or 0) + 1, round(drift, 12)]
            for link, drift in zip(setup.drifts, reduction.linear.initial_drifts.tolist(), strict=True)
        ],
    }
