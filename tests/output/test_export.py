"""The exported files, run as a user would run them, with only OpenSeesPy."""

import ast
import csv
import runpy
from dataclasses import replace

import numpy as np
import pytest
from samples import DEVICES, GRAVITY, PORTAL, frame_study, motion, plane_frame, portal_study, shear_study, space_frame

import ops_dampers as od

MODAL = "ops.eigen('-fullGenLapack', 2); ops.modalDamping(0.04)\n"


def shaken(ops, result):
    """Peak drifts under the one record."""
    ground, drifts = motion().acceleration.tolist(), result.drawing.drifts
    ops.wipeAnalysis()
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Path", 77, "-dt", 0.02, "-values", 0.0, *ground[1:], 0.0)
    ops.pattern("UniformExcitation", 77, 1, "-accel", 77)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-8, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    history = []
    for _ in ground[1:]:
        assert ops.analyze(1, 0.02) == 0
        history.append([ops.nodeDisp(top, 1) - ops.nodeDisp(foot, 1) for foot, top, _ in drifts])
    return np.abs(history).max(axis=0)


@pytest.mark.parametrize(
    ("device", "damping", "more"),
    [
        *((device, None, "") for device in DEVICES),
        ("maxwell", od.Damping(ratio=0.02), ""),
        ("maxwell", od.Damping("modal", ratio=0.02), ""),
        ("maxwell", None, MODAL),
    ],
)
def test_the_export_on_the_users_script_gives_the_reported_peaks(ops, tmp_path, device, damping, more):
    script = PORTAL + "build()\nops.uniaxialMaterial('Elastic', 1000001, 1.0)\n" + GRAVITY + more
    study = portal_study(tmp_path, script, dampers=DEVICES[device], damping=damping, records=motion())
    result = od.design(study, report=False)
    assert result.status == "feasible" and result.cost > 0
    result.save(tmp_path, report=False)
    runpy.run_path(tmp_path / "frame.py")
    runpy.run_path(tmp_path / "add_dampers.py")["add_dampers"]()
    assert shaken(ops, result) == pytest.approx([drift.verified for drift in result.drifts], rel=1e-3)
    nodes = ast.walk(ast.parse((tmp_path / "add_dampers.py").read_text("utf-8")))
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports == ["import openseespy.opensees as ops"]


@pytest.mark.parametrize("damping", ["rayleigh", "modal"])
@pytest.mark.parametrize(
    "structure", [shear_study().structure, plane_frame(), space_frame()], ids=["shear", "2D", "3D"]
)
def test_a_built_frame_is_exported_whole(ops, tmp_path, structure, damping):
    changes = {
        "dampers": DEVICES["maxwell"],
        "damping": od.Damping(damping, ratio=0.03),
        "limits": od.Limits(drift="70%"),
    }
    result = od.design(frame_study(structure, **changes), report=False)
    result.save(tmp_path, report=False)
    runpy.run_path(tmp_path / "built_model.py")["build_model"]()
    runpy.run_path(tmp_path / "add_dampers.py")["add_dampers"]()
    assert shaken(ops, result) == pytest.approx([drift.peak for drift in result.drifts], rel=1e-3)


def test_the_schedule_and_users_names(ops, tmp_path):
    names = ['=1+1;"""\\', "-Étage'); raise SystemExit #"]
    study = portal_study(tmp_path, dampers=replace(DEVICES["friction"], force_margin=1.5, max_size=3000))
    locations = [replace(each, name=name) for each, name in zip(study.locations, names, strict=True)]
    result = od.design(replace(study, locations=locations), verify="none", report=False)
    result.save(tmp_path, report=False)
    with (tmp_path / "schedule.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["location"] for row in rows] == [f"'{name}" for name in names]
    assert rows[0]["status"] == "infeasible (not verified in OpenSees)"
    assert float(rows[0]["force_capacity"]) == pytest.approx(1.5 * result.dampers[0].force)
    assert float(rows[0]["slip_force"]) == pytest.approx(0.003 * result.dampers[0].size)
    assert (tmp_path / "add_dampers.py").read_text("utf-8").startswith("# Status: infeasible (not verified")
    runpy.run_path(tmp_path / "frame.py")
    runpy.run_path(tmp_path / "add_dampers.py")["add_dampers"]()
    assert len(ops.getEleTags()) == 8
