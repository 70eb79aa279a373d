"""A program written against the first release, which uses every public name. It passes there too, unchanged."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from interface import interface
from matplotlib.figure import Figure

import ops_dampers as od

STORED = Path(__file__).parent / "stored"
TIME = np.arange(250) * 0.02
SWEEP = od.Record("sweep", 3 * np.sin(6 * TIME + 2 * TIME**2) * np.hanning(250), dt=0.02, units="m/s2", source="ours")
SHEAR = od.Study(
    units="kN-m",
    structure=od.ShearBuilding(mass=[100, 100], stiffness=[6e4, 4e4], height=3.0),
    damping=od.Damping("rayleigh", ratio=0.03, modes=(1, 2)),
    dampers=od.Viscous(max_size=1e4),
    records=od.Records([SWEEP], statistic="max", scale=1.0),
    limits=od.Limits(drift="60%"),
)
COLUMN = """
import openseespy.opensees as ops

def build():
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 100.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 1, 4e4)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
"""


def test_every_released_name_argument_and_flag_is_kept():
    released, now = json.loads((STORED / "interface-1.json").read_text()), interface()
    for name, arguments in released["arguments"].items():
        assert arguments.items() <= now["arguments"][name].items(), name
        added = [default for key, (_, default) in now["arguments"][name].items() if key not in arguments]
        assert "required" not in added, name
    for kind in ("members", "flags"):
        for name, kept in released[kind].items():
            assert set(kept) <= set(now[kind][name]), name


def test_design_save_load_analyze_and_compare(ops, tmp_path):
    lines = []
    result = od.design(SHEAR, engine="auto", verify="all", report=True, workers=1, timeout=60, progress=lines.append)
    assert isinstance(result, od.Result) and result.status == "feasible" and lines
    assert result.cost == pytest.approx(sum(result.sizes.values()))
    assert result.verification.max_ratio == pytest.approx(1, abs=1e-3)
    bare, damped = np.max([(drift.bare, drift.peak) for drift in result.drifts], axis=0)
    assert damped == pytest.approx(0.6 * bare, rel=1e-3)
    assert result.dampers[0].force > 0 and result.analyses["opensees"] == 1
    assert result.plots and isinstance(result.plot("drift"), Figure)

    result.save(tmp_path, report=False)
    assert od.load_result(tmp_path).sizes == result.sizes
    assert od.analyze(SHEAR, result, engine="opensees").max_ratio == pytest.approx(1, abs=1e-3)
    assert od.compare(SHEAR, result.sizes, workers=1).peak_difference < 1e-6


def test_tradeoff(tmp_path):
    curve = od.tradeoff(SHEAR, [0.5, 0.7], verify="none")
    assert curve.points[0].cost > curve.points[1].cost == curve.results[1].cost
    assert isinstance(curve.plot(), Figure)
    curve.save(tmp_path)
    assert (tmp_path / "tradeoff.csv").exists()


@pytest.mark.parametrize(
    "changes",
    [
        {"dampers": od.Friction(max_size=5e5, slip_displacement=0.002)},
        {"dampers": od.Viscoelastic(max_size=1e3, storage_modulus=1e3, loss_factor=1.0)},
        {"dampers": od.Fractional(max_size=1e3, k=100, c=100, alpha=0.7)},
        {"method": od.Method("ramp", groups=1), "costs": od.Costs(per_size=2.0, per_damper=100.0)},
        {"levels": [od.Level("rare", limits=od.Limits(drift_ratio=0.01), scale=1.5)]},
        {"criterion": od.TransferFunction("peak"), "records": None},
        {"criterion": od.RandomVibration(pga=0.3, simulations=10), "records": None},
        {"criterion": od.EnergyIndex(), "records": None, "limits": None, "costs": od.Costs(budget=2e3)},
    ],
)
def test_devices_methods_and_criteria(changes):
    result = od.design(replace(SHEAR, **changes), verify="none", report=False)
    assert result.status == "feasible" and result.cost > 0


def test_a_built_frame(ops):
    frame = od.Frame(
        x=[0, 5, 10],
        height=[3.0, 3.0],
        mass=[60, 30],
        elastic_modulus=25e6,
        columns=od.Section(width=0.4, depth=0.4),
        beams=od.Section(area=0.15, inertia=0.003),
        setbacks=[od.Setback(storey=2, lines=("x1", "x2"))],
        damper_bays=[od.Bay(bay=1)],
    )
    study = replace(SHEAR, structure=frame)
    assert len(od.analyze(study).sizes) == 2
    assert isinstance(od.plot_model(study, mode=1), Figure)


def test_a_script(ops, tmp_path):
    (tmp_path / "column.py").write_text(COLUMN)
    study = replace(
        SHEAR,
        structure=od.Script(tmp_path / "column.py", "build"),
        damping=od.Damping("modal", ratio=0.03),
        locations=[od.Location("a", nodes=(1, 2), direction="x")],
        drifts=[od.Drift("a", nodes=(1, 2), height=3.0)],
    )
    assert od.analyze(study).periods[0] == pytest.approx(2 * np.pi / 20)


def test_files(tmp_path):
    np.savetxt(tmp_path / "sweep.txt", SWEEP.acceleration)
    (record,) = od.read_records(tmp_path / "sweep.txt", dt=0.02, units="m/s2")
    assert record.spectrum([0.5], damping=0.05) == pytest.approx(SWEEP.spectrum(0.5)) and record.pga > 0
    assert od.load_study(STORED / "study-1.toml").method_name

    hertz = np.geomspace(0.1, 10, 12)
    stiffness = od.Fractional(max_size=1, k=50, c=20, alpha=0.6).complex_stiffness(hertz)
    table = np.column_stack([hertz, stiffness.real, stiffness.imag])
    np.savetxt(tmp_path / "test.csv", table, delimiter=",", header="frequency,storage,loss", comments="")
    assert od.fit(tmp_path / "test.csv", model="four-parameter").alpha == pytest.approx(0.6, abs=1e-3)


def test_errors():
    with pytest.raises(od.InputError) as caught:
        od.design(SHEAR, engine="quick")
    assert caught.value.key == "engine" and not isinstance(caught.value, od.AnalysisError)
