"""The papers' examples that need the SAC Los Angeles records."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ops_dampers.api import Result, analyze, design
from ops_dampers.results.analysis import Analysis
from ops_dampers.study.options import Limits, Method
from ops_dampers.validation.claims import PUBLISHED, REBUILT, REFERENCE, Claim, example


class Examples:
    """These are the papers' examples that need real records.

    Each design is made once, however many claims read it.
    """

    def __init__(self, records: Path | None) -> None:
        self._records, self.designed, self.analysed = records, cache(self._design), cache(self._analyse)

    def _design(self, name: str, method: str = "sqp", groups: int | None = None) -> Result:
        return design(example(name, self._records, method=Method(method, groups=groups)), report=False)

    def _analyse(self, name: str, *sizes: tuple[str, float]) -> Analysis:
        return analyze(example(name, self._records), dict(sizes))

    def cost(self, name: str, method: str = "sqp", groups: int | None = None) -> float:
        """Not a number unless OpenSees finds the design feasible."""
        return _if_feasible(self.designed(name, method, groups))

    def cost_for(self, name: str, drift: float) -> float:
        """The same, under another limit."""
        return _if_feasible(design(example(name, self._records, limits=Limits(drift=drift)), report=False))

    def uniform(self, name: str) -> float:
        study = example(name, self._records)
        tied = replace(study.dampers, tied=(tuple(self.analysed(name).sizes),))
        return design(replace(study, dampers=tied), report=False).cost


def _if_feasible(result: Result) -> float:
    return result.cost if result.status == "feasible" else float("nan")


def lavan_amir(run: Examples) -> Iterator[Claim]:
    for method in ("sqp", "fully-stressed"):
        yield Claim(f"Two storeys, {method} (kN·s/m)", 1482, 5e-3, PUBLISHED, partial(run.cost, "two_storey", method))
    yield Claim("Two storeys, one size (kN·s/m)", 2217, 5e-3, REFERENCE, partial(run.cost, "two_storey", "ramp", 1))
    both = partial(run.analysed, "two_storey", ("s1", 1104.2), ("s2", 1104.2))
    yield Claim(
        "Two storeys, the published one-size design over the limit", 1.0006, 1e-4, PUBLISHED, lambda: both().max_ratio
    )
    yield from _tso_yao(run, "tso_yao", "Tso–Yao", (1.191, 1.171, 0.860), 2.754, (166_875, 197_044, 179_523))
    yield Claim("Tso–Yao, the same damper everywhere (kN·s/m)", 372_153, 5e-3, REBUILT, partial(run.uniform, "tso_yao"))
    places = [f"x1-s{n}" for n in range(1, 6)] + [f"x4-s{n}" for n in range(2, 5)]
    theirs = partial(run.analysed, "tso_yao", *((place, 24_895.0) for place in places))
    yield Claim(
        "Tso–Yao, the published one-size design over the limit", 1.0006, 5e-4, REBUILT, lambda: theirs().max_ratio
    )
    yield from _tso_yao(run, "tso_yao_setback", "Setback", (0.859, 0.844, 0.593), 2.007, (65_673, 79_495, 69_002))
    most = partial(run.cost, "tso_yao_56", "ramp", 2)
    yield Claim("Setback, 56 candidates, two sizes (kN·s/m)", 69_002, 0.0, REBUILT, most, at_most=True)


def _tso_yao(
    run: Examples, name: str, label: str, periods: tuple[float, ...], bare: float, costs: tuple[float, ...]
) -> Iterator[Claim]:
    def period(mode: int) -> float:
        return run.analysed(name).periods[mode]

    for mode, expected in enumerate(periods):
        yield Claim(f"{label}, period {mode + 1} (s)", expected, 1e-3, REBUILT, partial(period, mode))
    yield Claim(f"{label}, bare drift over the limit", bare, 1e-3, REBUILT, lambda: run.analysed(name).max_ratio)
    yield Claim(f"{label}, sqp (kN·s/m)", costs[0], 5e-3, REBUILT, partial(run.cost, name))
    yield Claim(f"{label}, fully-stressed (kN·s/m)", costs[0], 0.01, REBUILT, partial(run.cost, name, "fully-stressed"))
    for groups, words in ((1, "one size"), (2, "two sizes")):
        cost = partial(run.cost, name, "ramp", groups)
        yield Claim(f"{label}, {words} (kN·s/m)", costs[groups], 5e-3, REBUILT, cost, at_most=True)


def daniel_lavan_levy(run: Examples) -> Iterator[Claim]:
    name, origin = "ten_storey_friction", f"{REFERENCE}, on other records than the paper's"
    yield Claim("Ten storeys, first period (s)", 0.999, 1e-3, REFERENCE, lambda: run.analysed(name).periods[0])
    yield Claim(
        "60% of the bare frame's worst mean drift (m)",
        0.0342,
        2e-3,
        origin,
        lambda: 0.6 * max(drift.peak for drift in run.analysed(name).drifts),
    )
    for method, share in (("sqp", 0.01), ("fully-stressed", 0.02)):
        yield Claim(f"Friction dampers, {method} (kN/m)", 119_437, share, origin, partial(run.cost, name, method))


def pollini(run: Examples) -> Iterator[Claim]:
    name = "two_storey_nonlinear"
    theirs = partial(run.analysed, name, ("s1", 34.57), ("s2", 28.18))
    yield Claim("The published design's force (kN)", 172.3, 0.01, REFERENCE, lambda: theirs().dampers[0].force)
    yield Claim("The published design's drift (mm)", 9.01, 0.01, REFERENCE, lambda: theirs().drifts[0].peak)
    yield Claim(
        "The least force for a drift of 9 mm (kN)", 173.55, 8e-3, PUBLISHED, partial(run.cost, name), at_most=True
    )
    for drift, force in ((11, 141.29), (13, 87.83), (15, 74.63)):
        least = partial(run.cost_for, name, drift)
        yield Claim(f"The least force for a drift of {drift} mm (kN)", force, 0.01, PUBLISHED, least, at_most=True)
