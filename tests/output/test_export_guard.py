"""A script with add_dampers() gives the reported peaks, or stops and says why."""

import re
import subprocess
import sys

import pytest
from samples import GRAVITY, PORTAL, motion, portal_study

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")

FRAME = PORTAL.replace('geomTransf("Linear"', 'geomTransf("PDelta"') + "build()\n" + GRAVITY
HOLD = 'ops.loadConst("-time", 0.0)\n'
MODAL = "ops.eigen(2); ops.modalDamping(0.05)\n"
ADD = "from add_dampers import add_dampers\nadd_dampers()\n"
OFFSET = "ops.node(19, 6.0, 7.0); ops.mass(19, 5.0, 0.0, 0.0); ops.rigidLink('beam', 21, 19)\n"
TIED = FRAME.replace("build()\n", "build()\n" + OFFSET, 1).replace(
    '"Plain"); ops.numberer', '"Transformation"); ops.numberer'
)
UNIFORM = FRAME.replace("0.002, 1)", '0.002, 1, "-damp", 1)').replace(
    "    ops.geomTransf", '    ops.damping("Uniform", 1, 0.03, 0.5, 20.0)\n    ops.geomTransf'
)
SHAKE = """
ops.timeSeries("Path", 9, "-dt", 0.02, "-values", 0.0, *GROUND[1:], 0.0)
ops.pattern("UniformExcitation", 9, 1, "-accel", 9)
ops.wipeAnalysis(); ops.constraints("Transformation"); ops.numberer("RCM"); ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 50); ops.algorithm("KrylovNewton"); ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")
peaks = [0.0, 0.0]
for step in range(1, len(GROUND)):
    assert ops.analyze(1, 0.02) == 0
    first, second = ops.nodeDisp(11, 1), ops.nodeDisp(21, 1)
    peaks = [max(peaks[0], abs(first)), max(peaks[1], abs(second - first))]
print("Peaks:", *peaks)
"""
RETRY = SHAKE.replace(
    "    assert ops.analyze",
    '    if step % 40 == 0:\n        ops.test("NormDispIncr", 1e-30, 2); assert ops.analyze(1, 0.02)\n'
    '        ops.test("NormDispIncr", 1e-9, 50)\n    assert ops.analyze',
)
WIND = 'ops.pattern("Plain", 2, 1); ops.load(21, 90.0, 0.0, 0.0); ops.analyze(2)\n'
POWER = {"dampers": od.Viscous(max_size=1e4, exponent=0.4, brace_stiffness=1e5)}
RAYLEIGH = {"damping": od.Damping(ratio=0.02)}
STAR = "from openseespy.opensees import *\n"


def exported(folder, model, rest, changes):
    """The design of `model`, and the process that runs that model and then the `rest`."""
    result = od.design(portal_study(folder, model, records=motion(), **changes), report=False, workers=1)
    assert result.status == "feasible" and result.cost > 0
    result.save(folder, report=False)
    load = "from ops_dampers.engines.opensees.library import opensees; opensees()\n"
    (folder / "run.py").write_text(f"{load}GROUND = {motion().acceleration.tolist()}\n{model}{rest}")
    return result, subprocess.run([sys.executable, "run.py"], cwd=folder, capture_output=True, text=True)


RIGHT = {
    "modal damping that the study replaces": (FRAME + HOLD + MODAL, ADD + SHAKE, RAYLEIGH),
    "the damping command that the study replaces": (UNIFORM + HOLD, ADD + SHAKE, RAYLEIGH),
    "the script's own damping, set again": (FRAME + HOLD, ADD + "ops.rayleigh(0.5, 0.0, 0.001, 0.0)\n" + SHAKE, {}),
    "failed steps under Transformation": (TIED + HOLD, ADD + RETRY, {}),
}


@pytest.mark.parametrize("name", RIGHT)
def test_the_export_gives_the_reported_peaks(tmp_path, name):
    result, process = exported(tmp_path, *RIGHT[name])
    assert process.returncode == 0, process.stderr
    peaks = [float(word) for word in re.search("Peaks: (.*)", process.stdout)[1].split()]
    assert peaks == pytest.approx([drift.peak for drift in result.drifts], rel=1e-3)


LINEAR = SHAKE.replace("KrylovNewton", "Linear")
STOPPED = {
    "no iteration": (FRAME + HOLD, ADD + LINEAR, POWER, "does not iterate"),
    "commands imported by name": (FRAME + HOLD, STAR + ADD + LINEAR.replace("ops.", ""), POWER, "does not iterate"),
    "modal damping on a band": (PORTAL + "build()\n" + MODAL, ADD + LINEAR, {}, "modal damping is wrong"),
    "damping that is set later": (FRAME + HOLD, ADD + MODAL + SHAKE, RAYLEIGH, r"modalDamping\(\) changes the damping"),
    "a handler that drops a tie": (TIED + HOLD, ADD + SHAKE.replace("Transformation", "Plain"), {}, "Plain handler"),
    "gravity that grows": (FRAME, ADD + SHAKE, {}, "loadConst"),
    "gravity that is never analysed": (FRAME.replace("ops.analyze(2)", ""), ADD + SHAKE, {}, "pattern 1 as gravity"),
    "wind that stays": (FRAME + HOLD + WIND + HOLD, ADD + SHAKE, {}, "does not start at rest"),
}


@pytest.mark.parametrize("name", STOPPED)
def test_an_analysis_that_would_differ_is_stopped(tmp_path, name):
    *script, cause = STOPPED[name]
    _, process = exported(tmp_path, *script)
    assert re.search(f"RuntimeError: .*{cause}", process.stderr), process.stderr


def test_the_guard_can_be_left_out_and_ends_with_the_model(tmp_path):
    again = (
        "ops.wipe()\n"
        + FRAME
        + SHAKE.replace("ops.wipeAnalysis();", "ops.wipeAnalysis(); ops.rayleigh(1.0, 0.0, 0.0, 0.0);")
    )
    for rest in (ADD.replace("()\n", "(guard=False)\n") + LINEAR, ADD + again):
        assert exported(tmp_path, FRAME + HOLD, rest, POWER)[1].returncode == 0
