"""A reference design by a long search in plain OpenSeesPy, which shares no code with the package.

python long_search.py STUDY.toml RECORDS_FOLDER [--minutes 30]

It seeks the least sum of sizes that keeps every drift's statistic within its limit, by sequential linear programming
with finite differences and a trust region. The search is local, so its total is an upper bound on the least. The
cheapest design within 1.001 of the limits, under all the records, replaces the study's entry in references.json.
"""

import argparse
import contextlib
import io
import json
import os
import sys
import time
from pathlib import Path

import numpy as np
import plain
from scipy.optimize import linprog

REFERENCES = Path(__file__).with_name("references.json")
ALLOWED = 1.001
GOVERNING = 0.93
"""Under `max`, a record gets a gradient only if one of its drifts is above this share of its limit."""
# The rest are in units of the starting size, which is a tenth of the largest allowed.
LARGEST = 10.0
DIFFERENCE = 0.02
FIRST_RADIUS, LAST_RADIUS = 0.5, 0.005
PENALTY = 10.0
"""The price of exceeding the limits by 100%, for each location. It is well above what meeting them costs."""
SETTLED = 3e-4
"""The search ends when the linear model promises less than this share of the total."""


class Problem:
    """Runs a study's analyses, counts them, and keeps the cheapest acceptable design."""

    def __init__(self, path, folder):
        self.study = plain.read_study(path)
        self.records = list(plain.read_records(self.study, folder).values())
        self.limits = np.array(plain.drift_limits(self.study))
        self.names = [location["name"] for location in self.study["locations"]]
        self.unit = self.study["dampers"]["max_size"] / LARGEST
        self.mean = self.study["records"].get("statistic") == "mean"
        self.analyses, self.best = 0, None

    def sizes(self, x):
        return {name: round(float(size), 3) for name, size in zip(self.names, self.unit * x.clip(0), strict=True)}

    def ratios(self, x, record):
        """Return one record's peak drifts over their limits."""
        self.analyses += 1
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            return plain.peak_drifts(self.study, record, self.sizes(x)) / self.limits

    def suite(self, x):
        """Return the ratios by record and drift."""
        ratios, sizes = np.array([self.ratios(x, record) for record in self.records]), self.sizes(x)
        total, worst = round(sum(sizes.values()), 3), self.limited(ratios).max()
        if worst <= ALLOWED and (self.best is None or total < self.best["total"]):
            self.best = {"sizes": sizes, "total": total, "worst_ratio": round(float(worst), 5)}
        print(f"{self.analyses:5} analyses: total {total:.2f}, worst ratio {worst:.4f}, {sizes}", flush=True)
        return ratios

    def slopes(self, x, ratios):
        """Return the ratios' derivatives by record, drift and location. Records far from governing get zeros."""
        slopes = np.zeros((*ratios.shape, len(x)))
        for index, record in enumerate(self.records):
            if self.mean or ratios[index].max() > GOVERNING:
                moved = np.array([self.ratios(x + step, record) for step in DIFFERENCE * np.eye(len(x))])
                slopes[index] = (moved - ratios[index]).T / DIFFERENCE
        return slopes

    def limited(self, by_record):
        """Return one row for each constraint: a drift's mean, or its value under one record."""
        return by_record.mean(axis=0) if self.mean else np.concatenate(by_record)

    def merit(self, x, ratios):
        return x.sum() + PENALTY * len(x) * max(self.limited(ratios).max() - 1, 0)


def linear_step(x, ratios, slopes, radius):
    """Return the step of least merit if the constraints were linear, and that merit. The last unknown is the excess."""
    bounds = [(max(-radius, -size), min(radius, LARGEST - size)) for size in x]
    found = linprog(
        [*np.ones(len(x)), PENALTY * len(x)],
        A_ub=np.column_stack([slopes, -np.ones(len(ratios))]),
        b_ub=1 - ratios,
        bounds=[*bounds, (0, None)],
    )
    return found.x[:-1], x.sum() + found.fun


def search(problem, seconds):
    """Search from equal dampers. Return whether the total settled before the processor time ran out."""
    deadline = time.process_time() + seconds
    x, radius, slopes = np.ones(len(problem.names)), FIRST_RADIUS, None
    ratios = problem.suite(x)
    while time.process_time() < deadline:
        if slopes is None:
            slopes = problem.limited(problem.slopes(x, ratios))
        merit = problem.merit(x, ratios)
        step, promised = linear_step(x, problem.limited(ratios), slopes, radius)
        if merit - promised <= SETTLED * x.sum() or radius < LAST_RADIUS:
            return True
        trial = problem.suite(x + step)
        if problem.limited(trial).max() > ALLOWED:
            # Curvature has carried the step over the limits: take it again, allowing for the error just seen.
            again, _ = linear_step(x, problem.limited(trial) - slopes @ step, slopes, radius)
            if not np.allclose(again, step):
                options = (step, trial), (again, problem.suite(x + again))
                step, trial = min(options, key=lambda option: problem.merit(x + option[0], option[1]))
        achieved = (merit - problem.merit(x + step, trial)) / (merit - promised)
        if achieved > 0:
            x, ratios, slopes = x + step, trial, None
        if achieved < 0.25:
            radius = abs(step).max() / 2
        elif achieved > 0.75:
            radius = min(1.5 * radius, FIRST_RADIUS)
    return False


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", type=Path)
    parser.add_argument("records", type=Path, help="the folder of the suite's files")
    parser.add_argument("--minutes", type=float, default=30, help="the processor time after which no step is begun")
    options = parser.parse_args()
    problem = Problem(options.study, options.records)
    settled = search(problem, 60 * options.minutes)
    if problem.best is None:
        sys.exit("No design met the limits.")
    entry = problem.best | {"analyses": problem.analyses, "seconds": round(time.process_time()), "settled": settled}
    references = json.loads(REFERENCES.read_text(encoding="utf-8")) if REFERENCES.exists() else {}
    REFERENCES.write_text(json.dumps(references | {options.study.stem: entry}, indent=2) + "\n", encoding="utf-8")
    print(json.dumps(entry), flush=True)
    os._exit(0)  # OpenSees would otherwise print a farewell.


if __name__ == "__main__":
    main()
