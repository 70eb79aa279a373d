"""The native engine against OpenSees, and the OpenSees engine against an analysis written by hand."""

from dataclasses import replace

import numpy as np
import pytest
from by_hand import add_diagonal, peak_drifts
from samples import frame_study, motion, plane_frame, shear_study, some_sizes, space_frame

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.engines.opensees.built import frame_commands
from ops_dampers.engines.opensees.model import replay
from ops_dampers.structures.grid import Grid

pytestmark = pytest.mark.usefixtures("ops")

BRACED = od.Viscous(max_size=2e4, brace_stiffness=8e4, factor=0.9)
MODAL = od.Damping("modal", ratio=0.04)
ON_DRIFT = [od.Bay("x1", mount="drift", factor=2.5), od.Bay("y3", mount="drift")]
TURNING = od.Records([motion(1), motion(2, dt=0.01), motion(3, peak=0.3, units="rad/s2")], direction=["x", "y", "rz"])

CASES = {
    "shear": shear_study(),
    "shear, braced": shear_study(dampers=BRACED),
    "shear, modal and braced": shear_study(damping=MODAL, dampers=BRACED),
    "shear, across storeys": shear_study(locations=[od.Location("tall", nodes=(3, 0))]),
    "2D": frame_study(plane_frame()),
    "2D, braced, stiffness damping": frame_study(
        plane_frame(), dampers=BRACED, damping=od.Damping("stiffness", ratio=0.02)
    ),
    "2D, flexible floors": frame_study(plane_frame(rigid_diaphragms=False)),
    "2D, set back": frame_study(plane_frame(setbacks=[od.Setback(storey=2, lines=["x1", "x3"])])),
    "3D diagonals": frame_study(space_frame(), "y"),
    "3D braced diagonals, two components": frame_study(space_frame(), ["x", "y"], dampers=BRACED),
    "3D on drift, braced": frame_study(space_frame(damper_bays=ON_DRIFT), ["y", "x"], dampers=BRACED),
    "3D, rotation": frame_study(space_frame(), records=replace(TURNING, angle=30)),
    "3D, modal": frame_study(space_frame(), "y", damping=MODAL, dampers=BRACED),
    "3D, modal, too large for a full matrix": frame_study(
        space_frame(x=range(0, 35, 5), y=range(0, 35, 5), storeys=7, setbacks=()),
        damping=od.Damping("modal", ratio=0.04, modes=range(1, 7)),
        records=od.Records(motion(duration=1), direction="y"),
    ),
    "3D, modal, with equal periods": frame_study(
        space_frame(
            x=[0, 6, 12],
            y=[0, 6, 12],
            columns=od.Section(width=0.4, depth=0.4),
            eccentricity=None,
            setbacks=(),
        ),
        "y",
        damping=MODAL,
    ),
    "3D, flexible floors": frame_study(space_frame(rigid_diaphragms=False, eccentricity=None), "x"),
}


@pytest.mark.parametrize("name", CASES)
def test_drift_histories(name):
    found = od.compare(CASES[name], some_sizes(CASES[name]), workers=1)
    assert found.history_difference < 1e-6
    assert not found.warnings


@pytest.mark.parametrize("name", ["shear, braced", "3D braced diagonals, two components", "3D on drift, braced"])
def test_forces_and_strokes(name):
    study, sizes = CASES[name], some_sizes(CASES[name])
    native, opensees = (od.analyze(study, sizes, engine=engine, workers=1).dampers for engine in ("native", "opensees"))
    assert [d.force for d in native] == pytest.approx([d.force for d in opensees], rel=1e-6)
    assert [d.stroke for d in native] == pytest.approx([d.stroke for d in opensees], rel=1e-6)


def test_3d_diagonals_and_rotation_against_trusses(ops):
    records = od.Records([motion(1), motion(2), TURNING.files[2]], direction=["x", "y", "rz"], pivot=(0, 0))
    study = frame_study(space_frame(), records=records, damping=od.Damping("stiffness", ratio=0.02))
    found = od.analyze(study, some_sizes(study))
    ops.wipe()
    replay(frame_commands(Grid(study.structure)))
    ops.constraints("Transformation")
    omega = ops.eigen(1)[0] ** 0.5
    ops.rayleigh(0.0, 0.0, 0.04 / omega, 0.0)
    for tag, damper in enumerate(found.dampers, 5000):
        add_diagonal(ops, tag, damper.nodes, damper.size)
    components = dict(zip((1, 2, 6), (record.acceleration for record in records.files), strict=True))
    expected = peak_drifts(ops, components, 0.02, [(101, 10101, 2), (20303, 30303, 2), (10301, 20301, 1)])
    peaks = {drift.name: drift.peak for drift in found.drifts}
    assert found.periods[0] == pytest.approx(2 * np.pi / omega)
    assert [peaks[name] for name in ("x1-s1", "x3-s3", "y3-s2")] == pytest.approx(expected, rel=1e-8)


def test_rotation_is_about_the_centre_of_mass_wherever_the_origin_is():
    frame = space_frame()
    moved = replace(frame, x=np.add(frame.x, 100), y=np.add(frame.y, -40))
    here, there = (od.analyze(frame_study(each, records=TURNING)).peaks for each in (frame, moved))
    assert list(here.values()) == [pytest.approx(peaks, rel=1e-8) for peaks in there.values()]


def test_a_quarter_turn_takes_x_to_y():
    study = frame_study(space_frame(drift_lines=["x1", "y1"]), "y")
    turned = replace(study, records=od.Records(motion(), direction="x", angle=90))
    assert od.analyze(turned).peaks["m1"] == pytest.approx(od.analyze(study).peaks["m1"])


def test_many_masses_are_reduced_to_modes():
    frame = space_frame(storeys=8, setbacks=(), rigid_diaphragms=False, eccentricity=None)
    study = frame_study(
        replace(frame, y=[0, 5, 10, 15], damper_bays=od.Bay("y1"), drift_lines=None),
        "x",
        drifts=[od.Drift("low", nodes=(101, 10101)), od.Drift("top", nodes=(70403, 80403))],
    )
    assert od.compare(study, some_sizes(study)).history_difference < 1e-4
    assert od.analyze(study).engine == "opensees"


@pytest.mark.parametrize("direction", [None, "x"])
def test_script_with_gravity_p_delta_and_joint_masses_in_kip_and_inch(direction):
    study = od.load_study(MODELS / "steel_frame.toml")
    locations = [replace(location, direction=direction) for location in study.locations]
    study = replace(study, locations=locations, records=[motion(1), motion(2)])
    assert od.compare(study).peak_difference < 1e-3
    assert od.compare(study, some_sizes(study, 20.0)).peak_difference < 1e-3
