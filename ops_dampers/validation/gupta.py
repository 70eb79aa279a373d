"""Gupta and Mutsuyoshi, "Analysis and design of viscoelastic damper for earthquake-resistant structure".

The paper gives its damper's constants but no result in figures, so nothing here compares with a published value.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ops_dampers.api import analyze, design
from ops_dampers.devices.fractional import Fractional
from ops_dampers.devices.viscous import Viscous
from ops_dampers.structures.damping import Damping
from ops_dampers.structures.shear import ShearBuilding
from ops_dampers.study.criteria import EnergyIndex
from ops_dampers.study.definition import Study
from ops_dampers.validation.claims import CLOSED_FORM, Claim
from ops_dampers.validation.examples import criterion_of

_STIFFNESS = {
    # By frequency (Hz): the real and imaginary parts of (k + c iω) / (1 + b (iω)^β).
    0.1: (0.010070, 0.007555),
    1: (0.033473, 0.044386),
    2: (0.054048, 0.064111),
    3: (0.070178, 0.077599),
    5: (0.095297, 0.096999),
}


def _part(hertz: float, name: str) -> float:
    return float(getattr(Fractional(k=0.01, c=0.0193, b=0.48, beta=0.6).complex_stiffness(hertz), name))


def _oscillator(states: Any) -> Study:
    building, bare = ShearBuilding(mass=[1], stiffness=49), Damping(ratio=0)
    return Study(
        units="kN-m", structure=building, damping=bare, dampers=Viscous(max_size=100), criterion=EnergyIndex(states)
    )


def claims() -> Iterator[Claim]:
    for hertz, (storage, loss) in _STIFFNESS.items():
        yield Claim(f"Storage stiffness at {hertz} Hz", storage, 1e-4, CLOSED_FORM, partial(_part, hertz, "real"))
        yield Claim(f"Loss stiffness at {hertz} Hz", loss, 1e-4, CLOSED_FORM, partial(_part, hertz, "imag"))
    yield Claim(
        "Energy index of an oscillator, c/4 + (ω² + 1)/2c",
        3 / 4 + 50 / 6,
        1e-6,
        CLOSED_FORM,
        lambda: criterion_of(analyze(_oscillator("unit"), {"s1": 3.0})).value,
    )
    yield Claim(
        "Its best damping for equal energy, 2ω",
        14,
        1e-3,
        CLOSED_FORM,
        lambda: design(_oscillator("equal-energy"), report=False).cost,
    )
