"""Small models on which OpenSees is easily set up wrongly. Each one's docstring, in `cases/`, has its right values."""

import re
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")

CASES = Path(__file__).parents[2] / "cases"
TOLERANCE = 5e-3
LIMIT = 0.0175

BARE_DRIFTS = {
    "damping_command": (0.033225, 0.046248),
    "fixed_follower": (0.033071, 0.034297),
    "joint2d_modal": (0.032139, 0.032154),
    "modal_fewer_ratios": (0.032630, 0.037481),
    "modal_full_mass": (0.029926, 0.037331),
    "multiple_support": (0.031143, 0.038564),
    "notional_loads": (0.029689, 0.035217),
    "tension_only_braces": (0.043726, 0.030748),
    "wind_after_gravity": (0.031228, 0.038419),
}
# Where a case's study differs from cases/study.toml.
STUDY_CHANGES = {
    "modal_full_mass": {"damping": od.Damping("modal", ratio=0.05)},
    "export_keeps_modal": {"damping": od.Damping(ratio=0.02)},
    "export_under_linear": {"dampers": od.Viscous(max_size=20_000, exponent=0.3, brace_stiffness=2e5)},
}


def study_of(case):
    study = od.load_study(CASES / "study.toml")
    return replace(study, structure=od.Script(CASES / f"{case}.py"), **STUDY_CHANGES.get(case, {}))


def run_script(case, *arguments):
    """Runs a case as its author would, in a process without the package."""
    command = [sys.executable, "-B", CASES / f"{case}.py", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def printed_drifts(process):
    assert process.returncode == 0, process.stderr
    return [float(word) for word in re.search(r"Peak drifts: (.*)", process.stdout)[1].split()]


def peaks(analysis):
    return [drift.peak for drift in analysis.drifts]


def close_to(expected):
    return pytest.approx(expected, rel=TOLERANCE)


@pytest.mark.parametrize("case", BARE_DRIFTS)
def test_the_right_drifts_are_those_of_a_plain_run(case):
    assert printed_drifts(run_script(case, "plain")) == pytest.approx(BARE_DRIFTS[case], rel=1e-3)


@pytest.mark.parametrize("case", BARE_DRIFTS)
def test_bare_drifts_in_opensees(case):
    assert peaks(od.analyze(study_of(case), engine="opensees", workers=1)) == close_to(BARE_DRIFTS[case])


@pytest.mark.parametrize("case", ["damping_command", "fixed_follower", "modal_fewer_ratios", "modal_full_mass"])
def test_bare_drifts_of_a_linear_case_by_the_default_engine(case):
    found = od.analyze(study_of(case), workers=1)
    assert peaks(found) == close_to(BARE_DRIFTS[case])
    assert not [warning for warning in found.warnings if "no damping" in warning]


def test_the_studys_damping_does_not_add_to_the_damping_command():
    study = replace(study_of("damping_command"), damping=od.Damping(ratio=0.03))
    uniform, rayleigh = BARE_DRIFTS["damping_command"], (0.032852, 0.039940)
    assert peaks(od.analyze(study, engine="opensees", workers=1)) in (close_to(uniform), close_to(rayleigh))


def test_modal_damping_on_more_modes_than_masses_is_refused():
    with pytest.raises(od.InputError, match=r"(?is)(?=.*modes)(?=.*mass)"):
        od.design(study_of("surplus_modes"), workers=1, report=False)


@pytest.mark.parametrize(
    ("case", "total"),
    [
        ("damping_command", None),
        ("fixed_follower", 2375),
        ("modal_fewer_ratios", None),
        ("modal_full_mass", None),
        ("tension_only_braces", None),
        ("wind_after_gravity", 2392),
    ],
)
def test_a_design_just_meets_its_limit_in_a_plain_run(case, total):
    result = od.design(study_of(case), workers=1, report=False)
    assert result.status == "feasible"
    assert [drift.bare for drift in result.drifts] == close_to(BARE_DRIFTS[case])
    assert max(printed_drifts(run_script(case, "plain", *result.sizes.values()))) == close_to(LIMIT)
    if total is not None:
        assert result.cost == close_to(total)


@pytest.mark.parametrize(("case", "cause"), [("export_keeps_modal", "modal"), ("export_under_linear", "Linear|iterat")])
def test_the_export_gives_the_reported_peaks_or_stops_with_the_cause(tmp_path, case, cause):
    result = od.design(study_of(case), workers=1, report=False)
    assert result.status == "feasible"
    assert peaks(result) == close_to([LIMIT, LIMIT])
    result.save(tmp_path, report=False)
    process = run_script(case, "export", tmp_path)
    if process.returncode == 0:
        assert printed_drifts(process) == close_to(peaks(result))
    else:
        messages = [line for line in process.stderr.splitlines() if not line.startswith(" ")]  # without source lines
        assert re.search(cause, "\n".join(messages)), process.stderr


@pytest.mark.parametrize(
    ("record", "expected"), [("la02", (23.41, 49.56, 114.84, 110.93)), ("la14", (61.87, 84.24, 95.40, 77.97))]
)
def test_a_hinged_frame_that_stands_is_not_said_to_collapse(real_records, record, expected):
    study = od.Study(
        units="N-mm",
        structure=od.Script(CASES / "false_collapse.py"),
        locations=[od.Location(f"d{n + 1}", nodes=(1000 * n + 101, 1000 * n + 1201)) for n in range(4)],
        drifts=[od.Drift(f"s{n + 1}", nodes=(1000 * n + 101, 1000 * n + 1101), direction="x") for n in range(4)],
        dampers=od.Viscous(max_size=70_000),
        records=od.Records(suite="sac_la", names=[record], directory=real_records / "sac_la", duration=5),
        limits=od.Limits(drift_ratio=0.01),
    )
    assert peaks(od.analyze(study, workers=1)) == close_to(expected)


@pytest.fixture
def init(cli, tmp_path):
    """Runs ``init --script`` on a case. Returns what it printed, on one line, and the study that it wrote."""

    def run(case, units="kN-m"):
        outcome = cli("init", "study.toml", "--script", CASES / f"{case}.py", "--units", units)
        assert outcome.exit_code == 0, outcome.output
        return " ".join(outcome.output.split()), tomllib.loads((tmp_path / "study.toml").read_text("utf-8"))

    return run


def test_init_finds_the_storeys_of_a_frame_with_panel_zones(init):
    _, study = init("false_collapse", "N-mm")
    assert (len(study["locations"]), len(study["drifts"])) == (4, 4)


def test_init_does_not_take_a_steel_ratio_for_mass(init):
    output, _ = init("mvlem_rho")
    assert "earthquake load" not in output
    assert "-mass" not in output


def test_init_keeps_gravity_with_y_up(init):
    output, _ = init("y_up")
    assert float(re.search(r"Periods: ([\d.]+) s", output)[1]) == close_to(0.7139)
    assert "left out" not in output


def test_init_runs_a_script_that_relies_on_vfos_eigen_analysis(init):
    _, study = init("vfo_side_effects")
    assert (len(study["locations"]), len(study["drifts"])) == (2, 2)


def test_init_notices_damping_that_is_set_after_a_pushover(init, tmp_path):
    output, _ = init("damping_after_pushover")
    said = output + (tmp_path / "study.toml").read_text("utf-8")
    assert "sets none" not in said
    if "rayleigh()" in said:
        return
    motion = od.Records(files=[CASES / "motion.txt"], dt=0.02, units="m/s2")
    study = replace(od.load_study(tmp_path / "study.toml"), records=motion)
    assert od.analyze(study, workers=1).damping_ratios[0] == close_to(0.05)


def joint_study(folder, change):
    text = (CASES / "joint2d_modal.py").read_text("utf-8")
    assert change(text) != text
    (folder / "kit.py").write_bytes((CASES / "kit.py").read_bytes())
    (folder / "motion.txt").write_bytes((CASES / "motion.txt").read_bytes())
    (folder / "joints.py").write_text(change(text), "utf-8")
    return replace(study_of("joint2d_modal"), structure=od.Script(folder / "joints.py"))


def test_modal_damping_is_right_where_a_joints_centre_has_a_low_tag(tmp_path):
    found = od.analyze(joint_study(tmp_path, lambda text: text.replace("top + 400", "top + 40")), workers=1)
    assert peaks(found) == pytest.approx(BARE_DRIFTS["joint2d_modal"], rel=1e-4)
    assert "highest tags" in found.warnings[0]


def test_a_tie_to_a_joints_node_is_run_rightly_or_refused_with_a_remedy(tmp_path):
    truss = 'ops.element("truss", 300 + floor, 10 * floor + 202, floor_mass, 10.0, 1)'
    study = joint_study(tmp_path, lambda text: text.replace(truss, "ops.equalDOF(10 * floor + 202, floor_mass, 1)"))
    try:
        found = od.analyze(study, workers=1)
    except od.InputError as error:
        assert re.search("chained at node 212.*stiff truss", str(error))
    else:
        stiff = joint_study(tmp_path, lambda text: text.replace("floor_mass, 10.0, 1", "floor_mass, 1e4, 1"))
        assert peaks(found) == close_to(peaks(od.analyze(stiff, workers=1)))
