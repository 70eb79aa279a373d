"""Searches that have more than one valley to end in, and searches that must end."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from samples import FRICTION, POWER, YIELDING, motion, prepare, shear_study

import ops_dampers as od
from ops_dampers.criteria.peaks import criterion
from ops_dampers.methods.local.working_set import WorkingSet
from ops_dampers.output.verdict import findings

SHORT = shear_study(structure=YIELDING, dampers=FRICTION, records=motion(3, duration=4))


def quickly(study):
    return od.design(study, verify="none", report=False)


@pytest.mark.parametrize(("drift", "published"), [(11, 141.29), (13, 87.83), (15, 74.63)])
def test_pollinis_forces(benchmark_study, drift, published):
    result = quickly(benchmark_study("two_storey_nonlinear", limits=od.Limits(drift=drift)))
    assert result.status == "feasible"
    assert result.cost <= 1.01 * published


@pytest.mark.parametrize(("seed", "device"), list(product(range(4), ("friction", "viscous"))))
def test_no_design_on_a_grid_is_cheaper(seed, device):
    random = np.random.default_rng(seed)
    structure = od.ShearBuilding(
        mass=[60, 50], stiffness=[5e4, 3e4], yield_force=random.uniform(0.6, 1.2, 2) * [260, 150], hardening=0.03
    )
    dampers = FRICTION if device == "friction" else POWER
    study = shear_study(structure=structure, dampers=dampers, records=motion(10 + seed), limits=od.Limits(drift="65%"))
    result = quickly(study)
    cells = np.array([cell for cell in product(range(41), repeat=2) if sum(cell) <= 40]) / 40
    with prepare(study) as prepared:
        runs = prepared.engine("native").respond([(0.99 * result.cost * cell, prepared.motions[0]) for cell in cells])
        least = min(np.abs(run.history("drift")).max() for run in runs)
    assert result.status == "feasible"
    assert least > result.drifts[0].limit


def test_the_result_says_how_many_starts_agreed(ops):
    """One start ends a quarter dearer here."""
    result, single = od.design(SHORT, report=False), quickly(replace(SHORT, method=od.Method(start="uniform")))
    assert (result.status, result.cost) == ("feasible", pytest.approx(368_857, rel=2e-3))
    assert 2 <= result.starts.agreed < result.starts.tried
    assert f"Of {result.starts.tried} starts, {result.starts.agreed} ended within 1% of the best." in findings(result)
    assert (single.starts.tried, single.starts.agreed) == (1, 1)
    assert quickly(replace(SHORT, limits=od.Limits(drift=1.0))).starts is None


def test_a_budget_buys_the_limit_that_it_was_the_cost_of():
    spent = quickly(replace(SHORT, costs=od.Costs(budget=1.001 * quickly(SHORT).cost)))
    assert spent.max_ratio <= 1.001


def test_a_looser_limit_never_costs_more_in_a_tradeoff(ops, monkeypatch):
    limits = [0.013, 0.015, 0.017, 0.02]
    costs = [point.cost for point in od.tradeoff(SHORT, limits, verify="none").points]
    assert costs == sorted(costs, reverse=True)
    search = criterion.search_records

    def trapped(prepared, analyser, start):
        outcome, active = search(prepared, analyser, start)
        return (outcome if start is None else replace(outcome, sizes=1.2 * start)), active

    monkeypatch.setattr(criterion, "search_records", trapped)
    tight, loose = od.tradeoff(SHORT, [0.015, 0.02]).results
    assert (loose.status, loose.sizes) == ("feasible", tight.sizes)
    assert loose.verification.max_ratio == pytest.approx(0.75 * tight.verification.max_ratio)


def costly(limit):
    stiffness = np.linspace(1, 0.4, 24) * 7e5
    records = od.Records([motion(seed, dt=0.01, duration=10) for seed in range(4)], statistic="mean")
    structure = od.ShearBuilding(mass=[80] * 24, stiffness=stiffness)
    return shear_study(structure=structure, dampers=POWER, records=records, limits=od.Limits(drift=limit))


def test_a_costly_search_stops_once_its_cost_has_settled(monkeypatch):
    monkeypatch.setattr("ops_dampers.criteria.peaks.problem._SPARE", 0.0)
    settled = quickly(costly("75%"))
    monkeypatch.setattr("ops_dampers.methods.local.least_cost._GAIN", 1e-9)
    whole = quickly(costly("75%"))
    assert settled.cost == pytest.approx(whole.cost, rel=1e-3)
    assert settled.analyses["native"] < whole.analyses["native"]


def test_limits_out_of_reach_are_found_out_in_few_designs(monkeypatch):
    monkeypatch.setattr("ops_dampers.criteria.peaks.problem._SPARE", 0.0)
    result = quickly(costly("5%"))
    assert result.status == "infeasible"
    assert result.analyses["native"] < 4 * 120


def test_a_working_set_holds_every_responses_largest_peak_and_keeps_places():
    owners, random = np.tile(np.arange(250), 6), np.random.default_rng(0)
    shown, values = WorkingSet(owners), random.random(1500)
    shown.follow(values)
    before, values = shown.rows.copy(), values + random.normal(0, 0.05, 1500)
    shown.follow(values)
    assert len(set(shown.rows)) == len(shown.rows) < 400
    assert set(values.reshape(6, 250).argmax(axis=0) * 250 + np.arange(250)) <= set(shown.rows)
    stayed = np.isin(before, shown.rows)
    assert (shown.rows[stayed] == before[stayed]).all()
    assert not stayed.all()
