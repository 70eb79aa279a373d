"""Designs with yielding frames and nonlinear dampers, and OpenSees runs that struggle."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from samples import FRICTION, POWER, YIELDING, frame_study, motion, plane_frame, portal_study, prepare, shear_study

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")


@pytest.mark.parametrize(("method", "share"), [("sqp", 0.01), ("fully-stressed", 0.02)])
def test_daniel_lavan_and_levys_frame(benchmark_study, method, share):
    result = od.design(
        benchmark_study("ten_storey_friction", method=method), verify="all" if method == "sqp" else "none"
    )
    assert result.status == "feasible"
    assert result.cost == pytest.approx(119_437, rel=share)
    assert [name for name, ratio in result.ratios.items() if ratio > 0.999] == [f"s{n}" for n in range(1, 7)] + [
        "energy s10"
    ]
    assert max(drift.bare for drift in result.drifts) * 0.6 == pytest.approx(0.0342, abs=5e-5)


def test_pollinis_frame(benchmark_study):
    study = benchmark_study("two_storey_nonlinear")
    published = od.analyze(study, {"s1": 34.57, "s2": 28.18})
    assert (published.dampers[0].force, published.drifts[0].peak) == pytest.approx((172.3, 9.01), rel=0.01)
    result = od.design(study)
    assert result.verification.max_ratio <= 1.001
    assert result.cost == max(damper.force for damper in result.dampers) <= 175


@pytest.mark.parametrize("dampers", [FRICTION, POWER], ids=["friction", "viscous"])
@pytest.mark.parametrize("method", ["ramp", "catalogue"])
def test_few_sizes_of_nonlinear_dampers(dampers, method):
    records = motion(3, duration=4) if method == "ramp" else [motion(1), motion(3)]
    study = shear_study(structure=YIELDING, dampers=dampers, records=records)
    free = od.design(study, verify="none")
    sizes = max(free.sizes.values()) * np.array([0.3, 0.7, 1.2])
    if method == "catalogue":
        dampers = replace(dampers, catalogue=[{"name": n, "size": size, "price": size} for n, size in enumerate(sizes)])
    result = od.design(replace(study, dampers=dampers, method=od.Method(method, groups=2)))
    assert result.status == "feasible"
    assert len(result.groups) <= 2
    assert 0.98 * free.cost <= result.cost
    if method == "ramp":
        assert result.cost <= 1.5 * free.cost
        return
    layouts = sorted((each for each in product([0, *sizes], repeat=4) if len({*each} - {0}) <= 2), key=sum)
    with prepare(study) as prepared:
        best = next(
            each for each in layouts if prepared.analyser("native").peaks(np.array(each))["drift"].max() <= 0.015
        )
    assert result.cost == pytest.approx(sum(best))


@pytest.mark.parametrize("key", ["residual_drift", "energy", "acceleration", "base_shear", "force", "stroke"])
def test_each_response_can_be_the_limit_that_governs(key):
    study = shear_study(structure=YIELDING, limits=od.Limits(drift=0.03), records=motion(1))
    if key in ("acceleration", "base_shear"):
        study = replace(study, structure=shear_study().structure, limits=od.Limits(drift=0.06))
    loose = od.design(study, verify="none")
    peaks = (
        [getattr(each, key) for each in loose.dampers]
        if key in ("force", "stroke")
        else [each.peak for each in loose.responses if each.quantity == key]
    )
    result = od.design(replace(study, limits=replace(study.limits, **{key: 0.85 * max(peaks)})))
    assert result.status == "feasible"
    assert result.cost > loose.cost
    assert max(ratio for name, ratio in result.ratios.items() if name.startswith(key[:4])) == pytest.approx(1, abs=2e-3)


def test_limits_as_shares_of_the_bare_frames_worst():
    result = od.design(shear_study(structure=YIELDING, limits=od.Limits(drift="60%", energy="25 %")))
    energies = [each for each in result.responses if each.quantity == "energy"]
    assert result.drifts[0].limit == pytest.approx(0.6 * max(drift.bare for drift in result.drifts))
    assert energies[0].limit == pytest.approx(0.25 * max(each.bare for each in energies))
    assert result.verification.max_ratio == pytest.approx(1, abs=1e-3)


def test_stiff_braces_draw_a_warning_on_base_shear():
    found = od.analyze(shear_study(structure=YIELDING, dampers=FRICTION), dict.fromkeys(("s1", "s2", "s3", "s4"), 3e5))
    assert any("raise the base shear" in warning for warning in found.warnings)


def hinged_study(**changes):
    frame = plane_frame(x=[0, 6], mass=[45, 45, 30])
    frame = replace(
        frame,
        beams=replace(frame.beams[0], yield_moment=110),
        columns=[replace(each, yield_moment=220) for each in frame.columns],
    )
    return frame_study(frame, **{"limits": od.Limits(drift_ratio=0.007), **changes})


def test_the_corrected_search_matches_finite_differences_in_fewer_runs():
    ours, plain = (od.design(hinged_study(), engine=engine) for engine in ("auto", "opensees"))
    assert (ours.status, ours.corrected, plain.corrected) == ("feasible", True, False)
    assert ours.cost == pytest.approx(plain.cost, rel=0.02)
    assert ours.analyses["opensees"] < plain.analyses["opensees"] / 2
    assert od.analyze(hinged_study(), ours).max_ratio == pytest.approx(ours.max_ratio)


@pytest.mark.parametrize("method", ["sqp", "ramp"])
def test_the_corrected_search_meets_an_energy_limit_that_the_linear_model_lacks(method):
    study = hinged_study(limits=od.Limits(drift_ratio=0.05, energy="30%"), method=method)
    result = od.design(study)
    assert result.status == "feasible"
    assert 0.97 <= od.analyze(study, result).max_ratio <= 1.001


SOFTENING = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 1, "-ndf", 1)
ops.node(0, 0.0); ops.fix(0, 1); ops.node(1, 0.0, "-mass", 100.0)
ops.uniaxialMaterial("Steel01", 1, 120.0, 2e4, -0.15)
ops.element("zeroLength", 1, 0, 1, "-mat", 1, "-dir", 1)
"""


@pytest.fixture
def falling(tmp_path):
    """A storey whose strength fades, as under heavy P-delta, so that it falls without dampers."""
    return portal_study(
        tmp_path,
        SOFTENING,
        locations=od.Location("A", nodes=(0, 1)),
        drifts=od.Drift("A", nodes=(0, 1), height=3.0),
        records=motion(),
        limits=od.Limits(drift=0.03),
    )


def test_a_collapse_names_its_record_and_time(falling):
    with pytest.raises(od.AnalysisError, match=r"m1: the frame collapsed at \d"):
        od.analyze(falling)
    with pytest.raises(od.AnalysisError, match=r"no design was found .* m1: the frame collapsed"):
        od.design(replace(falling, dampers=od.Viscous(max_size=1)))


@pytest.mark.parametrize("engine", ["auto", "opensees"])
def test_a_frame_that_collapses_when_bare_is_designed_from_a_damped_start(falling, engine):
    result = od.design(falling, engine=engine)
    assert (result.status, result.drifts[0].bare) == ("feasible", None)
    # It falls below a size of about 640, before its drift has reached the limit.
    assert 600 < result.cost < 800 or any("a better design may exist" in warning for warning in result.warnings)
    assert od.analyze(falling, result).max_ratio <= 1
    assert result.analyses["opensees"] < 100
    assert any("collapsed" in warning for warning in result.warnings)
