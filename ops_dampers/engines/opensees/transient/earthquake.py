"""One earthquake analysis in OpenSees."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.transient.readings import Readings
from ops_dampers.engines.opensees.transient.rig import Rig
from ops_dampers.engines.opensees.transient.stepper import Stepper
from ops_dampers.engines.opensees.worker import transcript

_WATCH = 20
"""Steps between looks for a collapse."""


def shake(
    rig: Rig, sizes: Array, dt: float, freedoms: Sequence[int], ground: Array, tail: int
) -> dict[Quantity, Array] | str:
    """The histories, or why there are none. Runs in a worker; the last four arguments are an `Excitation`'s."""
    ops, stepper, rows = opensees(), Stepper(rig, sizes), len(ground) + tail
    added = rig.build(sizes, stepper.modal_damping)
    first_tag = rig.reduction.model.free_tag("pattern", "timeSeries")
    for tag, (freedom, values) in enumerate(zip(freedoms, ground.T, strict=True), first_tag):
        # Round-off in time can push the last sample past the end of the series, so a zero follows it.
        ops.timeSeries("Path", tag, "-dt", dt, "-values", *values.tolist(), 0.0)
        ops.pattern("UniformExcitation", tag, freedom + 1, "-accel", tag)
    stepper.start()
    readings = Readings(rig, added, rows)
    transcript.clear()
    for step in range(1, rows):
        transcript.beat()
        if taken := stepper.step(dt):
            readings.take(step)
        if not taken or step % _WATCH == 0 or step == rows - 1:
            start = max(step - _WATCH, 0)
            drifts = np.abs(readings.drifts(slice(start, step + 1)))
            if (fallen := ~(drifts < rig.collapse)).any():
                row = int(fallen.any(axis=1).argmax())
                what = "the frame collapsed" if np.isfinite(drifts[row]).all() else "OpenSees' response is not a number"
                return f"{what} at {(start + row) * dt:.4g} s"
        if not taken:
            return (
                f"OpenSees did not converge at {step * dt:.4g} s, even with other algorithms and smaller steps; try "
                f"records.substeps, and check whether the frame collapses. OpenSees says: {transcript.last_message()}"
            )
    return readings.histories(sizes, dt, freedoms, ground)
