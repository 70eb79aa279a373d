"""The manual builds as a site, strictly, and that site works from disk."""

import dataclasses
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ops_dampers as od

pytest.importorskip("sphinx")

ROOT = Path(__file__).parents[2]
BUILDER = ROOT / "docs" / "builder"
INPUTS = [each for each in map(od.__getattr__, od.__all__) if hasattr(each, "__pydantic_validator__")]


def build(docs, folder):
    options = ["--quiet", "--fail-on-warning", "--conf-dir", BUILDER, "--doctree-dir", folder / "doctrees"]
    command = [sys.executable, "-m", "sphinx", *options, docs, folder / "site"]
    return subprocess.run(command, capture_output=True, text=True, timeout=600)


def check_reference(page):
    entries = re.split(r'<dt class="sig sig-object py" id="ops_dampers\.(\w+)">', page)
    entries = dict(zip(entries[1::2], entries[2::2], strict=True))
    assert sorted(entries) == sorted(od.__all__)
    for name, entry in entries.items():
        fields = dataclasses.fields(getattr(od, name)) if dataclasses.is_dataclass(getattr(od, name)) else ()
        shown = re.findall(r"<strong>(\w+)</strong>", entry)
        assert {field.name for field in fields if not field.name.startswith("_")} <= set(shown), name
    assert 'id="ops_dampers.results.analysis.DamperResult"' in page


def check_addresses(site):
    """Every link within the site leads to a file, and nothing is loaded from outside it."""
    for page in site.rglob("*.html"):
        for tag, address in re.findall(r'<(\w+) [^>]*?(?:href|src)="([^"#?]+)', page.read_text("utf-8")):
            assert tag == "a" if "://" in address else (page.parent / address).exists(), (page.name, address)


def check_in_chromium(site):
    api = pytest.importorskip("playwright.sync_api")
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        pytest.skip("the site was built, but install Chromium to look at it")
    with api.sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"]).new_page()
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((site / "theory" / "nonlinear.html").as_uri())
        above, below = (page.locator("mfrac").first.locator("> *").nth(n).bounding_box() for n in (0, 1))
        assert above["y"] < below["y"] and "$" not in page.inner_text("article")
        page.goto((site / "search.html").as_uri() + "?q=stroke")
        page.wait_for_selector("ul.search a[href^='glossary']")
    assert not errors and all(address.startswith("file:") for address in requests)


def test_the_site(tmp_path):
    """One test, because each process that shared the build would repeat it."""
    built, site = build(ROOT / "docs", tmp_path), tmp_path / "site"
    assert built.returncode == 0, built.stderr
    assert "python3 run.py demo" in re.sub("<.*?>", "", (site / "index.html").read_text("utf-8"))
    check_reference((site / "api.html").read_text("utf-8"))
    check_addresses(site)
    check_in_chromium(site)


def test_faults_fail_the_build(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "README.md").write_text("# Home\n")
    (tmp_path / "docs" / "index.md").write_text("# Manual\n")
    faults = r"[a](lost.md), [b](index.md#nowhere), [c](../examples/gone.py), [d](#absent) and $\nonsense$"
    (tmp_path / "docs" / "stray.md").write_text(f"# Stray\n\n{faults}\n")
    built = build(tmp_path / "docs", tmp_path)
    assert built.returncode
    for fault in ("lost", "nowhere", "gone.py", "absent", "nonsense", "isn't included in any toctree"):
        assert fault in built.stderr


def test_the_plain_reference_lists_every_public_name():
    listed = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs" / "api.md").read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(od.__all__)


def test_every_field_of_an_input_is_described():
    descriptions = runpy.run_path(str(BUILDER / "reference.py"))["descriptions"]
    for cls in (*INPUTS, od.Record):
        described = [name for group in descriptions(cls) for name in group]
        assert sorted(described) == sorted(field.name for field in dataclasses.fields(cls)), cls


@pytest.mark.parametrize("code", [0, 1])
def test_pip_is_heard_only_if_it_fails(code, tmp_path, monkeypatch, capfd):
    install = runpy.run_path(str(ROOT / "run.py"))["install"]
    install.__globals__["ENVIRONMENT"] = tmp_path
    talker = f"import sys; print('a notice'); print('a warning', file=sys.stderr); sys.exit({code})"
    run = subprocess.run
    monkeypatch.setattr("venv.create", lambda *_, **__: None)
    monkeypatch.setattr(subprocess, "run", lambda _, **options: run([sys.executable, "-c", talker], **options))
    if code:
        with pytest.raises(SystemExit, match="installation failed"):
            install("")
    else:
        install("")
    said = "".join(capfd.readouterr())
    assert ("a notice" in said, "a warning" in said, (tmp_path / "installed").exists()) == (code, code, not code)
