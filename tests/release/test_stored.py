"""Files of every released format still open, whole."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

import ops_dampers as od

STORED = Path(__file__).parent / "stored"


def as_stored(opened, stored):
    """Without the keys that have been added since, at any depth."""
    if isinstance(stored, dict):
        return {key: as_stored(opened[key], value) for key, value in stored.items()}
    if isinstance(stored, list):
        return [as_stored(*both) for both in zip(opened, stored, strict=True)]
    return opened


def test_format_1(tmp_path):
    result, stored = od.load_result(STORED / "result-1.json"), json.loads((STORED / "result-1.json").read_text())
    assert stored.pop("format") == 1
    assert as_stored(json.loads(json.dumps(asdict(result))), stored) == stored
    assert od.analyze(od.load_study(STORED / "study-1.toml"), result).max_ratio == pytest.approx(result.max_ratio)
    result.save(tmp_path)
    scripts = {"add_dampers.py", "add_dampers.tcl", "built_model.py"}
    others = {"report.html", "result.json", "schedule.csv", "schedule.xlsx"}
    assert {path.name for path in tmp_path.iterdir()} == scripts | others
