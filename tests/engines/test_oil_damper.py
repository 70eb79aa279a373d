"""The oil damper, and the damping ratio that any device adds."""

from dataclasses import replace

import numpy as np
import pytest
from by_hand import shake
from samples import FRICTION, YIELDING, frame_study, motion, plane_frame, prepare, shear_study
from scipy.integrate import solve_ivp

import ops_dampers as od
from ops_dampers.engines.base import Samples
from ops_dampers.engines.native.nonlinear.relief import relief

OIL = od.Oil(max_size=3e4, relief_velocity=0.03, post_relief_ratio=0.05, brace_stiffness=1.5e5, factor=0.9)


def cycled(amplitude, limit, compliance, ratio, steps=400):
    """The stroke and the force over the size, in the last of six cycles of one second."""
    time = np.arange(6 * steps + 1) / steps
    strokes, speeds, states = (
        amplitude * np.sin(2 * np.pi * time),
        2 * np.pi * amplitude * np.cos(2 * np.pi * time),
        [0.0],
    )
    for moved, speed in zip(np.diff(strokes), speeds, strict=False):
        states.append(relief(states[-1], moved, speed, 1 / steps, limit, compliance, ratio)[0])
    return strokes[-steps - 1 :], np.array(states[-steps - 1 :])


@pytest.mark.parametrize(("limit", "ratio"), [(0.03, 0.05), (0.1, 0.02), (0.2, 0.3), (0.5, 0.1)])
def test_a_harmonic_cycle_against_its_closed_form(limit, ratio):
    amplitude, peak = 0.05, 0.1 * np.pi
    strokes, forces = cycled(amplitude, limit, 1e-5, ratio)
    angle = np.arcsin(min(limit / peak, 1))
    work = amplitude * peak * (np.pi * ratio + (1 - ratio) * (2 * angle + np.sin(2 * angle)))
    assert (forces[1:] + forces[:-1]) @ np.diff(strokes) / 2 == pytest.approx(work, rel=2e-4)
    assert forces.max() == pytest.approx(min(peak, limit + ratio * (peak - limit)), rel=2e-4)


def test_one_step_against_a_tight_integration_and_central_differences():
    random = np.random.default_rng(0)
    for _ in range(150):
        state, start, end = random.normal(0, [0.12, 0.4, 0.4])
        compliance, ratio = 10 ** random.uniform([-3, -2], [0, 0])
        given = np.array([state, 0.01 * (start + end), start, 0.02, 0.1, compliance, ratio])

        def rate(time, force, start=start, end=end, compliance=compliance, ratio=ratio):
            before = np.clip(force, -0.1, 0.1)
            return (start + (end - start) * time / 0.02 - before - (force - before) / ratio) / compliance

        reached, *slopes = relief(*given)
        assert reached == pytest.approx(
            solve_ivp(rate, (0, 0.02), [state], "LSODA", rtol=1e-11, atol=1e-13).y[0, -1], abs=1e-7
        )
        for slope, step in zip(slopes, 1e-8 * np.eye(7)[[1, 0, 2, 5]], strict=True):
            difference = (relief(*(given + step))[0] - relief(*(given - step))[0]) / 2e-8
            assert slope == pytest.approx(difference, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("engine", ["native", "opensees"])
@pytest.mark.parametrize("size", [150.0, 4000.0])
def test_against_plain_opensees(ops, engine, size):
    record, structure = motion(), od.ShearBuilding(mass=[100], stiffness=[2e4])
    study = shear_study(structure=structure, damping=od.Damping(ratio=0.0), records=[record], dampers=OIL)
    found = od.analyze(study, {"s1": size}, engine=engine)
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.node(1, 0.0, "-mass", 100.0)
    ops.fix(0, 1)
    ops.uniaxialMaterial("Elastic", 1, 2e4)
    ops.uniaxialMaterial("BilinearOilDamper", 2, 1.5e5 * 0.81, size * 0.81, size * 0.03 * 0.9, 0.05)
    for tag in (1, 2):
        ops.element("zeroLength", tag, 0, 1, "-mat", tag, "-dir", 1)
    history = shake(ops, {1: record.acceleration}, record.dt, lambda: [ops.nodeDisp(1, 1), ops.basicForce(2)[0] / 0.9])
    (damper,) = found.dampers
    assert (found.drifts[0].peak, damper.force) == pytest.approx(np.abs(history).max(axis=0), rel=1e-4)
    assert damper.force > 1.02 * damper.law["relief_force"]
    assert damper.force == pytest.approx(size * (0.03 + 0.05 * (damper.velocity - 0.03)))


@pytest.mark.parametrize(
    "structure", [YIELDING, plane_frame(columns=od.Section(area=0.16, inertia=0.002, yield_moment=150))]
)
def test_gradients_match_central_differences(ops, structure):
    with prepare(frame_study(structure, dampers=replace(OIL, stiffness_per_size=30))) as prepared:
        engine, ground = prepared.with_hinges().engine("native"), prepared.motions[0]
        sizes = np.array([5000.0, 1500.0, 3000.0, 200.0])[: len(prepared.no_dampers)]
        (run,) = engine.respond([(sizes, ground)])
        for name in ("drift", "force", "stroke"):
            at = np.abs(run.history(name)).argmax(axis=0), np.arange(len(sizes))
            (exact,) = engine.differentiate([Samples(run, name, *at)])
            ends = [
                [
                    next(engine.respond([(sizes + sign * step, ground)])).history(name)[at]
                    for step in np.diag(1e-5 * sizes)
                ]
                for sign in (1, -1)
            ]
            differences = np.subtract(*ends).T / 2e-5
            assert exact * sizes == pytest.approx(differences, abs=1e-4 * np.abs(differences).max())


PRODUCTS = [{"name": f"OD{size}", "size": size, "price": 10 + size / 500} for size in (1000, 3000, 8000, 20000)]


@pytest.mark.parametrize(
    "changes",
    [{}, {"method": "fully-stressed"}, {"method": od.Method(groups=2)}, {"dampers": replace(OIL, catalogue=PRODUCTS)}],
)
def test_every_method_ends_on_a_verified_design(ops, changes):
    result = od.design(frame_study(plane_frame(), **{"dampers": OIL, "limits": od.Limits(drift="60%"), **changes}))
    assert result.status == "feasible" and result.verification.difference < 1e-3
    assert result.verification.max_ratio > (0.7 if "dampers" in changes else 0.995)
    assert any("BilinearOilDamper" in command for each in result.commands.dampers.values() for command in each)


def test_bad_input():
    with pytest.raises(od.InputError, match="post_relief_ratio"):
        replace(OIL, post_relief_ratio=0)
    with pytest.raises(od.InputError, match="brace_stiffness: is required at 's1'"):
        od.design(shear_study(dampers=replace(OIL, brace_stiffness=None)))


def oscillator(dampers, record):
    structure = od.ShearBuilding(mass=[100], stiffness=[100 * (2 * np.pi) ** 2])
    return shear_study(structure=structure, dampers=dampers, records=[record], limits=od.Limits(drift=1.0))


@pytest.mark.parametrize("engine", ["native", "opensees"])
def test_the_added_damping_of_a_linear_oscillator(ops, engine):
    study = oscillator(od.Viscous(max_size=1e3, factor=0.8), motion())
    study = replace(study, levels=[od.Level("rare", limits=study.limits, scale=2)])
    found = od.analyze(study, {"s1": 300.0}, engine=engine).added_damping
    assert [each.level for each in found] == ["", "rare"]
    assert [each.ratio for each in found] == pytest.approx([0.64 * 300 / (2 * 100 * 2 * np.pi)] * 2, rel=1e-6)


@pytest.mark.parametrize(
    ("dampers", "size"),
    [
        (replace(OIL, brace_stiffness=1e6, factor=1), 300.0),
        (od.Viscous(max_size=1e3, exponent=0.4, brace_stiffness=1e6), 30.0),
        (replace(FRICTION, slip_displacement=1e-4, factor=1), 1e5),
    ],
)
def test_under_steady_resonance_it_is_the_loop_over_four_pi_strain_energies(dampers, size):
    time = np.arange(12001) * 0.01
    found = od.analyze(
        oscillator(dampers, od.Record("sine", np.sin(2 * np.pi * time), dt=0.01, units="m/s2")), {"s1": size}
    )
    drift, speed = found.drifts[0].peak, 2 * np.pi * found.drifts[0].peak
    angle = np.arcsin(0.03 / speed)
    loop = {
        "oil": size * drift * speed * (0.05 * np.pi + 0.95 * (2 * angle + np.sin(2 * angle))),
        "viscous": 3.5821 * size * speed**0.4 * drift,
        "friction": 4 * size * 1e-4 * (drift - 1e-4),
    }[dampers.device]
    assert found.added_damping[0].ratio == pytest.approx(loop / (2 * np.pi * 100 * speed**2), rel=0.03)
