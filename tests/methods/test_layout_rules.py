"""The least number of dampers in a storey and on each side of it, and the margins where there are few."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from samples import frame_study, motion, plane_frame, prepare, shear_study, space_frame

import ops_dampers as od

BAYS = [od.Bay(line, bay=bay) for line in ("x1", "x3") for bay in (1, 2)]
PRODUCTS = [{"name": "small", "size": 300, "price": 10}, {"name": "large", "size": 1200, "price": 16}]


def study(method=None, **keys):
    frame = space_frame(setbacks=[], damper_bays=BAYS)
    whole = frame_study(frame, "y", dampers=od.Viscous(max_size=2e4, **keys), limits=od.Limits(drift="65%"))
    return replace(whole, method=method) if method else whole


def tally(result):
    """By storey and side, from the names."""
    return Counter(tuple(name.split("-")[1::-1]) for name, size in result.sizes.items() if size)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"method": "fully-stressed"},
        {"method": od.Method(groups=2)},
        {"method": od.Method(groups=2, finish=False)},
        {"catalogue": PRODUCTS},
        {"method": od.Method(groups=1), "max_count": 7},
        {"tied": ["x1-s1-b1", "x1-s2-b1"]},
    ],
    ids=str,
)
def test_every_method_keeps_the_rules_with_no_token_dampers(ops, keys):
    result = od.design(study(min_per_storey=3, min_per_side=1, **keys), verify="none", report=False)
    counts, used = tally(result), [size for size in result.sizes.values() if size]
    for storey in {storey for storey, _ in counts}:
        sides = [counts[storey, line] for line in ("x1", "x3")]
        assert sum(sides) >= 3 and min(sides) >= 1
    assert result.status == "feasible" or "finish=False" in str(keys)
    assert used and np.sort(used)[-3] > 0.02 * max(used)
    assert {check.status for check in result.checks if check.rule.startswith("Dampers")} == {"pass"}


def test_the_rules_cost_something_and_a_design_that_ignores_them_fails_the_check(ops):
    ruled = study(min_per_side=2, counted_size=200)
    free, held = (od.design(each, verify="none", report=False) for each in (study(), ruled))
    assert free.cost < held.cost < 1.5 * free.cost and min(size for size in held.sizes.values() if size) >= 199.999
    (check,) = (each for each in od.analyze(ruled, free).checks if "each side" in each.rule)
    assert check.status == "fail" and check.demand < check.limit == 2 and check.where.endswith("along y")


@pytest.mark.parametrize("share", ["50%", "65%", "80%"])
def test_a_catalogue_design_is_the_best_by_enumeration(ops, share):
    frame = plane_frame(height=[4.0, 3.2], mass=[90, 70], columns=od.Section(width=0.4, depth=0.4))
    frame = replace(frame, damper_bays=[od.Bay(bay=bay) for bay in (1, 2, 3)])
    whole = frame_study(frame, dampers=od.Viscous(catalogue=PRODUCTS, min_per_storey=2), limits=od.Limits(drift=share))
    result, best = od.design(whole, verify="none", report=False), np.inf
    with prepare(whole) as prepared:
        analyser, storeys = prepared.analyser("native"), np.array([int(name[1]) for name in result.sizes])
        for choice in map(np.array, product(range(3), repeat=6)):
            price = np.array([0, 10, 16])[choice].sum()
            if price < best and 1 not in np.bincount(storeys[choice > 0]):
                ratio = prepared.limits.ratios(analyser.peaks(np.array([0.0, 300, 1200])[choice])).max()
                best = price if ratio <= 1.0001 else best
    assert result.cost == best


def test_sides_are_of_the_centre_of_stiffness(ops):
    columns = [od.Section(width=0.3, depth=0.3), od.Section(width=0.9, depth=0.9, lines="x3")]
    frame = space_frame(setbacks=[], x=[0, 7, 11], columns=columns, damper_bays=[od.Bay(f"x{k}") for k in (1, 2, 3)])
    with prepare(frame_study(frame, "y", dampers=od.Viscous(max_size=1e4, min_per_side=1))) as prepared:
        assert prepared.space.rules.tally(np.ones(9, dtype=bool))[0].tolist() == [3, 2, 1]


def test_margins_rise_by_themselves_where_a_storey_has_few_dampers(ops):
    sizes = {f"{line}-s1-b{bay}": 500.0 for line in ("x1", "x3") for bay in (1, 2)} | {"x1-s2-b1": 500.0}
    found = od.analyze(study(stroke_margin=1.1, velocity_margin=1.2, redundancy_margin=1.3), sizes)
    margins = {
        each.name: (round(each.stroke_capacity / each.stroke, 9), round(each.velocity_capacity / each.velocity, 9))
        for each in found.dampers
        if each.size
    }
    assert margins == dict.fromkeys(sizes, (1.1, 1.2)) | {"x1-s2-b1": (1.3, 1.3)}


def test_a_catalogue_stroke_must_bear_the_larger_margin():
    rows = [{"name": "short", "size": 4000, "price": 10, "stroke_capacity": 0.017}]
    rows += [{"name": "long", "size": 4000, "price": 11, "stroke_capacity": 0.05}]
    plain, few = (
        od.design(
            shear_study(dampers=od.Viscous(catalogue=rows, redundancy_margin=margin), records=[motion(1)]),
            verify="none",
        )
        for margin in (None, 2.0)
    )
    assert [group.name for group in plain.groups] == ["short"] and few.cost > plain.cost
    assert all(2 * group.stroke <= group.stroke_capacity for group in few.groups)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"min_per_storey": 5}, "min_per_storey: is 5, but storey 1 along y has only 4"),
        ({"min_per_side": 3}, "only 2 locations that can take a damper on one side"),
        ({"min_per_side": 2, "max_count": 3, "method": "ramp"}, "max_count: is 3, but .* at least 4"),
        ({"min_per_side": 1, "counted_size": 1e6}, "above the largest size"),
        ({"counted_size": 10}, "needs dampers.min_per_storey"),
    ],
)
def test_rules_that_contradict_each_other(ops, keys, cause):
    with pytest.raises(od.InputError, match=cause):
        od.design(study(**keys))


def test_a_budget_that_cannot_fill_one_storey(ops):
    with pytest.raises(od.InputError, match=r"costs\.budget: is 1500, but .* cost 2000"):
        od.design(replace(study(min_per_storey=4, counted_size=500), costs=od.Costs(budget=1500)))
