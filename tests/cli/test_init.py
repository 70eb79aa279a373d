"""``init --script``, on models of each form."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from samples import PORTAL, motion
from tcl_frames import PORTAL as TCL_PORTAL

import ops_dampers as od
from ops_dampers.bundled import MODELS

pytestmark = pytest.mark.usefixtures("ops")

CASES = Path(__file__).parents[1] / "cases"
WITH_ARGUMENTS = PORTAL.replace("build()", "build(height, title, bays)").replace("3.0 * level", "height * level")


@pytest.fixture
def init(cli, tmp_path):
    """What it prints, and the study that it writes."""

    def run(script, *flags, units="kN-m"):
        done = cli("init", "--script", script, "--units", units, *flags)
        assert done.exit_code == 0, done.output
        return " ".join(done.output.split()), replace(od.load_study(tmp_path / "study.toml"), records=motion())

    return run


def test_stair_landings_are_not_floors(init):
    said, study = init(shutil.copy(CASES / "stair_landing.py", "."))
    assert "floors at 3, 6, 9" in said and "1.5, 4.5, 7.5" in said and "landing" in said
    assert len(study.locations) == 12

    def described(drift):
        foot, head = drift.nodes
        line = divmod(head % 1000 - 1, 10)[drift.direction == "x"]
        return drift.direction, 5 * line, head // 1000, head - foot

    outer = [("x", 0), ("x", 10), ("y", 0), ("y", 20)]
    assert sorted(map(described, study.drifts)) == [(*frame, floor, 1000) for frame in outer for floor in (1, 2, 3)]


def test_drifts_run_between_the_centre_lines_of_panel_zones(init):
    _, study = init(shutil.copy(CASES / "panel_zone_drift.py", "."), units="N-mm")
    assert {drift.nodes[1] % 100 for drift in study.drifts} <= {2, 4}
    found = od.analyze(replace(study, limits=od.Limits(drift_ratio=0.01)))
    assert [drift.limit for drift in found.drifts] == pytest.approx([40.0] * 3)


def test_a_model_that_imports_from_its_projects_root(init, tmp_path):
    for folder in ("parts", "models"):
        (tmp_path / folder).mkdir()
    (tmp_path / "parts" / "__init__.py").write_text(
        PORTAL.replace("range(3)", "range(2)").replace("(11, 21), (12, 22), ", "").replace(", (21, 22)", "")
    )
    (tmp_path / "models" / "frame.py").write_text("from parts import build\nbuild()")
    _, study = init("models/frame.py")
    assert (len(study.locations), len(study.drifts)) == (1, 1)


def test_tcl_with_the_users_levels(init, tmp_path):
    (tmp_path / "frame.tcl").write_text(TCL_PORTAL)
    said, study = init("frame.tcl", "--levels", "0,6")
    assert "not in --levels" in said and [drift.nodes for drift in study.drifts] == [(1, 21)]


def test_arguments_reach_the_function_and_the_study(init, tmp_path):
    (tmp_path / "frame.py").write_text(WITH_ARGUMENTS)
    flags = ["--argument", "height=4.5", "--argument", 'title=The "A" frame', "--argument", "bays=[6, 7.5]"]
    said, study = init("frame.py", "--function", "build", *flags)
    assert "floors at 4.5, 9" in said
    assert study.structure.arguments == {"height": 4.5, "title": 'The "A" frame', "bays": [6, 7.5]}


@pytest.mark.parametrize(("flags", "number", "levels"), [((), 2, "at 4, 8"), (("--model", 1), 1, "at 3, 6")])
def test_the_model_that_is_taken_is_kept_in_the_study(init, tmp_path, flags, number, levels):
    (tmp_path / "frame.py").write_text(WITH_ARGUMENTS + "build(3.0, '', 1)\nbuild(4.0, '', 1)")
    said, study = init("frame.py", *flags)
    assert levels in said and study.structure.model == number


@pytest.mark.parametrize(
    ("names", "pattern"),
    [(["a.dat", "b.dat", "notes.txt", "README.md"], "*.dat"), (["a.at2", "x.csv", "y.csv"], "*.AT2")],
)
def test_the_records_pattern_follows_the_folder(cli, names, pattern):
    Path("motions").mkdir()
    for name in names:
        Path("motions", name).touch()
    assert cli("init", "--script", MODELS / "steel_frame.py", "--records", "motions").exit_code == 0
    assert f'files = ["motions/{pattern}"]' in Path("study.toml").read_text()


def test_it_says_what_the_records_and_the_damping_still_need(cli):
    Path("frame.py").write_text(PORTAL.replace("ops.rayleigh", "# ") + "build()")
    arguments = ("--script", "frame.py", "--units", "kN-m", "--records", "motions")
    said = cli("init", "first.toml", *arguments).stdout
    assert "no records in motions" in said and "assumes 2.5%" in said and "weighs 1,177 kN" in said
    Path("motions").mkdir()
    Path("motions/a.dat").write_text("\n".join(map(str, motion().acceleration / 10)))
    assert "Give dt and units" in cli("init", *arguments).stdout
    assert "under [records]" in cli("analyze", "study.toml").stderr
    Path("study.toml").write_text(Path("study.toml").read_text().replace("# dt", "dt").replace("# units", "units"))
    assert cli("analyze", "study.toml").exit_code == 0


SQUARE = """
import itertools
import openseespy.opensees as ops
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1, 2, 3)
tags = itertools.count(1)
for floor in range(3):
    for i, j in itertools.product((1, 2, 3), repeat=2):
        ops.node(node := 100 * floor + 10 * i + j, 6.0 * i, 6.0 * j, 3.0 * floor)
        if not floor:
            ops.fix(node, *[1] * 6)
            continue
        ops.mass(node, *[200.0 if i == j == 2 else 10.0] * 2, 0, 0, 0, 0)
        for other in [node - 100] + [node - 10] * (i > 1) + [node - 1] * (j > 1):
            ops.element("elasticBeamColumn", next(tags), other, node, 0.1, 25e6, 1e7, 0.002, 0.002, 0.002, 1)
    if floor:
        ops.rigidDiaphragm(3, *(100 * floor + n for n in TIED))
"""


@pytest.mark.parametrize("centre", [[22], []], ids=["tied", "left out"])
def test_a_column_outside_the_diaphragm_is_named_and_like_periods_are_not_paired(cli, centre):
    Path("frame.py").write_text(SQUARE.replace("TIED", str([*centre, 11, 12, 13, 21, 23, 31, 32, 33])))
    said = cli("init", "--script", "frame.py", "--units", "kN-m").stdout
    assert bool(re.search(r"from node 1?22 to [12]22 drifts", said)) == (not centre)
    bare = od.analyze(replace(od.load_study("study.toml"), records=od.Records(motion(), direction="x")))
    assert bare.periods[1] == pytest.approx(bare.periods[0]) and max(bare.damping_ratios[:5]) < 0.0251
