"""What pip installs on each platform, worked out offline from the facts of OpenSeesPy's wheels."""

import importlib
import platform
import tomllib
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.version import Version

import ops_dampers as od
from ops_dampers.engines.opensees.library import opensees

ROOT = Path(__file__).parents[2]
DEPENDENCIES = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
PLATFORMS = {
    "Linux x86-64": ("Linux", "x86_64"),
    "Linux Arm": ("Linux", "aarch64"),
    "Windows": ("Windows", "AMD64"),
    "Intel Mac": ("Darwin", "x86_64"),
    "Apple silicon": ("Darwin", "arm64"),
}
every_target = pytest.mark.parametrize(("name", "python"), [(name, python) for name in PLATFORMS for python in PYTHONS])


@dataclass(frozen=True)
class Binary:
    """A wheel that holds OpenSees: what its metadata and name admit, and what its contents need."""

    version: str
    requires_python: str
    machine: str
    tagged_with_machine: bool = False
    linked_python: str | None = None

    def installs(self, machine, python):
        return python in SpecifierSet(self.requires_python) and (
            machine == self.machine or not self.tagged_with_machine
        )

    def works(self, machine, python):
        recent = Version(self.version) >= Version("3.7")
        return recent and machine == self.machine and self.linked_python in (None, python)


# Newest first, as pip tries them.
BINARIES = {
    "openseespylinux": [
        Binary("3.8.0.0", ">=3.12", "x86_64"),
        Binary("3.7.1.2", ">=3.9", "x86_64"),
        Binary("3.7.0.3", ">=3.8", "x86_64"),
        Binary("3.7.0.1", ">=3.8", "x86_64"),
    ],
    "openseespywin": [
        Binary("3.8.0.0", ">=3.12", "AMD64", tagged_with_machine=True, linked_python="3.12"),
        Binary("3.7.1.2", "~=3.12.0", "AMD64", linked_python="3.12"),
        Binary("3.7.0.3", "~=3.11.0", "AMD64", linked_python="3.12"),
        Binary("3.7.0.1", "~=3.11.0", "AMD64", linked_python="3.11"),
        Binary("3.6.0.3", "~=3.11.0", "AMD64", linked_python="3.11"),
    ],
    "openseespymac": [
        Binary("3.8.0.0", ">=3.10", "arm64", tagged_with_machine=True),
        Binary("3.4.0.2", ">=3.8", "x86_64"),
    ],
}
BINARY_PACKAGES = {"Linux": "openseespylinux", "Windows": "openseespywin", "Darwin": "openseespymac"}
WRAPPERS = ("3.8.0.0", "3.7.1.2", "3.7.0.3", "3.7.0.1", "3.6.0.3")


def oldest_binary_of(wrapper, system):
    return Version("3.4.0.2" if system == "Darwin" and wrapper != "3.8.0.0" else wrapper)


def allowed(package, system, machine, python):
    """The versions of `package` that our dependencies admit there."""
    environment = {"platform_system": system, "platform_machine": machine, "python_version": python}
    versions = SpecifierSet()
    for requirement in map(Requirement, DEPENDENCIES):
        if requirement.name == package and (not requirement.marker or requirement.marker.evaluate(environment)):
            versions &= requirement.specifier
    return versions


def installable(system, machine, python):
    return [binary for binary in BINARIES[BINARY_PACKAGES[system]] if binary.installs(machine, python)]


def resolve(system, machine, python):
    """The binary that pip chooses, or None if the installation fails. opsvis needs openseespy on every platform."""
    binary_versions = allowed(BINARY_PACKAGES[system], system, machine, python)
    for wrapper in allowed("openseespy", system, machine, python).filter(WRAPPERS):
        for binary in installable(system, machine, python):
            if binary.version in binary_versions and Version(binary.version) >= oldest_binary_of(wrapper, system):
                return binary
    return None


def some_binary_works(system, machine, python):
    return any(binary.works(machine, python) for binary in installable(system, machine, python))


@every_target
def test_pip_finds_an_openseespy_and_a_working_one_wherever_one_exists(name, python):
    system, machine = PLATFORMS[name]
    chosen = resolve(system, machine, python)
    assert chosen is not None
    assert chosen.works(machine, python) == some_binary_works(system, machine, python)


@every_target
def test_only_intel_macs_are_held_to_their_last_numba_wheel(name, python):
    versions = allowed("numba", *PLATFORMS[name], python)
    assert "0.62.1" in versions
    assert ("0.63.0" in versions) == (name != "Intel Mac")


@every_target
def test_the_manual_names_the_binary_that_works(name, python):
    system, machine = PLATFORMS[name]
    lines = (ROOT / "docs" / "installing.md").read_text("utf-8").splitlines()
    row = next(line for line in lines if line.startswith(f"| {name} |"))
    cell = row.split("|")[2 + PYTHONS.index(python)].strip()
    chosen = resolve(system, machine, python)
    assert cell.startswith(chosen.version if chosen.works(machine, python) else "None")


@pytest.fixture
def refusal(monkeypatch):
    """The message of `opensees()` on a pretended platform, where importing OpenSeesPy calls `load`."""

    def message(name, python, load):
        system, machine = PLATFORMS[name]
        with monkeypatch.context() as patch, pytest.raises(od.AnalysisError) as caught:
            patch.setattr(platform, "system", lambda: system)
            patch.setattr(platform, "machine", lambda: machine)
            patch.setattr(platform, "python_version", lambda: f"{python}.1")
            patch.setattr(importlib, "import_module", lambda _: load())
            opensees.__wrapped__()
        return str(caught.value)

    return message


def fail_as_openseespy_does():
    try:
        raise ImportError("a library was not found")
    except ImportError as error:
        raise RuntimeError("Failed to import openseespy.") from error


@every_target
def test_the_message_gives_the_cause_and_the_python_to_use(refusal, name, python):
    message = refusal(name, python, fail_as_openseespy_does)
    assert "a library was not found" in message
    assert f"This is Python {python}.1" in message
    if some_binary_works(*PLATFORMS[name], python):
        assert "new virtual environment" in message
    elif name == "Windows":
        assert "use Python 3.12" in message
    else:
        assert "use Python 3.11 or later on Linux x86-64" in message


def test_the_old_opensees_of_intel_macs_is_refused(refusal):
    message = refusal("Intel Mac", "3.12", lambda: SimpleNamespace(version=lambda: "3.4.0"))
    assert "OpenSees 3.4.0, and 3.7 or later is needed" in message
    assert "arm64 build of Python" in message
