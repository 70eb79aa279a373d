"""Checking every claim."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, get_args

from ops_dampers.errors import AnalysisError, InputError
from ops_dampers.motions.gathering import load_records
from ops_dampers.motions.selection import Records
from ops_dampers.validation import daniel_lavan_levy, engines, fujita, gupta, lavan_amir, park, pollini
from ops_dampers.validation.claims import Claim, Kind, Row
from ops_dampers.validation.examples import Examples


class Source(NamedTuple):
    """A source is a paper or a program, with the claims that bear on it."""

    name: str
    claims: Iterator[Claim]
    needs_records: bool = False


def sources(records: Path | None) -> list[Source]:
    """Nothing is computed until a claim is checked."""
    run = Examples(records)
    return [
        Source("Lavan and Amir", lavan_amir.claims(run), needs_records=True),
        Source("Daniel, Lavan and Levy", daniel_lavan_levy.claims(run), needs_records=True),
        Source("Pollini", pollini.claims(run), needs_records=True),
        Source("Fujita, Yamamoto and Takewaki", fujita.claims()),
        Source("Park, Kim and Min", park.claims()),
        Source("Gupta and Mutsuyoshi", gupta.claims()),
        Source("OpenSees", engines.claims()),
    ]


def _absence(records: Path | None) -> str:
    if records and not records.is_dir():
        raise InputError(f"there is no folder {records}; check it", "--records")
    try:
        load_records(Records(suite="sac_la", directory=records))
    except InputError as error:
        return error.problem if records else "needs the SAC Los Angeles records; give their folder with --records"
    return ""


def check(source: str, claim: Claim, absent: str = "") -> Row:
    """The claim's row. It is skipped if `absent` says what it lacks."""
    difference = claim.difference
    failed = Row(
        source=source,
        quantity=claim.quantity,
        expected=claim.expected,
        computed=None,
        tolerance=claim.tolerance,
        status="differs",
        origin=claim.origin.words,
        at_most=claim.at_most,
        kind=claim.origin.kind,
        noted=difference.ours if difference else None,
        reason=difference.reason if difference else "",
    )
    if absent:
        return replace(failed, status="skipped", note=absent)
    try:
        computed = float(claim.compute())
    except AnalysisError as error:
        return replace(failed, note=str(error))
    if not math.isfinite(computed):
        return replace(failed, note="no feasible design was found")
    if difference is None:
        return replace(failed, computed=computed, status="ok" if claim.met(computed) else "differs")
    if difference.explains(computed):
        return replace(failed, computed=computed, status="differs as noted")
    # Even a move onto the published value fails, since the evidence says that it shouldn't be there.
    return replace(failed, computed=computed, note=f"the reason on record explains {difference.ours:g}, not this value")


def validate(records: Path | None, progress: Callable[[str], None]) -> list[Row]:
    """Every row: those with a published value, then our own references, then the engines' agreement."""
    absent, rows = _absence(records), []
    for source in sources(records):
        for claim in source.claims:
            progress(f"{source.name}: {claim.quantity}")
            rows.append(check(source.name, claim, absent if source.needs_records else ""))
    return sorted(rows, key=lambda row: get_args(Kind).index(row.kind))
