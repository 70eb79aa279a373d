import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.cli.app import app
from ops_dampers.engines.opensees.library import opensees


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    """No test sees another's analyses, or the user's."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("OPS_DAMPERS_CACHE", str(folder))
    yield folder
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture(scope="session")
def ops():
    """The real OpenSees, in this process. Tests that only need workers ask for it too, to skip with its reason."""
    try:
        return opensees()
    except od.AnalysisError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def real_records():
    folder = os.environ.get("OPS_DAMPERS_RECORDS")
    if not folder:
        pytest.skip("set OPS_DAMPERS_RECORDS to a folder of real records")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def benchmark_study(real_records):
    def load(name, **changes):
        study = od.load_study(MODELS / f"{name}.toml")
        return replace(study, records=replace(study.records, directory=real_records / "sac_la"), **changes)

    return load


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, [str(argument) for argument in arguments])


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        pytest.skip("install Chromium")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
