"""A design as the OpenSees commands that a user runs after building the model."""

from typing import Any

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.model import Command
from ops_dampers.engines.opensees.transient.rig import Rig

_NEW = 2**40
"""Above any tag that OpenSees takes, so that the new ones can be told from the model's."""
_DAMPING = ("rayleigh", "eigen", "modalDamping", "modalDampingQ")


def _plain(commands: list[Command]) -> list[list[Any]]:
    """A new tag becomes the list [n], for the nth after the first free one."""
    return [[[word - _NEW] if isinstance(word, int) and word >= _NEW else word for word in each] for each in commands]


def export(rig: Rig, sizes: Array, names: list[str], built: bool, damped: bool) -> dict[str, Any]:
    """The fields of a result's `Commands`. `damped` is whether the study sets the damping, rather than a script."""
    model = rig.reduction.model
    added = Installation(model, rig.reduction.geometry, rig.locations, rig.law, sizes, first_tag=_NEW)
    damping = list(model.commands[-1:]) if damped and not built else []
    if (position := model.modal_position) is not None and (damping or added.nodes):
        modal = [command for command in model.commands[position:] if command[0] in _DAMPING]
        static = [("algorithm", "Linear"), ("integrator", "LoadControl", 0.0), ("analysis", "Static")]
        damping = [*[("rayleigh", 0.0, 0.0, 0.0, 0.0)] * damped, ("wipeAnalysis",), *model.solver(), *static, *modal]
        damping.append(("wipeAnalysis",))
    highest = max(model.free_tag("element", "uniaxialMaterial"), *rig.reduction.geometry.coordinates)
    return {
        "highest_tag": max(highest, rig.reduction.geometry.last_element),
        "model": _plain([*model.commands, ("wipeAnalysis",)]) if built else [],
        "before": _plain([*added.nodes, *damping]),
        "dampers": {names[index]: _plain(damper.commands) for index, damper in added.dampers.items()},
        "after": _plain(list(model.named("model"))[-1:]),
    }
