"""Park, Kim and Min, "Optimal design of added viscoelastic dampers and supporting braces".

Their case I has all but rigid braces, and case II braces of a given stiffness. Case III designs the braces up to a
bound, and case IV pays for them too. Braces are given here over the storey's stiffness, k.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any, Literal, cast

from ops_dampers.api import Result, analyze, design
from ops_dampers.devices.viscoelastic import Viscoelastic
from ops_dampers.study.definition import Study
from ops_dampers.study.options import Limits
from ops_dampers.validation.claims import (
    AGREES,
    MEASURED,
    PUBLISHED,
    PUBLISHED_REBUILT,
    SCRIPT,
    Claim,
    Difference,
    Origin,
)
from ops_dampers.validation.examples import criterion_of, example

Case = Literal["I", "II", "III", "IV"]

STOREY = 3.404e9
"""k, in N/m."""
RIGID = 1000
WEIGHT = 0.1
"""What a brace of stiffness k costs in case IV, in m², beside the dampers' squared area over thickness.

The paper chose its weight to leave the dampers about as in the other cases, and doesn't give it. This is the largest
power of ten that enlarges them by under 10%.
"""
_SAMPLING = 0.05
"""A mean peak of 100 random records has a standard error of about 2%, and the gap between two such about 3%."""
_TABLE_II = {
    # By limit: the estimated drift, and then by the braces' bound the simulated one (m).
    "60%": (0.0743, {2: 0.0740, 4: 0.0732, 8: 0.0721, 16: 0.0733, 32: 0.0731, 64: 0.0728}),
    "30%": (0.0371, {2: 0.0369, 4: 0.0377, 8: 0.0374, 16: 0.0374, 32: 0.0359, 64: 0.0375}),
}

_IN_WORDS = Origin("published", "published in words; our model has assumed inputs")
_SLOPE = (
    "The paper does not give the braces' slope, and we assume 30°. This ratio is 0.357 at 0°, 0.377 at 30°, 0.386 at "
    "35° and 0.415 at 45°. A slope of 35° would therefore account for the gap, but we have not fitted the model to it."
)
_TOP_STOREY = (
    "The paper reports no dampers in the upper storeys. Its cost is a sum of squares, so a small damper costs almost "
    "nothing and the exact optimum keeps one. Forbidding the top damper raises our cost by only 0.08%, which a looser "
    "stopping rule could miss. Whether that is what happened is unknown."
)
_WEIGHT = (
    "The paper says that every brace with a damper reaches the bound. With our weight on the braces, only the lowest "
    "two do, and the others taper with their small dampers. With a tenth of that weight five do, and with a "
    "ten-thousandth all eight. The paper does not give its weight."
)


def study(case: Case, limit: Any, braces: float, weight: float = WEIGHT) -> Study:
    """`limit` is a share of the bare drift. `braces` is their stiffness, or in cases III and IV its bound."""
    own = example("park_8", limits=Limits(drift=limit))
    dampers = cast(Viscoelastic, own.dampers)
    if case in ("I", "II"):
        return replace(own, dampers=replace(dampers, brace_stiffness=braces * STOREY))
    costs = replace(own.costs, per_brace=weight / STOREY**2) if case == "IV" else own.costs
    return replace(
        own, dampers=replace(dampers, brace_stiffness=None, max_brace_stiffness=braces * STOREY), costs=costs
    )


def braces_of(result: Result) -> list[float]:
    """The stiffness over k of each brace that has a damper, from the bottom."""
    return [(damper.brace_stiffness or math.inf) / STOREY for damper in result.dampers if damper.size]


class _Designs:
    """Each design is made once, however many claims read it."""

    def __init__(self) -> None:
        self.designed, self.checked = cache(self._design), cache(self._check)

    def _design(self, case: Case, limit: str, braces: float) -> Result:
        return design(study(case, limit, braces), verify="none", report=case == "IV")

    def _check(self) -> Result:
        return design(study("I", "60%", RIGID))

    def estimated(self, limit: str) -> float:
        return criterion_of(self.designed("IV", limit, 64)).value

    def simulated(self, limit: str, bound: float) -> float:
        return float(max(self.designed("IV", limit, bound).evidence["simulation"]["damped"]))

    def stiffness(self, case: Case, limit: str, braces: float) -> float:
        """The dampers' total storage stiffness over k."""
        return sum(damper.law.get("stiffness", 0) for damper in self.designed(case, limit, braces).dampers) / STOREY

    def brace(self, case: Case, limit: str, bound: float, which: Literal["softest", "stiffest"]) -> float:
        return (min if which == "softest" else max)(braces_of(self.designed(case, limit, bound)))

    def top_share(self) -> float:
        sizes = self.designed("I", "30%", RIGID).sizes
        return sizes["s8"] / sum(sizes.values())

    def softened(self) -> float:
        """The drift over the bare frame's, if case I's dampers are built on braces of 2k."""
        found = criterion_of(analyze(study("II", "30%", 2), self.designed("I", "30%", RIGID)))
        return found.value / (found.bare or math.nan)

    def simulated_over_limit(self) -> float | None:
        verification = self.checked().verification
        return verification.max_ratio if verification else math.nan


def claims() -> Iterator[Claim]:
    run = _Designs()
    yield from _published(run)
    yield from _references(run)


def _published(run: _Designs) -> Iterator[Claim]:
    bare = run.checked
    yield Claim("First frequency (Hz)", 0.92, AGREES, PUBLISHED, lambda: 1 / bare().periods[0])
    yield Claim("Bare drift, estimated (m)", 0.1238, AGREES, PUBLISHED, lambda: criterion_of(bare()).bare)
    yield Claim(
        "Bare drift, simulated (m)", 0.1137, _SAMPLING, PUBLISHED, lambda: bare().evidence["simulation"]["bare"][0]
    )
    quantity = "Case I, 30%, built on braces of 2k: drift over the bare drift"
    yield Claim(quantity, 0.386, AGREES, PUBLISHED_REBUILT, run.softened, difference=Difference(0.37668, _SLOPE))
    quantity, small = "Case I, 30%: the top storey's share of the dampers", Difference(0.01174, _TOP_STOREY, 0.02)
    yield Claim(quantity, 0, AGREES, _IN_WORDS, run.top_share, difference=small)
    at_the_bound: tuple[tuple[Case, str, Difference | None], ...] = (
        ("III", "60%", None),
        ("III", "30%", None),
        ("IV", "60%", Difference(0.1213, _WEIGHT, 0.02)),
        ("IV", "30%", None),
    )
    for case, limit, difference in at_the_bound:
        softest = partial(run.brace, case, limit, 2, "softest")
        quantity = f"Case {case}, {limit}, braces up to 2k: the softest brace over k"
        yield Claim(quantity, 2, AGREES, _IN_WORDS, softest, difference=difference)
    for limit, (estimate, simulations) in _TABLE_II.items():
        quantity = f"Case IV, {limit}: drift, estimated (m)"
        yield Claim(quantity, estimate, AGREES, PUBLISHED_REBUILT, partial(run.estimated, limit))
        for bound, drift in simulations.items():
            quantity = f"Case IV, {limit}, braces up to {bound}k: drift, simulated (m)"
            yield Claim(quantity, drift, _SAMPLING, PUBLISHED_REBUILT, partial(run.simulated, limit, bound))


def _references(run: _Designs) -> Iterator[Claim]:
    def total(case: Case, limit: str, braces: float, expected: float, tolerance: float, origin: Origin) -> Claim:
        given = "of" if case in ("I", "II") else "up to"
        quantity = f"Case {case}, {limit}, braces {given} {braces}k: the dampers' stiffness over k"
        return Claim(quantity, expected, tolerance, origin, partial(run.stiffness, case, limit, braces))

    estimate = Origin("reference", "this package's own estimate")
    yield Claim("Case I, 60%: drift, simulated over estimated", 1, 0.1, estimate, run.simulated_over_limit)
    # A brace that costs nothing goes to its bound, so case III should give case II's dampers.
    as_case_two = replace(SCRIPT, words=f"{SCRIPT.words}, for case II")
    for limit, rigid, stiff, soft, paid, brace in (
        ("60%", 0.454, 0.455, 0.512, 0.4939, 2.98),
        ("30%", 2.351, 2.386, 7.44, 2.593, 12.58),
    ):
        yield total("I", limit, RIGID, rigid, 0.03, SCRIPT)
        for braces, expected in ((64, stiff), (2, soft)):
            yield total("II", limit, braces, expected, 0.03, SCRIPT)
            yield total("III", limit, braces, expected, 0.03, as_case_two)
        yield total("IV", limit, 64, paid, 0.01, MEASURED)
        quantity = f"Case IV, {limit}, braces up to 64k: the stiffest brace over k"
        yield Claim(quantity, brace, 0.01, MEASURED, partial(run.brace, "IV", limit, 64, "stiffest"))
