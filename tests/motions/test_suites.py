"""Code spectra, and suites that are selected and scaled to them."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from samples import frame_study, motion, shear_study, space_frame
from scipy.signal import cont2discrete, lfilter
from typer.testing import CliRunner

import ops_dampers as od
from ops_dampers.cli.app import app
from ops_dampers.motions.gathering import load_records
from ops_dampers.motions.scaling.measures import oscillator_peaks

G = 9.80665
ASCE = {"code": "asce7", "sds": 1.2, "sd1": 0.75, "tl": 8}
SUITE = {**ASCE, "range": [0.25, 2.5], "match": "suite", "measure": "rotd100", "floor": 0.9}
XY = {"direction": ["x", "y"]}


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        (ASCE, {0: 0.48, 0.05: 0.768, 0.125: 1.2, 0.625: 1.2, 1.5: 0.5, 8: 0.09375, 10: 0.06}),
        ({"code": "EC8", "ag": 0.3, "ground": "C"}, {0: 0.345, 0.1: 0.60375, 0.6: 0.8625, 1.5: 0.345, 3: 0.115}),
        ({"code": "ec8", "ag": 0.1, "ground": "D", "type": 2}, {0.05: 0.315, 0.2: 0.45, 1: 0.135, 2: 0.0405}),
        ({"code": "ec8", "ag": 0.2, "ground": "A", "damping": 0.15}, {0.3: 0.353553, 0.8: 0.176777}),
        ({"code": "ec8", "ag": 0.2, "ground": "A", "damping": 0.4}, {0.3: 0.275}),
        ({"code": "ec8", "ag": 0.2, "ground": "B", "s": 1.3, "td": 2.5}, {0.4: 0.65, 2.5: 0.13, 5: 0.0325}),
        (
            {"code": "gb50011", "alpha_max": 0.16, "tg": 0.4},
            {0: 0.072, 0.05: 0.116, 0.4: 0.16, 1: 0.0701413, 6: 0.0247878},
        ),
        ({"code": "gb50011", "alpha_max": 0.9, "tg": 0.35, "damping": 0.2}, {0.2: 0.5625, 0.7: 0.323071, 3: 0.148945}),
    ],
)
def test_code_spectra_against_values_worked_by_hand(keys, values):
    assert od.Target(**keys).spectrum(list(values)) == pytest.approx(list(values.values()), rel=1e-5)


def displacements(record, period, ratio=0.05, finer=4):
    """ω² u in g, by SciPy's first-order hold."""
    omega, values = 2 * np.pi / period, np.pad(record.acceleration, (0, int(period / record.dt) + 9))
    ground = np.interp(np.arange(finer * len(values)) / finer, np.arange(len(values)), values)
    top, bottom, _ = cont2discrete(([omega**2], [1, 2 * ratio * omega, omega**2]), record.dt / finer, "foh")
    return lfilter(top.ravel(), bottom, ground) * record.pga / np.abs(values).max() / G


def by_angles(first, second, period, measure="rotd100"):
    x, y = (displacements(record, period) for record in (first, second))
    x, y = (np.pad(each, (0, max(len(x), len(y)) - len(each))) for each in (x, y))
    if measure == "rotd100":
        strong = np.hypot(x, y) > 0.5 * np.abs(x).max()
        return max(
            np.abs(x[strong] * np.cos(a) + y[strong] * np.sin(a)).max() for a in np.radians(np.arange(0, 180, 2))
        )
    peaks = np.abs(x).max(), np.abs(y).max()
    return np.hypot(*peaks) if measure == "srss" else np.sqrt(np.prod(peaks))


@pytest.mark.parametrize("period", [0.08, 0.3, 1.0, 5.0])
def test_rotd100_against_turning_the_components(period):
    first, second = motion(1), motion(2)
    ground = np.column_stack([first.acceleration, second.acceleration]) / G
    assert oscillator_peaks(ground, first.dt, np.array([period]), 0.05)[2] == pytest.approx(
        by_angles(first, second, period), rel=0.01
    )


def mean_over_target(found, records, measure, periods):
    pairs = [([records[name] for name in each.records], each.scale) for each in found]
    spectra = [[scale * by_angles(*pair, period, measure) for period in periods] for pair, scale in pairs]
    return np.array(spectra) / np.minimum(1.2, 0.75 / periods)


@pytest.mark.parametrize("measure", ["geomean", "srss", "rotd100"])
@pytest.mark.parametrize("floor", [0.9, 1.3, 0.2])
def test_a_suite_is_raised_by_the_least_factor_that_keeps_the_floor(measure, floor):
    records = {f"m{n}": motion(n, peak=2 + n % 3) for n in range(6)}
    target = {**SUITE, "measure": measure, "floor": floor}
    found = od.scale_suite(od.Records(list(records.values()), target=target, **XY))
    ratios = mean_over_target(found.motions, records, measure, np.geomspace(0.25, 2.5, 120))
    own_fits = np.exp(np.log(ratios).mean(axis=1))
    assert own_fits == pytest.approx([found.target.common_factor] * 3, rel=5e-3)
    assert ratios.mean(axis=0).min() == pytest.approx(found.target.lowest_ratio, rel=5e-3)
    assert (found.target.common_factor == 1) if floor == 0.2 else (found.target.lowest_ratio == pytest.approx(floor))


def pool(count=9):
    return [replace(motion(n, peak=1.5 + n % 4), event=f"Event {n % 3}") for n in range(count)]


@pytest.mark.parametrize("bounds", [{}, {"per_event": 1}, {"scale_range": [0.5, 3.0]}])
def test_a_selection_is_the_best_by_enumeration(bounds):
    records, target = pool(), {**SUITE, "measure": "geomean", "range": [0.2, 1.0]}
    periods, best = np.geomspace(0.2, 1.0, 160), {}
    ratios = np.array([[np.abs(displacements(r, t)).max() for t in periods] for r in records])
    ratios /= np.minimum(1.2, 0.75 / periods)
    own = np.exp(-np.log(ratios).mean(axis=1))
    least, most = bounds.get("scale_range", (0.25, 4))
    for three in map(list, combinations(range(9), 3)):
        scales = own[three] * max(1, 0.9 / (own[three, None] * ratios[three]).mean(axis=0).min())
        scaled, events = scales[:, None] * ratios[three], {records[n].event for n in three}
        if least <= scales.min() and scales.max() <= most and (len(events) == 3 or "per_event" not in bounds):
            names = tuple(f"m{n}" for n in three)
            best[names] = (np.log(scaled) ** 2).mean() + (np.log(scaled.mean(axis=0)) ** 2).mean()
    found = od.scale_suite(od.Records(records, target=target, select=3, **bounds))
    assert len(best) > 3 and best[tuple(each.name for each in found.motions)] <= 1.01 * min(best.values())


def test_default_bounds_give_way_with_a_warning_and_given_ones_do_not():
    weak = [replace(motion(n, peak=0.6), event="Only") for n in range(6)]
    said = " ".join(od.scale_suite(od.Records(weak, target=SUITE, select=5, direction="x")).warnings)
    assert "outside 0.25 to 4 are extreme" in said and "5 of the selected motions are from one event, Only" in said
    for bound in ({"scale_range": [0.25, 4]}, {"per_event": 3}):
        with pytest.raises(od.InputError, match=f"records.{next(iter(bound))}: was not met"):
            od.scale_suite(od.Records(weak, target=SUITE, select=5, direction="x", **bound))


def test_without_a_range_it_comes_from_the_model():
    study = shear_study(records=od.Records(pool(3), target={**ASCE, "match": "suite"}))
    found = od.analyze(study)
    low, high = 0.2 * found.periods[0], 2 * found.periods[0]
    assert found.suites[0].target.range == pytest.approx((low, high))
    assert any(f"{low:.4g} to {high:.4g} s" in warning for warning in found.warnings)
    given = od.scale_suite(replace(study.records, target={**ASCE, "match": "suite", "range": (low, high)}))
    for other in (given, od.scale_suite(study), od.scale_suite(study.records, period=found.periods[0])):
        assert [each["scale"] for each in other.records] == pytest.approx([each["scale"] for each in found.records])


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"target": {"code": "asce7", "sds": 1}}, "target.sd1: is required"),
        ({"target": {**SUITE, "ag": 0.3}}, "target.ag: applies only with code = 'ec8'"),
        ({"target": {**SUITE, "damping": 0.1}}, "target.damping: should be 0.05"),
        ({"target": {**SUITE, "match": "mean"}}, "target.floor: applies only"),
        ({"target": {**SUITE, "tl": 0.5}}, "should rise"),
        ({"target": {"code": "ec8", "ag": 2.9, "ground": "b"}}, "give it in g"),
        ({"target": {"code": "ec8", "ag": 0.3}}, "target.ground: is required"),
        ({"target": {"code": "gb50011", "alpha_max": 0.5, "tg": 0.4, "range": [1, 7]}}, "0 to 6 s"),
        ({"target": ASCE}, "range: is required where there is no model"),
        ({"select": 2}, "needs a spectrum"),
        ({"target": SUITE, "select": 3}, "only 2 motions"),
        ({"target": SUITE, "per_event": 3}, "add records.select"),
    ],
)
def test_bad_input(keys, cause):
    with pytest.raises(od.InputError, match=cause):
        od.scale_suite(od.Records(pool(4), **keys))


def test_the_command_writes_a_manifest_that_gives_the_same_analysis(ops, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    for n, record in enumerate(pool(8)):
        header = f'Station: <b>"{n // 2}\nComponent: {90 * (n % 2)}\ndt = 0.02, units: m/s2'
        np.savetxt(tmp_path / "in" / f"{7 - n // 2 - 4 * (n % 2)}.txt", record.acceleration, header=header)
    flags = "--code asce7 --sds 1.2 --sd1 0.75 --range 0.25,2.5 --match suite --measure rotd100 --select 3 --json"
    files = sorted(map(str, (tmp_path / "in").iterdir()))
    shown = [CliRunner().invoke(app, ["suite", *source, *flags.split()]) for source in (["in"], files)]
    assert shown[0].exit_code == 0 and shown[0].stdout == shown[1].stdout
    assert (tmp_path / "scaled-suite" / "spectra.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "scaled-suite").rename(tmp_path / "moved")
    direct, saved = (
        od.analyze(frame_study(space_frame(), records=records))
        for records in (od.Records("in/*", target=SUITE, select=3, **XY), od.Records(suite="moved/suite.toml", **XY))
    )
    assert saved.peaks == direct.peaks and saved.suites[0].motions[0].station.startswith("<b>")
    assert [each["scale"] for each in saved.records] == [
        each["scale"] for each in json.loads(shown[0].stdout)["records"]
    ]
    assert saved.suites[0].target.lowest_ratio == pytest.approx(direct.suites[0].target.lowest_ratio)


def test_the_command_takes_a_file_of_records_alone_and_keeps_a_manifest_that_is_not_its_own(tmp_path):
    (tmp_path / "s.toml").write_text(
        '[records]\nsuite = "synthetic"\ntarget = { code = "ec8", ag = 0.3, ground = "B" }'
    )
    arguments = ["suite", str(tmp_path / "s.toml"), "--period", "0.5", "--out", str(tmp_path)]
    assert "From 0.1 to 1 s, the mean spectrum of the 8 motions" in CliRunner().invoke(app, arguments).stdout
    assert od.scale_suite(od.Records(suite=tmp_path / "suite.toml")).synthetic
    (tmp_path / "suite.toml").write_text("# mine")
    assert CliRunner().invoke(app, arguments).exit_code == 2 and (tmp_path / "suite.toml").read_text() == "# mine"


def test_eleven_far_field_pairs_meet_the_floor_and_a_design_runs_on_them(ops, tmp_path):
    pytest.importorskip("h5py", reason="install the p695 extra")
    records = od.Records(suite="p695", target=SUITE, select=11, statistic="mean", **XY)
    result = od.design(
        replace(frame_study(space_frame(), records=records), limits=od.Limits(drift="70%")), verify="none"
    )
    (suite,) = result.suites
    assert result.status == "feasible" and len(result.records) == 22 and len(suite.motions) == 11
    assert all(0.25 <= each.scale <= 4 for each in suite.motions)
    by_name = {record.name: record for record in load_records(od.Records(suite="p695"))}
    periods = np.append(np.geomspace(0.25, 2.5, 25), suite.target.lowest_period)
    assert mean_over_target(suite.motions, by_name, "rotd100", periods).mean(axis=0).min() >= 0.899
    result.save(tmp_path)
    assert suite.motions[0].station in (tmp_path / "report.html").read_text("utf-8")
    assert od.load_result(tmp_path).suites == result.suites
