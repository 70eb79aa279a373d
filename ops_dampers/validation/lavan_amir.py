"""Lavan and Amir, "Simultaneous topology and sizing optimization of viscous dampers in seismic retrofitting of 3D
irregular frame structures": a two-storey frame, and Tso and Yao's two eight-storey frames.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ops_dampers.api import design
from ops_dampers.validation.claims import (
    AGREES,
    AGREES_ON_LIMIT,
    PUBLISHED,
    PUBLISHED_REBUILT,
    SCRIPT,
    Claim,
    Difference,
    Origin,
)
from ops_dampers.validation.examples import Examples, feasible_cost

ASYMMETRIC, SETBACK, EVERY_FRAME = "tso_yao", "tso_yao_setback", "tso_yao_56"

# The published designs, in kN·s/m: the paper's tables 1 to 3, and its section 5.3.
ASYMMETRIC_CONTINUOUS: dict[str, float] = {
    "x1-s1": 1758,
    "x1-s2": 32_472,
    "x1-s3": 23_364,
    "x1-s4": 19_241,
    "x1-s5": 12_954,
    "x4-s2": 24_183,
    "x4-s3": 28_984,
    "x4-s4": 16_743,
    "x4-s5": 2005,
}
ASYMMETRIC_ONE_SIZE = dict.fromkeys(("x1-s1", "x1-s2", "x1-s3", "x1-s4", "x1-s5", "x4-s2", "x4-s3", "x4-s4"), 24_895.0)
ASYMMETRIC_TWO_SIZES = dict.fromkeys(("x1-s1", "x1-s3", "x1-s4", "x4-s4"), 19_615.0) | dict.fromkeys(
    ("x1-s2", "x1-s5", "x4-s2", "x4-s3"), 27_339.0
)
SETBACK_ONE_SIZE = dict.fromkeys(("x1-s2", "x4-s2", "x4-s3", "x4-s4"), 19_629.0)
SETBACK_TWO_SIZES = dict.fromkeys(("x1-s2", "x4-s2", "x4-s3"), 25_000.0) | dict.fromkeys(("x1-s3", "x4-s4"), 1866.0)
EVERY_FRAME_TWO_SIZES = dict.fromkeys(("x3-s2", "x4-s3"), 25_000.0) | dict.fromkeys(
    ("x2-s2", "x3-s4", "x4-s2", "x4-s4"), 6478.0
)

_IMPLIED = Origin("published", "implied by the published design; our model has assumed inputs")
_SEARCH = 5e-3
"""How far the total that a search ends on may move before its difference needs a new reason."""

_SHORT_OF_THE_LIMIT = (
    "No design of 1,454 kN·s/m meets the limit on this model: the best split of that total between the storeys leaves "
    "the drift 0.39% over it. The paper puts the gap between its own 1,454 and 1,482 down to different stopping rules."
)
_REBUILT = (
    "Our frames are a reconstruction, and are not exactly the authors'. Changing the fitted elastic modulus by 1% "
    "moves these ratios by up to 0.005. No modulus that we tried from 16.5 to 18.5 GPa meets all four, so some other "
    "assumption is also off, and we do not know which. The worst drift is in the published place for three of the four "
    "designs in one or two sizes. For the setback in two sizes it is in storey 2 of frame 4, and the paper's is in "
    "storey 4."
)
_OFF_THE_LIMIT = (
    "The paper prints no drift for its continuous design, but a least-cost design has its worst drift on the limit. On "
    "our reconstruction, the drifts at its nine dampers run from 0.917 to 1.058 of the limit. With a modulus "
    "anywhere from 16.5 to 18.5 GPa the worst is still over 1.03, so the cause lies in another assumption, and we do "
    "not know which."
)
_CONTINUOUS = (
    "The published design is 5.8% over the limit on our reconstruction. Scaled up until it meets the limit there, it "
    "totals 187,195, which is more than ours."
)
_BETTER_LAYOUT = (
    "Our search finds a cheaper layout on our reconstruction. Scaled until they just meet the limit there, the "
    "published designs total 199,442 (asymmetric, one size), 190,504 (asymmetric, two sizes) and 76,120 (setback, two "
    "sizes). We cannot tell whether our layouts would also be cheaper on the authors' frames."
)
_SAME_LAYOUT = (
    "We find the published layout. With the published size it is 0.6% over the limit on our reconstruction, and "
    "meeting the limit takes 1.2% more damping."
)
_MANY_CANDIDATES = (
    "Our search finds a cheaper layout on our reconstruction, where the published design gives 0.991 of the limit "
    "under LA16. We limit only the 16 drifts of the outer frames, and the paper does not say which it limits here."
)


def claims(run: Examples) -> Iterator[Claim]:
    yield from _two_storeys(run)
    yield from _published_designs(run)
    yield from _published_totals(run)
    yield from _references(run, ASYMMETRIC, "Asymmetric", (1.191, 1.171, 0.860), 2.754, (166_875, 197_044, 179_523))
    yield Claim("Asymmetric, the same damper everywhere (kN·s/m)", 372_153, 5e-3, SCRIPT, partial(_uniform, run))
    theirs = partial(run.ratio, ASYMMETRIC, ASYMMETRIC_ONE_SIZE)
    yield Claim("Asymmetric, drift over limit of the published one-size design", 1.0006, 5e-4, SCRIPT, theirs)
    yield from _references(run, SETBACK, "Setback", (0.859, 0.844, 0.593), 2.007, (65_673, 79_495, 69_002))
    fewer = replace(SCRIPT, words=f"{SCRIPT.words}, with 16 of the candidates")
    most = partial(run.cost, EVERY_FRAME, "ramp", 2)
    yield Claim("Setback, 56 candidates, two sizes (kN·s/m)", 69_002, 0.0, fewer, most, at_most=True)


def _two_storeys(run: Examples) -> Iterator[Claim]:
    def plain() -> float:
        ramp = run.designed(name, "ramp", 1).ramp
        return ramp.cost if ramp else math.nan

    name = "two_storey"
    by_rule, by_gradient = partial(run.cost, name, "fully-stressed"), partial(run.cost, name)
    yield Claim("Two storeys, fully-stressed (kN·s/m)", 1482, AGREES, PUBLISHED, by_rule)
    short = Difference(1482.1, _SHORT_OF_THE_LIMIT)
    yield Claim("Two storeys, sqp (kN·s/m)", 1454, AGREES, PUBLISHED, by_gradient, difference=short)
    yield Claim("Two storeys, one size, plain RAMP (kN·s/m)", 2208.4, AGREES, PUBLISHED, plain)
    theirs = partial(run.ratio, name, {"s1": 1104.2, "s2": 1104.2})
    yield Claim("Two storeys, drift over limit of the published one-size design", 1.0006, 1e-4, PUBLISHED, theirs)
    yield Claim("Two storeys, sqp (kN·s/m)", 1482.1, 5e-3, SCRIPT, by_gradient)
    yield Claim("Two storeys, one size (kN·s/m)", 2217, 5e-3, SCRIPT, partial(run.cost, name, "ramp", 1))


def _published_designs(run: Examples) -> Iterator[Claim]:
    """The five checks of the reconstruction: how near each published design comes to the limit on it."""
    for name, label, kind, sizes, published, ours in (
        (ASYMMETRIC, "Asymmetric", "one-size", ASYMMETRIC_ONE_SIZE, 1.009, 1.0006),
        (ASYMMETRIC, "Asymmetric", "two-size", ASYMMETRIC_TWO_SIZES, 1.002, 1.0086),
        (SETBACK, "Setback", "one-size", SETBACK_ONE_SIZE, 1.002, 1.0061),
        (SETBACK, "Setback", "two-size", SETBACK_TWO_SIZES, 1.0004, 0.9830),
    ):
        yield Claim(
            f"{label}, drift over limit of the published {kind} design",
            published,
            AGREES_ON_LIMIT,
            PUBLISHED_REBUILT,
            partial(run.ratio, name, sizes),
            difference=Difference(ours, _REBUILT),
        )
    yield Claim(
        "Asymmetric, drift over limit of the published continuous design",
        1,
        AGREES_ON_LIMIT,
        _IMPLIED,
        partial(run.ratio, ASYMMETRIC, ASYMMETRIC_CONTINUOUS),
        difference=Difference(1.0584, _OFF_THE_LIMIT),
    )


def _published_totals(run: Examples) -> Iterator[Claim]:
    for label, published, ours, reason, compute in (
        ("Asymmetric, sqp", 161_700, 166_875, _CONTINUOUS, partial(run.cost, ASYMMETRIC)),
        ("Asymmetric, one size", 199_160, 197_044, _BETTER_LAYOUT, partial(run.cost, ASYMMETRIC, "ramp", 1)),
        ("Asymmetric, two sizes", 187_816, 178_940, _BETTER_LAYOUT, partial(run.cost, ASYMMETRIC, "ramp", 2)),
        ("Setback, one size", 78_515, 79_495, _SAME_LAYOUT, partial(run.cost, SETBACK, "ramp", 1)),
        ("Setback, two sizes", 78_733, 69_002, _BETTER_LAYOUT, partial(run.cost, SETBACK, "ramp", 2)),
        ("Setback, 56 candidates, two sizes, LA16 alone", 75_912, 65_707, _MANY_CANDIDATES, partial(_under_la16, run)),
    ):
        difference = Difference(ours, reason, _SEARCH)
        yield Claim(f"{label} (kN·s/m)", published, AGREES, PUBLISHED_REBUILT, compute, difference=difference)


def _references(
    run: Examples, name: str, label: str, periods: tuple[float, ...], bare: float, costs: tuple[float, ...]
) -> Iterator[Claim]:
    def period(mode: int) -> float:
        return run.analysed(name).periods[mode]

    for mode, expected in enumerate(periods):
        yield Claim(f"{label}, period {mode + 1} (s)", expected, 1e-3, SCRIPT, partial(period, mode))
    yield Claim(f"{label}, drift over limit of the bare frame", bare, 1e-3, SCRIPT, partial(run.ratio, name, {}))
    yield Claim(f"{label}, sqp (kN·s/m)", costs[0], 5e-3, SCRIPT, partial(run.cost, name))
    yield Claim(f"{label}, fully-stressed (kN·s/m)", costs[0], 0.01, SCRIPT, partial(run.cost, name, "fully-stressed"))
    for groups, words in ((1, "one size"), (2, "two sizes")):
        cost = partial(run.cost, name, "ramp", groups)
        yield Claim(f"{label}, {words} (kN·s/m)", costs[groups], 5e-3, SCRIPT, cost, at_most=True)


def _uniform(run: Examples) -> float:
    study = run.study(ASYMMETRIC)
    tied = replace(study.dampers, tied=(tuple(run.analysed(ASYMMETRIC).sizes),))
    return feasible_cost(design(replace(study, dampers=tied), report=False))


def _under_la16(run: Examples) -> float:
    study = run.study(EVERY_FRAME)
    assert study.records is not None
    return feasible_cost(design(replace(study, records=replace(study.records, names=("la16",))), report=False))
