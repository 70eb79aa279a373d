"""The package beside plain OpenSeesPy, in drifts and processor time, on a nine-storey frame with 162 hinges.

OPS_DAMPERS_RECORDS=FOLDER python benchmarks/hinged_frame.py [--design FOLDER]

The folder of records holds `sac_la`.
"""

import argparse
import json
import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from plain_runs import FRAMES, plain_peaks, records_folder, timed

import ops_dampers as od

FRAME = Path(__file__).with_name("nine_storey")
LOCATIONS = [f"s{storey}" for storey in range(1, 10)]
REFERENCE_DESIGN = json.loads((FRAMES / "references.json").read_text(encoding="utf-8"))["nine_storey"]["sizes"]
DRIFT_LIMITS = 0.015 * np.array([216.0] + [156.0] * 8)


def package_peaks(study, sizes):
    """Return each record's peak storey drifts, from the package."""
    return od.analyze(study, sizes, engine="opensees", workers=1).peaks


def describe(sizes, peaks):
    """Give the total size, and the worst storey's mean drift over its limit."""
    ratios = np.mean(list(peaks.values()), axis=0) / DRIFT_LIMITS
    return (
        f"total {sum(sizes.values()):.2f} kip·s/in; in plain OpenSeesPy the worst mean drift is {ratios.max():.4f} "
        f"of its limit, in storey {ratios.argmax() + 1}"
    )


def compare(records):
    study = od.load_study(FRAME / "study.toml")
    study = replace(study, records=replace(study.records, directory=records))
    plain_seconds = 0.0
    for label, sizes in (("Bare", dict.fromkeys(LOCATIONS, 0)), ("Reference design", REFERENCE_DESIGN)):
        true, seconds = timed(plain_peaks, FRAME / "study.toml", records, sizes)
        plain_seconds += seconds  # the package analyses the bare frame beside a design, so both suites count
        print(f"{label}: {describe(sizes, true)}", flush=True)
        found, seconds = timed(package_peaks, study, sizes)
        for name, drifts in true.items():
            print(f"  {name}: the peak drifts differ by at most {np.abs(np.divide(found[name], drifts) - 1).max():.3%}")
        print(f"  processor time: {seconds:.1f} s, over {plain_seconds:.1f} s plain, is {seconds / plain_seconds:.2f}")
        native = od.analyze(study, sizes, engine="native", workers=1).peaks
        worst = max(np.abs(np.divide(native[name], drifts) - 1).max() for name, drifts in true.items())
        print(f"  native engine, on laws from the hinges' own tests alone: any peak differs by at most {worst:.2%}")


def check_design(records, folder):
    path = folder / "result.json"
    if not path.exists():
        sys.exit(f"There is no {path}; give the folder that a design wrote.")
    sizes = json.loads(path.read_text(encoding="utf-8"))["sizes"]
    if set(sizes) != set(LOCATIONS):
        sys.exit(f"{path} sizes {', '.join(sizes)}; give a design of {FRAME / 'study.toml'}.")
    print(f"{folder}: {describe(sizes, plain_peaks(FRAME / 'study.toml', records, sizes))}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--design", type=Path, metavar="FOLDER", help="only run this design in the plain script")
    options = parser.parse_args()
    records = records_folder()
    os.environ["OPS_DAMPERS_CACHE"] = "off"
    if options.design:
        check_design(records, options.design)
    else:
        compare(records)


if __name__ == "__main__":
    main()
