"""Designs in a few sizes: against enumeration, and under prices and site rules."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from enumeration import Enumeration
from samples import irregular_building, motion, shear_study
from scipy.optimize import linprog

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.methods.discrete.interpolation import interpolate
from ops_dampers.methods.discrete.simplex import size_layouts


def design(study, groups=2, **changes):
    return od.design(replace(study, **{"method": od.Method(groups=groups), **changes}), verify="none")


def distinct(result):
    return sorted({size for size in result.sizes.values() if size})


@pytest.mark.parametrize(("seed", "storeys"), [(0, 3), (7, 4), (6, 4), (13, 3), (11, 4)])
def test_against_every_layout(seed, storeys):
    study = irregular_building(seed, storeys)
    every, one, two = Enumeration(study), design(study, 1), design(study, 2)
    assert one.cost == pytest.approx(every.one_size(), rel=1e-3)
    assert two.cost <= min(one.cost, every.two_sizes(two.cost) * 1.001)
    for groups, result in enumerate((one, two), start=1):
        assert len(distinct(result)) <= groups
        assert every.ratio(np.array(list(result.sizes.values()))) <= 1.0001


def test_a_light_roof_whose_damper_locks_does_not_hide_the_best_layout():
    study = irregular_building(25, 6)
    assert design(study, 1).cost == pytest.approx(Enumeration(study).one_size(), rel=1e-3)


def test_another_group_never_costs_more_and_runs_repeat():
    study = irregular_building(8, 5)
    results = [design(study, groups) for groups in (1, 2, 3, 4)]
    assert all(more.cost <= fewer.cost for fewer, more in pairwise(results))
    assert results[-1].cost >= design(study, None).cost * 0.999
    assert design(study, 3).sizes == results[2].sizes


def test_without_the_finishing_step_the_design_is_plain_ramps():
    finished, plain = design(shear_study()), design(shear_study(), method=od.Method(groups=2, finish=False))
    assert plain.sizes == plain.ramp.sizes == finished.ramp.sizes
    assert plain.cost == finished.ramp.cost == pytest.approx(finished.cost, rel=0.25)
    assert len(distinct(plain)) <= 2
    assert plain.status == ("feasible" if plain.max_ratio <= 1.001 else "not_converged")


@pytest.mark.parametrize(("record", "limit"), [("synthetic-1", "50%"), ("synthetic-6", "45%"), ("synthetic-7", "55%")])
def test_plain_ramp_shrinks_its_size_to_the_limit_once_a_part_damper_is_whole(record, limit):
    """The upper damper acts in part until the last steps, and then leaves both too large by a quarter or more."""
    records = od.Records(suite="synthetic", names=(record,))
    study = replace(od.load_study(MODELS / "two_storey.toml"), records=records, limits=od.Limits(drift=limit))
    plain = design(study, 1).ramp
    alike = design(study, None, dampers=replace(study.dampers, tied=(("s1", "s2"),)))
    assert plain.max_ratio == pytest.approx(1, abs=1e-3)
    assert plain.cost == pytest.approx(alike.cost, rel=5e-3)


def test_the_mean_over_records(ops):
    study = shear_study(records=od.Records([motion(seed) for seed in range(3)], statistic="mean"))
    result = od.design(replace(study, method=od.Method(groups=1)))
    assert result.verification.max_ratio == pytest.approx(1, abs=1e-3)


def test_a_frame_within_its_limits_buys_nothing():
    result = design(shear_study(limits=od.Limits(drift=1.0)), costs=od.Costs(per_group=10))
    assert (result.status, result.cost, result.groups) == ("feasible", 0, ())


def test_prices_by_damper_and_group_against_every_layout():
    study, each = irregular_building(8, 4), np.array([9000.0, 500, 3000, 1000])
    every = Enumeration(study)
    layouts = map(np.array, product([0.0, 1.0], repeat=4))
    best = min(2 * every.least_total(layout, np.inf) + each @ layout for layout in layouts if layout.any())
    result = design(study, 1, costs=od.Costs(per_size=2, per_damper=each, per_group=700))
    assert result.cost == pytest.approx(best + 700, rel=1e-3)
    assert sum(result.costs.values()) == pytest.approx(result.cost)


def test_a_price_by_force_against_every_layout():
    study = irregular_building(8, 4)
    every, costs = Enumeration(study), []
    for layout in map(np.array, product([0.0, 1.0], repeat=4)):
        if layout.any() and (total := every.least_total(layout, np.inf)) < np.inf:
            costs.append(3 * layout.sum() * every.peaks(total * layout / layout.sum(), "force").max())
    priced = replace(study, costs=od.Costs(per_size=0, per_force=3))
    assert design(priced, 1).cost == pytest.approx(min(costs), rel=2e-3)
    free, by_size = design(priced, None), design(study, None)
    assert free.cost == pytest.approx(3 * sum(damper.force for damper in free.dampers))
    assert free.cost <= 3 * sum(damper.force for damper in by_size.dampers) * 1.0001


def test_auto_picks_the_cheapest_number_of_groups():
    study = irregular_building(8, 4)
    totals = [design(study, groups) for groups in (1, 2, 3)]
    for share in (0.002, 0.5):
        price = share * totals[0].cost
        result = design(study, "auto", costs=od.Costs(per_group=price))
        assert result.cost <= min(found.cost + price * len(found.groups) for found in totals) * 1.001
        assert (len(result.groups) == 1) == (share == 0.5)


@pytest.mark.parametrize("method", ["ramp", "sqp", "fully-stressed"])
def test_tied_locations_share_a_size(method):
    result = design(shear_study(), method=method, dampers=od.Viscous(max_size=2e4, tied=[["s1", "s3"], ["s4", "s3"]]))
    assert result.status == "feasible"
    assert result.sizes["s1"] == result.sizes["s3"] == result.sizes["s4"] > 0


@pytest.mark.parametrize("finish", [True, False])
def test_site_rules_hold(finish):
    dampers = od.Viscous(
        max_size={"s2": 1500, "*": 2e4},
        min_size={"s4": 200},
        max_count=3,
        group_min_size=[3000, 100],
        group_max_size=[2e4, 900],
    )
    study = shear_study(dampers=dampers, limits=od.Limits(drift=0.026))
    result = design(study, method=od.Method("ramp", finish=finish))
    sizes = result.sizes
    assert result.status == "feasible" or not finish
    assert sizes["s4"] >= 200 and sizes["s2"] <= 1500 and np.count_nonzero(list(sizes.values())) <= 3
    assert all(100 <= size <= 900 or size >= 3000 for size in distinct(result))


def test_a_cap_on_the_count_against_every_layout():
    study = irregular_building(14, 5)
    every, free = Enumeration(study), design(study, 1)
    cap = len(free.groups[0].locations) - 1
    layouts = (np.array(layout) for layout in product([0.0, 1.0], repeat=5) if 0 < sum(layout) <= cap)
    best = min(every.least_total(layout, np.inf) for layout in layouts)
    result = design(study, 1, dampers=od.Viscous(max_size=4e4, max_count=cap))
    assert (result.cost if result.status == "feasible" else np.inf) == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize("groups", [None, 1, 2])
@pytest.mark.parametrize("per_force", [0, 2])
def test_a_budget_of_the_least_cost_buys_just_the_limit(groups, per_force):
    study = replace(irregular_building(6, 4), costs=od.Costs(per_force=per_force))
    budget = design(study, groups).cost
    result = design(study, groups, limits=None, costs=replace(study.costs, budget=budget))
    assert (result.status, result.max_ratio, result.budget) == ("feasible", None, budget)
    assert result.cost <= budget * (1 + 1e-9)
    assert max(drift.peak for drift in result.drifts) == pytest.approx(study.limits.drift, rel=2e-3)
    assert design(study, groups, costs=replace(study.costs, budget=budget / 2)).status == "infeasible"


CONTRADICTIONS = [
    ({"method": {"groups": 5}}, {}, "method.groups: is 5, but only 4 candidates"),
    ({"method": {"groups": 4}}, {"tied": ["s1", "s2"]}, "tied ones count once"),
    ({"method": {"groups": 0}}, {}, "whole number"),
    ({"method": {"groups": "auto"}}, {}, "costs.per_group"),
    ({"method": {"name": "sqp", "groups": 2}}, {}, "method.groups: has no meaning"),
    ({"method": "catalogue"}, {}, "dampers.catalogue is absent"),
    ({"method": "sqp", "costs": {"per_damper": 1}}, {}, "costs.per_damper"),
    ({"method": "fully-stressed", "costs": {"budget": 1}}, {}, "costs.budget"),
    ({"costs": {"per_size": 0}}, {}, "cost nothing"),
    ({"costs": {"budget": 100}}, {"min_size": 50}, "at least 200"),
    ({}, {"tied": ["s1", "s9"]}, "'s9' is not among"),
    ({}, {"tied": ["s1", "s2"], "min_size": {"s1": 9}, "max_size": [10, 5, 5, 5]}, "one size"),
    ({}, {"min_size": 1, "max_count": 3}, "forces 4"),
    ({}, {"group_min_size": 9, "group_max_size": 5}, "above dampers.group_max_size"),
    ({}, {"group_min_size": 3e4}, "everywhere below"),
    ({}, {"group_max_size": 5, "min_size": {"s2": 9}}, "at 's2'"),
    ({"method": {"groups": 2}}, {"group_min_size": [1, 2, 3]}, "3 values"),
    ({}, {"min_size": [1, 10, 100, 0], "max_size": [2, 20, 200, 1]}, "too few"),
]


@pytest.mark.parametrize(("changes", "dampers", "message"), CONTRADICTIONS)
def test_contradictions_are_refused(changes, dampers, message):
    with pytest.raises(od.InputError, match=message):
        od.design(shear_study(**{"method": "ramp", **changes}, dampers={"max_size": 2e4, **dampers}))


def test_interpolation_is_the_papers_and_its_derivatives_are_right():
    random, p = np.random.default_rng(0), 7.0
    x, y = random.uniform(size=(4, 3)), random.uniform(size=4)
    ramp = x / (1 + p * (1 - x))
    assert interpolate(x[:2], y[:2], p)[0] == pytest.approx(ramp[0] * (y[0] + (y[1] - y[0]) * ramp[1]))

    def sizes(point):
        return interpolate(point[:12].reshape(4, 3), point[12:], p)[0]

    point = np.append(x, y)
    differences = [(sizes(point + step) - sizes(point - step)) / 2e-6 for step in 1e-6 * np.eye(16)]
    assert interpolate(x, y, p)[1] == pytest.approx(np.transpose(differences), abs=1e-8)


@pytest.mark.parametrize(("floor", "room"), [(1.0, np.inf), (0.0, 2.0)])
def test_the_small_simplex_agrees_with_highs(floor, room):
    random = np.random.default_rng(1)
    slopes, offsets = random.normal(-0.1, 0.12, (9, 80)), random.uniform(0.5, 1.6, 80)
    layouts, prices = random.integers(-1, 3, (60, 9)), random.uniform(0.5, 2, (60, 3))
    lower, upper = random.uniform(0, 0.2, (60, 3)), random.uniform(1, 9, (60, 3))
    found = size_layouts(slopes, offsets, layouts, lower, upper, prices, np.full(60, room), floor, 1e5, offsets < 0)
    for x, layout, price, least, most in zip(found, layouts, prices, lower, upper, strict=True):
        rows = np.column_stack([slopes.T @ (layout[:, None] == np.arange(3)), -np.ones(80)])
        weights, bounds = np.append(price, 1e5), [*zip(least, most, strict=True), (floor, None)]
        true = linprog(weights, np.vstack([rows, [*price, 0]]), [*-offsets, min(room, 1e9)], bounds=bounds)
        assert x == pytest.approx(true.x, abs=1e-6)
