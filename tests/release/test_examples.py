"""Every how-to runs from another folder, and gives the same verified design in Python as from its study file."""

import json
import re
import runpy
import shlex
from pathlib import Path

import nbformat
import pytest
from matplotlib import pyplot
from nbclient import NotebookClient

import ops_dampers as od

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
NAMES = sorted({path.stem for pattern in ("*.py", "*.toml") for path in EXAMPLES.glob(pattern)})
NOTEBOOKS = sorted(EXAMPLES.glob("*.ipynb"))


@pytest.fixture(autouse=True)
def without_windows():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def command_of(name):
    """The arguments on the study file's line '# Run: ops-dampers ...'."""
    return re.search(r"^# Run: ops-dampers (.+)$", (EXAMPLES / f"{name}.toml").read_text("utf-8"), re.MULTILINE)[1]


def run_study_file(cli, name, *flags):
    words = [EXAMPLES / word if (EXAMPLES / word).is_file() else word for word in shlex.split(command_of(name))]
    done = cli(*words, *flags, "--json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def assert_verified_with_dampers(result):
    assert result.status == "feasible"
    assert any(result.sizes.values())
    assert 0.9 < result.verification.max_ratio <= 1.005


def check_design(cli, name, variables):
    result = variables["result"]
    assert_verified_with_dampers(result)
    assert run_study_file(cli, name, "--no-report")["sizes"] == pytest.approx(result.sizes)


def check_given_design(cli, name, variables):
    analysis = variables["analysis"]
    assert analysis.engine == "opensees"
    assert analysis.max_ratio < 1 < max(drift.bare / drift.limit for drift in analysis.drifts)
    from_file = run_study_file(cli, name)
    assert from_file["sizes"] == analysis.sizes
    assert from_file["max_ratio"] == pytest.approx(analysis.max_ratio)


def check_cost_curve(cli, name, variables):
    curve = variables["curve"]
    for result in curve.results:
        assert_verified_with_dampers(result)
    costs = [point.cost for point in curve.points]
    assert costs == sorted(set(costs), reverse=True)
    assert [point["cost"] for point in run_study_file(cli, name)["points"]] == pytest.approx(costs)


def check_own_analysis(cli, name, variables):
    assert_verified_with_dampers(variables["result"])
    assert variables["peak"] == pytest.approx(variables["result"].drifts[1].peak, rel=1e-4)


CHECKS = {"given_design": check_given_design, "cost_curve": check_cost_curve, "own_analysis": check_own_analysis}


@pytest.mark.parametrize("name", NAMES)
def test_example(ops, cli, name):
    variables = runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    CHECKS.get(name, check_design)(cli, name, variables)


def test_the_tcl_frame_is_the_python_one(ops):
    python, tcl = (od.analyze(od.load_study(EXAMPLES / f"{name}.toml")) for name in ("own_script", "tcl_model"))
    assert [drift.peak for drift in tcl.drifts] == pytest.approx([drift.peak for drift in python.drifts])


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebook(ops, path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells), "clear the outputs before committing"

    monkeypatch.delenv("MPLBACKEND", raising=False)  # it would replace the kernel's own, which shows plots
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()

    [saved] = tmp_path.glob("*/result.json")
    assert_verified_with_dampers(od.load_result(saved))
    shown = [output.get("data", {}) for cell in cells for output in cell.outputs]
    assert any("Status: feasible" in data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) == sum(".plot(" in cell.source for cell in cells)


def test_the_index_links_every_example_and_gives_its_command():
    page = (ROOT / "docs/how-to.md").read_text("utf-8")
    files = [path for path in EXAMPLES.iterdir() if path.suffix in (".py", ".toml", ".ipynb")]
    assert files
    assert [path.name for path in files if f"(../examples/{path.name})" not in page] == []
    assert [path.name for path in EXAMPLES.glob("*.toml") if f"ops-dampers {command_of(path.stem)}" not in page] == []
