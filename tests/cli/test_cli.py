"""The commands, and the result file."""

import json
import os
import re
from pathlib import Path

import pytest
from samples import PORTAL, motion, shear_study

import ops_dampers as od
from ops_dampers.bundled import MODELS

STARTER = MODELS / "starter.toml"


def test_demo(ops, cli):
    done = cli("demo", "--out", "here", "--method", "fully-stressed", "--no-report")
    result = json.loads(Path("here/result.json").read_text())
    assert done.exit_code == 0
    assert "Status: feasible" in done.stdout
    assert "records are synthetic" in done.stdout
    assert "Verifying" in done.stderr
    assert (result["format"], result["units"], result["method"], result["engine"]) == (
        1,
        "kN-m",
        "fully-stressed",
        "native",
    )
    assert len(result["sizes"]) == 16
    assert result["cost"] == pytest.approx(sum(result["sizes"].values()))
    assert result["verification"]["max_ratio"] == pytest.approx(1, abs=1e-3)
    assert result["analyses"]["opensees"] == len(result["verification"]["records"]) < 8
    assert result["seconds"]["total"] > result["seconds"]["optimize"] + result["seconds"]["verify"]
    assert result["study"]["structure"]["elastic_modulus"] == 17.5e6
    assert {len(record["sha256"]) for record in result["records"]} == {64}
    assert "openseespy" in result["versions"]


def test_init_design_analyze_and_compare(ops, cli):
    assert cli("init").exit_code == 0
    result = json.loads(cli("design", "study.toml", "--json", "--verify", "all").stdout)
    assert result == json.loads(Path("study-design/result.json").read_text())
    assert len(result["verification"]["records"]) == 8
    analysis = json.loads(cli("analyze", "study.toml", "--design", "study-design", "--json").stdout)
    assert analysis["max_ratio"] == pytest.approx(result["max_ratio"])
    comparison = json.loads(cli("compare", "study.toml", "--design", "study-design/result.json", "--json").stdout)
    assert comparison["history_difference"] < 1e-9
    assert f"{result['periods'][0]:.4f}" in cli("analyze", "study.toml").stdout
    assert "Drift histories differ by at most" in cli("compare", "study.toml").stdout


def test_init_overwrites_nothing(cli):
    Path("study.toml").write_text("mine")
    assert (cli("init").exit_code, Path("study.toml").read_text()) == (2, "mine")


def test_an_impossible_limit_exits_1_with_the_best_design(ops, cli):
    Path("job.toml").write_text(STARTER.read_text().replace("max_size = 30000", "max_size = 300"))
    done = cli("design", "job.toml")
    result = od.load_result("job-design")
    assert (done.exit_code, result.status) == (1, "infeasible")
    assert "Status: infeasible" in done.stdout
    assert f"Over the limit: {result.blocking[0]} ({result.max_ratio:.3f})" in done.stdout


def test_an_unverified_design_says_so_and_runs_no_opensees(cli):
    done = cli("design", STARTER, "--verify", "none")
    result = od.load_result("starter-design")
    assert "not verified" in done.stdout
    assert (result.verification, result.analyses["opensees"]) == (None, 0)


def script_study(text):
    Path("frame.py").write_text(text)
    Path("job.toml").write_text(
        'format = 1\nunits = "kN-m"\nstructure = { kind = "script", path = "frame.py", function = "build" }\n'
        'locations = [{ name = "[bold]A[/x] :smile:", nodes = [1, 12] }]\ndrifts = [{ name = "=1", nodes = [1, 11] }]\n'
        'dampers.max_size = 1e4\nlimits.drift = 0.02\nrecords = { suite = "synthetic", names = "synthetic-3" }\n'
    )
    return "job.toml"


def test_users_names_stay_text(ops, cli):
    assert "[bold]A[/x] :smile:" in cli("design", script_study(PORTAL)).stdout


def test_a_script_error_has_no_traceback(ops, cli):
    done = cli("design", script_study(PORTAL + "    ops.node(1, 0.0, 0.0)\n"))
    assert done.exit_code == 2
    assert "job.toml: structure.path: frame.py, line 18: OpenSees says" in done.stderr
    assert "Traceback" not in done.output


def test_an_analysis_that_fails_exits_3(ops, cli):
    # A massless node that carries a load crushes the spring that holds it, so it has no equilibrium left.
    singular = (
        "    ops.node(5, 0.0, 3.0); ops.fix(5, 0, 1, 1); ops.uniaxialMaterial('ENT', 8, 1e4)\n"
        "    ops.node(6, -1.0, 3.0); ops.fix(6, 1, 1, 1)\n"
        "    ops.uniaxialMaterial('Concrete01', 10, -5.0, -1e-4, 0.0, -2e-4); ops.element('truss', 8, 6, 5, 1.0, 8)\n"
        "    ops.element('truss', 9, 5, 11, 1.0, 10); ops.timeSeries('Constant', 1); ops.pattern('Plain', 1, 1)\n"
        "    ops.load(5, 1.0, 0.0, 0.0); ops.load(11, -1.0, 0.0, 0.0); ops.load(22, 0.0, -50.0, 0.0)\n"
        "    ops.analysis('Static'); ops.analyze(1)\n"
    )
    done = cli("analyze", script_study(PORTAL + singular))
    assert done.exit_code == 3
    assert re.search(r"synthetic-\d: OpenSees did not converge at \d", done.stderr)


def test_records_flag_and_command(cli):
    record = motion(peak=300, units="cm/s2")
    Path("data").mkdir()
    Path("data/site.txt").write_text("\n".join(map(str, record.acceleration)))
    (read,) = json.loads(cli("records", "data/*.txt", "--dt", 0.02, "--units", "cm/s2", "--json").stdout)
    assert (read["name"], read["dt"], read["points"], read["pga"]) == ("site", 0.02, 301, pytest.approx(3))
    assert "--dt and --units" in cli("records", "data/site.txt").stderr
    files = 'files = [{ path = "site.txt", dt = 0.02, units = "cm/s2" }] '
    Path("job.toml").write_text(STARTER.read_text().replace('suite = "synthetic" ', files))
    assert cli("analyze", "job.toml").exit_code == 2
    assert list(json.loads(cli("analyze", "job.toml", "--records", "data", "--json").stdout)["peaks"]) == ["site"]
    assert json.loads(cli("analyze", "job.toml", "--suite", "synthetic", "--json").stdout)["synthetic"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("design", "absent.toml"), "can't read absent.toml"),
        (("design", STARTER, "--method", "best"), "--method: 'best' is not a method"),
        (("design", STARTER, "--suite", "none"), "--suite: 'none'"),
        (("design", STARTER, "--out", STARTER), "--out"),
        (("design", STARTER, "--engine", "fast"), "--engine"),
        (("analyze", STARTER, "--design", STARTER), "not valid JSON"),
    ],
)
def test_bad_arguments(cli, arguments, words):
    done = cli(*arguments)
    assert done.exit_code == 2
    assert words in done.stderr


def test_a_design_in_other_units_is_refused(cli):
    od.design(od.load_study(STARTER), verify="none").save("metric")
    Path("job.toml").write_text(STARTER.read_text().replace('"kN-m"', '"kip-in"'))
    assert "is kN-m, but the study's is kip-in" in cli("analyze", "job.toml", "--design", "metric").stderr


def test_a_result_loads_back_whole(ops, tmp_path):
    result = od.design(shear_study())
    result.save(tmp_path / "new" / "folder")
    assert od.load_result(tmp_path / "new" / "folder") == result


def test_a_results_study_repeats_the_run():
    result = od.design(od.load_study(STARTER), verify="none")
    again = od.Study(**{key: value for key, value in result.study.items() if key != "format"})
    assert od.design(again, verify="none").sizes == result.sizes


def test_a_failed_write_keeps_the_result_before(tmp_path, monkeypatch):
    result = od.design(shear_study(), verify="none")
    (tmp_path / "result.json").write_text("before")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(od.InputError, match="No space left"):
        result.save(tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result.json", "before")]
