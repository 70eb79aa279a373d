"""Reading records, and suites."""

from dataclasses import replace

import numpy as np
import pytest
from samples import frame_study, motion, shear_study, space_frame

import ops_dampers as od
from ops_dampers.motions.gathering import load_records

VALUES = np.round(motion(dt=0.01).acceleration[:600] / 9.80665, 6)
TIME = np.arange(600) * 0.01


def rows(per_row, values=VALUES, form="{:15.7E}"):
    return "".join("".join(map(form.format, values[i : i + per_row])) + "\n" for i in range(0, len(values), per_row))


def table(form, header=""):
    return header + "".join(
        form.format(t=t, a=a, b=b) + "\n" for t, a, b in zip(TIME, VALUES, VALUES[::-1], strict=True)
    )


def peer(count="NPTS=    600, DT=   .0100 SEC", what="ACCELERATION TIME SERIES IN UNITS OF G", body=None):
    return (
        f"PEER NGA STRONG MOTION DATABASE RECORD\nNowhere, 1/2/2003, Station 4, 90\n{what}\n{count}\n{body or rows(5)}"
    )


def read(folder, text, encoding="utf-8", **options):
    (folder / "r.txt").write_bytes(text.encode(encoding))
    (record,) = od.read_records(folder / "r.txt", **options)
    return record


UNITS, BOTH = {"units": "g"}, {"units": "g", "dt": 0.01}
READABLE = {
    "PEER": (peer(), {}),
    "PEER, agreeing options": (peer(), BOTH),
    "PEER, old header": (peer("600    0.0100    NPTS, DT"), {}),
    "PEER, CR CR LF": (peer().replace("\n", "\r\r\n"), {}),
    "PEER, last row filled out": (peer(body=rows(7, [*VALUES, 0, 0])), {}),
    "PEER, run together": (peer(body=rows(8, form="{:9.6f}")), {}),
    "one column": (rows(1), BOTH),
    "six a row": (rows(6), BOTH),
    "seven a row": (rows(7), BOTH),
    "D exponents": (rows(1).replace("E", "D"), BOTH),
    "time and acceleration": (table("{t:.2f}  {a}"), UNITS),
    "CSV with units": (table("{t:.2f},{a},{b}", "Time [s],Acceleration [g],Velocity [m/s]\n"), {}),
    "milliseconds": (table("{t:.2f}e3,{a}", "time (ms),acc (g)\n"), {}),
    "semicolons and decimal commas": (table("{t:.2f};{a}", "Titel\n\nt;a\n").replace(".", ","), UNITS),
    "one column with decimal commas": (table("{a:.6f}").replace(".", ","), BOTH),
    "quotes, comments and empty rows": (table('"{t:.2f}","{a}"\n,', "# note, 2020\n"), UNITS),
    "time last": (table("{a},{t:.2f}", "acc,time\n"), UNITS),
    "numbered rows": (table("{t:.2f}e2 {t:.2f} {a}"), UNITS),
    "chosen column": (table("{b}\t{a}"), {**BOTH, "column": 2}),
}


@pytest.mark.parametrize("name", READABLE)
def test_readable(tmp_path, name):
    text, options = READABLE[name]
    record = read(tmp_path, text, **options)
    assert (record.dt, record.units) == (0.01, "g")
    assert record.acceleration == pytest.approx(VALUES, abs=1e-9)
    assert record.pga == pytest.approx(np.abs(VALUES).max() * 9.80665)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, table("{t:.2f},{a}", "t,a (m/s²)\n"), encoding).units == "m/s2"


REFUSED = {
    "no step": (rows(1), UNITS, "give dt"),
    "no units": (table("{t} {a}"), {}, "give units"),
    "other step": (peer(), {"dt": 0.02}, "states a step of 0.01"),
    "other units": (peer(), {"units": "cm/s2"}, "it is in g"),
    "velocity": (peer(what="VELOCITY TIME SERIES IN UNITS OF CM/S"), {}, "holds velocity"),
    "velocity column": (table("{t},{a}", "time,velocity (cm/s)\n"), UNITS, "not acceleration"),
    "short": (peer("NPTS= 1000000000, DT= .01 SEC"), {}, "has 600 values"),
    "long": (peer("NPTS= 300, DT= .01 SEC"), {}, "past the 300"),
    "NaN": (rows(1) + "nan\n", BOTH, "row 601"),
    "a word": (rows(1) + "oops\n" + rows(1), BOTH, "line 601"),
    "a spreadsheet's error": (rows(1) + "#N/A\n" + rows(1), BOTH, "line 601"),
    "a spoilt first row": (table("{t:.2f},{a}", "time,acc\nn/a,0.1\n"), UNITS, "line 2"),
    "a missing row": (table("{t:.2f} {a}").replace("\n3.00 ", "\n#3.00 "), UNITS, "uneven"),
    "time restarts": (table("{t:.2f} {a}") * 2, BOTH, "uneven"),
    "a header of numbers that count nothing": ("7 0.01\n" + rows(6), BOTH, "line 2 has 6 values"),
    "two components": (table("{a} {b}"), BOTH, "give column"),
    "twin components": (table("{a} {a}"), BOTH, "column"),
    "empty": ("", BOTH, "no row"),
    "binary": ("\0\1\2abcdefghijklmnop", BOTH, "not a text file"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused(tmp_path, name):
    text, options, words = REFUSED[name]
    with pytest.raises(od.InputError, match=f"r.txt.*{words}"):
        read(tmp_path, text, **options)


def test_patterns_come_in_natural_order(tmp_path):
    for name in ("r10", "r2", "R1"):
        (tmp_path / f"{name}.AT2").write_text(peer())
    assert [record.name for record in od.read_records(tmp_path / "*.AT2")] == ["R1", "r2", "r10"]


def test_a_manifest_scales_its_records_and_checks_their_peaks(tmp_path):
    (tmp_path / "ONE.dat").write_text(rows(1))
    manifest = tmp_path / "mine.toml"
    entry = 'units = "g"\nrecords = [{{ name = "one", dt = 0.01, peak = {}, scale = 2 }}]'
    manifest.write_text(entry.format(np.abs(VALUES).max()))
    (record,) = load_records(od.Records(suite=manifest))
    assert record.acceleration == pytest.approx(2 * VALUES)
    manifest.write_text(entry.format(0.9))
    with pytest.raises(od.InputError, match="another record or in other units"):
        load_records(od.Records(suite=manifest))


def test_the_synthetic_suite_is_repeatable_and_says_what_it_is():
    first, second = (load_records(od.Records(suite="synthetic")) for _ in range(2))
    assert all(np.array_equal(a.acceleration, b.acceleration) for a, b in zip(first, second, strict=True))
    assert all("synthetic" in record.name for record in first)
    assert od.analyze(shear_study(records=od.Records(suite="synthetic"))).synthetic


def test_an_implausible_peak_draws_a_warning():
    (warning,) = od.analyze(shear_study(records=motion(peak=300, units="g"))).warnings
    assert "300 g" in warning


def test_components_of_unequal_length_and_step_share_the_finer_axis(ops):
    coarse, fine = motion(1, duration=3), motion(2, dt=0.01)
    filled = np.interp(np.arange(601) / 2, np.arange(151), coarse.acceleration, right=0)
    study = frame_study(space_frame(), records=od.Records([coarse, fine], direction=["x", "y"]))
    same = od.Records([replace(coarse, acceleration=filled, dt=0.01), fine], direction=["x", "y"])
    assert od.analyze(study).peaks["m1+m2"] == pytest.approx(od.analyze(replace(study, records=same)).peaks["m1+m2"])


def test_sac_suite(real_records):
    records = load_records(od.Records(suite="sac_la", directory=real_records))
    assert [record.name for record in records] == [f"la{n:02}" for n in range(1, 21)]
    assert (records[15].dt, records[15].pga) == (0.005, pytest.approx(5.6858))


@pytest.mark.parametrize(
    ("name", "options", "dt", "points", "peak"),
    [
        ("RSN1633_MANJIL_ABBAR--L.AT2", {}, 0.02, 2676, 0.5145641),
        ("I-ELC180.AT2", {}, 0.01, 4000, 0.312881),
        ("ARL360.at2", {}, 0.02, 2000, 0.3080574),
        ("elCentro.at2", {}, 0.02, 1559, 0.31882),
        ("SACNF01.txt", BOTH, 0.01, 3000, 0.7552566),
        ("elcentro.txt", {"units": "g", "dt": 0.02}, 0.02, 1560, 0.31882),
        ("elcentro_NS_full.dat", UNITS, 0.02, 2688, 0.3487374),
        ("test_motion_avd.csv", {}, 0.01, 4684, 0.1437309),
        ("kobe_FN_FP.txt", {"units": "gal", "dt": 0.005, "column": 1}, 0.005, 6000, 825 / 980.665),
    ],
)
def test_real_files(real_records, name, options, dt, points, peak):
    (record,) = od.read_records(real_records / "formats" / name, **options)
    assert (record.dt, len(record.acceleration), record.pga / 9.80665) == (
        dt,
        points,
        pytest.approx(peak, rel=1e-5),
    )
