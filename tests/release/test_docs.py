"""The manual's Python examples run, and its TOML is accepted."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.motions.suites import read_suite

ROOT = Path(__file__).parents[2]
PAGES = (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
WHOLE_STUDY = {
    "units": "kN-m",
    "structure": {"kind": "shear", "mass": [25, 25], "stiffness": 30_000, "height": 3.0},
    "damping": {"ratio": 0.05},
    "locations": [{"name": "s1", "nodes": [0, 1]}],
    "drifts": [{"name": "s1", "nodes": [0, 1]}],
    "dampers": {"max_size": 1000},
    "records": {"suite": "synthetic"},
    "limits": {"drift_ratio": 0.01},
}


def blocks(language):
    return [
        pytest.param(code, id=page.name)
        for page in PAGES
        for code in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    ]


def touch(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


def completed(snippet):
    """A study with the snippet's tables. The files that it names are made in the current folder."""
    tables = WHOLE_STUDY | {key: value for key, value in snippet.items() if key != "format"}
    tables["dampers"] = WHOLE_STUDY["dampers"] | tables["dampers"]
    if "files" not in tables["records"]:
        tables["records"] = WHOLE_STUDY["records"] | tables["records"]
    if {"damper_bays", "drift_lines"} & tables["structure"].keys():
        del tables["locations"], tables["drifts"]
    if script := tables["structure"].get("path"):
        touch(Path(script))
    if isinstance(catalogue := tables["dampers"].get("catalogue"), str):
        shutil.copy(MODELS / "catalogue.csv", touch(Path(catalogue)))
    return tables


@pytest.mark.parametrize("code", blocks("python"))
def test_example_gives_a_verified_design(ops, code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(code, names)
    assert names["result"].cost > 0
    assert names["result"].verification.max_ratio <= 1.001


@pytest.mark.parametrize("text", blocks("toml"))
def test_toml_has_valid_keys_and_values(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    snippet = tomllib.loads(text)
    if isinstance(snippet.get("records"), list):  # a manifest, whose keys are checked before its files are sought
        (manifest := tmp_path / "suite.toml").write_text(text, "utf-8")
        with pytest.raises(od.InputError, match="has no file for record"):
            read_suite(str(manifest), None, None)
    else:
        tables = completed(snippet)
        assert od.Study(**tables).structure.kind == tables["structure"]["kind"]
