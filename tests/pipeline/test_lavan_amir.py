"""Lavan and Amir's examples on the SAC Los Angeles records. docs/validation.md gives the sources of the values."""

from dataclasses import replace

import pytest

import ops_dampers as od
from ops_dampers.bundled import MODELS

pytestmark = pytest.mark.usefixtures("ops")


@pytest.mark.parametrize("engine", ["native", "opensees"])
@pytest.mark.parametrize("method", ["sqp", "fully-stressed"])
def test_two_storey(benchmark_study, method, engine):
    result = od.design(benchmark_study("two_storey", method=method), engine=engine)
    assert list(result.sizes.values()) == pytest.approx([1303.6, 178.5], rel=5e-3)
    assert result.verification.max_ratio <= 1.001


def test_published_two_storey_design_is_just_over_its_limit(benchmark_study):
    found = od.analyze(benchmark_study("two_storey"), {"s1": 1104.2, "s2": 1104.2})
    assert found.max_ratio == pytest.approx(1.00056, abs=1e-5)


def test_plain_ramp_gives_the_published_two_storey_design(benchmark_study):
    plain = od.design(benchmark_study("two_storey", method=od.Method(groups=1)), verify="none").ramp
    assert list(plain.sizes.values()) == pytest.approx([1104.2, 1104.2], rel=1e-3)
    assert plain.max_ratio == pytest.approx(1.0006, abs=2e-4)


@pytest.mark.parametrize(
    ("name", "cost", "periods", "worst", "place"),
    [
        ("tso_yao", 166_875, (1.191, 1.171, 0.860), 2.754, 3),
        ("tso_yao_setback", 65_673, (0.859, 0.844, 0.593), 2.007, 11),
    ],
)
def test_tso_yao(benchmark_study, name, cost, periods, worst, place):
    result = od.design(benchmark_study(name))
    assert result.status == "feasible"
    assert result.cost == pytest.approx(cost, rel=5e-3)
    assert result.verification.max_ratio <= 1.001
    assert result.active_records[0] == "la16"
    assert result.periods[:3] == pytest.approx(periods, abs=5e-4)
    assert max(drift.bare for drift in result.drifts) == result.drifts[place - 1].bare
    assert result.drifts[place - 1].bare / 0.035 == pytest.approx(worst, abs=5e-4)
    by_rule = od.design(benchmark_study(name, method="fully-stressed"), verify="none")
    assert by_rule.cost == pytest.approx(result.cost, rel=0.01)


@pytest.mark.parametrize(("mount", "factor", "ratio"), [("drift", None, 1.0006), ("diagonal", 1.0, 1.126)])
def test_published_one_size_design(benchmark_study, mount, factor, ratio):
    study = benchmark_study("tso_yao")
    bays = [od.Bay(line, mount=mount, factor=factor) for line in ("x1", "x4")]
    sizes = dict.fromkeys([f"x1-s{n}" for n in range(1, 6)] + [f"x4-s{n}" for n in range(2, 5)], 24_895)
    found = od.analyze(replace(study, structure=replace(study.structure, damper_bays=bays)), sizes)
    assert found.max_ratio == pytest.approx(ratio, abs=5e-4)


def test_setback_has_its_upper_locations_on_frame_three():
    study = od.load_study(MODELS / "tso_yao_setback.toml")
    found = od.analyze(replace(study, records=od.Records(suite="synthetic", direction="y")))
    expected = [f"x{line}-s{n % 8 + 1}" for n, line in enumerate("1111333344444444")]
    assert list(found.sizes) == [drift.name for drift in found.drifts] == expected


@pytest.mark.parametrize(
    ("name", "groups", "engine", "cost"),
    [
        ("two_storey", 1, "native", 2217),
        ("two_storey", 1, "opensees", 2217),
        ("tso_yao", 1, "native", 197_044),
        ("tso_yao", 2, "native", 179_523),
        ("tso_yao_setback", 1, "native", 79_495),
        ("tso_yao_setback", 2, "native", 69_002),
        ("tso_yao_56", 2, "native", 69_002 / 1.005),
    ],
)
def test_few_sizes(benchmark_study, name, groups, engine, cost):
    result = od.design(benchmark_study(name, method=od.Method(groups=groups)), engine=engine)
    assert result.cost <= cost * 1.005
    assert len(set(result.sizes.values()) - {0}) == groups
    assert max(result.max_ratio, result.verification.max_ratio) <= 1.001
    assert result.ramp.cost == pytest.approx(cost, rel=0.2)
    if engine == "native":
        assert result.ramp.max_ratio == pytest.approx(1, abs=5e-3)
