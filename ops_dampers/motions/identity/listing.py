"""Every record in some files, and what a pattern that matched them would make of each."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ops_dampers.motions.files import RecordFile, file_doubts, identified, read_files
from ops_dampers.motions.identity.components import is_vertical
from ops_dampers.motions.identity.pairing import pair
from ops_dampers.motions.record import Motion, summary
from ops_dampers.motions.scaling.doubts import implausible
from ops_dampers.text import listed


def list_files(entries: Sequence[RecordFile]) -> tuple[list[dict[str, Any]], list[str]]:
    """Each record's summary, with whether it is `vertical` and its `partner` from the same station; and warnings."""
    found = identified([each for entry in entries for each in read_files(entry, Path.cwd(), "all")])
    found = [replace(each, listed=False) for each in found]
    verticals = [each for each in found if is_vertical(each.record.component)]
    known = [each for each in found if each.record.station or (each.record.component and not each.sole)]
    pairs, alone, doubts = pair([each for each in known if each not in verticals])
    partners = {one: other.title for both in pairs for one, other in (both, both[::-1])}
    rows = [{**summary(each.record), "vertical": each in verticals, "partner": partners.get(each)} for each in found]
    warnings = [*file_doubts(found), *doubts]
    if verticals:
        warnings.append(f"A pattern leaves out vertical components: {listed([each.title for each in verticals])}.")
    if alone and len(found) > 1:
        warnings.append(f"No partner from the same station is found for {listed([each.title for each in alone])}.")
    return rows, [*warnings, *implausible([Motion((each.record,), (1.0,)) for each in found])]
