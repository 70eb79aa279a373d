"""Choosing how to set OpenSees up for a model, and reducing it under the first set-up that passes every check."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from ops_dampers.engines.opensees.constraints import Constraints
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.handlers import (
    AUTO,
    chained_nodes,
    is_exact,
    known_fault,
    penalty_handler,
    sound_handlers,
)
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import TRANSFORMATION, Command, Model, replay
from ops_dampers.engines.opensees.reduction.joints import with_centres_last
from ops_dampers.engines.opensees.reduction.one_sided import two_sided_materials
from ops_dampers.engines.opensees.reduction.reduce import Reduction, Request, reduce
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job, WorkerCrash
from ops_dampers.errors import AnalysisError, CheckFailure, InputError, Instability

_TWO_SIDED = (
    "The frame leans on braces that work one way only. Its periods, and the native model, take each for a brace of "
    "half the stiffness that works both ways. OpenSees runs them as they are."
)


@dataclass(frozen=True)
class _Options:
    """What can be tried on a `model`: `handlers` with no known fault, the script's first; and stand-in `materials`."""

    model: Model
    constraints: Constraints
    handlers: list[Command]
    materials: dict[Command, Command]


def prepare(request: Request, workers: Workers) -> Reduction:
    """Raises `AnalysisError` if OpenSees can't be trusted with the model under any handler."""
    options = workers.run(Job("reading the model", partial(_read_options, request)))
    request = replace(request, model=options.model)
    try:
        found = _first_sound(request, options, workers)
    except Instability as instability:
        if not options.materials:
            raise
        if request.is_modal:
            raise InputError(
                "the frame has no modes at rest, since its braces work one way only; use Rayleigh damping, not modal",
                "damping" if request.inherent else "structure",
            ) from instability
        return _two_sided(request, options, workers)
    if options.materials and not request.is_modal:
        twin = _two_sided(request, options, workers)
        if found.linear.periods[0] > 2 * twin.linear.periods[0]:
            return twin
    return found


def _read_options(request: Request) -> _Options:
    """Runs in a worker."""
    model, own = request.model, request.recording.handler if request.recording else None
    opensees().wipe()
    replay(model.structure)
    geometry = Geometry.read()
    geometry.check(request.locations, request.drifts)
    constraints = written = Constraints.read(model, geometry)
    if constraints.joints and request.is_modal:
        named = {node for link in (*request.locations, *request.drifts) for node in link.nodes}
        model = with_centres_last(model, geometry, constraints, named)
        opensees().wipe()
        replay(model.structure)
        constraints = Constraints.read(model, geometry := Geometry.read())
    penalty = penalty_handler(Freedoms(geometry).total_mass() or 1.0, model.metres)
    handlers = sound_handlers(own, penalty, constraints, request.is_modal)
    return _Options(model, written, handlers, two_sided_materials(model))


def _first_sound(request: Request, options: _Options, workers: Workers) -> Reduction:
    """Probing needs every digit, so it prefers an exact handler, and then Auto. Earthquakes keep the script's."""
    failures: dict[Command, Exception] = {}
    for handler in sorted(options.handlers, key=lambda each: (not is_exact(each), each != AUTO)):
        try:
            found = workers.run(Job("reducing the model", partial(reduce, request, handler)))
        except (CheckFailure, Instability, WorkerCrash) as failure:
            failures[handler] = failure
            hung = isinstance(failure, WorkerCrash) and not failure.ended
            if hung or (isinstance(failure, Instability) and (len(failures) > 1 or not options.constraints.ties)):
                break
            continue
        own = [each for each in options.handlers[:1] if request.recording and each == request.recording.handler]
        handlers = tuple(each for each in dict.fromkeys([*own, handler, *options.handlers]) if each not in failures)
        notes = _handler_notes(request, options.constraints, handlers[0], failures)
        return replace(found, constraints=options.constraints, handlers=handlers, notes=(*notes, *found.notes))
    first = next(iter(failures.values()))
    fault = known_fault(TRANSFORMATION, options.constraints, request.is_modal)
    if fault and options.constraints.joints and isinstance(first, WorkerCrash) and first.ended:
        raise InputError(
            f"{fault}, and with joint elements every other handler ends OpenSees' process; replace that tie by a "
            "stiff truss or zeroLength",
            "structure",
        )
    if not isinstance(first, CheckFailure):
        raise first
    tried = ", ".join(dict.fromkeys(handler[1] for handler in failures))
    raise AnalysisError(
        f"no verdict can be given, because OpenSees fails a check under every handler ({tried}): {first}"
    )


def _handler_notes(
    request: Request, constraints: Constraints, used: Command, failures: dict[Command, Exception]
) -> Iterator[str]:
    own = request.recording.handler if request.recording else None
    instead = f"These analyses use {used[1]} instead, and may differ from the script's own."
    if own and (fault := known_fault(own, constraints, request.is_modal)):
        retagged = "These analyses give the joints' centre nodes the highest tags; do that in the script too."
        yield f"{fault}. {retagged if used == own else instead}"
    elif own in failures:
        yield f"Under the script's {own[1]} handler, OpenSees fails a check: {failures[own]}. {instead}"
    elif chained_nodes(constraints) and (fault := known_fault(TRANSFORMATION, constraints)):
        yield f"{fault}. These analyses use {used[1]}."


def _two_sided(request: Request, options: _Options, workers: Workers) -> Reduction:
    """The reduction of a twin whose braces work both ways, with the true model for OpenSees to run."""
    twin = replace(request, model=request.model.with_materials(options.materials), is_twin=True)
    found = _first_sound(twin, options, workers)
    model = found.model.with_materials({stand_in: true for true, stand_in in options.materials.items()})
    return replace(found, model=model, notes=(*found.notes, _TWO_SIDED))
