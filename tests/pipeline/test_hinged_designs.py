"""Designs of frames that yield: what they cost in OpenSees runs, and what the result says of its route."""

import re
from dataclasses import replace

import by_hand
import numpy as np
import pytest
from samples import FRICTION, POWER, motion, portal_study
from scipy.optimize import brentq
from yielding_frames import RECORD, script, yielding_study

import ops_dampers as od
from ops_dampers.engines.opensees.engine import OpenSeesEngine
from ops_dampers.output.verdict import findings

RECORDS = [motion(seed, duration=5.0, peak=5.0) for seed in (1, 2, 3)]
LIMIT = 0.009 * 3.0


def plain_ratio(ops, name, sizes, records=RECORDS, statistic=np.max):
    peaks = []
    for record in records:
        exec(script(name), {})
        for tag, (nodes, size) in enumerate(zip([(1, 12), (11, 22)], sizes, strict=True), 9000):
            by_hand.add_diagonal(ops, tag, nodes, size)
        drifts = [(1, 11, 1), (11, 21, 1)]
        peaks.append(by_hand.peak_drifts(ops, {1: record.acceleration}, record.dt, drifts, sturdy=True))
    return statistic(peaks, axis=0).max() / LIMIT


@pytest.mark.parametrize(
    ("name", "statistic", "suites"),
    [("springs", "mean", 3), ("springs", "max", 3), ("force-based fibres", "max", 3), ("concrete", "mean", 4)],
)
def test_a_design_takes_few_suites_and_holds_in_plain_opensees(ops, tmp_path, name, statistic, suites):
    result = od.design(yielding_study(tmp_path, name, records=od.Records(RECORDS, statistic=statistic)), workers=1)
    assert (result.status, result.route.model, result.route.hinges) == ("feasible", "hinges", 12)
    assert result.analyses["opensees"] <= suites * len(RECORDS)
    assert len(result.verification.records) == len(RECORDS)
    assert 0.99 < plain_ratio(ops, name, result.sizes.values(), statistic=getattr(np, statistic)) < 1.002


def test_no_other_share_between_the_storeys_is_cheaper_in_plain_opensees(ops, tmp_path):
    result = od.design(yielding_study(tmp_path, records=RECORDS[:1]), workers=1)
    share = result.sizes["A1"] / result.cost
    for other in np.clip(share + np.array([-0.15, -0.05, 0.05, 0.15]), 0, 1):

        def excess(total, other=other):
            return plain_ratio(ops, "springs", [total * other, total * (1 - other)], RECORDS[:1]) - 1

        assert brentq(excess, result.cost / 2, 3 * result.cost, rtol=2e-3) > 0.99 * result.cost


@pytest.mark.parametrize(
    "changes",
    [
        {"dampers": POWER},
        {"dampers": FRICTION},
        {"method": od.Method(groups=1)},
        {"method": "fully-stressed"},
        {
            "dampers": od.Viscous(
                catalogue=[{"name": f"D{size}", "size": size, "price": size**0.8} for size in (150, 400, 900, 2000)]
            )
        },
    ],
    ids=["power", "friction", "one size", "fully stressed", "catalogue"],
)
def test_every_device_and_method_searches_on_hinges(ops, tmp_path, changes):
    study = yielding_study(tmp_path, records=RECORDS[:2], **changes)
    result = od.design(study, report=False, workers=1)
    assert (result.status, result.route.model) == ("feasible", "hinges")
    assert result.route.difference < 0.02
    assert result.analyses["opensees"] <= 8
    assert od.analyze(study, result, workers=1).max_ratio == pytest.approx(result.max_ratio, abs=1e-4)


@pytest.mark.parametrize("limits", [od.Limits(drift="60%"), od.Limits(drift_ratio=0.1)], ids=["share", "already met"])
def test_no_run_is_repeated(ops, tmp_path, monkeypatch, limits):
    monkeypatch.setenv("OPS_DAMPERS_CACHE", "off")
    runs, respond = [], OpenSeesEngine.respond

    def noted(engine, asked):
        runs.extend((sizes.tobytes(), shaking.name) for sizes, shaking in asked)
        return respond(engine, asked)

    monkeypatch.setattr(OpenSeesEngine, "respond", noted)
    result = od.design(yielding_study(tmp_path, records=RECORDS, limits=limits), workers=1)
    assert result.status == "feasible"
    assert len(runs) == len(set(runs)) == result.analyses["opensees"]


def test_a_run_that_is_cut_off_resumes_and_its_progress_names_the_record(ops, tmp_path):
    study, lines = yielding_study(tmp_path, records=od.Records(RECORDS, statistic="mean")), []

    def cut_off(line):
        lines.append(line)
        if "suite 2, m3" in line:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        od.design(study, workers=1, progress=cut_off)
    assert re.search(r"OpenSees suite 2, m3 \(3 of 3\), about \d+ s left", lines[-1])
    assert od.design(study, workers=1).reused == 5


def test_the_report_shows_the_hinges_that_yield(ops, tmp_path):
    result = od.design(yielding_study(tmp_path), workers=1)
    hinges = result.evidence["hinges"]
    exec(script("springs"), {})
    ops.recorder("EnvelopeElement", "-file", str(tmp_path / "peaks"), "-ele", *hinges["elements"], "deformation")
    by_hand.peak_drifts(ops, {1: RECORD.acceleration}, RECORD.dt, [(1, 11, 1)], sturdy=True)
    ops.wipe()
    yields = [130 / 4e5 if tag >= 110 else 220 / 8e5 for tag in hinges["elements"]]
    assert hinges["bare"] == pytest.approx(np.loadtxt(tmp_path / "peaks")[2] / yields, rel=0.07)
    assert max(hinges["damped"]) < max(hinges["bare"])
    result.save(tmp_path / "out")
    assert "of 12 hinges yield without dampers" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert od.load_result(tmp_path / "out").route == result.route


def test_a_model_that_hinges_cannot_stand_for_takes_the_other_route(ops, tmp_path):
    old_damper = "ops.uniaxialMaterial('ViscousDamper', 9, 2e4, 20.0, 0.5)\nops.element('truss', 9, 2, 11, 1.0, 9)\n"
    study = replace(
        yielding_study(tmp_path), structure=portal_study(tmp_path, script("springs") + old_damper).structure
    )
    result = od.design(study, report=False, workers=1)
    assert (result.status, result.route.model, result.route.reason) == ("feasible", "linear", "it uses ViscousDamper")
    assert result.route.difference > 0.02
    assert any("not on its hinges, because it uses ViscousDamper" in line for line in findings(result))
