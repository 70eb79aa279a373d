"""Set up a private environment beside this file, then run the demo, the tests or the linters, or build the manual.

python3 run.py demo [flags of `ops-dampers demo`]
python3 run.py test [arguments of pytest]
python3 run.py lint
python3 run.py docs
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / f".venv{sys.version_info.major}{sys.version_info.minor}"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def install(extras: str) -> None:
    """Install the project, unless this environment already has what pyproject.toml asks for."""
    stamp = ENVIRONMENT / f"installed{extras}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT.name} ...", flush=True)
    if Path(sys.prefix) != ENVIRONMENT:  # a Python can't replace itself
        venv.create(ENVIRONMENT, with_pip=True)
    # pip's notices and warnings would bury the task's own output, so all that it says is shown only if it fails.
    command = [str(TOOLS / "python"), "-m", "pip", "install", "--no-compile", "--editable", f".{extras}"]
    pip = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    if pip.returncode:
        sys.stderr.buffer.write(pip.stdout)
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_text(wanted)


def has_tcl() -> bool:
    return not subprocess.call([sys.executable, "-c", "import tkinter; tkinter.Tcl()"], stderr=subprocess.DEVNULL)


def install_programs() -> None:
    """The report's tests need Chromium, and Tcl models tkinter. Only root on Debian can install them unasked."""
    packages = [] if shutil.which("chromium") else ["chromium"]
    if not has_tcl():  # Debian's own Python lacks the module; one that was built elsewhere lacks only Tk's library
        packages.append("python3-tk" if sys.base_prefix == "/usr" else "tk")
    if packages and shutil.which("apt-get") and os.geteuid() == 0:
        print(f"Installing {' and '.join(packages)} ...", flush=True)
        for arguments in (["update"], ["install", "--yes", "--no-install-recommends", *packages]):
            subprocess.call(["apt-get", "-qq", *arguments], stdout=subprocess.DEVNULL)


def call(tool: str, *arguments: str, folder: Path = ROOT) -> int:
    # Modules are compiled as they are first used. Unless that is kept, every worker process repeats it.
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    return subprocess.call([str(TOOLS / tool), *arguments], cwd=folder, env=variables)


def build_manual() -> int:
    """From nothing, so that no page that was removed stays. Any warning, such as a broken link, fails the build."""
    site = ROOT / "site"
    shutil.rmtree(site, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--quiet", "--fail-on-warning", "--conf-dir", "docs/builder", "--doctree-dir", scratch]
        if call("sphinx-build", *options, "docs", str(site)):
            sys.exit("The manual has faults, which are listed above.")
    print(f"Open {site / 'index.html'}")
    return 0


def main(task: str = "", *arguments: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (this file runs before pip can check)
        sys.exit("ops-dampers needs Python 3.11 or later.")
    if task not in ("demo", "test", "lint", "docs"):
        sys.exit(__doc__)
    if task == "demo":
        install("")
        return call("ops-dampers", "demo", *arguments, folder=Path.cwd())
    if task == "docs":
        install("[docs]")
        return build_manual()
    if task == "test":
        with ThreadPoolExecutor() as meanwhile:
            programs = meanwhile.submit(install_programs)
            install("[dev]")
            programs.result()
        return call("pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments)
    install("[dev]")
    return max(call("ruff", "check"), call("ruff", "format", "--check"), call("mypy"), call("lint-imports"))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
