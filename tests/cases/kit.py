"""What the cases share: a two-storey, one-bay frame in kN and m, and an earthquake in plain OpenSeesPy.

It uses no code of the package. A case that imports it prints its peak drifts when it is run in one of these ways:

    python CASE.py plain                  the bare frame
    python CASE.py plain SIZE SIZE        with a linear viscous diagonal in each storey
    python CASE.py export FOLDER          with that result's add_dampers()
"""

import ctypes
import importlib.util
import math
import runpy
import sys
from contextlib import suppress
from pathlib import Path

# The Linux wheel of OpenSeesPy 3.7 carries a BLAS that its own loader can't find.
if wheel := importlib.util.find_spec("openseespylinux"):
    with suppress(OSError):
        ctypes.CDLL(str(Path(wheel.origin).parent / "lib" / "libblas.so.3"))
ops = importlib.import_module("openseespy.opensees")

MODE = next((mode for mode in ("plain", "export") if sys.argv[1:2] == [mode]), None)

# An invented ground acceleration, in m/s².
MOTION = [float(value) for value in (Path(__file__).parent / "motion.txt").read_text().split()]
DT = 0.02

FLOOR_NODES = (11, 12, 21, 22)
STOREYS = ((1, 11), (11, 21))
DIAGONALS = ((1, 12), (11, 22))
SECTION = (0.02, 2e8, 4e-4)


def start():
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)


def frame(transformation="Linear", base=(1, 1, 1), member_options=()):
    """Nodes 1 and 2 are the base, 11, 12, 21 and 22 the floors. Elements 1 to 4 are columns, 5 and 6 beams."""
    for floor in range(3):
        for line in (1, 2):
            ops.node(10 * floor + line, 6.0 * (line - 1), 3.5 * floor)
    for node in (1, 2):
        ops.fix(node, *base)
    for node in FLOOR_NODES:
        ops.mass(node, 40.0, 0.0, 0.0)
    ops.geomTransf(transformation, 1)
    for tag, ends in enumerate([(1, 11), (2, 12), (11, 21), (12, 22), (11, 12), (21, 22)], 1):
        ops.element("elasticBeamColumn", tag, *ends, *SECTION, 1, *member_options)


def static_analysis():
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    assert ops.analyze(10) == 0


def gravity():
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node in FLOOR_NODES:
        ops.load(node, 0.0, -400.0, 0.0)
    static_analysis()
    ops.loadConst("-time", 0.0)


def add_requested_dampers():
    if MODE == "export":
        runpy.run_path(str(Path(sys.argv[2], "add_dampers.py")))["add_dampers"]()
    elif MODE == "plain":
        for tag, (size, ends) in enumerate(zip(sys.argv[2:], DIAGONALS, strict=False), 5000):
            length = math.dist(*(ops.nodeCoord(node) for node in ends))
            ops.uniaxialMaterial("Viscous", tag, float(size) * length, 1.0)
            ops.element("truss", tag, *ends, 1.0, tag)


def uniform_excitation(series):
    ops.pattern("UniformExcitation", series, 1, "-accel", series)


def earthquake(handler=("Transformation",), algorithm="KrylovNewton", excite=uniform_excitation):
    add_requested_dampers()
    ops.timeSeries("Path", 90, "-dt", DT, "-values", *MOTION, 0.0)
    excite(90)
    ops.wipeAnalysis()
    ops.constraints(*handler)
    ops.numberer("RCM")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-8, 100)
    ops.algorithm(algorithm)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    history = []
    for _ in MOTION[1:]:
        assert ops.analyze(1, DT) == 0
        history.append([abs(ops.nodeDisp(top, 1) - ops.nodeDisp(foot, 1)) for foot, top in STOREYS])
    print("Peak drifts:", *(f"{max(storey):.6f}" for storey in zip(*history, strict=True)))
