"""Limits on members, against plain OpenSees."""

from dataclasses import replace

import numpy as np
import pytest
from by_hand import add_diagonal, shake
from samples import FRICTION, POWER, frame_study, motion, plane_frame, prepare, shear_study, some_sizes, space_frame

import ops_dampers as od
from ops_dampers.engines.base import Samples

FRAME = """
import openseespy.opensees as ops

def build(hinges=""):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.uniaxialMaterial("Steel01", 1, 260.0, 6e5, 0.01)
    ops.uniaxialMaterial("Steel01", 2, 260.0, 75000.0, 0.03)
    ops.uniaxialMaterial("Elastic", 3, 4e6)
    ops.section("Aggregator", 1, 3, "P", 2, "Mz")
    ops.beamIntegration("Lobatto", 1, 1, 4)
    for floor in range(4):
        for line, x in enumerate([0.0, 3.0, 10.0], 1):
            node = 10 * floor + line
            ops.node(node, x, 3.5 * floor)
            if not floor and hinges == "springs":
                ops.node(900 + line, x, 0.0)
                ops.fix(900 + line, 1, 1, 1)
                ops.equalDOF(900 + line, node, 1, 2)
                ops.element("zeroLength", 900 + line, 900 + line, node, "-mat", 1, "-dir", 6)
            elif not floor:
                ops.fix(node, 1, 1, 1)
                ops.load(node, 0.0, -25.0, 0.0)
            else:
                ops.mass(node, 30.0, 0.0, 0.0)
                ops.load(node, 0.0, -60.0, 0.0)
                if hinges == "members":
                    ops.element("forceBeamColumn", node, node - 10, node, 1, 1)
                else:
                    ops.element("elasticBeamColumn", node, node - 10, node, 0.16, 25e6, 0.003, 1)
                if line > 1:
                    ops.element("elasticBeamColumn", 100 + node, node - 1, node, 0.15, 25e6, 0.001, 1)
                    ops.eleLoad("-ele", 100 + node, "-type", "-beamUniform", -12.0)
    ops.constraints("Transformation"); ops.numberer("RCM"); ops.system("BandGeneral"); ops.algorithm("Newton")
    ops.test("NormDispIncr", 1e-9, 20); ops.integrator("LoadControl", 0.5); ops.analysis("Static")
    ops.analyze(2)
    ops.loadConst("-time", 0.0)
    ops.rayleigh(0.4, 0.0, 0.002, 0.0)
"""
BAYS = {f"{bay}{s}": (10 * s - 10 + k, 10 * s + k + 1) for k, bay in ((1, "narrow"), (2, "wide")) for s in (1, 2, 3)}
RECORD = motion(3, duration=8, peak=5)
TILT = 2e-4
"""A truss that is added after gravity lies along the deformed diagonal."""
SIZES = {"narrow1": 3000.0, "narrow2": 1500.0, "wide1": 400.0, "wide3": 300.0}
EVERY = [
    od.Members("axial", elements=[11, 12], response="axial", tension=900, compression=2000),
    od.Members("shear", elements=[12, 112], response="shear", limit=500),
    od.Members("moment", elements=[11], response="moment", limit=900),
    od.Members("uplift", nodes=[1], response="reaction", tension=0),
    od.Members("sliding", nodes=[1], response="reaction", axis="x", limit=900),
]


@pytest.fixture
def study(ops, tmp_path):
    (tmp_path / "frame.py").write_text(FRAME)

    def study(hinges="", **changes):
        whole = od.Study(
            units="kN-m",
            structure=od.Script(tmp_path / "frame.py", "build", arguments={"hinges": hinges}),
            locations=[od.Location(name, nodes=nodes) for name, nodes in BAYS.items()],
            drifts=[od.Drift(f"s{s}", nodes=(10 * s - 9, 10 * s + 1)) for s in (1, 2, 3)],
            dampers=od.Viscous(max_size=3e4),
            records=[RECORD],
            limits=od.Limits(drift="55%"),
        )
        return replace(whole, **changes)

    return study


def plain(ops, sizes, read, hinges=""):
    names = {}
    exec(FRAME, names)
    names["build"](hinges)
    for tag, (name, size) in enumerate(sizes.items(), 500):
        if size:
            add_diagonal(ops, tag, BAYS[name], size)

    def with_reactions():
        ops.reactions()
        return read()

    return shake(ops, {1: RECORD.acceleration}, RECORD.dt, with_reactions)


def peak_of(found, name, tag, part=""):
    return max(each.peak for each in found.members if (each.name, each.tag) == (name, tag) and part in each.part)


@pytest.mark.parametrize("engine", ["native", "opensees"])
def test_every_response_is_the_total_that_plain_opensees_gives(ops, study, engine):
    found = od.analyze(study(members=EVERY), SIZES, engine=engine)
    history = plain(
        ops,
        SIZES,
        lambda: [*ops.nodeReaction(1), *(f for tag in (11, 12, 112) for f in ops.eleResponse(tag, "localForce"))],
    )
    support, first, second, beam = np.split(history, [3, 9, 15], axis=1)
    expected = {
        ("axial", 11, "tension"): first[:, 3].max(),
        ("axial", 12, "compression"): second[:, 0].max(),
        ("shear", 12): np.abs(second[:, 1]).max(),
        ("shear", 112): np.abs(beam[:, [1, 4]]).max(),
        ("moment", 11): np.abs(first[:, [2, 5]]).max(),
        ("uplift", 1): -support[:, 1].min(),
        ("sliding", 1): np.abs(support[:, 0]).max(),
    }
    assert min(expected.values()) > 10
    assert {key: peak_of(found, *key) for key in expected} == pytest.approx(expected, rel=TILT)
    beside = {each.name: each for each in found.columns}
    assert beside["element 11"].beside == ("narrow1",) and beside["node 2"].beside == tuple(SIZES)
    assert (beside["element 11"].compression, beside["node 1"].compression, beside["node 1"].tension) == pytest.approx(
        (first[:, 0].max(), support[:, 1].max(), -support[:, 1].min()), rel=TILT
    )
    bare = plain(ops, {}, lambda: ops.nodeReaction(1, 2))
    assert beside["node 1"].bare_compression == pytest.approx(bare.max(), rel=TILT)
    assert not any("The dampers" in warning for warning in found.warnings)


def test_dampers_that_load_their_columns_draw_warnings_without_any_limit(ops, study):
    sizes = {f"wide{storey}": 2e4 for storey in (1, 2, 3)}
    said = " ".join(od.analyze(study(), sizes).warnings)
    bare, damped = (plain(ops, each, lambda: ops.nodeReaction(3, 2)) for each in ({}, sizes))
    assert f"node 3 from {bare.max():,.0f} to {damped.max():,.0f} kN" in said
    assert f"uplift at node 3 ({-damped.min():,.0f} kN)" in said


def test_a_column_limit_changes_the_layout_and_plain_opensees_confirms_it(ops, study):
    prices = od.Viscous(max_size={"*": 3e4, "wide1": 500.0})
    watched = [od.Members("columns", elements=[11, 12], response="axial", limit=1e5)]
    free = od.design(study(members=watched, dampers=prices))
    limit = 0.85 * max(each.peak for each in free.members)
    held = od.design(study(members=[replace(watched[0], limit=limit)], dampers=prices))
    assert held.status == "feasible" and held.cost > 1.01 * free.cost
    assert max(abs(held.sizes[name] - free.sizes[name]) for name in BAYS) > 0.1 * max(free.sizes.values())

    def read():
        drifts = [ops.nodeDisp(10 * s + 1, 1) - ops.nodeDisp(10 * s - 9, 1) for s in (1, 2, 3)]
        return [*drifts, *(ops.basicForce(tag)[0] for tag in (11, 12))]

    peaks = np.abs(plain(ops, held.sizes, read)).max(axis=0)
    assert peaks[:3] == pytest.approx([each.peak for each in held.drifts], rel=TILT)
    assert peaks[:3].max() <= held.drifts[0].limit and peaks[3:].max() == pytest.approx(limit, rel=1e-3)
    (check,) = (each for each in held.checks if each.rule == "columns")
    assert (check.status, check.limit, check.unit, check.case) == ("pass", limit, "kN", RECORD.name)
    assert check.demand == pytest.approx(peaks[3:].max(), rel=TILT)


@pytest.mark.parametrize("method", ["sqp", "fully-stressed", od.Method(groups=1)])
def test_a_limit_that_cannot_be_met_names_the_member(study, method):
    result = od.design(study(members=[od.Members("weak", elements=12, response="axial", limit=380)], method=method))
    assert result.status == "infeasible" and "member weak: element 12 axial" in result.blocking
    assert result.max_ratio > 1.01 and [each.status for each in result.checks if each.rule == "weak"] == ["fail"]


@pytest.mark.parametrize(
    ("hinges", "dampers"), [("", None), ("", FRICTION), ("", POWER), ("springs", None), ("members", POWER)]
)
def test_gradients_match_central_differences(study, hinges, dampers):
    whole = study(hinges, members=EVERY, **({"dampers": dampers} if dampers else {}))
    with prepare(whole) as prepared:
        engine, (ground,) = prepared.with_hinges().engine("native"), prepared.motions
        sizes = prepared.typical_size * np.array([1.0, 0.5, 0.2, 0.7, 0.1, 0.4])

        def history(sizes):
            return next(engine.respond([(sizes, ground)])).history("member")

        (run,) = engine.respond([(sizes, ground)])
        steps = np.abs(run.history("member")).argmax(axis=0)
        samples = Samples(run, "member", steps, np.arange(len(steps)))
        (exact,) = engine.differentiate([samples])
        changes = [
            (history(sizes + step) - history(sizes - step))[steps, samples.channels] for step in np.diag(1e-6 * sizes)
        ]
        assert exact * sizes == pytest.approx(np.transpose(changes) / 2e-6, abs=2e-4 * np.abs(exact * sizes).max())
        assert engine.gradient([samples], [np.ones(len(steps))]) == pytest.approx(exact.sum(axis=0), rel=1e-6)


@pytest.mark.parametrize("hinges", ["springs", "members"])
def test_a_yielding_frame_with_supports_behind_ties(ops, study, hinges):
    springs = hinges == "springs"
    members = [
        od.Members("hinge", elements=902 if springs else 12, response="rotation", limit=1),
        od.Members("moment", elements=12, response="moment", limit=1e4),
        od.Members("foot", nodes=901 if springs else 1, response="reaction", compression=1e4),
        od.Members("sliding", nodes=902 if springs else 2, response="reaction", axis="x", limit=1e4),
    ]
    light = {name: size / 6 for name, size in SIZES.items()}

    def read():
        turned = (
            ops.eleResponse(902, "deformation")[0]
            if springs
            else max(ops.eleResponse(12, "plasticDeformation")[1:], key=abs)
        )
        return [turned, max(ops.eleForce(12)[2::3], key=abs), max(ops.nodeReaction(1, 2), 0), ops.nodeReaction(2, 1)]

    expected = np.abs(plain(ops, light, read, hinges)).max(axis=0)
    assert expected[0] > 2e-3
    for engine, tolerance in (("opensees", 3e-3), ("native", 0.08)):
        found = od.analyze(study(hinges, members=members), light, engine=engine)
        peaks = [max(each.peak for each in found.members if each.name == entry.name) for entry in members]
        assert peaks == pytest.approx(expected, rel=tolerance)


def test_a_hinge_rotation_governs_a_design(ops, study):
    members = [od.Members("bases", elements=[901, 902, 903], response="rotation", limit=0.002)]
    result = od.design(study("springs", members=members, limits=od.Limits(drift_ratio=0.03)))
    turned = plain(ops, result.sizes, lambda: [ops.nodeDisp(node, 3) for node in (1, 2, 3)], "springs")
    assert result.status == "feasible" and 0.99 <= np.abs(turned).max() / 0.002 <= 1.003


def test_built_frames_name_members_by_line_and_storey(ops):
    members = [
        od.Members("corner", lines="x1-y3", storeys=[1, 2], response="moment", axis="y", limit=1e3),
        od.Members("edge", lines="y1", storeys=3, kind="beams", response="shear", limit=1e3),
        od.Members("feet", lines="x3", response="reaction", limit=1e4),
    ]
    study = frame_study(space_frame(), members=members)
    native, opensees = (od.analyze(study, some_sizes(study), engine=engine) for engine in ("native", "opensees"))
    assert list(dict.fromkeys(each.member for each in native.members)) == [
        *("column x1-y3-s1", "column x1-y3-s2", "beam x2-y1 to x3-y1-s3"),
        *("support x3-y1", "support x3-y2", "support x3-y3"),
    ]
    assert [each.peak for each in native.members] == pytest.approx([each.peak for each in opensees.members], abs=1e-5)
    assert any("no gravity load" in warning for warning in native.warnings)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"elements": 77, "response": "axial", "limit": 1}, r"members\[0\].elements: the model has no element 77"),
        ({"elements": 11, "response": "rotation", "limit": 1}, "has no hinge rotation; it has axial, shear, moment"),
        ({"elements": 901, "response": "axial", "limit": 1}, r"901 \(zerolength\) has no axial; it has moment, rot"),
        ({"nodes": 11, "response": "reaction", "limit": 1}, "node 11 is not fixed"),
        ({"nodes": 901, "response": "reaction", "axis": "x", "tension": 1}, "is not the vertical"),
        ({"lines": "x1", "response": "axial", "limit": 1}, "only a built frame"),
        ({"elements": 11, "response": "reaction", "limit": 1}, "give nodes"),
        ({"elements": 11, "response": "moment", "tension": 1}, "give limit"),
        ({"elements": 11, "response": "axial"}, "limit: is required"),
    ],
)
def test_bad_input(study, keys, cause):
    with pytest.raises(od.InputError, match=cause):
        od.design(study("springs", members=[{"name": "a", **keys}]))


def test_structures_that_cannot_take_a_limit(ops):
    entry = od.Members("a", lines="x1", response="reaction", tension=0)
    for whole, cause in (
        (shear_study(), "has no members"),
        (frame_study(plane_frame()), "gravity puts no compression"),
    ):
        with pytest.raises(od.InputError, match=cause):
            od.design(replace(whole, members=[entry]))
