"""What each record is, and which records make a motion."""

import json
import zipfile
from dataclasses import replace
from pathlib import PurePath

import pytest
import record_files as write
from samples import frame_study, motion, space_frame
from typer.testing import CliRunner

import ops_dampers as od
from ops_dampers.cli.app import app
from ops_dampers.motions.identity.components import angle_between
from ops_dampers.motions.identity.names import read_names

DOWNLOAD = {
    "RSN1_MADEUP_AAA000": "Aville, 000",
    "RSN1_MADEUP_AAA090": "Aville, 090",
    "RSN1_MADEUP_AAADWN": "Aville, DWN",
    "RSN2_MADEUP_71234EW": "Beeton, EW",
    "RSN2_MADEUP_71234NS": "Beeton, NS",
    "RSN2_MADEUP_71234UD": "Beeton, UD",
}
LEVEL = [name for name in DOWNLOAD if not name.endswith(("DWN", "UD"))]
XY = {"direction": ["x", "y"]}


def at2(seed, place):
    peak = 90 if place.endswith(("DWN", "UD")) else 390
    return write.peer(motion(seed, peak=peak).acceleration, 0.02, title=f"Made up, 1/2/2003, {place}")


def save(folder, places):
    for seed, (name, place) in enumerate(places.items()):
        (folder / f"{name}.AT2").write_text(at2(seed, place))
    return folder / "*.AT2"


def motions(files, **keys):
    found = od.scale_suite(od.Records(files, **keys))
    return [list(each.records) for each in found.motions], " ".join(found.warnings)


@pytest.mark.parametrize("direction", [["x"], ["x", "y"]])
def test_a_pattern_gives_the_design_of_the_horizontals_listed_by_hand(ops, tmp_path, direction):
    pattern, listed = save(tmp_path, DOWNLOAD), [tmp_path / f"{name}.AT2" for name in LEVEL]
    study = replace(frame_study(space_frame(), direction), limits=od.Limits(drift="70%"))
    found, right = (
        od.design(replace(study, records=od.Records(files, direction=direction, statistic="mean")), verify="none")
        for files in (pattern, listed)
    )
    assert found.sizes == right.sizes and found.cost > 0
    assert [record["name"] for record in found.records] == LEVEL
    assert "2 vertical components are left out: RSN1_MADEUP_AAADWN, RSN2_MADEUP_71234UD." in found.warnings
    assert any(f"mean is over only {4 // len(direction)} motions" in warning for warning in found.warnings)


def test_pairs_are_by_station_across_patterns_and_whatever_the_names(tmp_path):
    save(tmp_path, {"a1": "North, 10", "a2": "South, N20W", "b1": "South, N70E", "b2": "North, UP", "c1": "North, 100"})
    pairs, said = motions([tmp_path / "a*", tmp_path / "b*", tmp_path / "c*"], **XY)
    assert pairs == [["a1", "c1"], ["a2", "b1"]] and said == "1 vertical component is left out: b2 (UP)."


def test_the_header_outranks_the_name(tmp_path):
    assert motions(save(tmp_path, {"one-UP": "Here, 90", "one-000": "Here, V"}))[0] == [["one-UP"]]


def test_shocks_with_the_same_header_are_told_apart_by_their_numbers(tmp_path):
    places = {"RSN1_E_S000": "Here, 0", "RSN2_E_S000": "Here, 0", "RSN2_E_S090": "Here, 90", "RSN3_E_S090": "Here, 90"}
    with pytest.raises(od.InputError, match="no partner.* for RSN1_E_S000, RSN3_E_S090; add it"):  # noqa: RUF043
        motions(save(tmp_path, places), **XY)


def test_a_selection_does_without_a_record_that_has_no_partner(tmp_path):
    target = {"code": "asce7", "sds": 1, "sd1": 0.6, "range": [0.2, 1]}
    pairs, said = motions(save(tmp_path, {**DOWNLOAD, "RSN3_X_Y045": "Alone, 45"}), target=target, select=2, **XY)
    assert len(pairs) == 2 and "want of a partner" in said and "RSN3_X_Y045" in said


def test_components_that_are_not_at_right_angles_are_named(tmp_path):
    said = motions(save(tmp_path, {"a": "Here, 10", "b": "Here, 250"}), **XY)[1]
    assert "a (10) and b (250) are 60° apart" in said


def test_listed_files_keep_their_order_and_draw_warnings(tmp_path):
    save(tmp_path, DOWNLOAD)
    order = [LEVEL[3], LEVEL[2], LEVEL[1], LEVEL[2], LEVEL[0], "RSN1_MADEUP_AAADWN"]
    pairs, said = motions([tmp_path / f"{name}.AT2" for name in order], **XY)
    assert pairs == [order[:2], order[2:4], order[4:]]
    assert said.count("from different stations") == 1 and "AAADWN is a vertical component" in said


def test_files_that_name_no_station_are_paired_in_order(tmp_path):
    for number in range(1, 5):
        (tmp_path / f"gm_{number:03}.AT2").write_text(write.peer(motion(number).acceleration * 100, 0.02))
    pairs, said = motions(tmp_path / "*.AT2", **XY)
    assert pairs == [["gm_001", "gm_002"], ["gm_003", "gm_004"]] and "paired in order of name" in said


def test_z_is_horizontal_where_the_study_shakes_along_it(tmp_path):
    for name in ("gm_x", "gm_z"):
        (tmp_path / f"{name}.AT2").write_text(write.peer(motion().acceleration * 100, 0.02))
    assert motions(tmp_path / "*.AT2", direction=["x", "z"])[0] == [["gm_x", "gm_z"]]
    assert motions(tmp_path / "*.AT2")[0] == [["gm_x"]]
    with pytest.raises(od.InputError, match="only vertical"):
        motions(tmp_path / "*z.AT2")


@pytest.mark.parametrize(
    ("names", "components"),
    [
        ("RSN6_IMPVALL.I_I-ELC180 RSN6_IMPVALL.I_I-ELC-UP RSN9_X_TCU065-V RSN7_A_B--L", "180 UP V L"),
        ("RSN8_A_CCCHNZ RSN8_A_CCCHN1 RSN767_LOMAP_G03090 RSN5_A_4810UD RSN4_A_PULDWN", "HNZ HN1 090 UD DWN"),
        ("ARL090 ARL360 ARLUP LOS000", "090 360 UP 000"),
        ("kobe_ns kobe_E-W Kobe_UD_acc taft_N21E taft_vertical", "NS E-W UD N21E VERTICAL"),
        ("gm1x gm1y gm1z eq_0 eq_90", "X Y Z 0 90"),
        ("backup cloud santacruz kiev la01 la02 rec_001 rec_002 SANTACRUZ up_to_date long_duration", ""),
        ("set_e set_n set_s set_v set_z", ""),
    ],
)
def test_components_from_names(names, components):
    readings = read_names([PurePath(f"{name}.txt") for name in names.split()])
    assert [reading.component for reading in readings.values()] == components.split()


@pytest.mark.parametrize(
    ("first", "second", "angle"),
    [
        ("009", "279", 90),
        ("N28W", "S62W", 90),
        ("S16W", "196", 0),
        ("HNE", "360 Deg", 90),
        ("L", "T", 90),
        ("L", "90", None),
    ],
)
def test_angles(first, second, angle):
    assert angle_between(first, second) == angle


SEARCH = """ PEER Ground Motion Database, Time Series Search Report
Scale Factor Min:, 0.1

 -- Summary of Metadata of Selected Records --
Result ID, Spectral Ordinate, Record Sequence Number, Mean Squared Error, Scale Factor, Earthquake Name
1, SRSS, 2, 0.2, 0.7500, "Made up, again"
2, SRSS, 1, 0.1, 2.2500, "Made up"

 -- Scaled Spectra used in Search & Scaling --
1, 9, 9, 9, 9
"""


@pytest.fixture
def download(tmp_path):
    with zipfile.ZipFile(tmp_path / "PEER.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_SearchResults.csv", SEARCH)
        archive.writestr("_readME.txt", "Words.")
        archive.writestr("__MACOSX/._RSN1_MADEUP_AAA000.AT2", b"\0\5")
        for seed, (name, place) in enumerate(DOWNLOAD.items()):
            archive.writestr(f"{name}.AT2", at2(seed, place))
            archive.writestr(f"{name}.VT2", at2(seed, place).replace("ACCELERATION", "VELOCITY"))
    return tmp_path / "PEER.zip"


def test_a_peer_zip_as_it_is_downloaded(download, tmp_path):
    zipfile.ZipFile(download).extractall(tmp_path / "unpacked")
    for files in (download, tmp_path / "*.zip", download / "*.at2", tmp_path / "unpacked" / "*"):
        plain, scaled = (od.scale_suite(od.Records(files, peer_factors=asked, **XY)) for asked in (False, True))
        assert [(record["name"], record["scale"]) for record in plain.records] == [(name, 1) for name in LEVEL]
        assert [record["scale"] for record in scaled.records] == [2.25, 2.25, 0.75, 0.75]
    assert od.read_records(download / f"{LEVEL[1]}.AT2")[0].component == "090"


def test_faulty_downloads(download, tmp_path):
    with pytest.raises(od.InputError, match="no _SearchResults.csv"):  # noqa: RUF043
        motions(pattern := save(tmp_path, {"RSN7_A_B000": "Here, 0"}), peer_factors=True)
    (tmp_path / "_SearchResults.csv").write_text(SEARCH)
    with pytest.raises(od.InputError, match="RSN7_A_B000.AT2: is not among"):  # noqa: RUF043
        motions(pattern, peer_factors=True)
    download.write_bytes(download.read_bytes()[:3000])
    with pytest.raises(od.InputError, match="download it again"):
        motions(download)


def test_the_records_command_shows_what_each_is(download):
    shown = CliRunner().invoke(app, ["records", str(download), "--json"])
    rows = [[row[key] for key in ("station", "component", "vertical", "partner")] for row in json.loads(shown.stdout)]
    assert rows[1:4] == [
        ["Aville", "090", False, LEVEL[0]],
        ["Aville", "DWN", True, None],
        ["Beeton", "EW", False, LEVEL[3]],
    ]
    assert "Made up 1/2/2003" in CliRunner().invoke(app, ["records", str(download)]).stdout
