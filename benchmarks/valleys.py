"""Whether the search finds the least cost where yielding makes more than one valley.

    python benchmarks/valleys.py [FIRST_SEED LAST_SEED]

Each seed is a yielding building of two to four storeys, with nonlinear viscous or friction dampers and five limits.
Each limit is designed for by itself. The reference uses none of the package's searches: it is the best of a grid of up
to 3,000 designs that are cheaper than one known to meet the limit, and of plain SLSQP from its 16 best separate cells.
"""

import argparse
import os
from dataclasses import replace
from functools import cache

import baseline
import numpy as np
from scipy.optimize import minimize

import ops_dampers as od
from ops_dampers.motions.synthetic import synthesize

SHARES = (0.5, 0.6, 0.7, 0.8, 0.9)
"""The limits, over the bare building's worst drift."""
STEPS = {2: 60, 3: 24, 4: 14}
STARTS = 16


def building(seed):
    random = np.random.default_rng(seed)
    storeys, period = 2 + seed % 3, random.uniform(0.12, 0.25)
    mass = 50 * random.uniform(0.7, 1.3, storeys)
    above = np.cumsum(mass[::-1])[::-1]
    stiffness = above * (2 * np.pi / period) ** 2 / storeys * random.uniform(0.7, 1.3, storeys)
    strength = 9.81 * above * random.uniform(0.12, 0.35) * random.uniform(0.75, 1.25, storeys)
    smooth = {"hysteresis": "bouc-wen", "sharpness": random.uniform(2, 8)} if random.random() < 0.5 else {}
    structure = od.ShearBuilding(
        mass=mass, stiffness=stiffness, yield_force=strength, hardening=random.uniform(0.02, 0.1), **smooth
    )
    if seed % 2:
        slip = float((strength / stiffness).min() * random.uniform(0.3, 0.9))
        dampers = od.Friction(slip_displacement=slip, max_size=6 * stiffness.max())
    else:
        dampers = od.Viscous(
            exponent=random.uniform(0.2, 0.7), brace_stiffness=3 * stiffness.max(), max_size=8 * strength.max()
        )
    shaking = synthesize(seed, 0.02, 16, random.uniform(0.4, 0.9), random.uniform(0.35, 0.6))
    return od.Study(
        units="kN-m",
        structure=structure,
        damping=od.Damping(ratio=0.03, modes=[1, 2]),
        dampers=dampers,
        records=od.Records([od.Record("synthetic", shaking, dt=0.02, units="g")]),
        limits=od.Limits(drift=1.0),
    )


def lattice(count):
    """Every way to share out a total of up to 1 among `count` sizes, in equal steps."""
    steps = STEPS[count]
    cells = np.indices([steps + 1] * count).reshape(count, -1).T
    return cells[cells.sum(axis=1) <= steps] / steps


def references(study):
    """The limits, and the least total size found for each; infinite where none meets it."""
    with baseline.prepare(study) as prepared:
        analyser, upper = prepared.analyser("native"), prepared.space.upper
        cells, grid, drifts, least = lattice(len(upper)), np.zeros((0, len(upper))), np.zeros(0), []

        def add(designs):
            nonlocal grid, drifts
            designs = designs.clip(max=upper)
            grid, drifts = (
                np.vstack([grid, designs]),
                np.append(drifts, analyser.survey(designs, [0])["drift"].max((1, 2))),
            )

        add(cells[:1])
        for scale in np.geomspace(1e-3, 2, 12):
            add(cells[:: len(cells) // 40] * scale * upper)
        limits = np.multiply(SHARES, drifts[0])
        for limit in limits:
            add(cells * grid[drifts <= limit].sum(axis=1).min(initial=upper.sum()))
            ranks = np.where(
                drifts <= 1.05 * limit, grid.sum(axis=1) * np.maximum(drifts / limit, 1) ** 4, 1e12 * drifts
            )
            starts = []
            for cell in grid[np.argsort(ranks)[:1000]]:
                if len(starts) < STARTS and all(np.abs(cell - other).sum() > 0.2 * cell.sum() for other in starts):
                    starts.append(cell)
            ends = [descended(analyser, limit, start, upper) for start in starts if start.any()]
            least.append(min([*ends, grid[drifts <= limit].sum(axis=1).min(initial=np.inf)]))
    return limits, np.array(least)


def descended(analyser, limit, start, upper):
    """The least total within the limit that plain SLSQP meets from `start`, by finite differences."""
    scale, met = start.mean(), [np.inf]

    @cache
    def margins(*x):
        designs = (np.array(x) + np.vstack([np.zeros(len(x)), 1e-5 * np.eye(len(x))])).clip(0) * scale
        left = 1 - analyser.survey(designs, [0])["drift"][:, 0].clip(max=1e3 * limit) / limit
        met.append(designs[0].sum() if left[0].min() > -1e-5 else np.inf)
        return left[0], (left[1:] - left[0]).T / 1e-5

    within = {"type": "ineq", "fun": lambda x: margins(*x)[0], "jac": lambda x: margins(*x)[1]}
    bounds, options = [(0, each / scale) for each in upper], {"maxiter": 20, "ftol": 1e-5}
    minimize(sum, start / scale, jac=np.ones_like, method="SLSQP", bounds=bounds, constraints=within, options=options)
    return min(met)


def designed(study, limits):
    results = [od.design(replace(study, limits=od.Limits(drift=each)), verify="none", report=False) for each in limits]
    return np.array([each.cost if each.status == "feasible" else np.inf for each in results]), results


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("seeds", nargs="*", type=int, default=[0, 59])
    first, last = parser.parse_args().seeds
    os.environ["OPS_DAMPERS_CACHE"] = "off"
    ratios, dearer, seconds = [], 0, []
    for seed in range(first, last + 1):
        limits, least = references(study := building(seed))
        costs, results = designed(study, limits.tolist())
        ratios += list(own := np.where(np.isfinite(least), costs / np.where(np.isfinite(least), least, 1), 1))
        dearer += int((costs[1:] > costs[:-1] * (1 + 1e-9)).sum())
        seconds += [each.seconds["optimize"] for each in results]
        print(f"seed {seed:3d}: cost over the reference", " ".join(f"{each:.4f}" for each in own), flush=True)
    print(f"{len(ratios)} designs; {sum(each > 1.01 for each in ratios)} over 1%; the worst {max(ratios):.4f}")
    print(
        f"{dearer} looser limits cost more. A search takes {np.median(seconds):.2f} s, and at most {max(seconds):.2f}"
    )
