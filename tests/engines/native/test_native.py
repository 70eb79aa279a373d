"""The native engine against closed forms and central differences."""

from dataclasses import replace

import numpy as np
import pytest
from samples import frame_study, motion, prepare, shear_study, some_sizes, space_frame

import ops_dampers as od
from ops_dampers.criteria.peaks.problem import PeakProblem
from ops_dampers.engines.base import Samples


def sine(frequency, dt, duration=40.0):
    """It fades in, so that the peak is the steady state's."""
    time = np.arange(0, duration, dt)
    return od.Record("sine", np.sin(frequency * time) * np.tanh(time / 8) ** 4, dt=dt, units="m/s2")


@pytest.mark.parametrize("brace", [None, 900.0])
def test_steady_state_matches_the_complex_stiffness(brace):
    mass, stiffness, size, factor, omega = 10.0, 1000.0, 80.0, 0.8, 9.0
    study = shear_study(
        structure=od.ShearBuilding(mass=[mass], stiffness=stiffness),
        damping=od.Damping("stiffness", ratio=0.02),
        dampers=od.Viscous(max_size=100, brace_stiffness=brace, factor=factor),
        records=sine(omega, 0.001),
    )
    device = 1 / (1 / (1j * omega * size) + (1 / brace if brace else 0))
    drift = abs(mass / (stiffness - mass * omega**2 + 1j * omega * 2 * 0.02 * 100 + factor**2 * device))
    found = od.analyze(study, {"s1": size})
    assert found.drifts[0].peak == pytest.approx(drift, rel=1e-3)
    assert found.dampers[0].force == pytest.approx(abs(device) * factor * drift, rel=1e-3)
    assert found.dampers[0].stroke == pytest.approx(abs(device) * factor * drift / (omega * size), rel=1e-3)


def test_substeps_converge_at_second_order():
    def peak(substeps):
        return od.analyze(shear_study(records=od.Records(motion(), substeps=substeps))).max_ratio

    errors = np.abs(np.array([peak(4), peak(16)]) - peak(256))
    assert errors[0] / errors[1] == pytest.approx(16, rel=0.3)


def test_periods_of_a_uniform_building():
    found = od.analyze(shear_study(structure=od.ShearBuilding(mass=2.0, stiffness=800.0, storeys=6)))
    frequencies = 2 * 20 * np.sin((2 * np.arange(1, 7) - 1) * np.pi / 26)
    assert found.periods == pytest.approx(2 * np.pi / frequencies)


@pytest.mark.parametrize(
    ("damping", "expected"),
    [
        (od.Damping("rayleigh", ratio=0.04, modes=[1, 3]), {0: 0.04, 2: 0.04}),
        (od.Damping("stiffness", ratio=0.02, modes=2), {1: 0.02}),
        (od.Damping("modal", ratio=0.03), dict.fromkeys(range(4), 0.03)),
        (od.Damping("modal", ratio=0.03, modes=[1, 2]), {1: 0.03, 2: 0.0}),
    ],
)
def test_modes_get_the_damping_asked_for(damping, expected):
    ratios = od.analyze(shear_study(damping=damping)).damping_ratios
    assert {mode: ratios[mode] for mode in expected} == pytest.approx(expected)


def test_the_spectrum_at_resonance():
    record = sine(2 * np.pi, 0.005, duration=60)
    assert record.spectrum(1.0) == pytest.approx(1 / (2 * 0.05), rel=1e-3)


def central_differences(function, sizes, step):
    return np.transpose([(function(sizes + d) - function(sizes - d)) / (2 * step) for d in np.eye(len(sizes)) * step])


def assert_close(derivatives, expected):
    assert np.abs(derivatives - expected).max() <= 1e-5 * np.abs(expected).max()


BRACED = od.Viscous(max_size=2e4, brace_stiffness={"s1": 6e4, "s3": 2e5}, factor=0.9)
STUDIES = {
    "shear": shear_study(),
    "braced": shear_study(dampers=BRACED),
    "mean": shear_study(records=od.Records([motion(1), motion(2, dt=0.01), motion(3)], statistic="mean")),
    "3D": frame_study(space_frame(), ["x", "y"]),
}


@pytest.mark.parametrize(
    ("name", "engine"),
    [*((name, "native") for name in STUDIES), ("braced", "opensees"), ("mean", "opensees")],
)
def test_gradient_of_every_constraint(name, engine, request):
    if name == "3D" or engine == "opensees":
        request.getfixturevalue("ops")
    sizes = np.array(list(some_sizes(STUDIES[name]).values())) + 100
    with prepare(STUDIES[name], 2) as prepared:
        problem = PeakProblem(prepared, prepared.analyser(engine), range(len(prepared.scenarios)))
        near = problem.constraints(sizes) > 0.3
        assert_close(problem.jacobian(sizes)[near], central_differences(problem.constraints, sizes, 0.02)[near])
        for power in (100, 5000):
            values, gradients = problem.smooth(sizes, power)
            assert values.max() == pytest.approx(problem.ratios(sizes).max(), rel=8 / power)
            assert_close(
                gradients, central_differences(lambda c, power=power: problem.smooth(c, power)[0], sizes, 0.02)
            )


@pytest.mark.parametrize("quantity", ["drift", "stroke", "force", "acceleration", "base_shear"])
def test_gradient_of_every_quantity_also_at_size_zero(quantity):
    study = shear_study(dampers=BRACED)
    sizes = np.array(list(some_sizes(study).values()))
    sizes[2] = 0  # behind a brace, as the second is not
    steps, channels = (
        np.array([0, 1, 2, 90, 91, 150, 300]),
        np.array([0, 1, 2, 3, 1, 2, 0]) * (quantity != "base_shear"),
    )
    with prepare(replace(study, records=motion())) as prepared:
        engine = prepared.engine("native")
        (response,) = engine.respond([(sizes, prepared.motions[0])])
        (derivatives,) = engine.differentiate([Samples(response, quantity, steps, channels)])

        def values(trial):
            return next(engine.respond([(trial, prepared.motions[0])])).history(quantity)[steps, channels]

        assert_close(derivatives, central_differences(values, sizes, 0.1))
        weights = np.linspace(-1, 2, len(steps))
        by_adjoint = engine.gradient([Samples(response, quantity, steps, channels)], [weights])
        assert_close(by_adjoint, weights @ derivatives)
