"""Continuous designs, against searches that share nothing with the methods."""

from dataclasses import replace

import numpy as np
import pytest
from samples import frame_study, irregular_building, motion, prepare, shear_study, space_frame
from scipy.optimize import brentq

import ops_dampers as od

METHODS = ["sqp", "fully-stressed"]


def design(study, **changes):
    return od.design(replace(study, **changes), verify="none")


@pytest.mark.parametrize("seed", range(6))
def test_two_storeys_against_a_scan_of_every_split(seed):
    study = irregular_building(seed, 2)
    with prepare(study) as prepared:
        analyser = prepared.analyser("native")

        def least_total(share):
            def excess(total):
                return prepared.limits.ratios(analyser.peaks(total * np.array([share, 1 - share]))).max() - 1

            passing = next((total for total in np.geomspace(20, 4e4, 25) if excess(total) <= 0), None)
            return brentq(excess, 0, passing, rtol=1e-6) if passing else np.inf

        scanned = min(map(least_total, np.linspace(0, 1, 41)))
    result = design(study)
    assert result.max_ratio <= 1.0001
    assert result.cost <= scanned * 1.0005


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("statistic", ["max", "mean"])
def test_the_limit_is_met_tightly_under_every_record(ops, method, statistic):
    study = shear_study(method=method, records=od.Records([motion(seed) for seed in range(8)], statistic=statistic))
    result = od.design(study)
    peaks = np.array(list(od.analyze(study, result.sizes, engine="opensees").peaks.values()))
    assert result.status == "feasible"
    assert getattr(peaks, statistic)(axis=0).max() / 0.015 == pytest.approx(1, abs=1e-3)
    assert (len(result.active_records) == 8) == (len(result.verification.records) == 8) == (statistic == "mean")


def test_the_search_starts_with_the_largest_spectral_displacement():
    period = od.analyze(shear_study()).periods[0]
    resonant = od.Record("resonant", np.sin(2 * np.pi / period * np.arange(0, 6, 0.02)) * 2, dt=0.02, units="m/s2")
    assert design(shear_study(records=[motion(1), resonant, motion(2)])).active_records[0] == "resonant"


def test_fully_stressed_leaves_dampers_only_where_the_drift_is_at_its_limit():
    result = design(irregular_building(5, 8), method="fully-stressed")
    ratios = [
        drift.peak / drift.limit for drift, size in zip(result.drifts, result.sizes.values(), strict=True) if size
    ]
    assert 1 < len(ratios) < 8
    assert ratios == pytest.approx([1] * len(ratios), abs=2e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_frame_within_its_limits_gets_no_dampers(ops, method):
    result = od.design(shear_study(limits=od.Limits(drift_ratio=0.05), method=method))
    assert (result.status, result.cost, set(result.sizes.values())) == ("feasible", 0, {0})
    assert result.verification.max_ratio == pytest.approx(result.max_ratio)


@pytest.mark.parametrize("method", METHODS)
def test_an_impossible_limit_gives_the_best_design_and_what_blocks_it(ops, method):
    study = shear_study(dampers=od.Viscous(max_size=300), limits=od.Limits(drift=[0.1, 0.1, 0.004, 0.1]), method=method)
    result = od.design(study)
    assert (result.status, result.blocking) == ("infeasible", ("s3",))
    assert 1 < result.max_ratio <= 1.001 * od.analyze(study, dict.fromkeys(result.sizes, 300)).max_ratio


@pytest.mark.parametrize("method", METHODS)
def test_failing_at_the_upper_bounds_is_not_infeasibility(method):
    # Locking the soft storey drives the one above it, which can have no damper.
    study = shear_study(
        structure=od.ShearBuilding(mass=[100, 100], stiffness=[4e3, 6e4]),
        dampers=od.Viscous(max_size=[1e7, 0]),
        limits=od.Limits(drift=[0.05, 0.005]),
        method=method,
    )
    assert min(od.analyze(study).max_ratio, od.analyze(study, {"s1": 1e7}).max_ratio) > 1.2
    assert design(study).status == "feasible"


def test_fully_stressed_hands_over_when_a_drift_has_no_damper():
    study = shear_study(locations=[od.Location("base", nodes=(0, 1))], limits=od.Limits(drift=0.03))
    result = design(study, method="fully-stressed")
    assert result.status == "feasible"
    assert result.cost == pytest.approx(design(study).cost, rel=1e-3)
    assert "finished by sqp" in result.warnings[0]


@pytest.mark.parametrize("method", METHODS)
def test_bounds_hold_and_a_huge_one_does_no_harm(method):
    free = design(shear_study(method=method))
    assert design(shear_study(method=method, dampers=od.Viscous(max_size=1e12))).cost == pytest.approx(
        free.cost, rel=1e-3
    )
    cap = 0.8 * max(free.sizes.values())
    bounded = design(shear_study(method=method, dampers=od.Viscous(max_size=cap, min_size={"s4": 250})))
    assert bounded.status == "feasible"
    assert max(bounded.sizes.values()) <= cap
    assert bounded.sizes["s4"] >= 250


def test_units_and_scale_change_nothing():
    metric = design(shear_study())
    kip, inch = 4.4482216, 0.0254
    building = shear_study().structure
    imperial = design(
        shear_study(
            units="kip-in",
            structure=od.ShearBuilding(
                mass=np.multiply(building.mass, inch / kip),
                stiffness=np.multiply(building.stiffness, inch / kip),
            ),
            dampers=od.Viscous(max_size=2e4 * inch / kip),
            records=replace(shear_study().records, scale=3),
            limits=od.Limits(drift=3 * 0.015 / inch),
        )
    )
    assert imperial.cost * kip / inch == pytest.approx(metric.cost, rel=1e-5)


def test_a_3d_frame_under_two_components_on_both_methods(ops):
    study = frame_study(space_frame(), ["x", "y"], limits=od.Limits(drift_ratio=0.004))
    by_gradients, by_rule = (od.design(replace(study, method=method)) for method in METHODS)
    assert by_gradients.verification.max_ratio == pytest.approx(1, abs=1e-3)
    assert by_rule.verification.max_ratio == pytest.approx(1, abs=1e-3)
    assert 0 < by_gradients.cost <= by_rule.cost * 1.0005
