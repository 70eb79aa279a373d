"""The damping that a model really has, measured by letting it ring in its first mode.

Probing finds the forces of velocity. This also finds those that show only while time passes.
"""

from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.invariants import Balance
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import TRANSIENT, Model, replay
from ops_dampers.engines.opensees.reduction.probe import Probe
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import CheckFailure

_STEPS_IN_PERIOD = 16
_PULSE = np.sin(np.linspace(0, np.pi, _STEPS_IN_PERIOD // 2 + 1))
_FORCE = 1e-4
"""Of the weight: far too little to yield anything."""


class Surplus(NamedTuple):
    """What the first mode has beyond what probing found: a share of its stiffness, and a damping ratio."""

    stiffness: float
    damping: float


def ring_down(probe: Probe, balance: Balance, stiffness: Array, frequency: float) -> Surplus | None:
    """`stiffness` is K times the first shape of `balance`. None if OpenSees can't take the steps."""
    ops, model, freedoms = opensees(), probe.model, probe.freedoms
    shape, inertia, damping = balance.shapes[0], balance.inertia[0], balance.viscous[0] + balance.modal[0]
    dt, tag = 2 * np.pi / frequency / _STEPS_IN_PERIOD, model.free_tag("pattern", "timeSeries") + 1
    scale = _FORCE * probe.weight / np.abs(inertia / freedoms.arms).sum()
    ops.setTime(0.0)
    ops.timeSeries("Path", tag, "-dt", dt, "-values", *_PULSE.tolist(), 0.0)
    ops.pattern("Plain", tag, tag)
    freedoms.load(inertia * scale)
    test = ("test", "NormDispIncr", 1e-4 * scale / frequency**2 * float(np.linalg.norm(shape)), 40)
    algorithms = [("ModifiedNewton", "-FactorOnce"), ("KrylovNewton",)]
    replay([*model.solver(), test, ("algorithm", *algorithms.pop(0)), *TRANSIENT])
    probe.ready = False
    rows = []
    for _ in range(3 * _STEPS_IN_PERIOD):
        transcript.beat()
        while ops.analyze(1, dt):
            if not algorithms:
                return None
            replay([*model.solver(), test, ("algorithm", *algorithms.pop(0)), *TRANSIENT])
        moved, rate, acceleration = (freedoms.read(query) for query in (ops.nodeDisp, ops.nodeVel, ops.nodeAccel))
        known = inertia @ acceleration + damping @ rate + stiffness @ (moved - probe.at_rest)
        rows.append([stiffness @ (moved - probe.at_rest), 2 / frequency * stiffness @ rate, 1.0, -known])
    free = np.array(rows[len(_PULSE) :])
    extra_stiffness, extra_damping, _ = np.linalg.lstsq(free[:, :3] / scale, free[:, 3] / scale)[0].tolist()
    return Surplus(extra_stiffness, extra_damping)


def check_surplus(model: Model, surplus: Surplus, ratio: float) -> None:
    """Raises `CheckFailure` if the first mode has much more than its `ratio`, and nothing in the model explains it."""
    if model.has_devices or (model.has_tangent_damping and abs(surplus.stiffness) > 0.02):
        return
    if surplus.damping > 0.005 + 0.3 * ratio:
        raise CheckFailure(
            f"in free vibration the first mode has {ratio + surplus.damping:.1%} damping, where {ratio:.1%} was set; "
            "look for damping that is set twice"
        )
