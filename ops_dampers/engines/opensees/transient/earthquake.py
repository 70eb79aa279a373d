"""One earthquake analysis in OpenSees, done again another way if it fails a check, stalls or ends in collapse."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import TAIL_PERIODS
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.transient.hinge_recorder import HingeRecorder
from ops_dampers.engines.opensees.transient.monitor import Monitor
from ops_dampers.engines.opensees.transient.outcome import RunOutcome
from ops_dampers.engines.opensees.transient.readings import Readings
from ops_dampers.engines.opensees.transient.setup import TransientSetup
from ops_dampers.engines.opensees.transient.stepper import Stepper, Strategy, working_tolerance
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import CheckFailure, GravityFailure

_WATCH = 20
"""Steps between looks at the invariants, and for a collapse."""
_MOST_STRATEGIES = 3


class Ground(NamedTuple):
    """An `Excitation` as plain data."""

    dt: float
    freedoms: Sequence[int]
    acceleration: Array
    tail: int


def strategies(setup: TransientSetup) -> list[Strategy]:
    """The fast one under the first handler, and then careful ones under the others."""
    first, *others = setup.reduction.handlers
    return [Strategy(first, False), *(Strategy(handler, True) for handler in others or [first])][:_MOST_STRATEGIES]


def shake(setup: TransientSetup, sizes: Array, ground: Ground, crash: str | None = None) -> RunOutcome:
    """Runs in a worker. If the first set-up ended an earlier process, `crash` says how."""
    faults = [crash] if crash else []
    failed: list[RunOutcome] = []
    for number, strategy in list(enumerate(strategies(setup)))[1 if crash else 0 :]:
        try:
            outcome = attempt(setup, sizes, ground, strategy)
        except (CheckFailure, GravityFailure) as fault:
            said = "gravity did not converge" if isinstance(fault, GravityFailure) else fault
            faults.append(f"under the {strategy.handler[1]} handler, {said}")
            continue
        if not outcome.failure:
            return replace(outcome, redone=faults[0].partition(";")[0] if faults else "", strategy=number)
        failed.append(outcome)
        faults.append(f"under the {strategy.handler[1]} handler, {outcome.failure}")
        if sum(each.collapsed for each in failed) == 2:
            return replace(outcome, failure=f"{outcome.failure}, as a second set-up of OpenSees confirms")
        if len(failed) > 1 and not any(each.collapsed for each in failed):
            break
    return RunOutcome(failure=_no_verdict(failed, faults), retried_steps=sum(each.retried_steps for each in failed))


def _no_verdict(failed: Sequence[RunOutcome], faults: Sequence[str]) -> str:
    if stalled := [outcome for outcome in failed if not outcome.collapsed]:
        return stalled[0].failure
    if failed:
        return "there is no verdict: one set-up of OpenSees found huge drifts, and no other could confirm them"
    return f"there is no verdict, because every set-up of OpenSees failed a check: {'; '.join(faults)}"


def attempt(setup: TransientSetup, sizes: Array, ground: Ground, strategy: Strategy) -> RunOutcome:
    """The analysis under one set-up. Raises `CheckFailure` if it breaks an invariant."""
    ops, (dt, freedoms, acceleration, _) = opensees(), ground
    stepper = Stepper(setup, sizes, strategy, working_tolerance(setup, dt, acceleration))
    added = setup.build(sizes, stepper.modal_damping, strategy.handler)
    first_tag = setup.reduction.model.free_tag("pattern", "timeSeries")
    for tag, (freedom, values) in enumerate(zip(freedoms, acceleration.T, strict=True), first_tag):
        # Round-off in time can push the last sample past the end of the series, so a zero follows it.
        ops.timeSeries("Path", tag, "-dt", dt, "-values", *values.tolist(), 0.0)
        ops.pattern("UniformExcitation", tag, freedom + 1, "-accel", tag)
    stepper.start()
    with HingeRecorder(setup.hinges) as hinges:
        return _step_through(setup, sizes, ground, stepper, added, hinges)


def _step_through(
    setup: TransientSetup, sizes: Array, ground: Ground, stepper: Stepper, added: Installation, hinges: HingeRecorder
) -> RunOutcome:
    dt, freedoms, acceleration, tail = ground
    rows, coasting = len(acceleration) + tail, len(acceleration) + tail // TAIL_PERIODS
    readings, monitor = Readings(setup, added, rows, len(acceleration)), Monitor(setup.reduction, freedoms)
    transcript.clear()
    for step in range(1, rows):
        transcript.beat()
        if step == len(acceleration):
            hinges.stop()
        if step == coasting:
            stepper.coast()
        if not stepper.step(dt):
            return _stalled(setup, readings, monitor, step, dt, stepper.retried)
        readings.take(step)
        if step % _WATCH == 0 or step == rows - 1:
            drifts = np.abs(readings.drifts(slice(start := max(step - _WATCH, 0), step + 1)))
            if not np.isfinite(drifts).all():
                return RunOutcome(failure=f"OpenSees' response is not a number at {step * dt:.4g} s")
            if len(fallen := np.argwhere(drifts >= setup.collapse)):
                monitor.check(_largest_drift(readings, step))
                return _collapse(setup, int(fallen[0, 1]), (start + int(fallen[0, 0])) * dt)
            monitor.look(step * dt, acceleration[step] if step < len(acceleration) else 0 * acceleration[0])
    monitor.check(_largest_drift(readings, rows - 1))
    histories = readings.histories(sizes, dt, freedoms, acceleration) | hinges.histories()
    return RunOutcome(histories, retried_steps=stepper.retried)


def _largest_drift(readings: Readings, step: int) -> float:
    drifts = readings.drifts(slice(step + 1))
    return float(np.abs(drifts - drifts[0]).max())


def _collapse(setup: TransientSetup, drift: int, time: float) -> RunOutcome:
    foot, top = setup.drifts[drift].nodes
    return RunOutcome(failure=f"the frame collapsed at {time:.4g} s, between nodes {foot} and {top}", collapsed=True)


def _stalled(
    setup: TransientSetup, readings: Readings, monitor: Monitor, step: int, dt: float, retried: int
) -> RunOutcome:
    """A frame that can't be followed once it is half way to collapse is falling."""
    said = transcript.last_message()
    monitor.check(_largest_drift(readings, step - 1))
    if (shares := np.abs(readings.drifts(slice(step - 1, step))[0]) / setup.collapse).max() >= 0.5:
        return _collapse(setup, int(shares.argmax()), step * dt)
    return RunOutcome(
        failure=f"OpenSees did not converge at {step * dt:.4g} s, even with other algorithms and smaller steps; try "
        f"records.substeps, and check whether the frame collapses. OpenSees says: {said}",
        retried_steps=retried,
    )
