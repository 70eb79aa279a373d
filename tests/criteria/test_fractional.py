"""Gupta and Mutsuyoshi's model, its fit to tests, and their energy index."""

import json
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from samples import criterion_of, shear_study

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.devices.prony import approximate
from ops_dampers.fitting.data import Point
from ops_dampers.fitting.fit import MODELS as FITS
from ops_dampers.fitting.fit import Misfit

PAPER = od.Fractional(k=0.01, c=0.0193, alpha=1, b=0.48, beta=0.6)
HERTZ = np.array([0.1, 1, 2, 3, 5])


def test_the_table_of_stiffnesses():
    found = PAPER.complex_stiffness(HERTZ)
    assert found.real == pytest.approx([0.010070, 0.033473, 0.054048, 0.070178, 0.095297], abs=5e-7)
    assert found.imag == pytest.approx([0.007555, 0.044386, 0.064111, 0.077599, 0.096999], abs=5e-7)


@pytest.mark.parametrize("hertz", [0.3, 3])
def test_fft_and_stepping_agree_with_each_other_and_with_the_steady_state(hertz):
    phase = np.arange(1640) * 2 * np.pi / 200
    by_fft, by_steps = (PAPER.force(np.sin(phase), 1 / (200 * hertz), method) for method in ("fft", "steps"))
    assert by_fft[20:] == pytest.approx(by_steps[20:], abs=2e-3 * np.abs(by_fft).max())
    assert by_fft[-200:] == pytest.approx(
        (PAPER.complex_stiffness(hertz) * np.exp(1j * phase[-200:])).imag, abs=0.01 * by_fft.max()
    )


@pytest.mark.parametrize("method", ["fft", "steps"])
def test_kelvin_and_maxwell_as_special_cases(method):
    time = np.arange(0, 3, 0.002)
    assert od.Fractional(k=2, c=3).force(time**2, 0.002, method) == pytest.approx(2 * time**2 + 6 * time, abs=0.02)
    expected = 6 * (time - 0.5 * (1 - np.exp(-time / 0.5)))
    assert od.Fractional(c=3, b=0.5).force(time**2, 0.002, method) == pytest.approx(expected, abs=0.01)


def test_the_network_is_passive_and_within_one_percent():
    hertz = np.geomspace(0.1, 5, 500)
    network, _ = approximate(PAPER.constants, (0.1, 5.0))
    found, exact = network.law(np.ones(1)).at(2j * np.pi * hertz), PAPER.complex_stiffness(hertz)
    assert network.weights.min() >= 0
    assert np.abs(found / exact - 1).max() < 0.01
    assert PAPER.constants.active_range((0.1, 5)) == pytest.approx((0, 0.0171 / 2 / np.pi), rel=0.02)
    assert len(approximate(od.Fractional(c=3, b=0.2).constants, (0.1, 5.0))[0].times) == 1


def write_loops(folder, seed):
    random = np.random.default_rng(seed)
    for hertz, cycles in zip(HERTZ, (1.0, 2.4, 7.3, 3.0, 12.6), strict=True):
        time = 5 + np.arange(0, cycles / hertz, 0.01 / hertz)
        moved = 3 * np.exp(2j * np.pi * hertz * time + 1j * random.uniform(0, 6))
        columns = [
            each.real + abs(each[0]) * (0.3 + 0.01 * random.normal(size=len(time)))
            for each in (moved, moved * PAPER.complex_stiffness(hertz))
        ]
        np.savetxt(
            folder / f"{hertz}.csv",
            np.transpose([time, *columns]),
            delimiter=",",
            header="time,displacement,force",
            comments="",
        )
    return sorted(folder.glob("*.csv"))


@pytest.mark.parametrize("seed", range(3))
def test_a_fit_to_noisy_offset_loops(tmp_path, seed):
    hertz = np.geomspace(0.1, 5, 50)
    fitted = od.fit(*write_loops(tmp_path, seed))
    assert np.abs(fitted.constants.at(2j * np.pi * hertz) / PAPER.complex_stiffness(hertz) - 1).max() < 0.02


def table(hertz):
    return "frequency;storage;loss\n" + "".join(
        f"{f:.4f};{k.real:.8f};{k.imag:.8f}\n" for f, k in zip(hertz, PAPER.complex_stiffness(hertz), strict=True)
    )


def test_the_fit_command_recovers_a_table_and_its_output_pastes_into_a_study(cli, tmp_path):
    (tmp_path / "t.csv").write_text(table(HERTZ).replace(".", ","))
    found = json.loads(cli("fit", "t.csv", "--json").stdout)
    assert [found[key] for key in PAPER.constants._fields] == pytest.approx(PAPER.constants, rel=1e-3)
    assert any("not passive" in warning for warning in found["warnings"])
    pasted = shear_study(dampers={**tomllib.loads(cli("fit", "t.csv").stdout)["dampers"], "max_size": 1e7})
    assert od.design(pasted, verify="none").status == "feasible"
    assert (tmp_path / "t-fit.png").read_bytes().startswith(b"\x89PNG")


def test_few_frequencies(cli, tmp_path):
    (tmp_path / "t.csv").write_text(table([1, 1.001, 2]))
    done = cli("fit", "t.csv")
    assert done.exit_code == 2 and "too few test frequencies" in done.stderr
    (tmp_path / "t.csv").write_text(table([1, 1.1, 1.2]))
    assert "don't determine" in od.fit(tmp_path / "t.csv").warnings[0]


@pytest.mark.parametrize("model", FITS)
def test_the_jacobian_of_the_fit(model):
    misfit = Misfit(
        [Point(f, k.real, k.imag) for f, k in zip(HERTZ, PAPER.complex_stiffness(HERTZ), strict=True)], model
    )
    x = np.linspace(0.3, 0.8, misfit.spread.shape[1])
    differences = [(misfit.errors(x + d) - misfit.errors(x - d)) / 2e-6 for d in 1e-6 * np.eye(len(x))]
    assert misfit.jacobian(x) == pytest.approx(np.transpose(differences), abs=1e-7)


def oscillator(states):
    return shear_study(
        structure=od.ShearBuilding(mass=[1], stiffness=49),
        damping=od.Damping(ratio=0),
        dampers=od.Viscous(max_size=100),
        criterion=od.EnergyIndex(states),
        records=None,
        limits=None,
    )


def test_both_closed_forms_of_the_energy_index(ops):
    assert od.analyze(oscillator("unit"), {"s1": 3.0}).criterion.value == pytest.approx(3 / 4 + 50 / 6)
    assert od.design(oscillator("unit")).sizes["s1"] == pytest.approx(np.sqrt(2 * 50), rel=1e-4)
    result = od.design(oscillator("equal-energy"))
    assert (result.status, result.sizes["s1"]) == ("feasible", pytest.approx(14, rel=1e-4))
    with pytest.raises(od.InputError, match="undamped"):
        od.analyze(oscillator("unit"))


FREE = od.Fractional(
    k=2e3,
    c=3e3,
    alpha=0.6,
    b=0.05,
    min_size=1,
    max_size=1,
    band=(0.1, 20),
    free={"k": (0, 1e6), "c": (100, 2e4), "alpha": (0.3, 0.9), "b": (0.02, 1)},
)


def test_gradients_by_size_and_constant(ops):
    with criterion_of(replace(od.load_study(MODELS / "bridge.toml"), dampers=FREE)) as criterion:
        index, point = criterion.free_index(), np.array([1.2, 0.7, 2e3, 3e3, 0.6, 0.05])
        differences = [(index(point * (1 + d))[0] - index(point * (1 - d))[0]) / 2e-4 for d in 1e-4 * np.eye(6)]
        assert index(point)[1] * point == pytest.approx(differences, abs=1e-5 * np.abs(differences).max())


def test_the_bridge_by_sizes_and_by_constants(ops):
    study = od.load_study(MODELS / "bridge.toml")
    result = od.design(study)
    assert result.status == "feasible" and result.verification.difference < 1e-4
    for factors in ([0.9, 1], [1.1, 1], [1, 0.9], [1, 1.1]):
        sizes = dict(zip(result.sizes, np.multiply(list(result.sizes.values()), factors), strict=True))
        assert od.analyze(study, sizes).criterion.value > result.criterion.value
    free = od.design(replace(study, dampers=FREE))
    keys = free.chosen
    assert free.status == "feasible" and keys["c"] >= keys["k"] * keys["b"]
    assert all(least <= keys[name] <= most for name, (least, most) in FREE.free.items())
    assert free.criterion.value < 0.8 * od.analyze(replace(study, dampers=FREE), free.sizes).criterion.value
    assert od.analyze(replace(study, dampers=FREE), free).criterion.value == pytest.approx(free.criterion.value)
