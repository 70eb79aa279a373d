"""Pollini's two-storey Bouc–Wen frame with nonlinear viscous dampers. Its figures are taken at second hand."""

from collections.abc import Iterator
from functools import partial

from ops_dampers.api import design
from ops_dampers.study.options import Limits
from ops_dampers.validation.claims import AGREES, AGREES_ON_LIMIT, SCRIPT, Claim, Difference, Origin
from ops_dampers.validation.examples import Examples, feasible_cost

NAME = "two_storey_nonlinear"
DESIGN = {"s1": 34.57, "s2": 28.18}
"""The published design for 9 mm, in kN·(s/mm)^0.35."""

_QUOTED = Origin("published", "published, at second hand")
_TIME_STEP = (
    "Both gaps are smaller than the effect of the time step. With 1, 10 and 40 steps to each of the record's, we get "
    "173.60, 172.42 and 172.31 kN, and 9.50, 9.04 and 9.02 mm. The study uses 10. None of these gives both published "
    "figures, and we have not repeated the author's own integration."
)
_AT_13 = (
    "The gap is smaller than the effect of the time step: the least force is 83.9, 87.7, 88.4 and 88.5 kN with 1, 2, "
    "10 and 40 steps to each of the record's. That makes the integration the likely cause, but does not prove it."
)
_AT_15 = (
    "Our design has a smaller force, and OpenSees confirms that it meets the limit. The time step is not the cause, "
    "since 1 and 40 steps to each of the record's give 69.9 and 69.2 kN. The published design may be a local optimum, "
    "but we do not have its sizes, so the cause is unknown."
)


def claims(run: Examples) -> Iterator[Claim]:
    def force() -> float | None:
        return run.analysed(NAME, *DESIGN.items()).dampers[0].force

    def drift() -> float:
        return run.analysed(NAME, *DESIGN.items()).drifts[0].peak

    def least_force(limit: float) -> float:
        return feasible_cost(design(run.study(NAME, limits=Limits(drift=limit)), report=False))

    its_force, its_drift = "The published design's force (kN)", "The published design's drift (mm)"
    yield Claim(its_force, 173.55, AGREES, _QUOTED, force, difference=Difference(172.42, _TIME_STEP))
    yield Claim(its_drift, 9, AGREES_ON_LIMIT, _QUOTED, drift, difference=Difference(9.0436, _TIME_STEP))
    for limit, published, difference in (
        (9, 173.55, None),
        (11, 141.29, None),
        (13, 87.83, Difference(88.424, _AT_13)),
        (15, 74.63, Difference(69.315, _AT_15)),
    ):
        quantity = f"The least force for a drift of {limit} mm (kN)"
        yield Claim(quantity, published, AGREES, _QUOTED, partial(least_force, limit), difference=difference)
    yield Claim(its_force, 172.3, 0.01, SCRIPT, force)
    yield Claim(its_drift, 9.01, 0.01, SCRIPT, drift)
