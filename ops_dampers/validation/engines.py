"""The native engine against OpenSees, for every device."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from ops_dampers.api import analyze, compare
from ops_dampers.devices.fractional import Fractional
from ops_dampers.devices.friction import Friction
from ops_dampers.devices.viscoelastic import Viscoelastic
from ops_dampers.devices.viscous import Viscous
from ops_dampers.motions.selection import Records
from ops_dampers.results.comparison import Comparison
from ops_dampers.structures.frame import Frame
from ops_dampers.structures.section import Section
from ops_dampers.structures.shear import ShearBuilding
from ops_dampers.validation.claims import Claim, Origin
from ops_dampers.validation.examples import example

_EXACT = Origin("engines", "the same equations")
_SUBSTEPS = Origin("engines", "other substeps")


def _pair(label: str, structure: Any, dampers: Any, size: float, substeps: int = 1) -> Iterator[Claim]:
    @cache
    def compared() -> Comparison:
        records = Records(suite="synthetic", names=("synthetic-3",), direction=("x",), duration=12, substeps=substeps)
        study = example("starter", structure=structure, dampers=dampers, records=records)
        return compare(study, {name: size / (1 + n % 3) for n, name in enumerate(analyze(study).sizes)}, workers=1)

    if substeps == 1:
        yield Claim(f"{label}: drift history", 0, 1e-6, _EXACT, lambda: compared().history_difference)
        yield Claim(f"{label}: worst of all peaks", 0, 1e-6, _EXACT, lambda: max(compared().responses.values()))
    else:
        yield Claim(f"{label}: peak drift", 0, 0.01, _SUBSTEPS, lambda: compared().peak_difference)
        yield Claim(f"{label}: peak force", 0, 0.02, _SUBSTEPS, lambda: compared().responses["force"])


def claims() -> Iterator[Claim]:
    """Each is a difference over the peak."""
    shear = ShearBuilding(mass=[120, 100, 100, 60], stiffness=[9e4, 8e4, 5e4, 3e4], height=3.2)
    plane = Frame(
        x=(0, 6, 11),
        height=[4.0, 3.2, 3.2],
        mass=90,
        elastic_modulus=25e6,
        columns=(Section(width=0.45, depth=0.45),),
        beams=(Section(width=0.3, depth=0.5),),
    )
    space = replace(plane, y=(0, 5, 12), eccentricity=((0.6, -0.4),))
    viscous = Viscous(max_size=1e6)
    yield from _pair("Viscous, shear building", shear, viscous, 2e3)
    yield from _pair("Viscous on braces, 2D frame", plane, replace(viscous, brace_stiffness=9e4), 2e3)
    yield from _pair("Viscous, 3D frame", space, viscous, 2e3)
    pads = Viscoelastic(max_size=1e6, storage_modulus=1500, loss_factor=1.1, brace_stiffness=9e4)
    yield from _pair("Viscoelastic, 2D frame", plane, pads, 10)
    yield from _pair("Fractional, 3D frame", space, Fractional(max_size=1e6, k=3, c=2, alpha=0.7, b=0.1), 2e3)
    yielding = replace(shear, yield_force=[900, 750, 550, 250], hardening=0.03)
    yield from _pair("Friction, yielding storeys", yielding, Friction(max_size=1e6, slip_displacement=0.004), 5e4)
    yield from _pair("Exponent 0.4, 10 substeps", shear, replace(viscous, exponent=0.4, brace_stiffness=2e5), 600, 10)
