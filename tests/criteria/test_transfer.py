"""Fujita, Yamamoto and Takewaki's method, against their values, dense sweeps and central differences."""

from dataclasses import replace

import numpy as np
import pytest
from samples import criterion_of, portal_study, shear_study

import ops_dampers as od
from ops_dampers.bundled import MODELS

MEASURES = ["peak", "undamped", "complex", "sum", "h-infinity"]
FRACTIONAL = od.Fractional(k=3, c=2, alpha=0.7, b=0.1, max_size=1e4, brace_stiffness=9e4)


def fujita(storeys, measure="peak", **changes):
    return replace(od.load_study(MODELS / f"fujita_{storeys}.toml"), criterion=od.TransferFunction(measure), **changes)


def harmonic_study(measure="peak", **changes):
    given = {"records": None, "limits": None, "costs": od.Costs(budget=4000), **changes}
    return shear_study(criterion=od.TransferFunction(measure), **given)


@pytest.mark.parametrize(
    ("storeys", "peak", "uniform", "shares"),
    [(5, 3.184e-3, 5.308e-3, [0.596, 0.404]), (10, 9.493e-3, 1.675e-2, [0.317, 0.282, 0.234, 0.165, 0.002])],
)
def test_the_papers_buildings(ops, storeys, peak, uniform, shares):
    result = od.design(fujita(storeys))
    assert (result.status, result.max_ratio) == ("feasible", None)
    assert (result.criterion.value, result.criterion.verified) == pytest.approx((peak, peak), rel=3e-3)
    assert result.criterion.details["true_peak_uniform"] == pytest.approx(uniform, rel=1e-3)
    assert [size / result.cost for size in result.sizes.values() if size] == pytest.approx(shares, abs=1e-3)
    for point in result.path[3::9]:
        by_sqp = od.design(fujita(storeys, method="sqp", costs=od.Costs(budget=point.cost)), verify="none")
        assert point.value == pytest.approx(by_sqp.criterion.value, rel=1e-3)


@pytest.mark.parametrize(("measure", "total"), [("undamped", 3.89e7), ("peak", 3.77e7)])
def test_the_switch_of_the_governing_storey(measure, total):
    path = od.design(fujita(5, measure), verify="none").path
    assert next(point.cost for point in path if "s2" in point.governing) == pytest.approx(total, rel=0.01)


@pytest.mark.parametrize("method", [od.Method(), od.Method(start="zero"), od.Method(start="uniform")])
@pytest.mark.parametrize("measure", MEASURES)
def test_every_measure_and_start_keeps_the_bounds_and_ends_near_the_true_optimum(measure, method):
    result = od.design(
        fujita(5, measure, method=method, dampers=od.Viscous(max_size=6.5e7, min_size={"s5": 1e6})), verify="none"
    )
    assert max(result.sizes.values()) <= 6.5e7 and result.sizes["s5"] >= 1e6
    assert result.cost == pytest.approx(1.19e8)
    assert 3.184e-3 < result.criterion.details["true_peak"] < 4e-3


def test_a_higher_modes_peak_is_found():
    building = od.ShearBuilding(mass=[100, 100, 0.5], stiffness=[4e4, 4e4, 1000])
    study = harmonic_study(structure=building, damping=od.Damping("modal", ratio=0.001))
    found = od.analyze(study, {"s1": 1500.0})
    across = np.eye(3) - np.eye(3, k=-1)
    mass, stiffness = np.diag(building.mass), across.T * building.stiffness @ across
    squares, shapes = np.linalg.eigh(stiffness / np.sqrt(np.outer(building.mass, building.mass)))
    weighted = np.sqrt(mass) @ shapes
    damping = weighted * 0.002 * np.sqrt(squares) @ weighted.T + np.diag([1500, 0, 0])
    s = 1j * np.linspace(0, 80, 400_001)[:, None, None]
    swept = np.abs(across @ np.linalg.solve(stiffness + s * damping + s * s * mass, mass @ np.ones((3, 1))))
    assert [drift.peak for drift in found.drifts] == pytest.approx(swept.max(axis=0)[:, 0], rel=1e-5)
    assert found.criterion.details["true_peak_frequency"] > 2 / found.periods[0]


@pytest.mark.parametrize("dampers", [od.Viscous(max_size=1e4), FRACTIONAL], ids=["viscous", "fractional"])
@pytest.mark.parametrize("measure", MEASURES)
def test_gradients_and_hessians(measure, dampers):
    sizes, step = np.array([900.0, 200, 500, 60]), 0.01
    with criterion_of(harmonic_study(measure, dampers=dampers)) as criterion:
        here = criterion.evaluate(sizes)
        wanted = here.values > 0
        sides = [(criterion.evaluate(sizes + d), criterion.evaluate(sizes - d)) for d in np.eye(4) * step]
        slopes = np.stack([(up.values - down.values) / (2 * step) for up, down in sides], axis=-1)
        weights = wanted * np.linspace(1, 2, wanted.size).reshape(wanted.shape)
        bends = [np.tensordot(weights, up.jacobian(wanted) - down.jacobian(wanted)) / (2 * step) for up, down in sides]
        assert here.jacobian(wanted) == pytest.approx(slopes, abs=1e-5 * np.abs(slopes).max())
        assert here.hessian(weights) == pytest.approx(np.array(bends), abs=1e-5 * np.abs(bends).max())


@pytest.mark.parametrize("method", ["sqp", "fully-stressed", "ramp"])
def test_the_least_cost_for_a_share_of_the_bare_peak(method):
    result = od.design(harmonic_study(costs=od.Costs(), limits=od.Limits(drift="20%"), method=method), verify="none")
    assert result.criterion.value == pytest.approx(0.2 * result.criterion.bare, rel=1e-3)


@pytest.mark.parametrize(
    "kind", [od.TransferFunction(), od.RandomVibration(pga=0.4, simulations=40, duration=10), od.EnergyIndex()]
)
def test_each_criterion_on_a_script_is_verified_in_opensees(ops, tmp_path, kind):
    study = portal_study(tmp_path, criterion=kind, limits=None, costs=od.Costs(budget=900))
    result = od.design(study)
    assert result.status == "feasible"
    assert result.verification.difference < 1e-3
    assert result.criterion.value < 0.6 * result.criterion.bare
    under_records = od.analyze(study, result)
    assert max(drift.peak / drift.bare for drift in under_records.drifts) < 0.9
    result.save(tmp_path)
    assert od.load_result(tmp_path) == result


def test_the_classic_records(real_records, cli):
    assert cli("design", MODELS / "fujita_5.toml", "--verify", "none", "--out", "out", "--no-report").exit_code == 0
    done = cli("analyze", MODELS / "fujita_5.toml", "--design", "out", "--records", real_records / "classic")
    assert done.exit_code == 0 and "kobe" in done.stdout


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"damping": od.Damping(ratio=0)}, "undamped or unstable"),
        ({"structure": od.ShearBuilding(mass=[1], stiffness=9, yield_force=1)}, "can yield"),
        ({"dampers": od.Friction(max_size=1, slip_displacement=1)}, "not for a linear method"),
        ({"limits": od.Limits(base_shear=1)}, "limits.base_shear"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(od.InputError, match=message):
        od.design(harmonic_study(**changes))
