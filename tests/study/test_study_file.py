"""A bad study exits 2, and names the file, the key and the remedy."""

from pathlib import Path

import pytest

import ops_dampers as od
from ops_dampers.bundled import MODELS

SHEAR = (MODELS / "starter.toml").read_text()
FRAME = (MODELS / "tso_yao_setback.toml").read_text().replace('"sac_la"', '"synthetic"')
SUITE = 'suite = "synthetic" '

FAULTS = [
    (SHEAR, "format = 1", "", ["format", "format = 1"]),
    (SHEAR, "format = 1", "format = 2", ["format", "upgrade"]),
    (SHEAR, "format = 1", "format = = 1", ["TOML", "line 3"]),
    (SHEAR, 'units = "kN-m" ', "", ["units", "required"]),
    (SHEAR, '"kN-m"', '"kN"', ["units", "kip-in"]),
    (SHEAR, 'kind = "shear"', 'kind = "sheer"', ["structure.kind", "did you mean 'shear'"]),
    (SHEAR, "stiffness = [", "stifness = [", ["structure.stifness", "did you mean 'stiffness'"]),
    (SHEAR, "[limits]", "[limit]", ["limit", "did you mean 'limits'"]),
    (SHEAR, "[260e3, ", "[", ["structure.stiffness", "structure.mass"]),
    (SHEAR, "[300, 300,", "[300, -300,", ["structure.mass[1]", "greater than 0"]),
    (SHEAR, "[300, 300,", "[300, nan,", ["structure.mass[1]", "finite"]),
    (SHEAR, "[300, 300,", "[300, true,", ["structure.mass[1]", "number"]),
    (SHEAR, "height = [4.0, 3.4, 3.4, 3.4]", "", ["limits.drift_ratio", "structure.height"]),
    (SHEAR, "ratio = 0.03", "ratio = 3", ["damping.ratio", "0.05"]),
    (SHEAR, "modes = [1, 2]", "modes = [1, 9]", ["damping.modes", "there are 4"]),
    (SHEAR, "modes = [1, 2]", "modes = [1]", ["damping.modes", "damping.kind"]),
    (SHEAR, 'device = "viscous"', 'device = "magic"', ["dampers.device", "viscous"]),
    (SHEAR, "max_size = 30000", "max_size = 5\nmin_size = 6", ["dampers.min_size", "dampers.max_size"]),
    (SHEAR, "max_size = 30000", "max_size = [1, 2]", ["dampers.max_size", "4 locations"]),
    (SHEAR, "max_size = 30000", "max_size = { s9 = 1 }", ["dampers.max_size", "s9"]),
    (SHEAR, "max_size = 30000", "max_size = 0", ["dampers.max_size", "zero"]),
    (SHEAR, SUITE, 'files = ["none/*.AT2"]', ["records.files[0]", "no file matches"]),
    (SHEAR, SUITE, SUITE + '\nfiles = ["a"]', ["records", "files and suite"]),
    (SHEAR, SUITE, 'suite = "sac_la"', ["records.suite", "--records DIR"]),
    (SHEAR, SUITE, 'suite = "sacla"', ["records.suite", "did you mean 'sac_la'"]),
    (SHEAR, SUITE, SUITE + '\nnames = ["la01"]', ["records.names", "la01"]),
    (SHEAR, '\ndirection = "x"', '\ndirection = "y"', ["records.direction", "structure.kind"]),
    (SHEAR, 'statistic = "max"', 'statistic = "median"', ["records.statistic", "'mean'"]),
    (SHEAR, "drift_ratio = 0.01", "drift_ratio = 0.01\ndrift = 0.03", ["limits", "drift and drift_ratio"]),
    (SHEAR, "drift_ratio = 0.01", "drift_ratio = 1.5", ["limits.drift_ratio", "0.01"]),
    (SHEAR, "drift_ratio = 0.01", "", ["limits", "drift or drift_ratio"]),
    (SHEAR, 'name = "sqp"', 'name = "genetic"', ["method.name", "fully-stressed"]),
    (
        SHEAR,
        "[method]",
        '[[locations]]\nname = "a"\nnodes = [0, 7]\n[method]',
        ["locations[0].nodes", "0 (the ground) to 4"],
    ),
    (
        SHEAR,
        "[method]",
        '[[drifts]]\nname = "a"\nnodes = [0, 1]\n' * 2 + "[method]",
        ["drifts[1].name", "drifts[0].name"],
    ),
    (FRAME, "x = [0, 6, 12, 18]", "x = [6, 6, 6]", ["structure.x", "increase"]),
    (FRAME, "height = 3.5", "height = [3.5, 3.5]", ["structure.height", "structure.storeys"]),
    (FRAME, "mass_per_area", "mass = 3\nmass_per_area", ["mass and mass_per_area"]),
    (FRAME, '["x1", "x2"]', '["x1"]', ["structure.columns", "x2"]),
    (FRAME, '["x1", "x2"]', '["x1", "x7"]', ["structure.columns[0].lines", "x7"]),
    (FRAME, "width = 0.4, ", "", ["structure.beams[0]", "width and depth"]),
    (FRAME, "storey = 5", "storey = 15", ["structure.setbacks[0].storey", "has 8"]),
    (
        FRAME,
        '{ line = "x1",',
        '{ line = "x1", storeys = [6],',
        ["structure.damper_bays[0].storeys", "storey 6"],
    ),
    (FRAME, '{ line = "x1",', '{ line = "x1", bay = 4,', ["structure.damper_bays[0].bay"]),
    (FRAME, 'direction = "y"', "", ["records.direction", "required in 3D"]),
]


@pytest.mark.parametrize(("text", "old", "new", "words"), FAULTS, ids=[" ".join(fault[3]) for fault in FAULTS])
def test_fault(cli, text, old, new, words):
    assert old in text
    Path("job.toml").write_text(text.replace(old, new, 1))
    done = cli("design", "job.toml")
    assert done.exit_code == 2
    assert [word for word in ["error: job.toml: ", *words] if word not in done.stderr] == [], done.stderr
    assert not Path("job-design").exists()


def test_a_study_saved_on_windows_is_the_same_study(tmp_path):
    text = SHEAR.replace('"kN-m"', '"KN-M"').replace('"shear"', '"Shear"').replace('"sqp"', '"SQP"')
    (tmp_path / "job.toml").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert od.load_study(tmp_path / "job.toml") == od.load_study(MODELS / "starter.toml")


def test_python_inputs_are_checked_and_frozen():
    with pytest.raises(od.InputError, match=r"^name: should be a valid string"):
        od.Location(None, nodes=(1, 2))
    with pytest.raises(od.InputError, match=r"^node: unknown key; did you mean 'nodes'"):
        od.Location("A", node=(1, 2))
    with pytest.raises(AttributeError):
        od.Limits(drift=0.1).drift = 0.2


def test_every_public_name_loads():
    assert all(getattr(od, name).__doc__ for name in od.__all__)
