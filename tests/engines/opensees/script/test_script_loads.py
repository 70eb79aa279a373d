"""Which of a script's loads stay on during an earthquake. Each is compared with a plain run of the model as meant."""

from dataclasses import replace

import pytest
from by_hand import peak_drifts
from samples import GRAVITY, PORTAL, motion, portal_study

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")

FRAME = PORTAL.replace('geomTransf("Linear"', 'geomTransf("PDelta"') + "build()\n"
HEAVY = GRAVITY.replace("-300.0", "-900.0")
HOLD = 'ops.loadConst("-time", 0.0)\n'
WIND = """ops.timeSeries("Linear", 2); ops.pattern("Plain", 2, 2)
ops.load(11, 80.0, 0.0, 0.0); ops.load(21, 90.0, 0.0, 0.0)
"""
PUSH = 'ops.integrator("DisplacementControl", 21, 1, 0.002); ops.analyze(5)\n'
UNANALYSED = HEAVY.replace("ops.analyze(2)", "")

SCRIPTS = {
    "wind in the same analysis": WIND + HEAVY,
    "wind in the same pattern": HEAVY.replace("ops.load(tag, 0.0", "ops.load(tag, 90.0"),
    "wind first": WIND + UNANALYSED[UNANALYSED.index("ops.constraints") :] + "ops.analyze(2)\n" + HOLD + HEAVY,
    "wind that is held": HEAVY + HOLD + WIND + "ops.analyze(2)\n" + HOLD,
    "wind without loadConst": HEAVY.replace('"Linear", 1', '"Constant", 1') + WIND + "ops.analyze(2)\n",
    "a pushover": HEAVY + HOLD + WIND + PUSH,
    "a pushover that scales gravity too": UNANALYSED + WIND + PUSH,
    "gravity that is never analysed": UNANALYSED,
    "gravity in two stages": HEAVY.replace("-900.0", "-600.0")
    + HOLD
    + 'ops.pattern("Plain", 5, 1)\nfor tag in (11, 12, 21, 22):\n    ops.load(tag, 0.0, -300.0, 0.0)\nops.analyze(2)\n',
    "gravity step by step": UNANALYSED + "for _ in range(2):\n    ops.analyze(1)\n",
    "gravity by a factor": HEAVY.replace("-900.0", "-1.0").replace('"Plain", 1, 1)', '"Plain", 1, 1, "-fact", 900.0)'),
}


def plain_peaks(ops, text):
    exec(text, {})
    return peak_drifts(ops, {1: motion().acceleration}, motion().dt, [(1, 11, 1), (11, 21, 1)])


def analysed(folder, text, **script):
    study = portal_study(folder, text, records=motion())
    return od.analyze(replace(study, structure=replace(study.structure, **script)), engine="opensees", workers=1)


@pytest.mark.parametrize("name", SCRIPTS)
def test_gravity_is_kept_and_lateral_load_is_not(ops, tmp_path, name):
    found = analysed(tmp_path, FRAME + SCRIPTS[name])
    assert found.peaks["m1"] == pytest.approx(plain_peaks(ops, FRAME + HEAVY), rel=1e-4)


def test_gravity_and_a_pushover_in_one_pattern_are_refused(tmp_path):
    text = FRAME + UNANALYSED.replace("ops.load(tag, 0.0", "ops.load(tag, 200.0") + PUSH
    with pytest.raises(od.InputError, match=r"mixes gravity with the loads of a pushover.*give gravity a pattern"):
        analysed(tmp_path, text)


def test_a_lateral_load_that_is_named_as_permanent_stays(ops, tmp_path):
    text = FRAME + WIND + HEAVY
    found = analysed(tmp_path, text, permanent_patterns=[1, 2])
    assert found.peaks["m1"] == pytest.approx(plain_peaks(ops, text), rel=1e-4)
    with pytest.raises(od.InputError, match=r"permanent_patterns names 7.*\[1, 2\]"):
        analysed(tmp_path, text, permanent_patterns=[7])


def test_a_bearings_movement_is_no_collapse(tmp_path):
    bearings = """
ops.uniaxialMaterial("Steel01", 1, 20.0, 5e3, 0.1); ops.uniaxialMaterial("Elastic", 2, 1e8)
for line in (1, 2):
    for freedom in (1, 2, 3):
        ops.remove("sp", line, freedom)
    ops.node(100 + line, 6.0 * line, -0.1); ops.fix(100 + line, 1, 1, 1); ops.mass(line, 30.0, 0.0, 0.0)
    ops.element("twoNodeLink", 100 + line, 100 + line, line, "-mat", 2, 1, 2, "-dir", 1, 2, 3)
"""
    study = portal_study(tmp_path, FRAME + bearings, records=motion())
    study = replace(study, drifts=[*study.drifts, od.Drift("bearing", nodes=(101, 1))])
    assert od.analyze(study, workers=1).drifts[-1].peak > 0.2 * 0.1
