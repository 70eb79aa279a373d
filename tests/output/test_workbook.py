"""schedule.xlsx, read by openpyxl and by LibreOffice."""

import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest
from samples import DEVICES, motion, shear_study

import ops_dampers as od

NAMES = ["=1+1", "007", "+SUM(A1)", "http://example.invalid/a"]


def sheets(path):
    """Each as a list of rows, from heading to cell."""
    book = openpyxl.load_workbook(path)
    return {
        sheet.title: [dict(zip(next(sheet.values), row, strict=True)) for row in sheet.iter_rows(min_row=2)]
        for sheet in book
    }


def saved(folder, **changes):
    locations = [od.Location(name, nodes=(k, k + 1)) for k, name in enumerate(NAMES)]
    study = shear_study(locations=locations, records=replace(motion(), name="=2+2"), limits=od.Limits(drift="50%"))
    result = od.design(replace(study, **changes), verify="none", report=False)
    result.save(folder, report=False)
    return result


def assert_holds(book, result):
    dampers = [damper for damper in result.dampers if damper.size]
    assert [(row["Location"].value, row["Location"].data_type) for row in book["Dampers"]] == [
        (name, "s") for name in NAMES
    ]
    assert [row["Size (kN·s/m)"].value for row in book["Dampers"]] == pytest.approx([each.size for each in dampers])
    assert [row["Peak force (kN)"].value for row in book["Dampers"]] == pytest.approx([each.force for each in dampers])
    assert sum(row["Count"].value * row["Size (kN·s/m)"].value for row in book["Types"]) == pytest.approx(result.cost)
    drift, record = book["Checks"][0], book["Records"][0]
    assert [drift[key].value for key in ("Rule", "Unit", "Result")] == ["Drift", "m", "pass"]
    assert drift["Demand over limit"].value == pytest.approx(result.max_ratio)
    assert (record["Record"].value, record["Record"].data_type, record["Step (s)"].value) == ("=2+2", "s", 0.02)
    assert record["Scaled peak (g)"].value == pytest.approx(4 / 9.80665)
    assert book["Dampers"][0]["Status"].value == "feasible (not verified in OpenSees)"


def test_numbers_are_numbers_and_names_are_text(tmp_path):
    result = saved(tmp_path, dampers=od.Viscous(min_size=100, max_size=2e4))
    assert_holds(sheets(tmp_path / "schedule.xlsx"), result)


def test_libreoffice_opens_it_and_keeps_names_as_text(tmp_path):
    if not (office := shutil.which("soffice")):
        pytest.skip("install LibreOffice")
    result = saved(tmp_path, dampers=od.Viscous(min_size=100, max_size=2e4))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", "resaved", "schedule.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=200)
    assert_holds(sheets(tmp_path / "resaved" / "schedule.xlsx"), result)


@pytest.mark.parametrize(
    ("device", "heading", "constant"),
    [
        ("nonlinear", "Damping (kN·(s/m)^0.5)", "damping"),
        ("oil", "Relief force (kN)", "relief_force"),
        ("friction", "Slip displacement (m)", "slip_displacement"),
        ("viscoelastic", "Damping (kN·s/m)", "damping"),
        ("fractional", "Arm 1 stiffness (kN/m)", "arm_1_stiffness"),
    ],
)
def test_each_devices_constants_have_their_units(tmp_path, device, heading, constant):
    result = saved(tmp_path, dampers=DEVICES[device], limits=od.Limits(drift="80%"))
    found = [row[heading].value for row in sheets(tmp_path / "schedule.xlsx")["Dampers"]]
    assert found == pytest.approx([damper.law[constant] for damper in result.dampers if damper.size])


def test_groups_are_the_types_and_an_empty_design_says_so(tmp_path):
    result = saved(tmp_path, method=od.Method(groups=1))
    (row,) = sheets(tmp_path / "schedule.xlsx")["Types"]
    assert (row["Type"].value, row["Count"].value) == ("G1", len(result.groups[0].locations))
    saved(tmp_path, limits=od.Limits(drift=1))
    assert sheets(tmp_path / "schedule.xlsx")["Dampers"][0]["Location"].value == "There are no dampers."


def test_dampers_that_differ_by_round_off_are_one_type(tmp_path):
    sizes = dict(zip(NAMES, (900.0, 900.001, 500.0, 501.0), strict=True))
    saved(tmp_path, dampers=od.Viscous(min_size=sizes, max_size=sizes), limits=od.Limits(drift=1))
    assert [row["Count"].value for row in sheets(tmp_path / "schedule.xlsx")["Types"]] == [2, 1, 1]
