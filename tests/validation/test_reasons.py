"""The evidence that the notes give for our differences from published values."""

import math
from dataclasses import replace

import pytest

import ops_dampers as od
from ops_dampers.validation import fujita, lavan_amir, park, pollini
from ops_dampers.validation.examples import Examples
from ops_dampers.validation.run import check


@pytest.fixture(scope="module")
def examples(real_records):
    return Examples(real_records / "sac_la")


def quickly(study):
    return od.design(study, verify="none", report=False)


def test_lavan_and_amirs_two_storeys_and_the_five_checks_of_the_reconstruction(ops, examples):
    published = (each for each in lavan_amir.claims(examples) if each.origin.kind == "published")
    rows = [check("", each) for each in published if "Two storeys" in each.quantity or "over limit" in each.quantity]
    assert [row.expected for row in rows if row.status == "ok"] == [1482, 2208.4, 1.0006]
    assert [row.expected for row in rows if row.status == "differs as noted"] == [1454, 1.009, 1.002, 1.002, 1.0004, 1]


def test_no_split_of_1454_meets_the_limit(examples):
    best = quickly(examples.study("two_storey", costs=od.Costs(budget=1454)))
    assert best.max_ratio == pytest.approx(1.0039, abs=1e-4)
    splits = ({"s1": 1454.0 - upper, "s2": float(upper)} for upper in range(0, 1455, 60))
    assert min(examples.ratio("two_storey", sizes) for sizes in splits) >= best.max_ratio


@pytest.mark.parametrize(
    ("name", "sizes", "total"),
    [
        (lavan_amir.ASYMMETRIC, lavan_amir.ASYMMETRIC_CONTINUOUS, 187_195),
        (lavan_amir.ASYMMETRIC, lavan_amir.ASYMMETRIC_ONE_SIZE, 199_442),
        (lavan_amir.ASYMMETRIC, lavan_amir.ASYMMETRIC_TWO_SIZES, 190_504),
        (lavan_amir.SETBACK, lavan_amir.SETBACK_ONE_SIZE, 79_495),
        (lavan_amir.SETBACK, lavan_amir.SETBACK_TWO_SIZES, 76_120),
    ],
)
def test_the_published_designs_just_meet_the_limit_when_scaled_to_the_noted_totals(examples, name, sizes, total):
    scaled = {place: size * total / sum(sizes.values()) for place, size in sizes.items()}
    assert examples.ratio(name, scaled) == pytest.approx(1, abs=1e-4)


def test_the_published_design_for_56_candidates_is_inside_the_limit_under_la16(examples):
    found = examples.analysed(lavan_amir.EVERY_FRAME, *lavan_amir.EVERY_FRAME_TWO_SIZES.items())
    assert sum(found.sizes.values()) == 75_912
    assert max(found.peaks["la16"]) / 0.035 == pytest.approx(0.991, abs=5e-4)


@pytest.mark.parametrize(("substeps", "force", "drift"), [(1, 173.60, 9.50), (10, 172.42, 9.04), (40, 172.31, 9.02)])
def test_the_time_step_moves_pollinis_design(examples, substeps, force, drift):
    study = examples.study(pollini.NAME)
    found = od.analyze(replace(study, records=replace(study.records, substeps=substeps)), pollini.DESIGN)
    assert (found.dampers[0].force, found.drifts[0].peak) == pytest.approx((force, drift), abs=0.01)


def test_fujitas_table_is_met_to_one_per_cent_with_half_its_dampers():
    for size, measure, printed, _ in fujita.TABLE_2:
        meant = 10 * printed if printed == 1.291e-3 else printed
        assert fujita.amplitude(size / 2, measure) / meant == pytest.approx(1.01, abs=2e-3)


@pytest.mark.parametrize(("degrees", "ratio"), [(0, 0.357), (35, 0.386), (45, 0.415)])
def test_the_braces_slope_sets_what_soft_braces_lose(degrees, ratio):
    def sloped(study):
        return replace(study, dampers=replace(study.dampers, factor=math.cos(math.radians(degrees))))

    rigid = quickly(sloped(park.study("I", "30%", park.RIGID)))
    found = od.analyze(sloped(park.study("II", "30%", 2)), rigid).criterion
    assert found.value / found.bare == pytest.approx(ratio, abs=5e-4)


def test_parks_top_damper_saves_almost_nothing():
    study = park.study("I", "30%", park.RIGID)
    free = quickly(study)
    capped = replace(study.dampers, max_size=dict.fromkeys(free.sizes, study.dampers.max_size) | {"s8": 0})
    assert quickly(replace(study, dampers=capped)).cost / free.cost == pytest.approx(1.0008, abs=1e-4)


@pytest.mark.parametrize(("share", "count"), [(1, 2), (0.1, 5), (1e-4, 8)])
def test_cheaper_braces_reach_their_bound(share, count):
    braces = park.braces_of(quickly(park.study("IV", "60%", 2, share * park.WEIGHT)))
    assert sum(brace > 1.999 for brace in braces) == count
