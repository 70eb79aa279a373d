"""Fujita, Yamamoto and Takewaki, "An evolutionary algorithm for optimal damper placement to minimize
interstorey-drift transfer function in shear building".
"""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from ops_dampers.api import Result, analyze, design
from ops_dampers.study.criteria import TransferFunction
from ops_dampers.validation.claims import AGREES, PUBLISHED, SCRIPT, Claim, Difference
from ops_dampers.validation.examples import criterion_of, example

TABLE_2 = (
    # The first storey's damper (N·s/m), the measure, the published amplitude and ours (s²).
    (3.91e7, "undamped", 1.294e-2, 7.980e-3),
    (3.91e7, "complex", 1.291e-3, 8.028e-3),
    (3.91e7, "peak", 1.294e-2, 8.054e-3),
    (1.17e8, "undamped", 6.174e-3, 4.520e-3),
    (1.17e8, "complex", 6.348e-3, 5.388e-3),
    (1.17e8, "peak", 6.382e-3, 5.442e-3),
)
_MEASURES = {"undamped": "at the undamped frequency", "complex": "at the damped frequency", "peak": "true peak"}

_FREQUENCY = "This is a misprint. The period of 0.40 s in the same table means 15.71 rad/s, and we match that period."
_HALVED = (
    "Table 2 does not follow from the paper's inputs. With half the stated dampers, all six of our values are about 1% "
    "above the table's, once its 0.001291 is read as 0.01291. The stated sizes therefore seem to be twice those that "
    "were analysed. The cause of the last 1% is unknown."
)


def amplitude(size: float, measure: Any) -> float:
    """The five-storey building's largest drift transfer function, with one damper in its first storey."""
    study = example("fujita_5", criterion=TransferFunction(measure), records=None)
    return criterion_of(analyze(study, {"s1": size})).value


def claims() -> Iterator[Claim]:
    @cache
    def period(storeys: int) -> float:
        return analyze(example(f"fujita_{storeys}", records=None)).periods[0]

    def frequency(storeys: int) -> float:
        return 2 * math.pi / period(storeys)

    @cache
    def designed(storeys: int, measure: Any) -> Result:
        return design(example(f"fujita_{storeys}", criterion=TransferFunction(measure)), report=False)

    def switch(measure: str) -> float:
        return next(point.cost for point in designed(5, measure).path if "s2" in point.governing)

    def optimum(storeys: int, peak: float, uniform: float, first: float) -> Iterator[Claim]:
        found, label = partial(designed, storeys, "peak"), f"{storeys} storeys"
        yield Claim(
            f"{label}, least peak, in OpenSees (s²)", peak, 3e-3, SCRIPT, lambda: criterion_of(found()).verified
        )
        yield Claim(
            f"{label}, peak with the same damper everywhere (s²)",
            uniform,
            3e-3,
            SCRIPT,
            lambda: criterion_of(found()).details["true_peak_uniform"],
        )
        yield Claim(
            f"{label}, the first storey's share", first, 0.01, SCRIPT, lambda: found().sizes["s1"] / found().cost
        )

    for storeys, seconds, omega, misprint in ((5, 0.40, 30.96, Difference(15.706, _FREQUENCY)), (10, 1.0, 6.281, None)):
        yield Claim(f"{storeys} storeys, first period (s)", seconds, AGREES, PUBLISHED, partial(period, storeys))
        quantity = f"{storeys} storeys, first frequency (rad/s)"
        yield Claim(quantity, omega, AGREES, PUBLISHED, partial(frequency, storeys), difference=misprint)
    switched = "Switch of storey, at the undamped frequency (N·s/m)"
    yield Claim(switched, 3.90e7, AGREES, PUBLISHED, partial(switch, "undamped"))
    for size, measure, published, ours in TABLE_2:
        quantity = f"Table 2, damper of {size / 1e6:g} MN·s/m, {_MEASURES[measure]} (s²)"
        compute = partial(amplitude, size, measure)
        yield Claim(quantity, published, AGREES, PUBLISHED, compute, difference=Difference(ours, _HALVED))
    yield from optimum(5, 3.184e-3, 5.308e-3, 0.596)
    yield from optimum(10, 9.493e-3, 1.675e-2, 0.317)
    yield Claim("Switch of storey, true peak (N·s/m)", 3.77e7, 0.01, SCRIPT, partial(switch, "peak"))
