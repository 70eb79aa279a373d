import tracemalloc

import numpy as np
import pytest
import record_files as write
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from samples import motion

import ops_dampers as od
from ops_dampers.motions.gathering import load_records

GAL = motion(peak=990).acceleration
GAL = GAL - GAL.mean()
seeded = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))


@pytest.fixture
def read(tmp_path):
    def read(content, **keys):
        (tmp_path / "r.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_records(od.Records({"path": tmp_path / "r.dat", **keys}))

    return read


@pytest.mark.parametrize("writer", write.WRITERS)
@settings(seeded, max_examples=15)
@given(
    values=st.lists(st.floats(-490, 490), min_size=3, max_size=90),
    dt=st.sampled_from([0.005, 0.01, 0.02]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_writing_then_reading_gives_the_record_back(read, writer, values, dt, encoding, end):
    gal = np.array(values) - np.mean(values)
    (record,) = read(writer(gal, dt).replace("\n", end).encode(encoding), column=1)
    assert record.dt == pytest.approx(dt)
    assert record.acceleration * {"g": 980.665, "cm/s2": 1, "mm/s2": 0.1}[record.units] == pytest.approx(gal, abs=1e-3)


@settings(seeded, max_examples=500)
@given(
    writer=st.sampled_from([*write.WRITERS, None]),
    noise=st.binary(max_size=40),
    at=st.integers(0, 2200),
    cut=st.integers(0, 30),
)
def test_any_bytes_give_a_record_or_a_clear_error(read, writer, noise, at, cut):
    sound = writer(GAL[:24], 0.01).encode() if writer else b""
    at %= len(sound) + 1
    try:
        (record,) = read(sound[:at] + noise + sound[at + cut :], column=1)
    except od.InputError as error:
        assert "r.dat" in str(error) or "r:" in str(error)
    else:
        assert np.isfinite(record.acceleration).all() and record.dt > 0


@pytest.mark.parametrize("writer", write.WRITERS)
def test_a_header_that_claims_a_billion_points_allocates_nothing(read, writer):
    text = writer(GAL, 0.01, points=10**9)
    tracemalloc.start()
    with pytest.raises(od.InputError, match=r"[13]000000000"):
        read(text, column=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


@pytest.mark.parametrize("writer", write.WRITERS)
def test_a_conflict_with_the_user_is_refused(read, writer):
    with pytest.raises(od.InputError, match="states a step of 0.01"):  # noqa: RUF043
        read(writer(GAL, 0.01), column=1, dt=0.02)
    with pytest.raises(od.InputError, match="but units is m/s2"):
        read(writer(GAL, 0.01), column=1, units="m/s2")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (write.esm(GAL, 0.01, kind="VELOCITY"), "holds velocity"),
        (write.smc(GAL, 0.01, kind="4 DISPLACEMENT"), "holds displacement"),
        (write.cosmos(GAL, 0.01).replace("acceleration pts", "velocity pts"), "holds velocity"),
        (write.cosmos(GAL, 0.01, units="counts(50)"), "uncorrected counts"),
        (write.knet(GAL, 0.01, scale=""), "uncorrected counts"),
        (write.afad(GAL, 0.01), "give column, from 1 N-S, 2 E-W, 3 U-D"),
        ("Uncorrected Accelerogram Data\nChan  1: Up\n1 2 3\n", "give the whole V2 file"),
        ("# dt = 0.02 s, units: g\n0 1\n0.01 2\n0.02 -1\n0.03 -5\n", "gives the step as 0.02"),
        ("# units: g\ntime,acc (m/s2)\n0,1\n0.01,2\n0.02,-1\n", "gives the units as g"),
        ("# peak acceleration in g: 0.3\n0 1\n0.01 2\n0.02 -1\n", "doesn't state its units"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(read, text, cause):
    with pytest.raises(od.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("writer", "event", "station", "components"),
    [
        (write.geonet, "2001 February 3 04:05:06", "NOWH", ["N28W", "S62W"]),
        (write.jma, "2001/02/03 M6.5", "000架空市", ["NS", "EW"]),
        (write.cwa, "2001/02/03-04:05:06", "NOW", ["N", "E"]),
        (write.unam, "2001/02/03", "NOWH", ["N00E", "N90E"]),
        (write.renadic, "INVENTED 2001", "NOWHERE S/N 1", ["L", "T"]),
        (write.bhrc, "2001/02/03 04:05:06", "Nowhere", ["352", "82"]),
    ],
)
def test_a_pattern_takes_the_horizontals_of_a_three_component_file(tmp_path, writer, event, station, components):
    text = writer(GAL, 0.005)
    (tmp_path / "r.dat").write_bytes(text.replace("\n", "\r\n").encode("cp932"))
    with pytest.warns(UserWarning) as said:
        first, second = od.read_records(tmp_path / "*.dat")
    assert "Vertical components are left out" in str(said[-1].message)
    assert (first.event, first.station, [first.component, second.component]) == (event, station, components)
    for record, gal in ((first, GAL), (second, GAL / 2)):
        assert record.dt == 0.005
        assert record.acceleration * (100 * record.pga / abs(record.acceleration).max()) == pytest.approx(gal, abs=0.05)
    with pytest.raises(od.InputError, match="give column"):
        od.read_records(tmp_path / "r.dat")
    if writer is not write.jma:  # whose header has no length
        (tmp_path / "r.dat").write_text("".join(text.splitlines(keepends=True)[:45]))
        with pytest.raises(od.InputError, match="its header says"):
            od.read_records(tmp_path / "*.dat")


@pytest.mark.parametrize(
    "text",
    [
        lambda: "0.1\n-0.1\n" * 2_500_000 + "0.2\n",
        lambda: "title\n" + "0.1 0.2 0.3 0.2 0.1\n0 -1 -2 -1 -0.5\n" * 500_000 + "0.2\n\n",
        lambda: write.peer(GAL, 0.01, points=5_000_001) + "0.1 0.2 0.3 0.2 0.1\n" * 1_000_000,
    ],
)
def test_a_record_that_is_one_point_too_long_is_refused_unread(read, text):
    content = text().encode()
    tracemalloc.start()
    with pytest.raises(od.InputError, match="has 5,000,001 points, over the 5,000,000 allowed"):
        read(content, dt=0.01, units="g", wrapped=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * len(content)


def test_a_last_column_of_remarks(read):
    rows = "".join(f'{0.01 * n:.2f},{value},"ok, {n}"\n' for n, value in enumerate(GAL))
    (record,) = read("time,acc (gal),remark\n" + rows)
    assert (record.dt, record.units, record.acceleration.tolist()) == (0.01, "cm/s2", GAL.tolist())


def test_counts_with_a_scale_lose_their_offset(read):
    (record,) = read(write.knet(GAL, 0.01, scale=""), scale=2000 / 8388608, units="gal")
    assert record.acceleration == pytest.approx(GAL, abs=1e-3)


def test_components_by_label_and_in_pairs(read):
    east, north = read(write.afad(GAL, 0.01), column=["e-w", "NS"])
    assert (east.name, east.pga) == ("r:E-W", pytest.approx(north.pga / 2))
    (second,) = read(
        write.csmip(GAL, 0.01) + write.csmip(GAL / 3, 0.01, channel=2, azimuth="360 Deg"), column="360 deg"
    )
    assert second.acceleration == pytest.approx(GAL / 3, abs=1e-5)


G = 980.665
REAL = {
    "RSN1633_MANJIL_ABBAR--L.AT2": (0.02, 2676, 0.5145641 * G, {}),
    "I-ELC180.AT2": (0.01, 4000, 0.312881 * G, {}),
    "ARL360.at2": (0.02, 2000, 0.3080574 * G, {}),
    "elCentro.at2": (0.02, 1559, 0.31882 * G, {}),
    "SACNF01.txt": (0.01, 3000, 0.7552566 * G, {"dt": 0.01, "units": "g"}),
    "elcentro.txt": (0.02, 1560, 0.31882 * G, {"dt": 0.02, "units": "g"}),
    "elcentro_NS_full.dat": (0.02, 2688, 0.3487374 * G, {"units": "g"}),
    "test_motion_avd.csv": (0.01, 4684, 0.1437309 * G, {}),
    "kobe_FN_FP.txt": (0.005, 6000, 825, {"column": 1}),
    "HL.DLFA*.ASC": (0.005, 13876, 0.227973, {}),
    "AOM0051801241951.NS": (0.01, 9500, 28.821, {}),
    "chan001.v2": (0.005, 13000, 17.433, {}),
    "0111a.smc": (0.005, 6001, 104.41, {}),
    "Cosmos12TimeSeriesTest.v1": (0.01, 7000, 161.96, {}),
    "20170720223109_4819.txt": (0.01, 9036, 78.7235, {"column": "N-S"}),
}


@pytest.mark.parametrize("name", REAL)
def test_real_files(real_records, name):
    dt, points, gal, keys = REAL[name]
    (record,) = od.read_records(real_records / "formats" / name, **keys)
    assert (record.dt, len(record.acceleration), 100 * record.pga) == pytest.approx((dt, points, gal), rel=5e-5)
    if keys:
        with pytest.raises(od.InputError, match=next(iter(keys))):
            od.read_records(real_records / "formats" / name)


def test_the_far_field_suite():
    pytest.importorskip("h5py", reason="install the p695 extra")
    records = load_records(od.Records(suite="P695"))
    pairs = np.reshape([record.pga / 9.80665 for record in records], (22, 2)).max(axis=1)
    assert (pairs.min(), pairs.max()) == pytest.approx((0.18, 0.58), abs=0.01)
