"""Accidental torsion, against frames that are built with the mass moved."""

from dataclasses import replace

import numpy as np
import pytest
from by_hand import add_diagonal, peak_drifts
from samples import frame_study, motion, plane_frame, prepare, shear_study, space_frame

import ops_dampers as od
from ops_dampers.bundled import MODELS

FIVE = od.Scenarios(accidental_eccentricity=0.05)
BUILDING = """
import openseespy.opensees as ops

def build(mass="leader", shift=0.0, damping="rayleigh", up=2):
    def place(x, y, z):
        return (x, y, z) if up == 2 else (y, z, x)

    def six(across, about=0.0):
        return (*place(across, across, 0.0), *place(0.0, 0.0, about))

    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, *place(1.0, 0.0, 0.0))
    ops.geomTransf("Linear", 2, *place(0.0, 0.0, 1.0))
    corners = {1: (0.0, 0.0), 2: (12.0, 0.0), 3: (12.0, 8.0), 4: (0.0, 8.0)}
    for floor in range(3):
        for k, (x, y) in corners.items():
            node = 10 * floor + k
            ops.node(node, *place(x, y, 3.5 * floor))
            if not floor:
                ops.fix(node, 1, 1, 1, 1, 1, 1)
                continue
            inertia = 0.004 if k in (2, 3) else 0.003
            ops.element("elasticBeamColumn", node, node - 10, node, 0.2, 25e6, 1e7, 0.002, inertia, inertia, 1)
            if mass in ("joints", "flexible"):
                ops.mass(node, *six(20.0 * (1 + shift * (x - 6) / 36)))
        for k in corners if floor else ():
            ends = 10 * floor + k, 10 * floor + k % 4 + 1
            ops.element("elasticBeamColumn", 100 + ends[0], *ends, 0.2, 25e6, 1e7, 0.002, 0.004, 0.002, 2)
        if floor and mass != "flexible":
            leader = 10 * floor + 9
            ops.node(leader, *place(6.0 + shift, 4.0, 3.5 * floor))
            ops.fix(leader, *(int(not value) for value in six(1, 1)))
            if mass != "joints":
                ops.mass(leader, *six(80.0, 80.0 * 52))
            ops.rigidDiaphragm(up + 1, leader, *(10 * floor + k for k in corners))
    if damping == "region":
        ops.region(1, "-node", *ops.getNodeTags(), "-rayleigh", 0.9, 0.0, 0.0, 0.0)
    elif damping == "modal":
        ops.constraints("Transformation")
        ops.eigen("-fullGenLapack", 6)
        ops.modalDamping(0.04)
    else:
        ops.rayleigh(0.6, 0.0, 0.003, 0.0)
"""
RECORD = motion(2)
SIZES = {"west": 500.0, "east": 150.0}
DIAGONALS = {"west": (1, 14), "east": (2, 13)}


def script_study(folder, up=2, at_leader=False, **arguments):
    (folder / "building.py").write_text(BUILDING)
    along = "y" if up == 2 else "x"
    drifts = [
        od.Drift(f"{k}-{s}", nodes=(10 * s - 10 + k, 10 * s + k), direction=along) for k in (1, 2) for s in (1, 2)
    ]
    return od.Study(
        units="kN-m",
        structure=od.Script(folder / "building.py", "build", arguments={"up": up, **arguments}),
        locations=[od.Location(name, nodes=nodes) for name, nodes in DIAGONALS.items()],
        drifts=drifts + [od.Drift("centre", nodes=(19, 29), direction=along)] * at_leader,
        dampers=od.Viscous(max_size=1e4),
        records=od.Records([RECORD], direction=along),
        limits=od.Limits(drift=0.02),
        scenarios=FIVE,
    )


def plain(ops, sizes, **arguments):
    names = {}
    exec(BUILDING, names)
    names["build"](**arguments)
    for tag, (name, size) in enumerate(sizes.items(), 500):
        add_diagonal(ops, tag, DIAGONALS[name], size)
    drifts = [(10 * s - 10 + k, 10 * s + k, 2) for k in (1, 2) for s in (1, 2)]
    return peak_drifts(ops, {2: RECORD.acceleration}, RECORD.dt, drifts)


@pytest.mark.parametrize(
    "keys",
    [
        {"mass": "leader"},
        {"mass": "leader", "at_leader": True},
        {"mass": "leader", "damping": "modal"},
        {"mass": "leader", "up": 1},
        {"mass": "joints"},
        {"mass": "joints", "up": 1},
        {"mass": "joints", "damping": "region"},
        {"mass": "joints", "damping": "modal"},
        {"mass": "flexible"},
    ],
    ids=lambda keys: "-".join(map(str, keys.values())),
)
def test_the_mass_is_moved_wherever_a_script_has_it(ops, tmp_path, keys):
    """On a rigid floor, four corner masses are one mass at the centre with their inertia."""
    same = {"mass": "flexible" if keys["mass"] == "flexible" else "leader", "damping": keys.get("damping", "rayleigh")}
    expected = np.array([plain(ops, SIZES, shift=shift, **same) for shift in (0.0, 0.6, -0.6)])
    assert np.abs(expected[1] / expected[0] - 1).max() > 0.03
    with prepare(script_study(tmp_path, **keys)) as prepared:
        assert [each.variant[:14] for each in prepared.scenarios] == ["", "mass moved +5%", "mass moved -5%"]
        for engine in ("native", "opensees"):
            peaks = prepared.analyser(engine).peaks(np.array(list(SIZES.values())))["drift"]
            assert peaks[:, :4] == pytest.approx(expected, rel=2e-3)


def test_a_design_holds_with_the_mass_moved(ops, tmp_path):
    study = script_study(tmp_path, mass="joints")
    study = replace(study, limits=od.Limits(drift="75%"))
    result, free = od.design(study), od.design(replace(study, scenarios=None))
    assert result.drifts[0].limit == free.drifts[0].limit and result.cost > free.cost
    worst = max(plain(ops, result.sizes, shift=shift).max() for shift in (0.0, 0.6, -0.6)) / result.drifts[0].limit
    assert worst == pytest.approx(1, abs=2e-3) and result.status == "feasible"
    checks = [{check.rule: check for check in each.checks}["Accidental torsion"] for each in (result, free)]
    assert [check.status for check in checks] == ["pass", "not checked"] and "mass moved" in checks[0].case


def moved_frames(study, width):
    """Each takes its own Rayleigh coefficients, which differ a little from those of the frame as it is given."""
    for shift in (0.0, 0.05 * width, -0.05 * width):
        yield replace(study, scenarios=None, structure=replace(study.structure, eccentricity=(shift, 0.0)))


def test_both_directions_give_four_cases_and_each_floor_its_own_width(ops):
    study = frame_study(space_frame(), ["x", "y"], scenarios=FIVE, damping=od.Damping("modal", ratio=0.03))
    shifts = [(0, 0), (0, 0.6), (0, -0.6), (np.array([0.55, 0.55, 0.25]), 0), (np.array([-0.55, -0.55, -0.25]), 0)]
    frames = [
        space_frame(eccentricity=np.column_stack([0.6 + x + np.zeros(3), np.full(3, y - 0.4)]).tolist())
        for x, y in shifts
    ]
    expected = [[each.peak for each in od.analyze(replace(study, structure=f, scenarios=None)).drifts] for f in frames]
    with prepare(study) as prepared:
        assert prepared.analyser("native").peaks(prepared.no_dampers)["drift"] == pytest.approx(
            np.array(expected), rel=1e-6
        )


def test_a_yielding_frame_is_searched_on_its_hinges_with_the_mass_moved(ops):
    study = od.load_study(MODELS / "space_frame.toml")
    study = replace(study, scenarios=FIVE, records=replace(study.records, names=["synthetic-1"], duration=8))
    result = od.design(study, report=False)
    assert result.status == "feasible" and result.route.model == "hinges" and result.route.difference < 0.05
    assert 0.99 <= result.verification.max_ratio <= 1.001 and len(result.verification.records) == 3


def test_tso_yao_under_la16(ops, real_records):
    study = od.load_study(MODELS / "tso_yao.toml")
    study = replace(study, records=replace(study.records, names=["la16"], directory=real_records / "sac_la"))
    old, new = (od.design(replace(study, scenarios=each), report=False) for each in (None, FIVE))
    worst = [max(od.analyze(moved, each).max_ratio for moved in moved_frames(study, 18)) for each in (old, new)]
    assert worst[0] == pytest.approx(1.11, abs=0.01) and 0.99 <= worst[1] <= 1.005


def test_bad_input(ops):
    for study in (shear_study(), frame_study(plane_frame())):
        with pytest.raises(od.InputError, match="needs a 3D model"):
            od.design(replace(study, scenarios=FIVE))
    with pytest.raises(od.InputError, match=r"write 5% as 0\.05"):
        od.Scenarios(accidental_eccentricity=5)
