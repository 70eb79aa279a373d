"""The nine-storey frame's peak drifts under the study's records, by OpenSeesPy that shares no code with the package.

python plain.py FOLDER_OF_SAC_LA_RECORDS < sizes.json

The input gives sizes in kip·s/in by location. The last line of output gives each record's peak storey drifts in
inches, as JSON.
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

HERE = Path(__file__).parent
STUDY = tomllib.loads((HERE / "study.toml").read_text())
DT = 0.02
"""The step of all seven records, whose values are in cm/s²."""
CENTIMETRE = 1 / 2.54
TOLERANCE = 1e-4
"""In inches. A much tighter one makes steps fail where IMKBilin changes branch."""


def load_opensees():
    """Import OpenSeesPy. Some Linux wheels don't find the BLAS that they bring."""
    wheel = importlib.util.find_spec("openseespylinux")
    if wheel and (blas := Path(wheel.origin).parent / "lib/libblas.so.3").exists():
        ctypes.CDLL(str(blas))
    return importlib.import_module("openseespy.opensees")


ops = load_opensees()


def add_dampers(sizes):
    """Add trusses of unit area, whose material therefore works in force and strain."""
    for tag, location in enumerate(STUDY["locations"], 900_000):
        if size := sizes.get(location["name"]):
            length = math.dist(*map(ops.nodeCoord, location["nodes"]))
            ops.uniaxialMaterial("Viscous", tag, size * length, 1.0)
            ops.element("truss", tag, *location["nodes"], 1.0, tag)


def peak_drifts(record, sizes):
    """Build the frame afresh, shake it with the file `record`, and return its peak storey drifts."""
    runpy.run_path(str(HERE / STUDY["structure"]["path"]))
    add_dampers(sizes)
    ground = [float(value) for value in record.read_text().split()]
    ops.timeSeries("Path", 2, "-dt", DT, "-values", *ground, 0.0, "-factor", CENTIMETRE)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", TOLERANCE, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    storeys = [drift["nodes"] for drift in STUDY["drifts"]]
    peaks = [0.0] * len(storeys)
    for _ in range(min(round(STUDY["records"]["duration"] / DT), len(ground) - 1)):
        if ops.analyze(1, DT):
            raise RuntimeError(f"{record.stem} did not converge after {ops.getTime():.2f} s")
        drifts = (ops.nodeDisp(top, 1) - ops.nodeDisp(bottom, 1) for bottom, top in storeys)
        peaks = [max(peak, abs(drift)) for peak, drift in zip(peaks, drifts, strict=True)]
    return peaks


if __name__ == "__main__":
    folder, sizes = Path(sys.argv[1]), json.load(sys.stdin)
    peaks = {name: peak_drifts(folder / f"{name}.dat", sizes) for name in STUDY["records"]["names"]}
    print(json.dumps(peaks), flush=True)
    os._exit(0)  # OpenSees would otherwise print a farewell.
