"""Users' own models."""

import subprocess
import sys
from dataclasses import replace

import pytest
from by_hand import add_diagonal, peak_drifts
from samples import GRAVITY, PORTAL, motion, portal_study, shear_study

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")

SIZES = {"A1": 900.0, "A2": 400.0}
BUILT = PORTAL + "build()\n"
P_DELTA = BUILT.replace('geomTransf("Linear"', 'geomTransf("PDelta"')
YIELDING = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 1, "-ndf", 1)
ops.node(1, 0.0); ops.fix(1, 1)
for below, tag, k in ((1, 11, 4e4), (11, 21, 3e4)):
    ops.node(tag, 0.0, "-mass", 60.0)
    ops.uniaxialMaterial("Steel01", tag, k * YIELD_DRIFT, k, 0.05)
    ops.element("zeroLength", tag, below, tag, "-mat", tag, "-dir", 1, "-doRayleigh", 1)
ops.rayleigh(0.5, 0.0, 0.001, 0.0)
"""
FIBRES = BUILT.replace(
    """ops.element("elasticBeamColumn", tag, i, j, 0.16, 25e6, 0.002, 1)""",
    """ops.element("dispBeamColumn", tag, i, j, 1, 1)""",
).replace(
    """    ops.geomTransf("Linear", 1)""",
    """    ops.geomTransf("PDelta", 1)
    ops.uniaxialMaterial("Concrete01", 1, -30e3, -0.002, -25e3, -0.006)
    ops.uniaxialMaterial("Steel02", 2, 420e3, 200e6, 0.02)
    ops.section("Fiber", 1)
    ops.patch("rect", 1, 8, 1, -0.22, -0.2, 0.22, 0.2)
    for y in (-0.18, 0.18):
        ops.fiber(y, 0.0, 0.002, 2)
    ops.beamIntegration("Legendre", 1, 1, 3)""",
)


def yielding_study(folder, yield_drift):
    links = {"A1": (1, 11), "A2": (11, 21)}
    return portal_study(
        folder,
        YIELDING.replace("YIELD_DRIFT", str(yield_drift)),
        locations=[od.Location(name, nodes=nodes) for name, nodes in links.items()],
        limits=od.Limits(drift=0.012),
    )


def by_hand(ops, text, sizes, record):
    ops.wipe()
    exec(text, {})
    for tag, (nodes, size) in enumerate(zip([(1, 12), (11, 22)], sizes.values(), strict=True), 500):
        add_diagonal(ops, tag, nodes, size)
    return peak_drifts(ops, {1: record.acceleration}, record.dt, [(1, 11, 1), (11, 21, 1)])


VARIANTS = {
    "plain": BUILT,
    "gravity without loadConst": BUILT + GRAVITY,
    "gravity that sways the frame": BUILT + GRAVITY.replace("ops.load(tag, 0.0", "ops.load(tag, 8.0"),
    "consistent element mass": BUILT.replace("0.002, 1)", '0.002, 1, "-mass", 0.4, "-cMass")'),
    "lumped element mass": BUILT.replace("0.002, 1)", '0.002, 1, "-mass", 0.4)'),
    "damping by region": BUILT.replace(
        "rayleigh(0.5, 0.0, 0.001, 0.0)", 'region(1, "-ele", 1, 2, "-rayleigh", 0.4, 0.004, 0.0, 0.0)'
    ),
    "modal damping": BUILT + "ops.eigen(2)\nops.modalDamping(0.03)\n",
    "its own dashpot": BUILT
    + 'ops.uniaxialMaterial("Viscous", 7, 2000.0, 1.0)\nops.element("truss", 7, 2, 11, 1.0, 7)\n',
}


@pytest.mark.parametrize("name", VARIANTS)
@pytest.mark.parametrize("engine", ["native", "opensees"])
def test_linear_scripts_match_an_analysis_by_hand(ops, tmp_path, name, engine):
    study = portal_study(tmp_path, VARIANTS[name], records=motion())
    found = od.analyze(study, SIZES, engine=engine, workers=1)
    # OpenSees' truss takes its direction from the displaced nodes.
    tolerance = 1e-3 if "gravity" in name else 1e-7
    assert found.peaks["m1"] == pytest.approx(by_hand(ops, VARIANTS[name], SIZES, motion()), rel=tolerance)


@pytest.mark.parametrize("text", [P_DELTA + GRAVITY, FIBRES + GRAVITY], ids=["P-delta", "fibres"])
def test_a_design_for_a_nonlinear_script_holds_in_an_analysis_by_hand(ops, tmp_path, text):
    result = od.design(portal_study(tmp_path, text, records=motion()))
    assert result.status == "feasible"
    # After three suites, a search on hinges leaves a saving of about 1% unclaimed.
    least = 0.996 if result.route.hinges else 0.9985
    assert least < by_hand(ops, text, result.sizes, motion()).max() / 0.015 < 1.0015


def test_element_mass_that_opensees_loads_twice_draws_a_warning(tmp_path):
    (warning,) = od.analyze(portal_study(tmp_path, VARIANTS["lumped element mass"])).warnings
    assert "twice" in warning


@pytest.mark.parametrize("own", [True, False])
def test_modal_damping_is_right_whichever_node_leads(tmp_path, own):
    def peaks(ties):
        text = BUILT + "".join(f"ops.equalDOF({leader}, {follower}, 1)\n" for leader, follower in ties)
        text += "ops.constraints('Transformation')\nops.eigen(1)\nops.modalDamping(0.05)\n"
        study = portal_study(tmp_path, text, damping=None if own else od.Damping("modal", ratio=0.05))
        return od.analyze(study, SIZES, engine="opensees").peaks["m1"]

    assert peaks([(11, 12), (21, 22)]) == pytest.approx(peaks([(12, 11), (22, 21)]), rel=1e-4)


def test_the_studys_damping_replaces_the_scripts(tmp_path):
    study = portal_study(tmp_path, VARIANTS["modal damping"], damping=od.Damping(ratio=0.02))
    assert od.analyze(study).damping_ratios[:2] == pytest.approx([0.02, 0.02])
    assert od.compare(study, SIZES).history_difference < 1e-8


def test_springs_that_ignore_rayleigh_damping_draw_a_warning(tmp_path):
    study = yielding_study(tmp_path, 1.0)
    study.structure.path.write_text(study.structure.path.read_text().replace(', "-doRayleigh", 1', ""))
    found = od.analyze(replace(study, damping=od.Damping(ratio=0.05)))
    assert any("-doRayleigh" in warning for warning in found.warnings)


@pytest.mark.parametrize("verify", ["governing", "none"])
def test_a_yielding_script_ends_on_opensees_peaks(tmp_path, verify):
    study = yielding_study(tmp_path, 0.005)
    result = od.design(study, verify=verify)
    assert (result.status, result.route.model, len(result.verification.records)) == (
        "feasible",
        "hinges",
        len(result.peaks),
    )
    assert od.analyze(study, result.sizes, engine="opensees").max_ratio == pytest.approx(result.max_ratio)
    assert result.max_ratio <= 1.001
    assert result.cost == pytest.approx(od.design(study, engine="opensees").cost, rel=3e-3)


def test_a_forced_native_search_reports_what_opensees_finds(tmp_path):
    study = yielding_study(tmp_path, 0.005)
    result = od.design(study, engine="native")
    truth = od.analyze(study, result.sizes, engine="opensees").max_ratio
    assert result.max_ratio == pytest.approx(truth)
    assert result.status == ("feasible" if truth <= 1.001 else "not_converged")
    assert result.route.difference < 1e-3


def test_a_frame_that_yields_only_when_bare_is_searched_natively(tmp_path):
    study = yielding_study(tmp_path, 0.013)
    result = od.design(study)
    assert (result.status, result.engine) == ("feasible", "native")
    assert [drift.bare for drift in result.drifts] == [drift.peak for drift in od.analyze(study).drifts]


AFTERWARDS = {
    "earthquake": 'ops.timeSeries("Path", 2, "-dt", 0.1, "-values", 0, 9, -9, 0)\n'
    'ops.pattern("UniformExcitation", 2, 1, "-accel", 2)\nops.wipeAnalysis()\nops.analysis("Transient")\n'
    "ops.analyze(3, 0.1)\n",
    "pushover": 'ops.loadConst("-time", 0.0)\nops.pattern("Plain", 2, 1)\nops.load(21, 1.0, 0.0, 0.0)\n'
    'ops.integrator("DisplacementControl", 21, 1, 0.01)\ntry:\n    ops.analyze(10)\nexcept:\n    pass\n',
    "wipe and exit": "print('done')\nops.wipe()\nraise SystemExit\n",
    "recorder": 'ops.recorder("Node", "-file", "kept.txt", "-node", 21, "-dof", 1, "disp")\nops.record()\n',
}


@pytest.mark.parametrize("name", AFTERWARDS)
def test_what_a_script_does_after_gravity_changes_nothing(tmp_path, name):
    (tmp_path / "kept.txt").write_text("mine")
    expected = od.analyze(portal_study(tmp_path, P_DELTA + GRAVITY), engine="native")
    found = od.analyze(portal_study(tmp_path, P_DELTA + GRAVITY + AFTERWARDS[name]), engine="native")
    assert found.peaks == expected.peaks
    assert any("before the" in warning for warning in found.warnings) == (name in ("earthquake", "pushover"))
    assert (tmp_path / "kept.txt").read_text() == "mine"


def test_functions_files_and_neighbours_give_the_same_model(ops, tmp_path):
    expected = od.analyze(portal_study(tmp_path)).peaks
    (tmp_path / "parts.py").write_text(PORTAL)
    guarded = "from parts import *\nopen('parts.py')\nif __name__ == '__main__':\n    build()\n"
    assert od.analyze(portal_study(tmp_path, guarded)).peaks == expected
    named = portal_study(tmp_path, PORTAL + "if __name__ == '__main__':\n    1 / 0\n", "build")
    assert od.analyze(named).peaks == expected
    for text in (
        PORTAL,
        PORTAL.replace("import openseespy.opensees as ops", "from openseespy.opensees import *").replace("ops.", ""),
    ):
        notebook = {}
        exec(text, notebook)
        assert od.analyze(replace(named, structure=od.Script(notebook["build"]))).peaks == expected


def test_a_3d_script_with_y_up_and_chained_constraints(tmp_path):
    text = """\
import openseespy.opensees as ops
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
ops.node(50, 2.0, 4.0, 3.0); ops.fix(50, 0, 1, 0, 1, 0, 1); ops.mass(50, 80.0, 0.0, 80.0, 0.0, 300.0, 0.0)
for n, (x, z) in enumerate([(0.0, 0.0), (4.0, 0.0), (4.0, 6.0), (0.0, 6.0)], 1):
    ops.node(n, x, 0.0, z); ops.fix(n, 1, 1, 1, 1, 1, 1); ops.node(10 + n, x, 4.0, z); ops.node(20 + n, x, 4.0, z)
    ops.element("elasticBeamColumn", n, n, TOP + n, 0.2, 25e6, 1e7, 1e-3, 4e-3, 4e-3, 1)
    TIE
ops.rigidDiaphragm(2, 50, 11, 12, 13, 14)
"""
    study = portal_study(
        tmp_path,
        text.replace("TOP", "10").replace("TIE", "ops.fix(20 + n, 1, 1, 1, 1, 1, 1)"),
        locations=[od.Location("A", nodes=(1, 14))],
        drifts=[od.Drift("A", nodes=(1, 11), direction="z")],
        damping=od.Damping(ratio=0.05),
    )
    plain = od.analyze(study)
    assert plain.drifts[0].limit == pytest.approx(0.005 * 4)
    assert od.compare(study, {"A": 500}).history_difference < 1e-8
    tie = (
        "ops.equalDOF(10 + n, 20 + n, 1, 3); ops.fix(10 + n, 0, 1, 0, 1, 0, 1); ops.constraints('Penalty', 1e12, 1e12)"
    )
    study.structure.path.write_text(text.replace("TOP", "20").replace("TIE", tie))
    chained = od.analyze(study)
    assert chained.periods[0] == pytest.approx(plain.periods[0], rel=1e-3)
    assert chained.max_ratio == pytest.approx(plain.max_ratio, rel=1e-2)
    assert "chained" in chained.warnings[0]


FAULTS = {
    "duplicate node": (BUILT + "ops.node(11, 0.0, 0.0)\n", ["frame.py, line 19", "already exists"]),
    "segmentation fault": (
        BUILT
        + 'ops.uniaxialMaterial("Elastic", 9, 1.0)\nops.element("twoNodeLink", 9, 1, 999, "-mat", 9, "-dir", 1)\n',
        ["frame.py, line 20", "element()", "ended its process"],
    ),
    "exit with code 0": (BUILT + "ops.nodeEigenvector(11, 1)\n", ["frame.py, line 19", "ended its process"]),
    "Python error": (BUILT.replace("6.0 * line", "6.0 / level"), ["frame.py, line 9", "ZeroDivisionError"]),
    "syntax": (BUILT + "def (\n", ["frame.py, line 19", "SyntaxError"]),
    "missing import": ("import no_such_module\n", ["frame.py, line 1", "no_such_module"]),
    "failing exit": (BUILT + "raise SystemExit('no data')\n", ["no data"]),
    "no model": (PORTAL, ["built no OpenSees model", "structure.function"]),
    "no mass": (BUILT.replace("30.0", "0.0"), ["no mass"]),
    "vertical mass only": (BUILT.replace("30.0, 0.0", "0.0, 30.0"), ["records.direction", "no mass"]),
    "mechanism": (BUILT.replace("1, 1, 1)", "0, 1, 1)"), ["mechanism"]),
    "loose node": (BUILT + "ops.node(0, 0.0, 9.0)\n", ["mechanism"]),
    "buckled": (P_DELTA + GRAVITY.replace("-300.0", "-60000.0"), ["unstable"]),
    "missing node": (
        BUILT.replace("22", "23").replace("10 * level + line", "10 * level + line + (level * line == 4)"),
        ["locations[1].nodes", "no node 22"],
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_faulty_script_is_refused_with_its_cause(tmp_path, name):
    text, words = FAULTS[name]
    with pytest.raises(od.InputError) as caught:
        od.design(portal_study(tmp_path, text))
    assert [word for word in words if word not in str(caught.value)] == [], str(caught.value)


def test_a_damper_inside_a_rigid_floor_is_refused(tmp_path):
    study = portal_study(tmp_path, BUILT + "ops.equalDOF(11, 12, 1)\n", locations=[od.Location("A", nodes=(11, 12))])
    with pytest.raises(od.InputError, match=r"locations\[0\].nodes: 'A' never moves"):
        od.design(study)


def test_the_callers_own_model_is_untouched(ops, tmp_path):
    ops.wipe()
    ops.model("basic", "-ndm", 1)
    ops.node(77, 0.0)
    od.design(portal_study(tmp_path))
    od.design(shear_study())
    assert ops.getNodeTags() == [77]


def test_designing_needs_no_main_guard_and_never_imports_opensees(tmp_path):
    (tmp_path / "job.py").write_text(
        "import sys, ops_dampers as od, ops_dampers.bundled as bundled\n"
        "print(od.design(od.load_study(bundled.MODELS / 'starter.toml')).verification.engine)\n"
        "print([name for name in sys.modules if name.startswith('openseespy')])\n"
    )
    done = subprocess.run([sys.executable, "job.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["opensees", "[]"], "")
