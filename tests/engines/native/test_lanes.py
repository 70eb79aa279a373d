"""Vector lanes, and analyses that share them."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from samples import FRICTION, POWER, YIELDING, motion, prepare, shear_study
from scipy.optimize import brentq

import ops_dampers as od
from ops_dampers.engines.base import Samples
from ops_dampers.engines.native.lanes import WIDTH, as_lanes, expm1, log2, multiply
from ops_dampers.engines.native.nonlinear import batch
from ops_dampers.engines.native.nonlinear.engine import NonlinearEngine
from ops_dampers.engines.native.nonlinear.power_root import root_table, shares
from ops_dampers.errors import RunFailure

OIL = od.Oil(max_size=1e4, relief_velocity=0.03, post_relief_ratio=0.05, brace_stiffness=1.5e5)
DEVICES = {"friction": (FRICTION, 3e4), "viscous": (POWER, 300), "oil": (OIL, 2e3)}


@numba.njit
def in_lanes(table, given, matrix):
    found, product = np.empty((4, *given.shape)), np.empty((len(matrix), WIDTH))
    out, values = as_lanes(found), as_lanes(given)
    for k in range(len(values)):
        out[0, k], out[1, k] = log2(abs(values[k])), expm1(-abs(values[k]))
        out[2, k], out[3, k] = shares(table, values[k])
    multiply(matrix, values, as_lanes(product))
    return found, product


@pytest.mark.parametrize(("power", "rows"), [(0.5, 1), (1.0, 8), (1.01, 11), (2.5, 14), (1 / 0.15, 3), (25.0, 23)])
def test_functions_in_lanes(power, rows):
    random = np.random.default_rng(0)
    z, matrix = random.uniform(-38, 38, (30, WIDTH)), random.normal(size=(rows, 30))
    z[0] = [0.25, -0.25, 1e-300, -1e-12, 1, 2**0.5, 0.5**0.5, 32]
    (logarithm, decay, root, rest), product = in_lanes(root_table(power), z, matrix)
    assert logarithm == pytest.approx(np.log2(abs(z)), abs=1e-14, rel=1e-15)
    assert decay == pytest.approx(np.expm1(-abs(z)), rel=1e-14, abs=0)
    assert product == pytest.approx(matrix @ z, abs=1e-12)
    logs = [brentq(lambda y, w=w: np.exp(y) + w * np.exp(power * y) - 1, -60, 0, xtol=1e-16) for w in 2 ** z.ravel()]
    assert root.ravel() == pytest.approx(np.exp(logs), rel=1e-12, abs=0)
    assert rest == pytest.approx(2**z * root**power, rel=1e-11, abs=0)


def tall(storeys):
    stiffness = np.linspace(1, 0.4, storeys) * 3e4 * storeys
    return od.ShearBuilding(mass=[80] * storeys, stiffness=stiffness, yield_force=0.003 * stiffness, hardening=0.05)


def mixed_runs(prepared, scale):
    """More than a batch, of three time steps and many lengths, and with different dampers missing."""
    random, count = np.random.default_rng(1), len(prepared.no_dampers)
    designs = scale * random.uniform(0.2, 2, (11, count)) * (random.random((11, count)) > 0.3)
    designs[4] = 0
    return [(sizes, prepared.motions[k % 3].until(120 + 15 * k)) for k, sizes in enumerate(designs)]


RECORDS = [motion(1), motion(2, dt=0.01), motion(3, dt=0.005)]


@pytest.mark.parametrize("structure", [YIELDING, tall(24)], ids=["4 storeys", "24 storeys"])
@pytest.mark.parametrize("device", DEVICES)
def test_an_analysis_is_the_same_beside_any_others(structure, device, monkeypatch):
    dampers, scale = DEVICES[device]
    monkeypatch.setattr(batch, "_MOST_BYTES", 4e5)
    with prepare(shear_study(structure=structure, dampers=dampers, records=RECORDS)) as prepared:
        engine, runs = prepared.engine("native"), mixed_runs(prepared, scale)
        for run, together in zip(runs, engine.respond(runs), strict=True):
            (alone,) = engine.respond([run])
            assert together.motion is run[1]
            for name in ("drift", "force", "energy"):
                expected = alone.history(name)
                assert together.history(name) == pytest.approx(expected, abs=1e-7 * np.abs(expected).max() + 1e-12)
            steps = np.array([100, 60, 119])
            ours, own = engine.differentiate(
                [Samples(each, "drift", steps, np.arange(3)) for each in (together, alone)]
            )
            assert ours == pytest.approx(own, abs=1e-5 * np.abs(own).max())


def test_a_lane_that_fails_spoils_no_other():
    with prepare(shear_study(structure=YIELDING, dampers=POWER)) as prepared:
        engine, sound, sizes = prepared.engine("native"), prepared.motions[0], np.full(4, 300.0)
        broken = replace(sound, acceleration=sound.acceleration.copy())
        broken.acceleration[50] = np.nan
        first, second = engine.respond([(sizes, broken), (sizes, sound)])
        with pytest.raises(RunFailure, match="did not converge at 1 s"):
            first.history("drift")
        assert second.history("drift") == pytest.approx(next(engine.respond([(sizes, sound)])).history("drift"))


def test_threads_change_no_digit():
    study = shear_study(structure=tall(24), dampers=POWER, records=od.Records(RECORDS, statistic="mean"))
    study = replace(study, limits=od.Limits(drift="80%"), method=od.Method(start="uniform"))
    one, two = (od.design(study, verify="none", report=False, workers=count) for count in (1, 2))
    assert one.cost > 0
    assert one.sizes == two.sizes


@pytest.mark.parametrize("device", DEVICES)
def test_many_channels_follow_opensees_and_central_differences(ops, device):
    """Beyond a few channels, steps are solved by conjugate gradients."""
    dampers, scale = DEVICES[device]
    study = shear_study(structure=tall(24), dampers=dampers, records=[motion(1, dt=0.005, duration=3)])
    sizes = scale * np.random.default_rng(0).uniform(1, 8, 24) * (np.arange(24) % 5 > 0)
    found = od.compare(study, {f"s{k + 1}": size for k, size in enumerate(sizes.tolist())}, workers=1)
    assert found.history_difference < (1e-6 if device == "friction" else 1e-3)
    with prepare(study) as prepared:
        engine, steps, channels = prepared.engine("native"), np.arange(150, 600, 40), np.arange(0, 24, 2)

        def run(trial):
            return next(engine.respond([(trial, prepared.motions[0])]))

        (slopes,) = engine.differentiate([Samples(run(sizes), "drift", steps, channels)])
        for location in (0, 3, 17):  # the first has no damper
            step = 1e-5 * scale * np.eye(24)[location]
            less = sizes - step if sizes[location] else sizes
            change = (run(sizes + step).history("drift") - run(less).history("drift"))[steps, channels]
            expected = change / (sizes + step - less)[location]
            assert slopes[:, location] == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


@pytest.mark.parametrize("storeys", [4, 24])
def test_coupled_damping_and_dampers_side_by_side_against_plain_newmark(storeys):
    """Two dampers in a storey make the channels' flexibility singular, as does one that never moves."""
    structure = od.ShearBuilding(mass=[80] * storeys, stiffness=tall(storeys).stiffness)
    with prepare(shear_study(structure=structure, dampers=replace(FRICTION, factor=1.0))) as prepared:
        model, law, shaking = prepared.building.linear, prepared.law, prepared.motions[0]
    dashpot = model.strokes[0]
    strokes = np.vstack([model.strokes, 0.5 * model.strokes[:-1], np.zeros(storeys)])
    model = replace(model, damping=model.damping + 2e3 * np.outer(dashpot, dashpot), strokes=strokes)
    sizes, dt = np.linspace(1e4, 8e4, 2 * storeys), shaking.dt
    run = NonlinearEngine(model, replace(law, slips=np.full(2 * storeys, 0.003)), 0).run(sizes, shaking)

    mass, (u, v, a), elastic, drifts = np.diag(model.masses), np.zeros((3, storeys)), 0 * sizes, [np.zeros(storeys)]
    stiffest = 4 / dt**2 * mass + 2 / dt * model.damping + np.eye(storeys) + strokes.T * sizes @ strokes
    for ground in shaking.acceleration[1:, 0]:
        du = 0 * u
        for _ in range(40):
            speed, acceleration = 2 / dt * du - v, 4 / dt**2 * du - 4 / dt * v - a
            held = np.clip(elastic + strokes @ du, -0.003, 0.003)
            resisted = mass @ acceleration + model.damping @ speed + u + du + strokes.T @ (sizes * held)
            du = du - np.linalg.solve(stiffest, resisted + model.ground[0] * ground)
        u, v, a, elastic = u + du, speed, acceleration, held
        drifts.append(model.drifts @ u)
    assert np.abs(run.history("force")).max(axis=0)[0] == pytest.approx(sizes[0] * 0.003)
    assert run.history("drift") == pytest.approx(np.array(drifts), abs=1e-7 * np.abs(drifts).max())
