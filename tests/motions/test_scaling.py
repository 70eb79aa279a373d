from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import frame_study, irregular_building, motion, shear_study, space_frame
from scipy.signal import lsim
from test_formats import seeded

import ops_dampers as od
from ops_dampers.units import Units


@pytest.mark.parametrize("period", [0.3, 1.0, 4.0])
def test_the_spectrum_against_a_state_space_solution(period):
    record, omega = motion(dt=0.005), 2 * np.pi / period
    ground = np.pad(record.acceleration, (0, 1000))
    moved = lsim(([omega**2], [1, 0.1 * omega, omega**2]), ground, 0.005 * np.arange(len(ground)))[1]
    assert record.spectrum(period) == pytest.approx(np.abs(moved).max(), rel=4e-3)


def scales(**keys):
    found = od.analyze(shear_study(records=od.Records([motion(1), motion(2, peak=1)], **keys)))
    return [record["scale"] for record in found.records], found


def test_scaling_to_a_peak():
    factors, found = scales(pga=0.5, scale=2)
    assert factors == pytest.approx([9.80665 / 4, 9.80665])
    assert found.peaks["m2"] == pytest.approx(9.80665 * np.array(scales()[1].peaks["m2"]))


def test_scaling_to_a_target(tmp_path):
    periods = np.geomspace(0.1, 3, 300)
    target = 1.7 * motion(1).spectrum(periods)
    (tmp_path / "t.csv").write_text(
        "Period (s);Sa (m/s2)\n" + "".join(f"{t};{a}\n" for t, a in zip(periods, target, strict=True))
    )
    assert scales(target={"path": tmp_path / "t.csv", "range": [0.2, 2]})[0][0] == pytest.approx(1.7, rel=2e-3)
    flat = {"periods": [0, 3], "accelerations": [0.5, 0.5], "range": [0.2, 1], "match": "envelope"}
    assert (scales(target=flat)[0][0] * motion(1).spectrum(np.geomspace(0.2, 1, 60))).min() == pytest.approx(
        4.903, rel=1e-3
    )
    with pytest.raises(od.InputError, match="within the target's 0 to 3 s"):
        scales(target={**flat, "range": [1, 4]})


def test_every_angle_is_run_and_the_mean_is_taken_at_each(ops):
    study = frame_study(space_frame(), ["x", "y"])
    records = od.Records([motion(n) for n in range(4)], direction=["x", "y"], statistic="mean")
    each = [od.analyze(replace(study, records=replace(records, angle=angle))) for angle in (0, 50)]
    both = od.analyze(replace(study, records=replace(records, angle=[0, 50])))
    assert "m0+m1 at 50°" in both.peaks
    assert [d.peak for d in both.drifts] == pytest.approx(
        np.max([[d.peak for d in one.drifts] for one in each], axis=0)
    )


@pytest.mark.parametrize("trim", [True, (0.4, 0.6)], ids=["mild", "cuts the peak off"])
def test_a_trimmed_search_holds_for_the_whole_records(ops, trim):
    study = shear_study()
    result = od.design(replace(study, records=replace(study.records, trim=trim)))
    assert (
        od.analyze(study, result).max_ratio
        == pytest.approx(result.verification.max_ratio)
        == pytest.approx(1, abs=1e-3)
    )
    assert result.cost == pytest.approx(od.design(study, verify="none").cost, rel=5e-3)


def sizes(study):
    return np.array(list(od.design(study, verify="none", report=False).sizes.values()))


@settings(seeded, max_examples=5)
@given(seed=st.integers(0, 999), system=st.sampled_from(["N-mm", "kip-in", "lb-ft", "MN-cm"]), factor=st.floats(0.1, 8))
def test_neither_units_nor_a_common_scale_change_a_design(seed, system, factor):
    study, units = irregular_building(seed, 4), Units.parse(system)
    expected, unit = sizes(study), units.newtons / units.metres / 1000
    mass, stiffness = np.array([study.structure.mass, study.structure.stiffness]) / unit
    converted = replace(
        study,
        units=system,
        structure=od.ShearBuilding(mass=mass, stiffness=stiffness),
        dampers=od.Viscous(max_size=study.dampers.max_size / unit),
        limits=od.Limits(drift=study.limits.drift / units.metres),
    )
    scaled = replace(
        study, records=replace(study.records, scale=factor), limits=od.Limits(drift=factor * study.limits.drift)
    )
    assert sizes(converted) * unit == pytest.approx(expected, abs=2e-3 * expected.sum())
    assert sizes(scaled) == pytest.approx(expected, abs=2e-3 * expected.sum())


@pytest.mark.parametrize(("units", "doubt"), [("kip-in", "storeys are about 0.08"), ("N-m", "0.095 t a floor")])
def test_a_mistake_of_units_draws_a_warning(units, doubt):
    assert not any("implausible" in warning for warning in od.analyze(shear_study()).warnings)
    assert any(doubt in warning for warning in od.analyze(shear_study(units=units)).warnings)


def test_a_study_as_windows_saves_it(tmp_path):
    (tmp_path / "new" / "table").mkdir(parents=True)
    (tmp_path / "new" / "table" / "a.txt").write_text("\n".join(map(str, motion().acceleration)))
    text = (
        'Format = 1\nUNITS = "KN-M"  # "quoted\n[Structure]\nKind = "Shear"\nMass = [9]\nstiffness = 900\n[damping]\n'
        'Ratio = 0.05\n[dampers]\nMax_Size = 9\n[limits]\ndrift = 1\n[records]\nDirectory = "new\\"\n'
        'files = [{ Path = "..\\new\\table\\*.TXT", DT = 0.02, units = "M/S2" }]\n'
    )
    (tmp_path / "s.toml").write_text(text, "utf-8-sig", newline="\r\n")
    assert od.analyze(od.load_study(tmp_path / "s.toml")).records[0]["pga"] == pytest.approx(4)
