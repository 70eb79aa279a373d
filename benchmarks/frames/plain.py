"""A study's peak drifts under its records, by OpenSeesPy that shares no code with the package.

python plain.py STUDY.toml RECORDS_FOLDER < sizes.json

The input gives the sizes of linear viscous dampers by location, in the study's units; a location left out has none.
The last line of output gives each record's peak drifts as JSON, as lengths and in the study's order. The folder holds
the suite's files, and is not read for the synthetic suite.

Only what the benchmarks use is understood: a script, diagonal dampers, and one component of `sac_la` or `synthetic`.
"""

import ctypes
import importlib.util
import json
import math
import os
import runpy
import sys
import tomllib
from pathlib import Path

import numpy as np

SUITES = Path(__file__).resolve().parents[2] / "records"
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
ACCELERATIONS = {"g": 9.80665, "cm/s2": 0.01}
AXES = {"x": 1, "y": 2, "z": 3}
TOLERANCE = 1e-4 * METRES["in"]
"""In metres. A much tighter one makes steps fail where IMKBilin changes branch."""
RETRIES = (("KrylovNewton", 1), ("NewtonLineSearch", 1), ("KrylovNewton", 4), ("NewtonLineSearch", 16))
"""The algorithm and the number of substeps with which a failed step is tried again."""
BANDED_NODES = 300
"""The band solver is the faster on the smaller frames. On the one with panel zones it takes 30 times as long."""
UNDERSTOOD = {
    "dampers": {"max_size"},
    "damping": {"ratio", "modes"},
    "records": {"suite", "names", "statistic", "direction", "duration", "scale"},
}


def load_opensees():
    """Import OpenSeesPy. Some Linux wheels don't find the BLAS that they bring."""
    wheel = importlib.util.find_spec("openseespylinux")
    if wheel and (blas := Path(wheel.origin).parent / "lib/libblas.so.3").exists():
        ctypes.CDLL(str(blas))
    return importlib.import_module("openseespy.opensees")


ops = load_opensees()


def read_study(path):
    """Return the study's tables, with the script's path resolved. Refuse keys that would be ignored."""
    study = tomllib.loads(path.read_text(encoding="utf-8"))
    unknown = [key for table, keys in UNDERSTOOD.items() for key in study.get(table, {}) if key not in keys]
    unknown += [key for location in study["locations"] for key in location if key not in ("name", "nodes")]
    if unknown:
        raise ValueError(f"the plain script does not understand {', '.join(sorted(set(unknown)))}")
    study["structure"]["path"] = path.parent / study["structure"]["path"]
    return study


def length_unit(study):
    """Return the study's unit of length, in metres."""
    return METRES[study["units"].split("-")[1]]


def synthetic_motion(entry):
    """Follow the suite's recipe: seeded noise in an envelope, through a Kanai–Tajimi filter and a band-pass."""
    samples = round(entry["duration"] / entry["dt"]) + 1
    progress = np.arange(samples) / (samples - 1)
    envelope = np.where(progress < 0.1, (progress / 0.1) ** 2, np.exp(-6 * (progress - 0.4).clip(0)))
    noise = envelope * np.random.RandomState(entry["seed"]).standard_normal(samples)
    s = 2j * math.pi * np.fft.rfftfreq(2 * samples, entry["dt"])
    soil = 2 * math.pi / entry["ground_period"]
    gain = np.polyval([1.2 * soil, soil**2], s) / np.polyval([1, 1.2 * soil, soil**2], s)
    gain *= s**2 / np.polyval([1, 1.2, 1], s) * 100 / (s + 100)
    motion = np.fft.irfft(gain * np.fft.rfft(noise, 2 * samples))[:samples]
    return entry["peak"] / abs(motion).max() * motion


def read_records(study, folder):
    """Return each record's step and its ground accelerations: scaled, cut to length and in the study's units."""
    chosen = study["records"]
    suite = tomllib.loads((SUITES / f"{chosen['suite']}.toml").read_text(encoding="utf-8"))
    entries = {entry["name"]: entry for entry in suite["records"]}
    factor = chosen.get("scale", 1.0) * ACCELERATIONS[suite["units"]] / length_unit(study)
    records = {}
    for name in chosen.get("names", entries):
        entry = entries[name]
        values = synthetic_motion(entry) if "seed" in entry else (folder / f"{name}.dat").read_text().split()
        if "duration" in chosen:
            values = values[: round(chosen["duration"] / entry["dt"]) + 1]
        records[name] = entry["dt"], [factor * float(value) for value in values]
    return records


def build(study):
    """Run the script, which leaves the frame under gravity, and set the study's Rayleigh damping if it has any."""
    script = runpy.run_path(str(study["structure"]["path"]))
    if function := study["structure"].get("function"):
        script[function]()
    if damping := study.get("damping"):
        modes = damping.get("modes", [1, 2])
        eigenvalues = ops.eigen(max(modes))
        low, high = (math.sqrt(eigenvalues[mode - 1]) for mode in modes)
        on_stiffness = 2 * damping["ratio"] / (low + high)
        ops.rayleigh(on_stiffness * low * high, 0.0, on_stiffness, 0.0)


def add_dampers(study, sizes):
    """Add trusses of unit area, whose material therefore works in force and strain."""
    if unknown := set(sizes) - {location["name"] for location in study["locations"]}:
        raise ValueError(f"the study has no location {', '.join(sorted(unknown))}")
    for tag, location in enumerate(study["locations"], 900_000):
        if size := sizes.get(location["name"]):
            length = math.dist(*map(ops.nodeCoord, location["nodes"]))
            ops.uniaxialMaterial("Viscous", tag, float(size) * length, 1.0)
            ops.element("truss", tag, *location["nodes"], 1.0, tag)


def set_analysis(study, algorithm="Newton"):
    """Start a new analysis. Under Transformation, one that has failed a step leaves tied nodes apart."""
    source = study["structure"]["path"].read_text(encoding="utf-8")
    ops.wipeAnalysis()
    # Plain is the faster, and is exact for equalDOF, but drops any other constraint.
    ops.constraints("Transformation" if "rigidDiaphragm" in source or "rigidLink" in source else "Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral" if len(ops.getNodeTags()) <= BANDED_NODES else "SparseGeneral")
    ops.test("NormDispIncr", TOLERANCE / length_unit(study), 50)
    ops.algorithm(algorithm)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


def retry(study, end):
    """Try to reach the time `end` after a failed step, and say whether that worked."""
    for algorithm, substeps in RETRIES:
        set_analysis(study, algorithm)
        if ops.analyze(substeps, (end - ops.getTime()) / substeps) == 0:
            set_analysis(study)
            return True
    return False


def peak_drifts(study, record, sizes):
    """Build the frame afresh, shake it with one of `read_records`, and return its peak drifts."""
    dt, ground = record
    build(study)
    add_dampers(study, sizes)
    drifts = [(*drift["nodes"], AXES[drift.get("direction", "x")]) for drift in study["drifts"]]
    direction = study["records"].get("direction", study["drifts"][0].get("direction", "x"))
    ops.timeSeries("Path", 900_000, "-dt", dt, "-values", *ground, 0.0)
    ops.pattern("UniformExcitation", 900_000, AXES[direction], "-accel", 900_000)
    set_analysis(study)
    peaks = [0.0] * len(drifts)
    for step in range(1, len(ground)):
        if ops.analyze(1, dt) and not retry(study, step * dt):
            raise RuntimeError(f"no convergence after {ops.getTime():.2f} s")
        now = (ops.nodeDisp(top, axis) - ops.nodeDisp(bottom, axis) for bottom, top, axis in drifts)
        peaks = [max(peak, abs(drift)) for peak, drift in zip(peaks, now, strict=True)]
    return peaks


def drift_limits(study):
    """Return each drift's limit as a length. The last axis is taken as the vertical."""
    build(study)
    levels = ([ops.nodeCoord(node)[-1] for node in drift["nodes"]] for drift in study["drifts"])
    return [study["limits"]["drift_ratio"] * abs(top - bottom) for bottom, top in levels]


def main():
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    study, sizes, peaks = read_study(Path(sys.argv[1])), json.load(sys.stdin), {}
    for name, record in read_records(study, Path(sys.argv[2])).items():
        try:
            peaks[name] = peak_drifts(study, record, sizes)
        except RuntimeError as error:
            sys.exit(f"{name}: {error}")
    print(json.dumps(peaks), flush=True)
    os._exit(0)  # OpenSees would otherwise print a farewell.


if __name__ == "__main__":
    main()
