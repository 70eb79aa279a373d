"""The forces in the columns and supports beside a design's dampers, and warnings on them."""

from collections.abc import Iterator, Sequence

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.model.members import member_name
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.checks import ColumnResult
from ops_dampers.text import listed

RAISED = 1.02
"""The growth of a response beyond which the dampers are said to raise it."""


def columns_of(prepared: PreparedStudy, sizes: Array, damped: Array, bare: Array) -> Iterator[ColumnResult]:
    """`damped` and `bare` are the peaks of ``column_force`` by scenario."""
    building, names = prepared.building, prepared.layout.location_names
    channels = building.linear.member_channels
    peaks, before = (each.max(axis=0).reshape(2, -1).T.tolist() for each in (damped, bare))
    for k, (kind, tag, locations) in enumerate(building.neighbours):
        if beside := tuple(names[j] for j in locations if sizes[j]):
            known = np.isfinite(before[k]).all()
            yield ColumnResult(
                name=member_name(prepared.layout, tag, kind == "support"),
                kind=kind,
                tag=tag,
                beside=beside,
                gravity=0.0 - float(channels.at_rest[channels.limited + k]),
                compression=peaks[k][0],
                tension=peaks[k][1],
                bare_compression=before[k][0] if known else None,
                bare_tension=before[k][1] if known else None,
            )


def _figure(force: float) -> str:
    return f"{force:,.0f}" if force >= 100 else f"{force:.3g}"


def column_warnings(columns: Sequence[ColumnResult], unit: str) -> Iterator[str]:
    """A force that is small beside the others can double and mean nothing. Without gravity, tension is no uplift."""
    largest = max((max(each.compression, each.tension) for each in columns), default=0.0)
    rises = [
        (after - before, f"{each.name} from {_figure(before)} to {_figure(after)} {unit}")
        for each in columns
        if (before := max(each.bare_compression or 0, each.bare_tension or 0))
        and (after := max(each.compression, each.tension)) > max(RAISED * before, 0.1 * largest)
    ]
    if rises:
        worst = listed([text for _, text in sorted(rises, reverse=True)], 3)
        yield f"The dampers raise the vertical force in columns or supports beside them: {worst}; check or limit those."
    lifted = [
        f"{each.name} ({_figure(each.tension)} {unit})"
        for each in sorted(columns, key=lambda each: -each.tension)
        if each.kind == "support" and each.gravity > 0 and each.tension > RAISED * (each.bare_tension or 0)
    ]
    if lifted:
        yield f"The dampers cause or increase uplift at {listed(lifted, 3)}; anchor those, or limit their tension."
