"""The time from the command to a verified report, beside one OpenSees analysis of the same design.

    python benchmarks/whole_job.py FOLDER_OF_SAC_LA_RECORDS [linear nonlinear yielding tower]

Each job is a new process on every core, with its kernels compiled and no analysis on disk. The baseline is the result's
own check_design.py, cut to one record.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ops_dampers as od
from ops_dampers.bundled import MODELS

HERE = Path(__file__).parent
NONLINEAR = "[dampers]\nexponent = 0.4\nbrace_stiffness = 1e6\n"
TOWER = (
    "import sys, ops_dampers as od; from towers import tower, with_nonlinear_dampers\n"
    "if __name__ == '__main__': od.design(with_nonlinear_dampers(tower(20))).save(sys.argv[1])"
)


def seconds_of(arguments, cache):
    started = time.perf_counter()
    environment = {**os.environ, "OPS_DAMPERS_CACHE": str(cache)}
    subprocess.run([sys.executable, *map(str, arguments)], cwd=HERE, env=environment, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def command(name, records, folder):
    if name == "tower":
        return ["-c", TOWER, folder / "design"]
    study = HERE / "nine_storey" / "study.toml" if name == "yielding" else MODELS / "tso_yao.toml"
    if name == "nonlinear":
        (folder / "study.toml").write_text(study.read_text("utf-8").replace("[dampers]\n", NONLINEAR), "utf-8")
        study = folder / "study.toml"
    return ["-m", "ops_dampers", "design", study, "--records", records, "--out", folder / "design"]


def one_analysis(folder):
    path = folder / "design" / "check_cases.json"
    checks = json.loads(path.read_text("utf-8"))
    case = next(case for case in checks["cases"] if case["governing"])
    path.write_text(json.dumps({**checks, "cases": [{**case, "runs": case["runs"][:1]}]}))
    return seconds_of([folder / "design" / "check_design.py"], folder)


def measure(name, records, folder):
    arguments = command(name, records, folder)
    if name != "tower":  # its kernels are those of the nonlinear job
        seconds_of(arguments, folder / "first")
    whole, result = seconds_of(arguments, folder / "second"), od.load_result(folder / "design")
    assert result.status == "feasible" and result.verification and not result.reused
    baseline = one_analysis(folder)
    print(
        f"{name}: {whole:.1f} s, or {whole / baseline:.1f} analyses of {baseline:.1f} s; the search took "
        f"{result.seconds['optimize']:.2f} s, and OpenSees ran {result.analyses['opensees']} analyses",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path)
    parser.add_argument("jobs", nargs="*", default=["linear", "nonlinear", "yielding", "tower"])
    given = parser.parse_args()
    for job in given.jobs:
        with tempfile.TemporaryDirectory() as scratch:
            measure(job, given.records.resolve(), Path(scratch))
