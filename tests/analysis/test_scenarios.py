"""Property bounds, a lost damper and hazard levels."""

from dataclasses import replace
from itertools import product

import pytest
from samples import motion, shear_study

import ops_dampers as od

pytestmark = pytest.mark.usefixtures("ops")
STUDY = shear_study(records=[motion(1), motion(3)], limits=od.Limits(drift=0.022))
REAL = replace(STUDY.dampers, property_factors=(0.85, 1.2), lose_one=True, force_margin=1.3, stroke_margin=2)
STOCK = [{"name": size, "size": size, "price": size} for size in (300, 1000, 3000)]


def every_scenario(sizes, engine):
    """Each built by hand, as a plain study."""
    cases = product((0.85, 1, 1.2), (None, *(name for name in sizes if sizes[name])))
    changed = ({name: size * factor * (name != lost) for name, size in sizes.items()} for factor, lost in cases)
    return [od.analyze(STUDY, each, engine=engine, workers=1) for each in changed]


def test_the_limits_hold_in_opensees_in_every_scenario_and_a_nominal_designs_dont():
    result = od.design(replace(STUDY, dampers=REAL))
    found = every_scenario(result.sizes, "opensees")
    assert max(each.max_ratio for each in found) == pytest.approx(1, abs=1e-3)
    assert max(each.max_ratio for each in every_scenario(od.design(STUDY).sizes, "native")) > 1.1
    first = result.dampers[0]
    assert first.force == pytest.approx(max(each.dampers[0].force for each in found))
    assert (first.force_capacity, first.stroke_capacity) == pytest.approx((1.3 * first.force, 2 * first.stroke))
    assert any("lost" in name for name in result.active_records)


@pytest.mark.parametrize("method", ["fully-stressed", "ramp", "catalogue"])
def test_every_method_takes_scenarios(method):
    dampers = replace(REAL, catalogue=STOCK if method == "catalogue" else None)
    result = od.design(replace(STUDY, dampers=dampers, method=method), report=False)
    assert result.status == "feasible"
    assert 0.9 < max(each.max_ratio for each in every_scenario(result.sizes, "native")) <= 1.001


def test_each_level_has_its_own_records_and_limits():
    levels = [
        od.Level("rare", scale=1.5, limits=od.Limits(drift=[0.025, 0.04, 0.04, 0.04])),
        od.Level("frequent", records=motion(5, peak=2), limits=od.Limits(drift=[1, 1, 1, 0.004])),
    ]
    result = od.design(replace(STUDY, limits=None, levels=levels))
    rare = replace(STUDY, records=replace(STUDY.records, scale=1.5), limits=levels[0].limits)
    frequent = replace(STUDY, records=levels[1].records, limits=levels[1].limits)
    assert [od.analyze(each, result).max_ratio for each in (rare, frequent)] == pytest.approx([1, 1], abs=1e-3)
    assert {"drift rare", "drift frequent"} <= {*result.plots}
