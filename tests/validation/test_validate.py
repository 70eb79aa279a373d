"""The command: its kinds of row, its counts and its exit code."""

import json
import math
from collections import Counter
from pathlib import Path

import pytest

import ops_dampers as od
from ops_dampers.validation import run
from ops_dampers.validation.claims import AGREES, CLOSED_FORM, PUBLISHED, Claim, Difference, Origin
from ops_dampers.validation.run import Source, check, sources

PAGE = Path(__file__).parents[2] / "docs/validation.md"
NOTED = Difference(110, "The paper used other records.", 0.01)


def claim(value, origin=PUBLISHED, quantity="Total", **more):
    return Claim(quantity, 100, 0.01, origin, lambda: value, **more)


@pytest.fixture
def validate(cli, monkeypatch):
    """Runs the command on a few claims of each kind, in place of the papers'."""

    def command(*flags, agreeing=100, noted=110, needs_records=False):
        given = [
            Source("OpenSees", iter([claim(100, Origin("engines", "the same equations"), "Drift history")])),
            Source("A paper", iter([claim(100, CLOSED_FORM, "Formula"), claim(agreeing, quantity="Period")])),
            Source("A paper on records", iter([claim(noted, difference=NOTED)]), needs_records),
        ]
        monkeypatch.setattr(run, "sources", lambda records: given)
        return cli("validate", *flags)

    return command


def test_what_needs_no_records_holds_and_the_manual_has_every_row(ops, cli):
    done = cli("validate", "--json")
    rows, page = json.loads(done.stdout), PAGE.read_text("utf-8")
    assert done.exit_code == 0
    published, rest = page.split("\n## Our own references\n")
    parts = dict(zip(("reference", "engines"), rest.split("\n## Agreement between our engines\n"), strict=True))
    for row in rows:
        held = "differs as noted" if row["reason"] else "ok"
        assert row["status"] == ("skipped" if "Lavan" in row["source"] or row["source"] == "Pollini" else held), row
        part = parts.get(row["kind"], published)
        lines = [line for line in part.splitlines() if line.startswith(f"| {row['quantity']} |")]
        assert any(f"| {row['origin']} |" in line and ("differs" in line) == bool(row["reason"]) for line in lines), row
        assert row["reason"] in " ".join(part.split())


def test_the_manual_opens_with_the_counts():
    claims = [each for source in sources(None) for each in source.claims]
    kinds, differing = Counter(each.origin.kind for each in claims), sum(bool(each.difference) for each in claims)
    opening = " ".join(PAGE.read_text("utf-8").split("\n## ")[0].split())
    assert opening.startswith(f"# Validation **{kinds['published']} of the {len(claims)} rows")
    assert f"We agree with {kinds['published'] - differing} of them and differ from {differing}" in opening
    assert f"Another {kinds['reference']} rows" in opening
    assert f"the last {kinds['engines']}" in opening


def test_no_published_value_passes_by_a_wide_or_one_sided_tolerance():
    for each in (each for source in sources(None) for each in source.claims):
        if each.origin.kind != "published":
            assert each.difference is None, each.quantity
            continue
        assert not each.at_most, each.quantity
        assert each.tolerance <= (0.05 if "simulated" in each.quantity else AGREES), each.quantity
        if each.difference:
            assert not each.met(each.difference.ours), each.quantity
            assert not each.difference.explains(each.expected), each.quantity


def test_a_value_that_is_off_differs():
    claims = [claim(value, at_most=at_most) for at_most in (False, True) for value in (98, 100.9, 102)]
    assert [check("", each).status for each in claims] == ["differs", "ok", "differs", "ok", "ok", "differs"]


@pytest.mark.parametrize(
    ("value", "status"),
    [(110.9, "differs as noted"), (112, "differs"), (108, "differs"), (100, "differs"), (math.nan, "differs")],
)
def test_a_noted_difference_holds_only_for_the_value_that_its_reason_explains(value, status):
    row = check("", claim(value, difference=NOTED))
    assert (row.status, row.expected, row.noted, row.reason) == (status, 100, 110, NOTED.reason)
    assert bool(row.note) == (status == "differs")


def test_an_analysis_that_fails_is_no_noted_difference():
    def fail():
        raise od.AnalysisError("it did not converge")

    row = check("", Claim("Total", 100, 0.01, PUBLISHED, fail, difference=NOTED))
    assert (row.status, row.computed, row.note) == ("differs", None, "it did not converge")


@pytest.mark.parametrize("flags", [(), ("--markdown",)])
def test_the_tables_keep_the_kinds_apart_between_the_counts(validate, flags):
    done = validate(*flags)
    lines = done.stdout.splitlines()
    assert done.exit_code == 0
    assert lines[0].startswith("2 of the 4 rows compare with a published value: 1 ok, 1 differs as noted, 0 differ")
    assert lines[-1] == "3 ok, 1 differs as noted, 0 differ unexpectedly, 0 skipped."
    order = ["Published values", "Period", "+10.00%", "differs, note 1", f"Note 1. {NOTED.reason}"]
    order += ["Our own references", "Formula", "Agreement between our engines", "Drift history"]
    assert sorted(order, key=done.stdout.index) == order


def test_the_json_is_a_list_with_each_rows_kind(validate):
    done = validate("--json")
    rows = json.loads(done.stdout)
    assert [row["kind"] for row in rows] == ["published", "published", "reference", "engines"]
    assert [row["status"] for row in rows] == ["ok", "differs as noted", "ok", "ok"]
    assert set(rows[0]) >= {"source", "quantity", "expected", "computed", "tolerance", "status", "origin", "at_most"}
    assert done.stderr.splitlines()[-1].endswith("0 skipped.")


@pytest.mark.parametrize("form", [(), ("--markdown",), ("--json",)])
def test_strict_fails_on_skipped_rows_alone(validate, form):
    lenient, strict = (validate(*form, *flag, needs_records=True) for flag in ((), ("--strict",)))
    assert (lenient.exit_code, strict.exit_code, validate(*form, "--strict").exit_code) == (0, 1, 0)
    for done in (lenient, strict):
        lines = (done.stderr if "--json" in form else done.stdout).splitlines()
        assert lines[-1] == "3 ok, 0 differ as noted, 0 differ unexpectedly, 1 skipped."
        assert any(line.startswith("Skipped: needs the SAC Los Angeles records") for line in lines)


@pytest.mark.parametrize(("moved", "named"), [({"agreeing": 105}, "A paper: Period"), ({"noted": 115}, "explains 110")])
def test_a_value_that_moves_fails_the_command(validate, moved, named):
    done = validate(**moved)
    assert done.exit_code == 1
    assert named in done.stdout
    assert "1 differs unexpectedly" in done.stdout.splitlines()[-1]
    assert f"Note 1. {NOTED.reason}" in done.stdout or "noted" in moved
