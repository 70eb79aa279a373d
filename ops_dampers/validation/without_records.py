"""The papers' examples that need no records."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any, cast

from ops_dampers.api import Result, analyze, design
from ops_dampers.devices.fractional import Fractional
from ops_dampers.devices.viscoelastic import Viscoelastic
from ops_dampers.devices.viscous import Viscous
from ops_dampers.results.analysis import Analysis, CriterionResult
from ops_dampers.structures.damping import Damping
from ops_dampers.structures.shear import ShearBuilding
from ops_dampers.study.criteria import EnergyIndex, TransferFunction
from ops_dampers.study.definition import Study
from ops_dampers.study.options import Limits
from ops_dampers.validation.claims import PUBLISHED, REBUILT, REFERENCE, Claim, example

_STOREY = 3.404e9
"""The stiffness of Park, Kim and Min's."""


def _criterion(found: Analysis) -> CriterionResult:
    assert found.criterion is not None
    return found.criterion


def fujita() -> Iterator[Claim]:
    @cache
    def designed(storeys: int, measure: Any = "peak") -> Result:
        return design(example(f"fujita_{storeys}", criterion=TransferFunction(measure)), report=False)

    def building(storeys: int, peak: float, uniform: float, first: float) -> Iterator[Claim]:
        found, label = partial(designed, storeys), f"{storeys} storeys"
        yield Claim(
            f"{label}, least peak, in OpenSees (s²)", peak, 3e-3, REFERENCE, lambda: _criterion(found()).verified
        )
        evenly = "true_peak_uniform"
        yield Claim(f"{label}, uniform (s²)", uniform, 3e-3, REFERENCE, lambda: _criterion(found()).details[evenly])
        yield Claim(
            f"{label}, the first storey's share", first, 0.01, REFERENCE, lambda: found().sizes["s1"] / found().cost
        )

    def switch(measure: str) -> float:
        return next(point.cost for point in designed(5, measure).path if "s2" in point.governing)

    yield from building(5, 3.184e-3, 5.308e-3, 0.596)
    yield from building(10, 9.493e-3, 1.675e-2, 0.317)
    yield Claim("Switch of storey, undamped frequency (N·s/m)", 3.90e7, 0.01, PUBLISHED, partial(switch, "undamped"))
    yield Claim("Switch of storey, true peak (N·s/m)", 3.77e7, 0.01, REFERENCE, partial(switch, "peak"))


def park() -> Iterator[Claim]:
    def study(target: Any, braces: float) -> Study:
        own = example("park_8", limits=Limits(drift=target))
        return replace(own, dampers=replace(cast(Viscoelastic, own.dampers), brace_stiffness=braces * _STOREY))

    @cache
    def designed(target: str, braces: float) -> Result:
        return design(study(target, braces), verify="none", report=False)

    def stiffness(target: str, braces: float) -> float:
        return sum(damper.law.get("stiffness", 0) for damper in designed(target, braces).dampers) / _STOREY

    def softened() -> float:
        found = _criterion(analyze(study("30%", 2), designed("30%", 1000)))
        return found.value / (found.bare or math.nan)

    @cache
    def checked() -> Result:
        return design(study("60%", 1000))

    yield Claim("Bare drift, estimated (m)", 0.1238, 0.02, PUBLISHED, lambda: _criterion(checked()).bare)
    yield Claim(
        "Bare drift, simulated (m)", 0.1137, 0.05, PUBLISHED, lambda: checked().evidence["simulation"]["bare"][0]
    )
    yield Claim("Damped drift, simulated over estimated", 1, 0.1, "exact", lambda: checked().verification.max_ratio)  # type: ignore[union-attr]
    for target, totals in (("60%", (0.454, 0.455, 0.512)), ("30%", (2.351, 2.386, 7.44))):
        for braces, total in zip((1000, 64, 2), totals, strict=True):
            quantity = f"Dampers' stiffness over k, for {target} on braces of {braces}k"
            yield Claim(quantity, total, 0.03, REBUILT, partial(stiffness, target, braces))
    yield Claim("The rigid-brace design on braces of 2k, over bare", 0.386, 0.04, PUBLISHED, softened)


def gupta() -> Iterator[Claim]:
    def part(hertz: float, name: str) -> float:
        return float(getattr(Fractional(k=0.01, c=0.0193, b=0.48, beta=0.6).complex_stiffness(hertz), name))

    def oscillator(states: Any) -> Study:
        building, bare = ShearBuilding(mass=[1], stiffness=49), Damping(ratio=0)
        return Study(
            units="kN-m", structure=building, damping=bare, dampers=Viscous(max_size=100), criterion=EnergyIndex(states)
        )

    table = {0.1: (0.010070, 0.007555), 1: (0.033473, 0.044386), 2: (0.054048, 0.064111), 3: (0.070178, 0.077599)}
    for hertz, (storage, loss) in {**table, 5: (0.095297, 0.096999)}.items():
        yield Claim(f"Storage stiffness at {hertz} Hz", storage, 1e-4, REFERENCE, partial(part, hertz, "real"))
        yield Claim(f"Loss stiffness at {hertz} Hz", loss, 1e-4, REFERENCE, partial(part, hertz, "imag"))
    yield Claim(
        "Energy index of an oscillator, c/4 + (ω² + 1)/2c",
        3 / 4 + 50 / 6,
        1e-6,
        "closed form",
        lambda: _criterion(analyze(oscillator("unit"), {"s1": 3.0})).value,
    )
    best = partial(design, oscillator("equal-energy"), report=False)
    yield Claim("Its best damping for equal energy, 2ω", 14, 1e-3, "closed form", lambda: best().cost)
