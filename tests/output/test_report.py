"""The report, plots, the trade-off curve and init --script."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import record_files
from matplotlib.figure import Figure
from samples import PORTAL, frame_study, motion, plane_frame, portal_study, shear_study, space_frame
from scipy import signal

import ops_dampers as od
from ops_dampers.bundled import MODELS

pytestmark = pytest.mark.usefixtures("ops")
HOSTILE = "<script>alert(1)</script> $x^$ & _"
BOX = "shape => { const box = shape.getBBox(); return [box.x, box.y, box.width, box.height]; }"
STUDIES = {
    "shear": lambda _: shear_study(method=od.Method(groups=1)),
    "3D": lambda _: frame_study(space_frame(), ["x", "y"]),
    "infeasible": lambda _: shear_study(dampers=od.Friction(max_size=300, slip_displacement=0.003)),
    "no dampers": lambda _: shear_study(limits=od.Limits(drift=1)),
    "script": lambda folder: portal_study(
        folder,
        locations=[od.Location(HOSTILE, nodes=(1, 12)), od.Location("A2", nodes=(11, 22))],
        records=replace(motion(), name=HOSTILE),
    ),
    **{name: lambda _, name=name: od.load_study(MODELS / f"{name}.toml") for name in ("fujita_5", "park_8", "bridge")},
}


@pytest.mark.parametrize("name", STUDIES)
def test_the_report_in_chromium(browser, tmp_path, name):
    result = od.design(STUDIES[name](tmp_path))
    result.save(tmp_path)
    assert od.load_result(tmp_path) == result
    page, events = browser.new_page(), []
    for kind in ("request", "console", "pageerror", "dialog"):
        page.on(kind, lambda event: events.append(getattr(event, "url", event)))
    page.goto(address := (tmp_path / "report.html").as_uri())
    assert events == [address]
    assert page.locator(".verdict strong").inner_text() == f"Status: {result.status}"
    shown = [each.get_attribute("aria-label") for each in page.locator("[role=img]").all()]
    repeated = {"frame"} if name == "3D" else set()
    repeated |= {plot.replace("_ratio", "") for plot in shown if "_ratio" in plot}
    assert set(shown) == set(result.plots) - repeated and page.locator("svg").count() == len(shown)
    assert page.locator("script").count() == (2 if name == "3D" else 0)
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.set_viewport_size({"width": 688, "height": 700})  # an A4 page within its margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert (HOSTILE in page.inner_text("body")) == (name == "script")
    page.close()


def test_the_3d_view_turns(browser, tmp_path):
    frame = space_frame(setbacks=[])
    study = frame_study(frame, dampers=od.Viscous(min_size=500, max_size=500), limits=od.Limits(drift=1))
    od.design(replace(study, locations=[od.Location(HOSTILE, nodes=(101, 10102))]), verify="none").save(tmp_path)
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    view = page.locator("#view svg")
    assert view.locator(".damper title").text_content().startswith(HOSTILE)

    def proportions():
        """Of the frame's outline, and how far along it the damper's middle is."""
        whole, damper = (view.locator(part).first.evaluate(BOX) for part in (".members", ".damper path"))
        return whole[2] / whole[3], (damper[0] + damper[2] / 2 - whole[0]) / whole[2]

    def drag(pixels):
        view.scroll_into_view_if_needed()
        box = view.bounding_box()
        page.mouse.move(x := box["x"] + 50, y := box["y"] + box["height"] / 2)
        page.mouse.down()
        page.mouse.move(x + pixels, y, steps=3)
        page.mouse.up()

    page.locator("#turn").fill("0")
    page.locator("#tilt").fill("0")
    assert proportions() == pytest.approx((11 / 10.2, 3 / 11), abs=0.01)  # the front: 11 m wide and 10.2 m high
    drag(180)
    assert proportions() == pytest.approx(
        (12 / 10.2, 1), abs=0.01
    )  # a quarter turn: 12 m deep, and the front at the right
    drag(180)
    assert proportions() == pytest.approx((11 / 10.2, 8 / 11), abs=0.01)
    page.close()

    still = browser.new_page(java_script_enabled=False)
    still.goto((tmp_path / "report.html").as_uri())
    assert still.locator("#view svg").is_visible() and not still.locator(".controls").is_visible()
    still.close()


def test_drifts_are_in_percent_and_bare_is_the_bare_frames_own_worst(browser, tmp_path):
    """The dampers move the worst acceleration to another floor."""
    study = shear_study(
        structure=replace(shear_study().structure, height=[5, 3, 3, 3]),
        dampers=od.Viscous(min_size=2000, max_size=2000),
        limits=od.Limits(drift_ratio=0.02, acceleration={"s1": 9}),
    )
    (result := od.design(study, verify="none")).save(tmp_path)
    bare = od.analyze(study)
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())

    def row(caption, first):
        table = page.locator("table", has=page.locator("caption", has_text=caption))
        cells = table.locator("tr", has=page.locator(f'td:first-child:text-is("{first}")')).locator("td")
        return dict(zip(table.locator("th").all_inner_texts(), cells.all_inner_texts(), strict=True))

    worst = max((each for each in bare.responses if each.quantity == "acceleration"), key=lambda each: each.peak)
    shown = row("other responses", "Floor acceleration")
    assert (shown["Bare at"], shown["Damped at"]) == (worst.name, "s1") and worst.name != "s1"
    assert float(shown["Bare"]) == pytest.approx(worst.peak, abs=0.01)
    shown = row("Peak drift ratio", "s1")
    expected = [2, 100 * bare.drifts[0].peak / 5, 100 * result.drifts[0].peak / 5]
    assert [float(shown[f"{key}\n%"]) for key in ("Limit", "Bare", "Damped")] == pytest.approx(expected, abs=1e-3)
    assert [row("Each rule", "Drift")[key] for key in ("Limit", "Unit")] == ["≤ 2.000", "%"]
    page.close()


@pytest.mark.parametrize("engine", ["native", "opensees"])
def test_an_oscillators_energy_is_shared_as_its_dashpots_are(engine):
    """The frame has 60 kN·s/m and the damper 240, so once all is still the damper has taken four fifths."""
    shaking = motion()
    calm = replace(shaking, acceleration=np.pad(shaking.acceleration, (0, 500)))
    study = shear_study(
        structure=od.ShearBuilding(mass=[100], stiffness=1e4),
        damping=od.Damping("stiffness", ratio=0.03),
        dampers=od.Viscous(min_size=240, max_size=240),
        records=calm,
        limits=od.Limits(drift=1),
    )
    energy = od.design(study, engine=engine).evidence["energy_history"]
    time, ground = 0.02 * np.arange(len(calm.acceleration)), np.append(0, calm.acceleration[1:])
    _, velocity, _ = signal.lsim(([-1, 0], [1, 3, 100]), ground, time)
    assert energy["input"][-1] == pytest.approx(300 * np.square(velocity).sum() * 0.02, rel=0.02)
    assert energy["dampers"][-1] / energy["input"][-1] == pytest.approx(0.8, rel=1e-4)


def test_plots_take_axes_and_show_the_results_own_figures():
    result = od.design(shear_study())
    for name in result.plots:
        assert result.plot(name, ax := Figure().subplots()) is ax.figure
        assert all(label.endswith(")") for label in (ax.get_xlabel(), ax.get_ylabel()) if label)
    result.plot("drift", ax := Figure().subplots())
    (damped,) = (line for line in ax.lines if line.get_label() == "Damped")
    assert damped.get_xydata() == pytest.approx(np.transpose([[d.peak for d in result.drifts], 3.2 * np.arange(1, 5)]))
    assert "<table>" in result._repr_html_()
    with pytest.raises(od.InputError, match="did you mean 'spectra'"):
        result.plot("spectrum")


def test_added_damping_and_the_same_damper_everywhere_against_closed_forms():
    study = shear_study(structure=od.ShearBuilding(mass=[100], stiffness=1e4), limits=od.Limits(drift="60%"))
    result = od.design(replace(study, damping=od.Damping("stiffness", ratio=0.03)), verify="none")
    assert result.evidence["modes"]["damping_ratios"] == pytest.approx([0.03 + result.cost / 2000])
    assert result.evidence["uniform"]["total"] == pytest.approx(result.cost, rel=1e-3)


def test_saving_without_a_report_removes_only_a_stale_one_of_ours(tmp_path):
    result = od.design(shear_study(), verify="none", report=False)
    result.save(tmp_path)
    result.save(tmp_path, report=False)
    assert not (tmp_path / "report.html").exists()
    (tmp_path / "report.html").write_text("mine")
    result.save(tmp_path, report=False)
    assert (tmp_path / "report.html").read_text() == "mine"


@pytest.mark.parametrize(("frame", "projection", "mode"), [(plane_frame(), None, 1), (space_frame(), "3d", None)])
def test_opsvis_draws_the_model(frame, projection, mode):
    od.plot_model(frame_study(frame), mode, ax := Figure().add_subplot(projection=projection))
    heights = np.concatenate([getattr(line, "get_data_3d", line.get_data)()[-1] for line in ax.lines])
    assert heights.max() == pytest.approx(10.3, abs=0.3)


def test_the_tradeoff_matches_separate_designs():
    curve = od.tradeoff(shear_study(), [0.02, 0.012, 1.0])
    alone = [od.design(shear_study(limits=od.Limits(drift=limit)), verify="none").cost for limit in (0.012, 0.02, 1)]
    assert [point.cost for point in curve.points] == pytest.approx(alone, rel=2e-3)
    assert curve.results[0].verification.max_ratio == pytest.approx(1, abs=1e-3)


def test_the_tradeoff_keeps_its_designs_warnings():
    study = shear_study(dampers=od.Friction(max_size=3e6, slip_displacement=0.02))
    curve = od.tradeoff(study, [0.006, 1.0], verify="none")
    (raised, *_) = (warning for warning in curve.results[0].warnings if "raise the" in warning)
    assert f"At the limit 0.006: {raised}" in curve.warnings


def test_the_tradeoff_command(cli):
    points = json.loads(cli("tradeoff", MODELS / "starter.toml", "--json", "--verify", "none").stdout)["points"]
    assert (np.diff([point["cost"] for point in points]) < 0).all() and points[3]["limit"] == 0.01
    assert sorted(path.suffix for path in Path("starter-tradeoff").iterdir()) == [".csv", ".json", ".png"]
    assert cli("tradeoff", MODELS / "starter.toml", "--limits", "a,b").exit_code == 2


def test_from_a_3d_script_and_at2_files_to_a_verified_report(cli):
    Path("peer").mkdir()
    Path("peer/A.at2").write_text(record_files.peer(100 * motion(duration=4).acceleration, 0.02))
    assert cli("init", "--script", MODELS / "space_frame.py").exit_code == 0
    assert cli("design", "study.toml").exit_code == 2  # the units are never guessed
    text = Path("study.toml").read_text()
    Path("study.toml").write_text(
        text.replace('"?"', '"kN-m"').replace("records/", "peer/").replace("= 0.01\n", "= 0.004\n")
    )
    assert cli("design", "study.toml").exit_code == 0
    result = od.load_result("study-design")
    assert len(result.sizes) == 12 and result.cost > 0 and result.verification.max_ratio <= 1.001
    assert Path("study-design/report.html").exists() and Path("study.png").exists()


Y_UP = """
import openseespy.opensees as ops
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1, 2, 3)
for k in range(3):  # the columns have a node halfway up
    for n, (x, z) in enumerate([(0, 0), (200, 0), (200, 300), (0, 300)], 10 * k + 1):
        ops.node(n, x, 72.0 * k, z)
        ops.element("elasticBeamColumn", n, n - 10, n, 20, 29e3, 11e3, 9, 900, 900, 1) if k else ops.fix(n, *[1] * 6)
for n in range(21, 25):
    ops.mass(n, 0.2, 0, 0.2, 0, 0, 0)
    ops.element("elasticBeamColumn", 100 + n, n, 21 + n % 4, 20, 29e3, 11e3, 9, 900, 900, 1)
"""
CHAIN = """
import openseespy.opensees as ops
ops.model("basic", "-ndm", 1); ops.uniaxialMaterial("Elastic", 1, 9e4)
for n in (7, 5, 9): ops.node(n, 0.0, "-mass", 90.0)
ops.fix(9, 1); ops.element("zeroLength", 1, 7, 5, "-mat", 1, "-dir", 1)
ops.element("zeroLength", 2, 9, 5, "-mat", 1, "-dir", 1)
"""


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (PORTAL + "build()", [(1, 12), (11, 22)]),
        (Y_UP, [(1, 22), (4, 23), (1, 24), (2, 23)]),
        (CHAIN, [(9, 5), (5, 7)]),
    ],
    ids=["2D", "y up", "1D"],
)
def test_proposed_candidates(cli, script, expected):
    Path("m.py").write_text(script)
    assert cli("init", "--script", "m.py", "--units", "kip-in").exit_code == 0
    assert [location.nodes for location in od.load_study("study.toml").locations] == expected
