"""Checking every claim."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ops_dampers.errors import AnalysisError, InputError
from ops_dampers.motions.gathering import load_records
from ops_dampers.motions.selection import Records
from ops_dampers.validation import under_records, without_records
from ops_dampers.validation.claims import Claim, Row
from ops_dampers.validation.engines import engines


def _absence(records: Path | None) -> str:
    if records and not records.is_dir():
        raise InputError(f"there is no folder {records}; check it", "--records")
    try:
        load_records(Records(suite="sac_la", directory=records))
    except InputError as error:
        return error.problem if records else "needs the SAC Los Angeles records; give their folder with --records"
    return ""


def check(source: str, claim: Claim, absent: str = "") -> Row:
    given: dict[str, Any] = {
        key: getattr(claim, key) for key in ("quantity", "expected", "tolerance", "origin", "at_most")
    }
    if absent:
        return Row(source=source, **given, computed=None, status="skipped", note=absent)
    try:
        computed = float(claim.compute())
    except AnalysisError as error:
        return Row(source=source, **given, computed=None, status="differs", note=str(error))
    if not math.isfinite(computed):
        return Row(source=source, **given, computed=None, status="differs", note="no feasible design was found")
    return Row(source=source, **given, computed=computed, status="ok" if claim.met(computed) else "differs")


def validate(records: Path | None, progress: Callable[[str], None]) -> list[Row]:
    run, absent, rows = under_records.Examples(records), _absence(records), []
    for source, claims, missing in (
        ("Lavan and Amir", under_records.lavan_amir(run), absent),
        ("Daniel, Lavan and Levy", under_records.daniel_lavan_levy(run), absent),
        ("Pollini", under_records.pollini(run), absent),
        ("Fujita, Yamamoto and Takewaki", without_records.fujita(), ""),
        ("Park, Kim and Min", without_records.park(), ""),
        ("Gupta and Mutsuyoshi", without_records.gupta(), ""),
        ("OpenSees", engines(), ""),
    ):
        for claim in claims:
            progress(f"{source}: {claim.quantity}")
            rows.append(check(source, claim, missing))
    return rows
