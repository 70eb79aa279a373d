"""Catalogues: reading them, and choosing from them against every possible choice."""

import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from enumeration import Enumeration
from samples import irregular_building

import ops_dampers as od
from ops_dampers.bundled import MODELS

ROWS = [("A", 1250.5, 900.0, 700.0), ("Ø 2, long", 4000.0, 2100.0, None)]
SAVED = {
    "plain": 'name,size,price,force_capacity\nA,1250.5,900,700\n"Ø 2, long",4000,2100,\n',
    "german": "Dämpfer 2026\n\nName;Size;Price;Max force\nA;1.250,5;900;700\nØ 2, long;4.000;2.100;\n;;;\n",
    "thousands": 'name,size,price,force\n# sold out\nA,"1,250.5",900,700\n"Ø 2, long","4,000","2,100",\n',
    "tabs": "\tprice\tname\tforce (kN)\tsize [kN·s/m]\n\t900\tA\t700\t1250.5\n\t2 100\tØ 2, long\t\t4e3\n",
    "units row": 'name,size,price,force\n,(kN s/m),(EUR),(kN)\nA,1250.5,900,700\n"Ø 2, long",4000,2100,\n',
}
REFUSED = {
    "": "is empty",
    "name,size,price\n": "lists 0",
    "name,size\nA,1\n": "no column 'price'",
    "name,size,price\nA,1\n": "line 2 has 2 cells",
    "name,size,price\nA,1,5,9\n": "line 2 has 4 cells",
    "name,size,price\nA,big,9\n": "line 2: size",
    "name,size,price\nA,nan,9\n": "line 2: size",
    "name,size,price\nA,,9\n": "line 2: size: is required",
    "name,size,price\nA,-1,9\n": "line 2: size",
    "name,size,price\nA,1,9\nA,2,9\n": "'A' twice",
    "name;size;price\nA;1.500;9\n": "thousands",
    'name,size,price\nA,"1,500",9\n': "thousands",
    "name,size,price,forse capacity\nA,1,9,3\n": "not understood",
    "name,size,price,stroke (mm)\nA,1,9,50\n": "in mm",
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "c.csv").write_text(text, encoding, newline="\r\n")
    products = od.Viscous(catalogue=tmp_path / "c.csv").catalogue.products
    assert [(p.name, p.size, p.price, p.force_capacity) for p in products] == ROWS


@pytest.fixture
def run(cli, tmp_path):
    def with_catalogue(text):
        study = (MODELS / "starter.toml").read_text().replace("max_size = 30000", 'catalogue = "c.csv"')
        (tmp_path / "study.toml").write_text(study.replace('name = "sqp"', ""))
        (tmp_path / "c.csv").write_text(text)
        return cli("design", "study.toml", "--json")

    return with_catalogue


@pytest.mark.parametrize(("text", "message"), REFUSED.items())
def test_a_malformed_catalogue_exits_2(run, text, message):
    done = run(text)
    assert done.exit_code == 2
    assert "dampers.catalogue" in done.stderr and message in done.stderr


def test_a_weak_catalogue_exits_1_with_the_best_design(ops, run):
    done = run("name,size,price\nS,50,1\nM,100,2\n")
    result = json.loads(done.stdout)
    assert (done.exit_code, result["status"]) == (1, "infeasible")
    assert set(result["sizes"].values()) == {100} and result["blocking"]


def choices(seed, capacities):
    """A study with a catalogue, and the cost, drift ratio, overload and number of products of every choice."""
    study = irregular_building(seed, 5)
    every, free = Enumeration(study), od.design(study, verify="none")
    sizes = max(free.sizes.values()) * np.array([0, 0.2, 0.55, 1.3])
    prices = np.array([0, 100, 170, 330])
    forces = max(damper.force for damper in free.dampers) * np.array([1, 0.3, 0.55, 1.3]) * (1 if capacities else 99)
    strokes = study.limits.drift * np.array([99, 0.9, 2, 2] if capacities else [99] * 4)
    rows = [
        {"name": k, "size": sizes[k], "price": prices[k], "force_capacity": forces[k], "stroke_capacity": strokes[k]}
        for k in (1, 2, 3)
    ]
    table = []
    for layout in map(np.array, product(range(4), repeat=5)):
        loads = (
            every.peaks(sizes[layout], "force") / forces[layout],
            every.peaks(sizes[layout], "stroke") / strokes[layout],
        )
        used = len(set(layout) - {0})
        cost = prices[layout].sum() + 20 * np.count_nonzero(layout) + 45 * used
        table.append((cost, every.ratio(sizes[layout]), np.max(loads), used))
    costs = od.Costs(per_damper=20, per_group=45)
    return replace(study, dampers=od.Viscous(catalogue=rows), costs=costs), np.transpose(table)


@pytest.mark.parametrize(("seed", "capacities"), [(2, False), (6, True), (13, True), (14, True)])
def test_against_every_choice(seed, capacities):
    study, (costs, ratios, loads, used) = choices(seed, capacities)
    for groups in (None, 1):
        result = od.design(replace(study, method=od.Method(groups=groups)), verify="none")
        best = costs[(np.maximum(ratios, loads) <= 1.0001) & (used <= (groups or 3))].min(initial=np.inf)
        assert (result.cost if result.status == "feasible" else np.inf) == best
    bought = od.design(replace(study, limits=None, costs=replace(study.costs, budget=600)), verify="none")
    least = ratios[(costs <= 600) & (loads <= 1.0001)].min()
    assert max(drift.peak for drift in bought.drifts) / study.limits.drift == pytest.approx(least, rel=2e-3)


def test_capacities_are_verified_and_stored(ops, tmp_path):
    rows = [{"name": "only", "size": 3000, "price": 1, "force_capacity": 10}]
    result = od.design(replace(irregular_building(2, 3), dampers=od.Viscous(catalogue=rows, min_size={"s1": 1})))
    assert result.status == "infeasible" and "force s1" in result.blocking
    assert result.verification.max_ratio == pytest.approx(result.groups[0].force / 10)
    result.save(tmp_path)
    assert od.load_result(tmp_path) == result
