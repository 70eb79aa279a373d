"""check_design.py, run by a Python that can import only NumPy and OpenSeesPy."""

import importlib.util
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import tcl_frames
from generated.comparison import make_study
from generated.frame import generate
from samples import (
    DEVICES,
    FRICTION,
    GRAVITY,
    PORTAL,
    POWER,
    YIELDING,
    frame_study,
    motion,
    plane_frame,
    portal_study,
    shear_study,
    space_frame,
)

import ops_dampers as od
from ops_dampers.bundled import MODELS

pytestmark = pytest.mark.usefixtures("ops")
CASES = Path(__file__).parents[1] / "cases"
CLOSE = 2e-3


@pytest.fixture(scope="module")
def reviewer(tmp_path_factory):
    """Runs a folder's check from elsewhere, and returns its exit code and all that it prints."""
    packages = tmp_path_factory.mktemp("packages")
    for name in ("numpy", "openseespy"):
        for path in Path(importlib.util.find_spec(name).origin).parents[1].glob(f"{name}*"):
            (packages / path.name).symlink_to(path)
    python, environment = [sys.executable, "-S"], {**os.environ, "PYTHONPATH": str(packages)}
    options = {"env": environment, "cwd": packages, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    assert subprocess.run([*python, "-c", "import ops_dampers"], **options).returncode

    def check(folder, *flags):
        done = subprocess.run([*python, folder / "check_design.py", *flags], **options, text=True, timeout=300)
        return done.returncode, done.stdout

    return check


def last_number(printed):
    return float(printed.split()[-1])


def designed(study, folder, **options):
    result = od.design(study, report=False, workers=1, **options)
    result.save(folder / "result", report=False)
    for script in folder.glob("frame.*"):
        script.unlink()
    return result


def study_of(form, folder):
    if form == "built":
        return frame_study(plane_frame(), records=[motion(1), motion(2)], limits=od.Limits(drift="70%"))
    if form == "python":
        return portal_study(folder, PORTAL + "build()\n" + GRAVITY)
    (folder / "frame.tcl").write_text(tcl_frames.PORTAL + tcl_frames.GRAVITY + tcl_frames.HOLD)
    return portal_study(folder, structure=od.Script(folder / "frame.tcl"))


@pytest.mark.parametrize("form", ["built", "python", "tcl"])
@pytest.mark.parametrize("device", DEVICES)
def test_it_gives_the_reported_ratio(reviewer, tmp_path, form, device):
    result = designed(replace(study_of(form, tmp_path), dampers=DEVICES[device]), tmp_path)
    code, printed = reviewer(tmp_path / "result")
    assert result.cost > 0 and code == (result.status != "feasible"), printed
    assert last_number(printed) == pytest.approx(result.verification.max_ratio, rel=CLOSE)


def fixed(dampers, size):
    """Every location has this size, so that no search is needed."""
    return replace(dampers, min_size=size, max_size=size)


EVERY_LIMIT = od.Limits(drift=0.02, acceleration=9, base_shear=2000, force=900, stroke=0.02)
PERMANENT = replace(EVERY_LIMIT, residual_drift=0.002, energy=30)
HINGED = plane_frame(beams=od.Section(area=0.15, inertia=0.003, yield_moment=60))
MEMBERS = [
    od.Members("axial", elements=[1, 2], response="axial", tension=900, compression=2000),
    od.Members("moment", elements=5, response="moment", limit=900),
    od.Members("uplift", nodes=[1], response="reaction", tension=0),
    od.Members("sliding", nodes=[1], response="reaction", axis="x", limit=900),
]
STUDIES = {
    "yielding storeys": lambda _: shear_study(structure=YIELDING, dampers=fixed(POWER, 200), limits=PERMANENT),
    "yielding members": lambda _: frame_study(HINGED, dampers=fixed(DEVICES["viscous"], 300), limits=PERMANENT),
    "members": lambda folder: portal_study(
        folder, PORTAL + "build()\n" + GRAVITY, dampers=fixed(DEVICES["oil"], 700), members=MEMBERS, limits=EVERY_LIMIT
    ),
    "bounds and losses": lambda _: shear_study(
        dampers=replace(fixed(DEVICES["maxwell"], 900), property_factors=(0.8, 1.3), lose_one=True),
        records=motion(),
        limits=EVERY_LIMIT,
    ),
    "levels and a mean": lambda _: shear_study(
        dampers=fixed(FRICTION, 3e4),
        records=od.Records([motion(1), motion(2, dt=0.01)], statistic="mean"),
        levels=[od.Level("rare", scale=1.5, limits=od.Limits(drift=0.04, acceleration=12))],
    ),
    "torsion at two angles": lambda _: frame_study(
        space_frame(),
        records=od.Records([motion(1, duration=3), motion(2, duration=3)], direction=["x", "y"], angle=[0, 40]),
        damping=od.Damping("modal", ratio=0.03),
        dampers=fixed(DEVICES["maxwell"], 500),
        scenarios=od.Scenarios(accidental_eccentricity=0.05),
        limits=EVERY_LIMIT,
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_with_all_it_gives_every_response_of_the_result(reviewer, tmp_path, name):
    result = designed(STUDIES[name](tmp_path), tmp_path, verify="all")
    _, printed = reviewer(tmp_path / "result", "--all")
    rows = re.findall(r"^(.+?) +(\S+) +(\S+) \S+ +(\S+) (?:pass|FAIL)", printed, re.MULTILINE)
    worst = {}
    for title, *_, ratio in rows:
        place = title.removesuffix(", rare")
        worst[place] = max(worst.get(place, 0), float(ratio))
    assert sorted(worst.values()) == pytest.approx(sorted(result.ratios.values()), rel=CLOSE, abs=2e-4), printed
    assert last_number(reviewer(tmp_path / "result")[1]) == pytest.approx(result.max_ratio, rel=CLOSE)


@pytest.mark.parametrize("case", ["damping_command", "fixed_follower", "joint2d_modal", "modal_fewer_ratios"])
@pytest.mark.parametrize("damping", [None, od.Damping(ratio=0.02)], ids=["own", "replaced"])
def test_models_that_opensees_easily_gets_wrong(reviewer, tmp_path, case, damping):
    study = replace(od.load_study(CASES / "study.toml"), structure=od.Script(CASES / f"{case}.py"), damping=damping)
    result = designed(replace(study, dampers=fixed(DEVICES["maxwell"], 400)), tmp_path)
    assert last_number(reviewer(tmp_path / "result")[1]) == pytest.approx(result.max_ratio, rel=CLOSE)


@pytest.mark.parametrize("seed", [477, 491])
def test_frames_whose_gravity_needs_sturdier_settings(reviewer, tmp_path, seed):
    study, sizes = make_study(generate(seed), tmp_path)
    study = replace(study, dampers=fixed(study.dampers, max(sizes.values()) or 1.0), limits=od.Limits(drift_ratio=0.02))
    result = designed(study, tmp_path, engine="opensees")
    assert last_number(reviewer(tmp_path / "result")[1]) == pytest.approx(result.max_ratio, rel=CLOSE)


WITHOUT_RECORDS = {
    "transfer function": od.TransferFunction(),
    "sum of transfer functions": od.TransferFunction(measure="sum"),
    "random vibration": od.RandomVibration(pga=0.3, duration=5, simulations=10),
}


@pytest.mark.parametrize("name", WITHOUT_RECORDS)
def test_criteria_without_records(reviewer, tmp_path, name):
    study = shear_study(records=None, criterion=WITHOUT_RECORDS[name], limits=od.Limits(drift="60%"))
    result = designed(study, tmp_path)
    assert last_number(reviewer(tmp_path / "result")[1]) == pytest.approx(result.verification.max_ratio, rel=CLOSE)


@pytest.mark.parametrize(
    "study", [od.load_study(MODELS / "bridge.toml"), shear_study(limits=None, costs=od.Costs(budget=2000))]
)
def test_without_limits_it_is_held_against_the_result(reviewer, tmp_path, study):
    designed(study, tmp_path)
    code, printed = reviewer(tmp_path / "result")
    assert code == 0 and "sets no limit" in printed and last_number(printed) == pytest.approx(1, abs=5e-3)


def test_it_runs_the_exported_dampers_and_fails_if_they_are_too_small(reviewer, tmp_path):
    study = shear_study()
    result, folder = designed(study, tmp_path), tmp_path / "result"
    text = (folder / "add_dampers.py").read_text()
    for size in filter(None, result.sizes.values()):
        text = text.replace(repr(size), repr(size / 2))
    (folder / "add_dampers.py").write_text(text)
    code, printed = reviewer(folder, "--all")
    halved = od.analyze(study, {name: size / 2 for name, size in result.sizes.items()})
    assert code == 1 and "FAIL" in printed and last_number(printed) == pytest.approx(halved.max_ratio, rel=CLOSE)
    (folder / "check_model_1.py").unlink()
    code, printed = reviewer(folder, "--all")
    assert code == 3 and printed.splitlines()[-1].startswith("No verdict")


def test_names_stay_text_and_a_loaded_result_writes_the_same_files(reviewer, tmp_path):
    name = "a'\"\n); raise SystemExit(7) # ../é"
    locations = [od.Location(name.replace("\n", ""), nodes=(1, 12)), od.Location("A2", nodes=(11, 22))]
    designed(portal_study(tmp_path, locations=locations, records=replace(motion(), name=name)), tmp_path)
    od.load_result(first := tmp_path / "result").save(second := tmp_path / "again", report=False)
    assert reviewer(second)[0] == 0
    for path in first.glob("check*"):
        assert path.read_bytes() == (second / path.relative_to(first)).read_bytes()


def test_an_earlier_designs_files_go_and_the_users_stay(tmp_path):
    bounded = shear_study(dampers=od.Viscous(max_size=2e4, property_factors=(0.9, 1.1)))
    od.design(bounded, verify="none", report=False).save(tmp_path, report=False)
    (tmp_path / "check_dampers_2.py").write_text("mine")
    (result := od.design(shear_study(), verify="none", report=False)).save(tmp_path, report=False)
    assert [path.name for path in tmp_path.glob("check_dampers*")] == ["check_dampers_2.py"]
    replace(result, recheck={}).save(tmp_path, report=False)
    assert [path.name for path in tmp_path.glob("check*")] == ["check_dampers_2.py"]


def test_a_damaged_result_file_says_so(tmp_path):
    od.design(shear_study(), verify="none", report=False).save(tmp_path, report=False)
    data = json.loads((tmp_path / "result.json").read_text())
    data["recheck"]["motions"][0]["values"] = "AAAA"
    (tmp_path / "result.json").write_text(json.dumps(data))
    with pytest.raises(od.InputError, match="damaged"):
        od.load_result(tmp_path).save(tmp_path / "again")
