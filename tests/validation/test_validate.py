import json
from pathlib import Path

from ops_dampers.validation.claims import Claim
from ops_dampers.validation.run import check


def test_what_needs_no_records_holds_and_the_manual_has_every_row(ops, cli):
    done = cli("validate", "--json")
    rows, page = json.loads(done.stdout), (Path(__file__).parents[2] / "docs/validation.md").read_text("utf-8")
    assert done.exit_code == 0
    for row in rows:
        assert row["status"] == ("skipped" if "Lavan" in row["source"] or row["source"] == "Pollini" else "ok"), row
        assert f"| {row['quantity']} |" in page


def test_a_value_that_is_off_differs():
    claims = [Claim("", 100, 0.01, "", lambda v=v: v, at_most) for at_most in (False, True) for v in (98, 100.9, 102)]
    assert [check("", claim).status for claim in claims] == ["differs", "ok", "differs", "ok", "ok", "differs"]
