"""The frequency at which a frame sways with dampers whose constants depend on that frequency."""

from dataclasses import replace

from ops_dampers.arrays import Array
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.dampers import Dampers
from ops_dampers.devices.laws.linear import LinearLaw, as_linear
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.dynamic import Dynamic


def damped_frequency(
    linear: LinearModel,
    mode: int,
    dampers: Dampers,
    conditions: OperatingConditions,
    sizes: Array,
    braces: Array | None,
) -> tuple[float, LinearLaw]:
    """The circular frequency of a `mode`, and the law at it. Any `braces` replace the dampers' own."""
    frequency = conditions.frequency
    for _ in range(100):
        law = as_linear(dampers.law(replace(conditions, frequency=frequency, settled=False)))
        if braces is not None:
            law = replace(law, braces=braces)
        root = Dynamic(linear.braced(law.braces), law, sizes).root(mode)
        # Taken at too low a frequency, the dashpot can overdamp the mode. Its spring alone then shows the way.
        root = root or Dynamic(linear.braced(law.braces), replace(law, damping=0.0), sizes).root(mode)
        before, frequency = frequency, abs(root[0]) if root else frequency
        if abs(frequency / before - 1) < 1e-9:
            break
    return frequency, law
