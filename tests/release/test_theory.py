"""The equations of docs/theory, written out as those pages give them, agree with the package."""

from dataclasses import replace
from math import gamma, pi
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import eigh, solve_continuous_lyapunov

import ops_dampers as od
from ops_dampers.criteria.smoothing import aggregate, time_norms
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.engines.base import Link, Samples
from ops_dampers.engines.inherent import InherentDamping
from ops_dampers.engines.native.hinged.system import step_system
from ops_dampers.engines.native.linear.engine import LinearEngine
from ops_dampers.engines.native.shear import shear_model
from ops_dampers.methods.discrete.interpolation import interpolate
from ops_dampers.motions.excitation import Excitation
from ops_dampers.pipeline.multifidelity.correction import Correction
from ops_dampers.structures.shear import Chain

BUILDING = od.ShearBuilding(mass=[100.0, 80.0], stiffness=[6e4, 4e4])
ACROSS = np.array([[1.0, 0.0], [-1.0, 1.0]])
MASS, STIFFNESS = np.diag(BUILDING.mass), ACROSS.T * BUILDING.stiffness @ ACROSS
SQUARES, SHAPES = eigh(STIFFNESS, MASS)
OMEGA, SHAPES = np.sqrt(SQUARES), SHAPES / np.sqrt(SQUARES)
RAYLEIGH = 2 * 0.03 * (OMEGA.prod() * MASS + STIFFNESS) / OMEGA.sum()
M, C, S, B = np.diag(OMEGA**-2), SHAPES.T @ RAYLEIGH @ SHAPES, ACROSS @ SHAPES, SHAPES.T @ BUILDING.mass
SIZES = np.array([900.0, 400.0])
TIME = np.arange(150) * 0.02
GROUND = 3 * np.sin(6 * TIME + 3 * TIME**2) * np.hanning(150)


def analysed(dampers=None, sizes=SIZES, structure=BUILDING, **keys):
    study = od.Study(
        units="kN-m",
        structure=structure,
        damping=od.Damping(ratio=0.03),
        dampers=dampers or od.Viscous(max_size=1e6),
        limits=None if isinstance(keys.get("criterion"), od.EnergyIndex) else od.Limits(drift=1.0),
        **keys,
    )
    return od.analyze(study, {"s1": sizes[0], "s2": sizes[1]}, engine="native")


def first_order():
    """A, with viscous dampers, for the coordinates and then their velocities."""
    return np.block([[0 * M, np.eye(2)], [-np.linalg.inv(M), -np.linalg.solve(M, C + S.T * SIZES @ S)]])


@pytest.mark.parametrize("measure", ["peak", "undamped", "sum", "h-infinity"])
def test_transfer_function_of_braced_viscoelastic_dampers(measure):
    sizes, brace, factor = np.array([3.0, 1.0]), 5e4, 1.3
    modulus = 1e4 * 1.5 / 1898 * np.exp(13.04) * 2.0**0.69 * 20**-2.26  # from kN/cm² to kN/m²

    def amplitudes(omega):
        s = 1j * omega
        own = sizes * (modulus + 1.1 * modulus / (4 * np.pi) * s)
        dynamic = s**2 * M + s * C + np.eye(2) + factor**2 * S.T * (brace * own / (brace + own)) @ S
        return np.abs(S @ np.linalg.solve(dynamic, B))

    swept, at_first = np.array([amplitudes(omega) for omega in np.linspace(5, 30, 1500)]), amplitudes(OMEGA[0])
    expected = {"peak": swept.max(), "undamped": at_first.max(), "sum": at_first.sum()}
    keys = {"modulus_scale": 1.5, "temperature": 20, "frequency": 2.0, "loss_factor": 1.1, "brace_stiffness": brace}
    found = analysed(od.Viscoelastic(max_size=10, factor=factor, **keys), sizes, criterion=od.TransferFunction(measure))
    assert found.criterion.value == pytest.approx(expected.get(measure, np.hypot(*swept.T).max()), rel=1e-4)


def test_random_vibration():
    found = analysed(criterion=od.RandomVibration(pga=0.3))
    soil, matrix = np.array([-(15.6**2), -2 * 0.6 * 15.6]), np.pad(first_order(), (0, 2))
    matrix[2:4, 4:], matrix[4:, 4:] = -np.outer(np.linalg.solve(M, B), soil), [[0, 1], soil]
    covariance = solve_continuous_lyapunov(matrix, -np.diag(np.eye(6)[5]) * found.criterion.details["intensity"])
    root = min(np.linalg.eigvals(first_order()), key=abs)
    reach = np.sqrt(2 * np.log((1.9 * (-root.real / abs(root)) ** 0.15 - 0.73) * abs(root) / np.pi * 20))
    peaks = (reach + 0.5772 / reach) * np.sqrt(np.diag(S @ covariance[:2, :2] @ S.T))
    assert [drift.peak for drift in found.drifts] == pytest.approx(peaks, rel=1e-6)


@pytest.mark.parametrize(("states", "weights"), [("equal-energy", np.ones(2)), ("unit", SQUARES)])
def test_energy_index(states, weights):
    scales = np.append(np.ones(2), 1 / OMEGA)
    integral = np.diag(solve_continuous_lyapunov((scales[:, None] * first_order() / scales).T, -np.eye(4) / 2))
    expected = weights @ integral[:2] + integral[2:].sum()
    assert analysed(criterion=od.EnergyIndex(states)).criterion.value == pytest.approx(expected, rel=1e-6)


def stepped(load, h):
    """The coordinates under a `load` (steps, 2), by the equations of one step, with linear dashpots."""
    flexibility, damping = np.linalg.inv(4 / h**2 * M + 2 / h * C + np.eye(2)), np.diag(SIZES)
    u, v, f = np.zeros((len(load), 2)), np.zeros(2), np.zeros(2)
    for n in range(len(load) - 1):
        g = load[n] + load[n + 1] + 4 / h * M @ v - 2 * u[n] - 2 * S.T @ f
        # The dashpots' law is Δf = c (2 Δx / h − 2 ẋ).
        held, tangent = S @ flexibility @ g, 2 / h * damping
        change = np.linalg.solve(np.eye(2) + tangent @ S @ flexibility @ S.T, tangent @ held - 2 * f)
        u[n + 1] = u[n] + flexibility @ (g - S.T @ change)
        v, f = 2 / h * (u[n + 1] - u[n]) - v, f + change
    return u


def test_the_step_and_its_derivative_by_size():
    links = [Link((0, 1), 0), Link((1, 2), 0)]
    model = shear_model(Chain(BUILDING), InherentDamping("rayleigh", 0.03, None), links, links)
    engine = LinearEngine(model, LinearLaw(np.full(2, np.inf)), 0)
    (run,) = engine.respond([(SIZES, Excitation("sweep", 0.02, (0,), GROUND[:, None]))])
    assert run.history("drift") == pytest.approx(stepped(-np.outer(GROUND, B), 0.02) @ S.T, abs=1e-12)
    (found,) = engine.differentiate([Samples(run, "drift", np.array([80]), np.array([1]))])
    unit_forces = run.history("force") / SIZES
    assert found[0] == pytest.approx([stepped(-np.outer(unit_forces[:, j], S[j]), 0.02)[80] @ S[1] for j in (0, 1)])


def power_flow(phi):
    return np.sign(phi) * np.abs(phi) ** 2


def relief_flow(phi):
    return np.where(np.abs(phi) <= 0.03, phi, np.sign(phi) * (0.03 + (np.abs(phi) - 0.03) / 0.1))


@pytest.mark.parametrize(
    ("dampers", "flow"),
    [
        (od.Viscous(max_size=1e4, exponent=0.5), power_flow),
        (od.Oil(max_size=1e4, relief_velocity=0.03, post_relief_ratio=0.1), relief_flow),
    ],
)
def test_nonlinear_dashpots_on_bouc_wen_storeys(dampers, flow):
    compliance, stiffness = SIZES / 5e4 + 1 / 200, np.array(BUILDING.stiffness)

    def rates(t, state):
        u, v, phi, z = state.reshape(4, 2)
        forces, speed = SIZES * phi + 0.9 * stiffness * (z - S @ u), S @ v
        pushed = -B * np.interp(t, TIME, GROUND) - C @ v - u - S.T @ forces
        yielding = np.abs(z / (400 / stiffness)) ** 2 * (z * speed > 0)
        return np.concatenate([v, SQUARES * pushed, (speed - flow(phi)) / compliance, speed * (1 - yielding)])

    solved = solve_ivp(rates, TIME[[0, -1]], np.zeros(8), max_step=0.004, rtol=1e-5, atol=1e-8).y
    found = analysed(
        replace(dampers, brace_stiffness=5e4, stiffness_per_size=200),
        structure=replace(BUILDING, yield_force=400, hardening=0.1, hysteresis="bouc-wen", sharpness=2),
        records=od.Records([od.Record("sweep", GROUND, dt=0.02, units="m/s2")], substeps=100),
    )
    drifts, forces = S @ solved[:2], SIZES[:, None] * solved[4:6]
    assert [each.peak for each in found.drifts] == pytest.approx(np.abs(drifts).max(axis=1), rel=5e-3)
    assert [each.force for each in found.dampers] == pytest.approx(np.abs(forces).max(axis=1), rel=5e-3)
    strokes = np.abs(drifts - forces / 5e4).max(axis=1)
    assert [each.stroke for each in found.dampers] == pytest.approx(strokes, rel=5e-3)


def test_sizes_of_equal_energy():
    speed, alpha, b, r = 0.2, 0.4, 0.03 / 0.2, 0.1
    power = speed ** (1 - alpha) * pi * gamma(2 + alpha) / (2 ** (2 + alpha) * gamma(1 + alpha / 2) ** 2)
    oil = 1 / (r + (1 - r) * 2 / pi * (np.arcsin(b) + b * np.sqrt(1 - b**2)))
    assert od.Viscous(exponent=alpha).linear_equivalent(speed) == pytest.approx(power)
    assert od.Oil(relief_velocity=0.03, post_relief_ratio=r).linear_equivalent(speed) == pytest.approx(oil)
    v = speed * np.sin(np.linspace(0, pi, 5000))
    assert power * v**alpha @ v == pytest.approx(v @ v)
    assert oil * np.minimum(v, 0.03 + r * (v - 0.03)) @ v == pytest.approx(v @ v, rel=1e-5)


def test_the_flexibility_of_hinges_over_a_step():
    random, h = np.random.default_rng(0), 0.01
    gauges, residual, (retained, released) = random.random((3, 2)), random.random((3, 3)), random.random((2, 3)) / 100
    modes = SimpleNamespace(masses=np.diag(M), damping=C, strokes=S[:1])
    keys = {"gauges": gauges, "residual": residual, "retained": retained, "released": released}
    found = step_system(SimpleNamespace(modes=modes, first_stroke=2, **keys), None, h).flexibility.T
    modal = gauges @ np.linalg.solve(4 / h**2 * M + 2 / h * C + np.eye(2), gauges.T)
    assert found == pytest.approx(modal @ np.diag(1 + 2 / h * released) + np.diag(h / (retained + h)) @ residual)


def test_ramp_and_its_smoothed_constraint():
    random, y, q = np.random.default_rng(0), np.array([1.0, 2.5, 3.0]), 20
    x, ratios = random.random((3, 4)), random.uniform(-1, 1, (50, 3))
    acting = x / (1 + 7 * (1 - x))
    expected = acting[0] * (y[0] + acting[1] * (y[1] - y[0] + acting[2] * (y[2] - y[1])))
    assert interpolate(x, y, 7)[0] == pytest.approx(expected)
    d = np.mean(np.abs(ratios) ** q, axis=0) ** (1 / q)
    assert aggregate(time_norms(ratios, q)[0], q)[0] == pytest.approx((d ** (q + 1)).sum() / (d**q).sum())


def test_the_correction():
    random, floor, scale = np.random.default_rng(0), 1e-3, 0.3
    designs, (native, true) = random.uniform(1, 2, (4, 5)), random.uniform(1, 2, (2, 4))
    correction = Correction({"drift": np.array([floor])}, {}, scale)
    for sizes, ours, theirs in zip(designs[:3], native, true, strict=False):
        correction.observe(sizes, [0], {"drift": np.array([[ours]])}, {"drift": np.array([[theirs]])})
    places, gaps = np.log(designs + scale), np.log(true + floor) - np.log(native + floor)
    steps = places[:2] - places[2]
    doubts = np.diag(0.005**2 + np.linalg.norm(steps, axis=1) ** 4 / (4 * 5))
    slopes = steps.T @ np.linalg.solve(steps @ steps.T + doubts, gaps[:2] - gaps[2])
    expected = (native[3] + floor) * np.exp(gaps[2] + slopes @ (places[3] - places[2])) - floor
    assert correction.apply("drift", [0], designs[3], np.full((1, 1, 1), native[3]))[0].item() == pytest.approx(
        expected
    )
