"""add_dampers.tcl, run by an interpreter that shares no code with the package."""

from dataclasses import replace

import pytest
from samples import frame_study, motion, portal_study, space_frame
from tcl_frames import ADD, GRAVITY, HOLD, PORTAL, SHAKE, interpreter, peaks_in, run_elsewhere

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")

FRAME = PORTAL + GRAVITY + HOLD
MODAL = "wipeAnalysis; eigen 2; modalDamping 0.04\n"
MAXWELL = od.Viscous(max_size=1e4, brace_stiffness=1e5, factor=0.9)
POWER = od.Viscous(max_size=1e4, exponent=0.5, brace_stiffness=1e5)
FRICTION = od.Friction(max_size=1e6, slip_displacement=0.003, hardening=0.02)
TIED = PORTAL + "node 19 12.0 6.0; mass 19 5 0 0; equalDOF 22 19 1 2 3\n" + GRAVITY + HOLD


def designed(folder, model, names=None, **changes):
    (folder / "frame.tcl").write_text(model)
    study = portal_study(folder, structure=od.Script(folder / "frame.tcl"), records=motion(), **changes)
    if names:
        locations = [replace(each, name=name) for each, name in zip(study.locations, names, strict=True)]
        study = replace(study, locations=locations)
    result = od.design(study, report=False, workers=1)
    assert result.status == "feasible" and result.cost > 0
    result.save(folder, report=False)
    return result


CASES = {
    "viscous": (FRAME, {}),
    "nonlinear": (FRAME, {"dampers": POWER}),
    "oil": (
        FRAME,
        {"dampers": od.Oil(max_size=1e4, relief_velocity=0.05, post_relief_ratio=0.05, stiffness_per_size=30)},
    ),
    "friction": (FRAME, {"dampers": FRICTION}),
    "viscoelastic": (FRAME, {"dampers": od.Viscoelastic(max_size=1e3, storage_modulus=1500, loss_factor=1.1)}),
    "the study's Rayleigh damping": (FRAME, {"dampers": MAXWELL, "damping": od.Damping(ratio=0.02)}),
    "the study's modal damping": (FRAME, {"dampers": MAXWELL, "damping": od.Damping("modal", ratio=0.02)}),
    "the script's modal damping": (FRAME + MODAL, {"dampers": MAXWELL}),
}
WRONG_IN_XARA = ("viscoelastic", "the study's modal damping")


@pytest.mark.parametrize("name", CASES)
def test_the_export_gives_the_reported_peaks(tmp_path, name):
    model, changes = CASES[name]
    result = designed(tmp_path, model, **changes)
    output = run_elsewhere(tmp_path, model + ADD + SHAKE)
    if name in WRONG_IN_XARA and "-m" in interpreter():
        assert "differs from that of OpenSees" in output and "Peak:" not in output
    else:
        assert peaks_in(output) == pytest.approx([drift.peak for drift in result.drifts], rel=1e-3)


def test_krylov_newton_gives_the_peaks_or_is_stopped_where_it_would_not_iterate(tmp_path):
    result = designed(tmp_path, FRAME, dampers=POWER)
    output = run_elsewhere(tmp_path, FRAME + ADD + SHAKE.replace("Newton", "KrylovNewton"))
    if "-m" in interpreter():
        assert "KrylovNewton does not iterate" in output and "Peak:" not in output
    else:
        assert peaks_in(output) == pytest.approx([drift.peak for drift in result.drifts], rel=1e-3)


def test_the_export_of_a_space_frame(tmp_path):
    result = od.design(frame_study(space_frame(), dampers=MAXWELL, limits=od.Limits(drift="70%")), report=False)
    result.save(tmp_path, report=False)
    analysis = ("wipeAnalysis", "constraints", "loadConst")
    model = "".join(" ".join(map(str, each)) + "\n" for each in result.commands.model if each[0] not in analysis)
    peaks = peaks_in(run_elsewhere(tmp_path, model + ADD + SHAKE, result.drawing.drifts))
    assert peaks == pytest.approx([drift.peak for drift in result.drifts], rel=1e-3)


def test_names_stay_text(tmp_path):
    names = ['Étage }; puts RAN; exit; {"$x \\', "[puts RAN] \\} {{"]
    result = designed(tmp_path, FRAME, names, limits=od.Limits(drift_ratio=0.003))
    assert all(result.sizes.values())
    output = run_elsewhere(tmp_path, FRAME + ADD + SHAKE)
    assert "RAN" not in output
    assert peaks_in(output) == pytest.approx([drift.peak for drift in result.drifts], rel=1e-3)


def test_a_retry_after_a_failed_step_keeps_the_peaks(tmp_path):
    fail = "    if {$step % 40 == 0} {test NormDispIncr 1e-30 2; analyze 1 0.02; test NormDispIncr 1e-8 200}\n"
    result = designed(tmp_path, TIED)
    peaks = peaks_in(run_elsewhere(tmp_path, TIED + ADD + SHAKE.replace("    if {[an", fail + "    if {[an")))
    assert peaks == pytest.approx([drift.peak for drift in result.drifts], rel=1e-3)


def test_an_analysis_that_would_differ_is_stopped(tmp_path):
    designed(tmp_path, FRAME)
    wind = "pattern Plain 2 Linear {load 21 90 0 0}; analyze 2\n"
    linear = SHAKE.replace("Newton", "Linear")
    for script, cause in [
        (FRAME + ADD + linear, "does not iterate"),
        (
            FRAME + "algorithm Linear\n" + ADD + SHAKE.replace("wipeAnalysis;", "").replace("algorithm Newton;", ""),
            "does not iterate",
        ),
        (FRAME + ADD + "rayleigh 1.0 0 0 0\n" + SHAKE, "rayleigh changes the damping"),
        (PORTAL + GRAVITY + ADD + SHAKE, "call loadConst -time"),
        (PORTAL + ADD + SHAKE, "pattern 1 as gravity"),
        (FRAME + wind + HOLD + ADD + SHAKE, "does not start at rest"),
    ]:
        output = run_elsewhere(tmp_path, script)
        assert cause in output and "Peak:" not in output, output
    for script in (
        FRAME + ADD + "rayleigh 0.5 0.0 1e-3 0.0\n" + SHAKE,
        FRAME + "source add_dampers.tcl; add_dampers {} 0\nrayleigh 1.0 0 0 0\n" + SHAKE,
        FRAME + ADD + FRAME + "rayleigh 1.0 0 0 0\n" + SHAKE,
    ):
        assert len(peaks_in(run_elsewhere(tmp_path, script))) == 2
