"""Park, Kim and Min's method, and the viscoelastic damper."""

from dataclasses import replace

import numpy as np
import pytest
from samples import criterion_of, frame_study, plane_frame, prepare, shear_study, some_sizes
from scipy.integrate import quad
from test_transfer import FRACTIONAL

import ops_dampers as od
from ops_dampers.bundled import MODELS
from ops_dampers.criteria.linear.transfer_function import harmonic, steady

STOREY = 3.404e9
PADS = od.Viscoelastic(max_size=500, modulus_scale=1, loss_factor=1.1, temperature=20, brace_stiffness=9e4, factor=0.9)
TABLE = [
    {"temperature": t, "frequency": f, "storage_modulus": 900 * f**0.5 * 0.5 ** (t / 10), "loss_factor": 1 + t / 100}
    for t in (10, 30)
    for f in (0.2, 8)
]


def park(target, braces=None, costs=None, **keys):
    study = od.load_study(MODELS / "park_8.toml")
    dampers = replace(study.dampers, brace_stiffness=braces and braces * STOREY, **keys)
    return replace(study, dampers=dampers, limits=od.Limits(drift=target), costs=costs or study.costs)


def stiffness(result):
    return sum(damper.law.get("stiffness", 0) for damper in result.dampers) / STOREY


@pytest.mark.parametrize(
    ("target", "braces", "total"),
    [
        ("60%", 1000, 0.454),
        ("60%", 64, 0.455),
        ("60%", 2, 0.512),
        ("30%", 1000, 2.351),
        ("30%", 64, 2.386),
        ("30%", 2, 7.44),
    ],
)
def test_the_papers_building(ops, target, braces, total):
    result = od.design(park(target, braces))
    assert result.status == "feasible"
    assert result.criterion.bare == pytest.approx(0.1238, rel=0.02)
    assert stiffness(result) == pytest.approx(total, rel=0.03)
    assert result.criterion.verified == pytest.approx(result.criterion.value, rel=0.1)
    first = result.dampers[0]
    assert (first.law["area"], first.law["shear_strain"]) == pytest.approx((first.size * 0.026, first.stroke / 0.026))


def test_the_design_for_rigid_braces_built_on_soft_ones():
    found = od.analyze(park("30%", 2), od.design(park("30%", 1000), verify="none"))
    assert 0.37 <= found.criterion.value / found.criterion.bare <= 0.39


def test_braces_as_variables_and_in_the_cost():
    fixed = od.design(park("30%", 64), verify="none")
    free = od.design(park("30%", max_brace_stiffness=64 * STOREY), verify="none")
    assert free.cost == pytest.approx(fixed.cost, rel=1e-3)
    price = 0.02 * fixed.cost / (20 * STOREY) ** 2
    study = park("30%", max_brace_stiffness=64 * STOREY, costs=od.Costs(objective="squares", per_brace=price))
    paid = od.design(study, verify="none")
    assert paid.status == "feasible"
    assert 2 * STOREY < paid.dampers[0].brace_stiffness < 40 * STOREY
    assert fixed.cost < paid.costs["size"] < 1.3 * fixed.cost
    assert od.analyze(study, paid).max_ratio == pytest.approx(1, abs=1e-3)
    for braces in (8, 16, 32):
        assert paid.cost < od.design(park("30%", braces), verify="none").cost + 8 * price * (braces * STOREY) ** 2


def test_the_covariance_against_the_integral_of_the_spectrum():
    study = shear_study(
        structure=od.ShearBuilding(mass=[10], stiffness=900), criterion=od.RandomVibration(pga=0.5), records=None
    )
    found = od.analyze(study, {"s1": 20.0})
    details, damping = found.criterion.details, 20 + 2 * 0.03 * np.sqrt(9000)

    def spectrum(w):
        soil = (1 + 1.44 * (w / 15.6) ** 2) / ((1 - (w / 15.6) ** 2) ** 2 + 1.44 * (w / 15.6) ** 2)
        return soil * details["intensity"] / np.pi * abs(10 / (900 - 10 * w * w + 1j * w * damping)) ** 2

    assert found.criterion.value == pytest.approx(
        details["peak_factor"] * np.sqrt(quad(spectrum, 0, np.inf)[0]), rel=1e-6
    )
    assert details["intensity"] == pytest.approx(0.541 / 4, rel=0.02)


@pytest.mark.parametrize("dampers", [PADS, FRACTIONAL], ids=["kelvin", "fractional"])
def test_gradients_by_size_and_brace(dampers):
    study = shear_study(dampers=dampers, criterion=od.RandomVibration(pga=0.5), damping=od.Damping("modal", ratio=0.02))
    with criterion_of(study) as criterion:
        unit = criterion.prepared.typical_size
        point = unit * np.array([1.5, 0.2, 0.8, 0.4, 2, 3, 1, 2.5])
        scale = 4e4 / unit
        found = criterion.with_braces(point, scale).jacobian(np.ones((4, 1), dtype=bool))[:, 0]
        sides = [
            [criterion.with_braces(point + sign * d, scale).values[:, 0] for d in np.eye(8) * 1e-3 * unit]
            for sign in (1, -1)
        ]
    assert found == pytest.approx(np.subtract(*sides).T / (2e-3 * unit), abs=1e-5 * np.abs(found).max())


@pytest.mark.parametrize("frame", [False, True], ids=["on drift", "diagonal"])
@pytest.mark.parametrize(
    "dampers",
    [replace(PADS, frequency=1.5), replace(FRACTIONAL, band=(0.1, 5)), od.Viscous(max_size=1, brace_stiffness=9e4)],
)
def test_a_harmonic_opensees_run_shows_the_complex_stiffness(ops, dampers, frame):
    study, omega = frame_study(plane_frame(), dampers=dampers) if frame else shear_study(dampers=dampers), 3 * np.pi
    if dampers.device == "viscoelastic":
        own = 1e4 / 1898 * np.exp(13.04) * 1.5**0.69 * 20**-2.26 * (1 + 1.1j)
    else:
        own = dampers.complex_stiffness(1.5) if dampers.device == "fractional" else 1j * omega
    size = 3e4 / abs(own)
    with prepare(study) as prepared:
        sizes = size * np.eye(len(prepared.space.lower))[0]
        (run,) = prepared.engine("opensees").respond([(sizes, harmonic("sine", omega, 80, 0, 1.0))])
        (native,) = prepared.engine("native").respond([(sizes, run.motion)])
    force, stroke, drift = (steady(run.history(name))[0] for name in ("force", "stroke", "drift"))
    assert force / stroke == pytest.approx(size * own, rel=0.01)
    assert native.history("force") == pytest.approx(run.history("force"), abs=1e-6 * abs(force))
    if not frame:
        assert force / (dampers.factor * drift) == pytest.approx(1 / (1 / (size * own) + 1 / 9e4), rel=0.01)


@pytest.mark.parametrize("dampers", [PADS, FRACTIONAL], ids=["kelvin", "fractional"])
def test_a_design_for_records(ops, dampers):
    study = shear_study(dampers=dampers, limits=od.Limits(drift=0.022))
    result = od.design(study)
    assert result.verification.max_ratio == pytest.approx(1, abs=1e-3)
    assert od.analyze(study, result).max_ratio == pytest.approx(result.max_ratio, abs=5e-4)
    assert od.compare(study, some_sizes(study, max(result.sizes.values()))).history_difference < 1e-6


def test_a_table_is_read_at_the_damped_frames_own_frequency(tmp_path):
    (tmp_path / "m.csv").write_text(
        "\n".join([",".join(TABLE[0]), *(",".join(map(str, row.values())) for row in TABLE)])
    )
    dampers = od.Viscoelastic(max_size=99, material=tmp_path / "m.csv", temperature=20)
    study = shear_study(
        structure=od.ShearBuilding(mass=[10], stiffness=900), dampers=dampers, damping=od.Damping(ratio=0)
    )
    law = od.analyze(study, {"s1": 2.0}).dampers[0].law
    omega = np.sqrt((900 + law["stiffness"]) / 10)
    assert law["stiffness"] == pytest.approx(2 * 225 * (omega / 2 / np.pi) ** 0.5)
    assert law["damping"] * omega / law["stiffness"] == pytest.approx(np.sqrt(1.1 * 1.3))
    with pytest.raises(od.InputError, match="outside the material's table"):
        replace(dampers, temperature=31)
    with pytest.raises(od.InputError, match="the frame sways at"):
        od.analyze(study, {"s1": 99.0})
