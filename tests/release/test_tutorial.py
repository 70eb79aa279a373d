"""The tutorial's commands give the output that it shows."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.DOTALL)
RECORDS = ("ARL360.at2", "I-ELC180.AT2", "RSN1633_MANJIL_ABBAR--L.AT2")


def output_of(command, cli):
    program, *arguments = shlex.split(command)
    if program == "python":
        return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout
    done = cli(*arguments)
    assert done.exit_code == 0, done.output
    return done.stdout


def test_it_shows_what_its_commands_print(ops, cli, real_records):
    shutil.copy(ROOT / "examples" / "inputs" / "frame.py", ".")
    Path("records").mkdir()
    for name in RECORDS:
        shutil.copy(real_records / "formats" / name, "records")
    printed, compared = [], 0
    for language, text in BLOCKS[1:]:  # the first installs the package
        if language == "sh":
            printed = [line.split() for line in output_of(text, cli).splitlines()]
        elif language == "toml":
            edited = Path("study.toml").read_text().replace("drift_ratio = 0.01", "drift_ratio = 0.007")
            assert tomllib.loads(text) == tomllib.loads(edited)
            Path("study.toml").write_text(edited)
        else:
            assert [line for line in text.splitlines() if line and line.split() not in printed] == []
            compared += 1
    assert compared >= 6
