"""Plain files with more in them than samples."""

import numpy as np
import pytest
from record_files import rows
from samples import motion, shear_study
from scipy.integrate import cumulative_trapezoid

import ops_dampers as od
from ops_dampers.motions.gathering import load_records

GAL = np.round(motion(dt=0.01, duration=1.99, peak=250).acceleration, 3)
OTHER = np.round(motion(2, dt=0.01, duration=1.99, peak=90).acceleration, 3)
TIME = 0.01 * np.arange(200)
VELOCITY = cumulative_trapezoid(GAL, TIME, initial=0)
DISPLACEMENT = cumulative_trapezoid(VELOCITY, TIME, initial=0)
BOTH = {"dt": 0.01, "units": "gal"}


def column(values=GAL, per_row=1):
    return rows(values, per_row, "%12.5f")


def table(*columns, per_row=1):
    return column(np.column_stack(columns).ravel(), per_row * len(columns))


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (tmp_path / "r.txt").write_text(text, "utf-8")
        return load_records(od.Records({"path": tmp_path / "r.txt", **keys}))

    return read


def check(records):
    (record,) = records
    assert (record.dt, record.units) == (0.01, "cm/s2")
    assert record.acceleration == pytest.approx(GAL, abs=1e-9)


LAYOUTS = {
    "a count": ("200\n" + column(), BOTH),
    "a count, wrapped": ("200\n" + column(per_row=6), BOTH),
    "a count over time": ("200\n" + table(TIME, GAL), {"units": "gal"}),
    "a count over a title": ("200\nan invented wave\n" + column(), BOTH),
    "count and step": ("wave\n200 0.01\n" + column(), {"units": "gal"}),
    "step and count": ("0.01 200\n" + column(per_row=8), {"units": "gal"}),
    "count and step over time": ("200 0.01\n" + table(TIME, GAL), {"units": "gal"}),
    "count, then step": ("200\n0.01\n" + column(), {"units": "gal"}),
    "step, then count": ("0.01\n200\n" + column(), {"units": "gal"}),
    "count, step and peak": ("200 0.01 250.0\n" + column(per_row=5), BOTH),
    "a named count over time": ("NPTS 200\n" + table(TIME, GAL), {"units": "gal"}),
    "four pairs a row": (table(TIME, GAL, per_row=4), {"units": "gal"}),
    "three pairs a row": (table(TIME, GAL, per_row=3), {"units": "gal"}),
    "a time before each row": (column(np.column_stack([TIME[::5], GAL.reshape(-1, 5)]).ravel(), 6), {"units": "gal"}),
    "blocks under comments": (
        f"Number of points: 200\ndt = 0.01\nUnits: gal\n{column()}# velocity\n{column(VELOCITY)}"
        f"# displacement\n{column(DISPLACEMENT)}",
        {},
    ),
    "blocks under titles": (
        f"Velocity (cm/s)\n{column(VELOCITY, 6)}Acceleration (cm/s2)\n{column(GAL, 6)}END\n",
        {"dt": 0.01},
    ),
    "blocks with time": (f"# acc\n{table(TIME, GAL)}# vel\n{table(TIME, VELOCITY)}", {"units": "gal"}),
    "blocks with counts": ("\n".join(f"200\n{column(each)}" for each in (GAL, VELOCITY, DISPLACEMENT)), BOTH),
    "blocks with counts, close": ("".join(f"200\n{column(each)}" for each in (GAL, VELOCITY, DISPLACEMENT)), BOTH),
    "a count of the steps": ("199\n" + column(), BOTH),
    "blocks apart": ("\n".join(column(each, 7) for each in (GAL, VELOCITY, DISPLACEMENT)), BOTH),
    "blocks with nothing between": (column(np.r_[GAL, VELOCITY, DISPLACEMENT]), BOTH),
    "blocks after one count": ("200\n" + column(np.r_[GAL, VELOCITY, DISPLACEMENT]), BOTH),
    "one series in pages": (f"{column(GAL[:100])}\n# page 2\n{column(GAL[100:])}", BOTH),
    "a history that is matched to a spectrum": ("Matched to the EC8 response spectrum\n" + column(), BOTH),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_only_samples_become_samples(read, name):
    text, keys = LAYOUTS[name]
    check(read(text, **keys))


@pytest.mark.parametrize(
    "wording",
    [
        "Time Step: 0.01",
        "time step (s) = 0.01",
        "Time step is 10 ms",
        "timestep,0.01",
        "DT 0.01",
        "Δt = 0.01 s",
        "delta t: .01 sec",
        "DELTA = 1.0E-02",
        "Step = 0.01",
        "Sampling interval: 0.01 s",
        "SAMPLING_INTERVAL_S: 0.01",
        "Sample period [ms]: 10",
        "Time increment 0,01 s",
        "200 points at equal spacing of 0.01 sec",
        "values at 0.01 sec intervals",
        "equally spaced at 0.01 seconds",
        "SAMPLING RATE= 100Hz",
        "Sampling frequency (Hz): 100",
        "#SampleRate(Hz): 100",
        "fs = 100",
        "sampled at 0.1 kHz",
        "100 samples per second",
        "Time history, 100 sps; filtered at 25 Hz",
    ],
)
def test_a_step_in_any_wording(read, wording):
    check(read(f"{wording}\n{column()}", units="gal"))
    with pytest.raises(od.InputError, match=r"states a step of 0\.01"):
        read(f"{wording}\n{column()}", units="gal", dt=0.02)


@pytest.mark.parametrize(
    "wording",
    [
        "Acceleration in gal",
        "Accelerations are given in cm/s/s.",
        "Ground acceleration (cm/s²)\nrecorded nowhere",
        "Acceleration time history [Gal]",
        "UNIT = gal(cm/s/s)",
        "#AmplitudeUnit: gal",
        "in units of cm/sec^2",
        "Units,cm/s2",
        "Values in gals",
        "Units of acceleration: cm s-2",
        "The units are (cm/s**2)",
    ],
)
def test_units_in_any_wording(read, wording):
    check(read(f"{wording}\n{column()}", dt=0.01))
    check(read(f"Invented\n{wording}\n200 0.0100 NPTS, DT\n{column(per_row=5)}"))


@pytest.mark.parametrize(
    "wording",
    [
        "Units: cm/s2 x 10",
        "Unit = 0.1 gal",
        "acc (gal*10)",
        "Acceleration in 10^-1 cm/s2",
        "Units: gal/10",
        "units: gal (x 0.1)",
    ],
)
def test_a_unit_with_a_factor_needs_a_scale(read, wording):
    text = f"{wording}\n{column(10 * GAL)}"
    for keys in ({}, {"units": "gal"}):
        with pytest.raises(od.InputError, match=r"unit as '.*(10|0\.1).*give the scale"):
            read(text, dt=0.01, **keys)
    check(read(text, dt=0.01, scale=0.1))
    assert read(text, dt=0.01, units="mm/s2")[0].pga == pytest.approx(2.5)


PERIODS = np.linspace(0, 4, 81)
SPECTRUM = np.minimum(0.4 + 4 * PERIODS, 1 / np.maximum(2 * PERIODS, 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Period (s),Sa (g)\n" + "".join(f"{t},{a}\n" for t, a in zip(PERIODS, SPECTRUM, strict=True)),
            "response spec",
        ),
        ("T(s) PSA(g)\n" + table(PERIODS, SPECTRUM), "response spectrum"),
        ("Design spectrum, 5%\n" + column(SPECTRUM), "response spectrum"),
        ("Freq(Hz) Amplitude Phase\n" + table(PERIODS, SPECTRUM, SPECTRUM - 0.5), "Fourier spectrum"),
        ("Fourier amplitudes\n" + table(PERIODS, SPECTRUM), "Fourier spectrum"),
        (table(PERIODS, SPECTRUM), "taken for a spectrum"),
        (table(np.geomspace(0.01, 4, 81), SPECTRUM), "taken for a spectrum"),
        ("230\n" + column(), "looks like a count of 230, but 200 values follow"),
        ("NPTS = 150\n" + column(), "number of points as 150"),
        ("NPTS = 200\n" + column(np.r_[GAL, OTHER]), "give column, from 1, 2"),
        (f"{column()}\n{column(OTHER)}", "give column, from 1, 2"),
        (f"{column()}# velocity\n{column(VELOCITY[:90])}", "another series"),
        (f"Velocity\n{column(VELOCITY)}Displacement\n{column(DISPLACEMENT)}", "holds velocity"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(read, text, cause):
    with pytest.raises(od.InputError, match=cause):
        read(text, **BOTH)


def test_a_pulse_and_a_sine_wave_are_histories(read):
    for values in (np.sin(np.pi * TIME / 1.99), np.sin(2 * np.pi * 0.75 * TIME), np.sin(2 * np.pi * 1.25 * TIME)):
        assert len(read(table(TIME, values), units="g")[0].acceleration) == 200


@pytest.mark.parametrize(
    "text",
    [
        "#AmplitudeUnit: gal\n#Order: Time U(+); N(+); E(+)\n" + table(TIME, OTHER / 3, GAL, OTHER),
        "SAMPLING RATE= 100Hz\nUNIT = gal\nUD NS EW\n" + table(OTHER / 3, GAL, OTHER),
        "dt = 0.01, units: gal\nV L T\n" + table(OTHER / 3, GAL, OTHER),
        "t acc_z(gal) acc_x(gal) acc_y(gal)\n" + table(TIME, OTHER / 3, GAL, OTHER),
        f"dt = 0.01, units: gal\nComponent UP\n{column(OTHER / 3)}Component 000\n{column()}"
        f"Component 090\n{column(OTHER)}",
    ],
    ids=range(5),
)
def test_a_vertical_that_comes_first_is_never_a_horizontal(read, tmp_path, text):
    with pytest.raises(od.InputError, match="give column"):
        read(text)
    for records in (od.Records(tmp_path / "*.txt"), od.Records(tmp_path / "r.txt", direction=["x", "y"])):
        assert [record["pga"] for record in od.scale_suite(records).records] == pytest.approx([2.5, 0.9])


def test_a_scale_factor_in_a_header_is_pointed_out(read, tmp_path):
    check(read(f"Scale factor: 1.5\n{column()}", **BOTH))
    (warning,) = od.scale_suite(od.Records(tmp_path / "r.txt", **BOTH)).warnings
    assert "'Scale factor: 1.5' is not applied" in warning


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", " \u200b"])
def test_a_catalogue_with_odd_spaces_reads_as_a_clean_one(tmp_path, space):
    for name, gap in (("clean", " "), ("odd", space)):
        (tmp_path / name).write_text(f"name,size,price\nType{gap}A,400,10\nType B{gap},2500,20\n", "utf-8")
    clean, odd = (shear_study(dampers=od.Viscous(catalogue=tmp_path / name)).dampers for name in ("clean", "odd"))
    assert odd == clean and odd.catalogue.products[0].name == "Type A"
