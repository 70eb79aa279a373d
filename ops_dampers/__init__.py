"""Least-cost damper layouts for OpenSeesPy models, proven in OpenSees.

`__all__` is the whole public API. Names load on first use, so that importing the package is quick and
worker processes load only what they need. Nothing here imports OpenSeesPy into the caller's process.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ops_dampers.api import (
        Result,
        ScaledSuite,
        analyze,
        compare,
        design,
        fit,
        load_result,
        plot_model,
        scale_suite,
        tradeoff,
    )
    from ops_dampers.devices.fractional import Fractional
    from ops_dampers.devices.friction import Friction
    from ops_dampers.devices.oil import Oil
    from ops_dampers.devices.viscoelastic import Viscoelastic
    from ops_dampers.devices.viscous import Viscous
    from ops_dampers.errors import AnalysisError, InputError
    from ops_dampers.motions.gathering import read_records
    from ops_dampers.motions.record import Record
    from ops_dampers.motions.scaling.target import Target
    from ops_dampers.motions.selection import Records
    from ops_dampers.structures.damping import Damping
    from ops_dampers.structures.frame import Bay, Frame, Setback
    from ops_dampers.structures.placement import Drift, Location
    from ops_dampers.structures.script import Script
    from ops_dampers.structures.section import Section
    from ops_dampers.structures.shear import ShearBuilding
    from ops_dampers.study.criteria import EnergyIndex, RandomVibration, TransferFunction
    from ops_dampers.study.definition import Study, load_study
    from ops_dampers.study.members import Members
    from ops_dampers.study.options import Costs, Level, Limits, Method, Scenarios

__all__ = [
    "AnalysisError", "Bay", "Costs", "Damping", "Drift", "EnergyIndex", "Fractional", "Frame", "Friction", "InputError",
    "Level", "Limits", "Location", "Members", "Method", "Oil", "RandomVibration", "Record", "Records", "Result",
    "ScaledSuite", "Scenarios", "Script", "Section", "Setback", "ShearBuilding", "Study", "Target", "TransferFunction",
    "Viscoelastic", "Viscous", "analyze", "compare", "design", "fit", "load_result", "load_study", "plot_model",
    "read_records", "scale_suite", "tradeoff",
]  # fmt: skip

_HOMES = {
    "api": "Result ScaledSuite analyze compare design fit load_result plot_model scale_suite tradeoff",
    "devices.fractional": "Fractional",
    "devices.viscoelastic": "Viscoelastic",
    "devices.friction": "Friction",
    "devices.oil": "Oil",
    "devices.viscous": "Viscous",
    "errors": "AnalysisError InputError",
    "motions.gathering": "read_records",
    "motions.scaling.target": "Target",
    "motions.record": "Record",
    "motions.selection": "Records",
    "structures.damping": "Damping",
    "structures.frame": "Bay Frame Setback",
    "structures.placement": "Drift Location",
    "structures.script": "Script",
    "structures.section": "Section",
    "structures.shear": "ShearBuilding",
    "study.criteria": "EnergyIndex RandomVibration TransferFunction",
    "study.definition": "Study load_study",
    "study.options": "Costs Level Limits Method Scenarios",
    "study.members": "Members",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
