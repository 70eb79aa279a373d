"""Large linear models, which are searched in fewer coordinates."""

from dataclasses import replace

import numpy as np
import pytest
from samples import frame_study, plane_frame, prepare

import ops_dampers as od
from ops_dampers.engines.base import Samples
from ops_dampers.engines.native.linear import condensed

pytestmark = pytest.mark.usefixtures("ops")
DEVICES = {
    "viscous": od.Viscous(max_size=1e5),
    "braced": od.Viscous(max_size=1e5, brace_stiffness=4e5),
    "viscoelastic": od.Viscoelastic(max_size=1e6, loss_factor=1.0, storage_modulus=1e3, thickness=0.03),
}


def tower(dampers=DEVICES["viscous"]):
    frame = od.Frame(
        x=[0, 6, 12],
        y=[0, 7],
        storeys=18,
        height=3.4,
        mass_per_area=0.8,
        eccentricity=(0.7, 0.4),
        elastic_modulus=30e6,
        columns=od.Section(width=0.7, depth=0.7),
        beams=od.Section(width=0.35, depth=0.6),
    )
    return frame_study(frame, ["x", "y"], dampers=dampers, limits=od.Limits(drift="70%"))


@pytest.mark.parametrize("device", DEVICES)
def test_peaks_and_derivatives_are_the_whole_models(device):
    with prepare(tower(DEVICES[device])) as prepared:
        few, whole, shaking = prepared.condensed_analyser().engine, prepared.engine("native"), prepared.motions[0]
        sizes = prepared.typical_size * np.random.default_rng(0).uniform(0.3, 1, 72) * (np.arange(72) % 3 == 0)
        (run,), (exact,) = few.respond([(sizes, shaking)]), whole.respond([(sizes, shaking)])
        assert len(run.model.masses) < 0.6 * len(exact.model.masses)
        for name, channels in (("drift", np.arange(72)), ("force", np.flatnonzero(sizes))):
            history = exact.history(name)
            assert np.abs(run.history(name)).max(axis=0) == pytest.approx(
                np.abs(history).max(axis=0), abs=3e-4 * np.abs(history).max()
            )
            samples = Samples(run, name, np.abs(history).argmax(axis=0)[channels], channels)
            (found,) = few.differentiate([samples])
            for location in (0, 1, 20, 45):  # the middle two have no damper, and so no shape
                step = 1e-5 * prepared.typical_size
                (more,) = whole.respond([(sizes + step * np.eye(72)[location], shaking)])
                expected = (more.history(name) - history)[samples.steps, channels] / step
                assert found[:, location] == pytest.approx(expected, abs=0.03 * np.abs(expected).max())
            weights = np.linspace(-1, 1, len(channels))
            assert few.gradient([samples], [weights]) == pytest.approx(weights @ found, abs=1e-6 * np.abs(found).max())


def test_a_design_is_the_whole_models_even_if_the_condensed_one_is_poor(monkeypatch):
    found = od.design(tower(), report=False)
    assert (found.status, found.verification.max_ratio) == ("feasible", pytest.approx(1, abs=4e-4))
    monkeypatch.setattr(condensed, "_SHORTEST", 0.8)
    monkeypatch.setattr(condensed, "_SHARE", 1.0)
    rescued = od.design(tower(), verify="none", report=False)
    monkeypatch.setattr(condensed, "_LARGE", 10**6)
    whole = od.design(tower(), verify="none", report=False)
    assert rescued.max_ratio == pytest.approx(1, abs=3e-4)
    assert (found.cost, rescued.cost) == pytest.approx((whole.cost, whole.cost), rel=2e-3)


def test_small_models_and_accelerations_are_not_condensed():
    for study in (frame_study(plane_frame()), replace(tower(), limits=od.Limits(drift=0.02, acceleration=5.0))):
        with prepare(study) as prepared:
            assert prepared.condensed_analyser() is None
