"""Yielding frames and nonlinear dampers: the engines against each other, closed forms and central differences."""

from dataclasses import replace

import numpy as np
import pytest
from samples import (
    FRICTION,
    POWER,
    YIELDING,
    frame_study,
    motion,
    plane_frame,
    prepare,
    shear_study,
    some_sizes,
    space_frame,
)
from scipy.integrate import quad, solve_ivp

import ops_dampers as od
from ops_dampers.engines.base import FINAL, Samples

SMOOTH = replace(YIELDING, hysteresis="bouc-wen", sharpness=3)
METALLIC = replace(FRICTION, hardening=0.05)
BRACED = od.Viscous(max_size=2e4, brace_stiffness={"s1": 8e4, "s3": 2e5}, factor=0.9)
ONE = [motion(1)]

EXACT = {
    "bilinear, friction": (shear_study(structure=YIELDING, dampers=FRICTION, records=ONE), 2e4),
    "bilinear, very stiff friction": (
        shear_study(structure=YIELDING, dampers=replace(FRICTION, slip_displacement=1e-5), records=ONE),
        2e7,
    ),
    "Bouc-Wen, metallic": (shear_study(structure=SMOOTH, dampers=METALLIC, records=ONE), 2e4),
    "bilinear, braced dashpots": (shear_study(structure=YIELDING, dampers=BRACED, records=ONE), 1500),
    "own series spring": (shear_study(dampers=replace(BRACED, stiffness_per_size=60), records=ONE), 1500),
    "yielding, own series spring": (
        shear_study(structure=YIELDING, dampers=replace(BRACED, stiffness_per_size=60), records=ONE),
        1500,
    ),
    "2D, friction diagonals": (frame_study(plane_frame(), dampers=FRICTION), 2e4),
    "3D, metallic diagonals": (frame_study(space_frame(), ["x", "y"], dampers=METALLIC), 2e4),
}
VISCOUS = {
    f"exponent {exponent}": (
        shear_study(structure=SMOOTH, dampers=replace(POWER, exponent=exponent), records=ONE),
        size,
    )
    for exponent, size in ((0.15, 150), (0.4, 400), (2, 6000))
} | {"3D, exponent 0.4": (frame_study(space_frame(), "y", dampers=POWER), 400)}


@pytest.mark.parametrize("name", EXACT)
def test_engines_agree_on_every_response(ops, name):
    study, scale = EXACT[name]
    sizes = some_sizes(study, scale)
    found = od.compare(study, sizes, workers=1)
    assert max(found.responses.values()) < 1e-6
    if "very stiff" in name:  # OpenSees has to halve some steps, and its history departs from there on
        assert found.history_difference < 1e-2
        return
    assert found.history_difference < 1e-6
    native, opensees = (od.analyze(study, sizes, engine=engine, workers=1) for engine in ("native", "opensees"))
    assert [r.peak for r in native.responses] == pytest.approx([r.peak for r in opensees.responses], rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("name", VISCOUS)
def test_engines_close_in_on_nonlinear_viscous_dampers(ops, name):
    study, scale = VISCOUS[name]
    coarse, fine = (
        od.compare(
            replace(study, records=replace(study.records, substeps=n, duration=3)), some_sizes(study, scale), workers=1
        )
        for n in (1, 10)
    )
    assert fine.responses["drift"] < min(1e-3, coarse.responses["drift"])
    assert fine.responses["force"] < 2e-3
    assert coarse.responses["drift"] < 5e-3


def test_a_bouc_wen_storey_with_a_nonlinear_damper_against_an_ode_solver():
    m, k, fy, c, brace, alpha, record = 50.0, 2e4, 120.0, 150.0, 6e4, 0.4, motion(duration=3)
    study = shear_study(
        structure=od.ShearBuilding(
            mass=[m], stiffness=k, yield_force=fy, hardening=0.05, hysteresis="bouc-wen", sharpness=2
        ),
        damping=od.Damping(ratio=0.0),
        dampers=od.Viscous(max_size=c, exponent=alpha, brace_stiffness=brace),
        records=od.Records(record, substeps=100),
    )
    times = np.arange(len(record.acceleration)) * record.dt

    def rates(t, state):
        u, v, z, force = state
        pushed = -np.interp(t, times, record.acceleration) - (0.05 * k * u + 0.95 * z + force) / m
        return (
            v,
            pushed,
            k * v * (1 - (z / fy) ** 2 * (z * v > 0)),
            brace * (v - np.sign(force) * abs(force / c) ** (1 / alpha)),
        )

    u, _, z, force = solve_ivp(rates, (0, times[-1]), [0] * 4, max_step=1e-3, rtol=1e-7).y
    found = od.analyze(study, {"s1": c})
    shear = np.abs(0.05 * k * u + 0.95 * z + force).max()
    peaks = {each.quantity: each.peak for each in found.responses}
    assert (found.drifts[0].peak, found.dampers[0].force) == pytest.approx((abs(u).max(), abs(force).max()), rel=5e-3)
    assert (peaks["base_shear"], peaks["acceleration"]) == pytest.approx((shear, shear / m), rel=5e-3)


@pytest.mark.parametrize(
    "quantity", ["drift", "residual_drift", "energy", "acceleration", "base_shear", "force", "stroke"]
)
@pytest.mark.parametrize(
    "name", ["bilinear, friction", "Bouc-Wen, metallic", "yielding, own series spring", *list(VISCOUS)[:3]]
)
def test_gradients(name, quantity):
    study, scale = (EXACT | VISCOUS)[name]
    sizes = np.array(list(some_sizes(study, scale).values()))
    sizes[1] = 0.12 * scale
    steps = np.array([0, 0, 0, 0] if quantity in FINAL else [1, 90, 151, 260])
    channels = np.arange(4) * (quantity != "base_shear")
    with prepare(study) as prepared:
        engine = prepared.engine("native")

        def run(trial):
            return next(engine.respond([(trial, prepared.motions[0])]))

        def differences(step):
            changes = [run(sizes + d).history(quantity) - run(sizes - d).history(quantity) for d in np.eye(4) * step]
            return np.transpose([change[steps, channels] for change in changes]) / (2 * step)

        samples = [Samples(run(sizes), quantity, steps, channels)]
        (found,) = engine.differentiate(samples)
        # A long step can cross a switching point, and a short one drowns in round-off.
        twice = quantity in ("acceleration", "base_shear")  # differentiated in time, which magnifies it
        errors = [np.abs(differences(share * scale) - found) for share in (2e-3, 1e-4, 1e-5, 1e-6)]
        assert np.min(errors, axis=0).max() <= (2e-4 if twice else 1e-5) * np.abs(found).max()
        weights = np.array([1, -0.5, 0.3, 0.2])
        assert engine.gradient(samples, [weights]) == pytest.approx(weights @ found, abs=1e-7 * np.abs(found).max())


@pytest.mark.parametrize("engine", ["native", "opensees"])
@pytest.mark.parametrize("name", ["bilinear, friction", "exponent 0.4"])
def test_energy_balance(name, engine, request):
    if engine == "opensees":
        request.getfixturevalue("ops")
    study, scale = (EXACT | VISCOUS)[name]
    study = replace(study, damping=od.Damping("stiffness", ratio=0.02), records=od.Records(ONE, substeps=10))
    building = study.structure
    with prepare(study) as prepared:
        (run,) = prepared.engine(engine).respond(
            [(np.array(list(some_sizes(study, scale).values())), prepared.motions[0])]
        )
        drift, force, dt, ground = run.history("drift"), run.history("force"), run.motion.dt, run.motion.acceleration
        viscous = 0.04 / prepared.building.linear.frequencies[0] * np.array(building.stiffness)

    def work(forces, movements):
        return ((forces[1:] + forces[:-1]) / 2 * np.diff(movements, axis=0)).sum()

    floors, rates = drift.cumsum(axis=1), np.gradient(drift, dt, axis=0)
    absolute = run.history("acceleration") * building.mass
    springs = -absolute[-1, ::-1].cumsum()[::-1] - 0.9 * force[-1] - viscous * rates[-1]
    hardening = building.hardening * np.array(building.stiffness)
    stored = hardening @ drift[-1] ** 2 + (springs - hardening * drift[-1]) ** 2 @ (
        1 / (building.stiffness - hardening)
    )
    kinetic = building.mass @ rates[-1].cumsum() ** 2
    absorbed = (stored + kinetic) / 2 + work(viscous * rates + 0.9 * force, drift) + run.history("energy").sum()
    assert run.history("energy").sum() > 0.05 * absorbed
    assert absorbed == pytest.approx(work(-ground * building.mass, floors), rel=5e-3)


def test_residual_drift_after_a_slow_push():
    time = np.arange(0, 60, 0.02)
    push = od.Record("push", 3 * np.sin(np.pi * time / 60) ** 2, dt=0.02, units="m/s2")
    storey = od.ShearBuilding(mass=[10], stiffness=4000, yield_force=20, hardening=0.1)
    found = {each.quantity: each.peak for each in od.analyze(shear_study(structure=storey, records=push)).responses}
    plastic = (30 - 20) * (1 / 400 - 1 / 4000)
    assert found["residual_drift"] == pytest.approx(plastic, rel=0.02)
    assert found["energy"] == pytest.approx(0.9 * 20 * (30 - 20) / 400, rel=0.02)


def test_the_rule_for_the_slip_displacement():
    dampers = od.Friction(max_size=1, yield_strain=225 / 210_000, brace_length=5, factor=0.8)
    study = shear_study(dampers=dampers, limits=od.Limits(drift=[0.0342, 0.01, 0.02, 0.02]))
    slips = [damper.law["slip_displacement"] for damper in od.analyze(study, {"s1": 1, "s2": 1}).dampers[:2]]
    assert slips == pytest.approx([0.00482, 0.004], abs=1e-5)


@pytest.mark.parametrize("alpha", [0.15, 0.5, 2])
def test_equal_energy_per_cycle(alpha):
    size = od.Viscous(max_size=1, exponent=alpha).equal_energy(0.7)
    assert quad(lambda t: size * abs(0.7 * np.cos(t)) ** (1 + alpha), 0, 2 * np.pi)[0] == pytest.approx(np.pi * 0.49)


def test_a_size_of_zero_adds_no_element(ops):
    with prepare(shear_study(dampers=POWER)) as prepared:
        prepared.transient_setup(prepared.law).build(np.array([0, 300.0, 0, 0]))
    assert len(ops.getEleTags()) == 5


@pytest.mark.parametrize(
    "frame", [plane_frame(), space_frame(columns=od.Section(width=0.4, depth=0.4))], ids=["2D", "3D"]
)
def test_hinges_leave_the_elastic_frame_as_it_was_and_cap_its_strength(ops, frame):
    def analyse(moment, scale=1.0):
        sections = {
            key: [replace(each, yield_moment=moment) for each in getattr(frame, key)] for key in ("columns", "beams")
        }
        study = frame_study(replace(frame, **sections, hardening=5e-4), damping=od.Damping(ratio=0.0))
        return od.analyze(
            replace(study, records=replace(study.records, scale=scale, duration=3)), engine="opensees", workers=1
        )

    assert analyse(1e6).peaks["m1"] == pytest.approx(analyse(None).peaks["m1"], rel=1e-6)
    weak = analyse(60.0)
    columns, height = len(frame.x) * len(frame.y or [0]), np.ravel(frame.height)[0]
    shear = max(each.peak for each in weak.responses if each.quantity == "base_shear")
    assert 0.4 < shear / (columns * 2 * 60 / height) < 1.15
    assert sum(each.peak for each in weak.responses if each.quantity == "energy") > 1


def test_critical_damping_is_solved_although_its_modes_coincide(ops):
    study = shear_study(structure=od.ShearBuilding(mass=[1], stiffness=100), damping=od.Damping(ratio=0), records=ONE)
    assert od.compare(study, {"s1": 20.0}).history_difference < 1e-8
