"""`ramp` against the best of every layout, on seeded irregular shear buildings.

python benchmarks/enumerated.py [BUILDINGS]
"""

import sys
from dataclasses import replace
from pathlib import Path

from loky import get_reusable_executor

import ops_dampers as od

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from enumeration import Enumeration
from samples import irregular_building


def gaps(seed):
    """How much dearer than the enumerated optimum: with one size and with two; then those optima."""
    study = irregular_building(seed, 4 + seed // 3 % 3)
    every = Enumeration(study)
    one, two = (od.design(replace(study, method=od.Method(groups=n)), verify="none", report=False) for n in (1, 2))
    costs = [result.cost if result.status == "feasible" else float("inf") for result in (one, two)]
    best = every.one_size()
    best = [best, min(best, every.two_sizes(min(best, costs[1], every.upper * every.count)))]
    return [0.0 if cost == least else cost / least - 1 for cost, least in zip(costs, best, strict=True)], best


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 60)
    worst = [0.0, 0.0]
    for seed, (found, best) in zip(seeds, get_reusable_executor().map(gaps, seeds), strict=True):
        print(f"seed {seed:3}: one size {best[0]:9.1f} {found[0]:+.2%}; two sizes {best[1]:9.1f} {found[1]:+.2%}")
        worst = list(map(max, worst, found))
    print(f"Worst: one size {worst[0]:+.2%}; two sizes {worst[1]:+.2%}")
