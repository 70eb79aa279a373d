"""Records as plain numbers: columns, with or without time, or one series wrapped several to a row."""

import math
import re
from dataclasses import replace

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.motions.formats.plain import headings
from ops_dampers.motions.formats.plain.remarks import Remarks, check_agree, read_remarks
from ops_dampers.motions.formats.plain.sections import Section, read_sections
from ops_dampers.motions.formats.plain.shapes import check_is_history, counts_up, is_integral, runs_along_rows
from ops_dampers.motions.formats.series import CutShort, Series, even_step, not_acceleration
from ops_dampers.tables.numeric import read_blocks


def read_columns(text: str, wrapped: bool | None) -> list[Series]:
    """`wrapped` says whether rows continue one series; None leaves that to the data."""
    blocks, separator = read_blocks(text)
    sections = read_sections(blocks, wrapped)
    kept = sections if len(sections) == 1 else [section for section in sections if not section.is_other_motion]
    if not kept:
        raise not_acceleration(sections[0].title)
    found: list[Series] = []
    for section, component in zip(kept, headings.components([section.title for section in kept]), strict=True):
        said = _remarks(section, sections[0])
        own = [_as_said(series, said) for series in _series(section, separator, wrapped, bool(said.dt and said.units))]
        if len(own) == 1 and len(kept) > 1:
            own = [replace(own[0], label=component, component=component or own[0].component)]
        found += _unstacked(own[0], said.points, section.width) if len(own) == 1 else own
    if len(kept) == 1:
        return found
    found = [replace(series, column=number) for number, series in enumerate(found, start=1)]
    return found[:1] if len(found) <= 3 and is_integral(found[0].values, found[1].values) else found


def _remarks(section: Section, first: Section) -> Remarks:
    """What stands at the top of the file holds for every section that doesn't say otherwise."""
    said = read_remarks(section.above)
    if section is not first:
        general = read_remarks([line for line in first.above if not re.search("veloc|displ", line, re.IGNORECASE)])
        said = Remarks(*(own or shared for own, shared in zip(said, general._replace(component=""), strict=True)))  # type: ignore[arg-type]
    return said._replace(dt=said.dt or section.dt, points=section.points or said.points)


def _as_said(series: Series, said: Remarks) -> Series:
    if said.dt and series.dt and not math.isclose(said.dt, series.dt, rel_tol=1e-3):
        check_agree("the step", said.dt, series.dt)
    check_agree("the units", said.units, series.units)
    if len(series.values) < (said.points or 0):
        raise CutShort(len(series.values), said.points or 0)
    return replace(
        series,
        dt=series.dt or said.dt,
        units=series.units or said.units,
        factor=series.factor or said.factor,
        event=said.event,
        station=said.station,
        component=series.component or said.component,
        doubt=said.doubt,
    )


def _unstacked(series: Series, points: int | None, width: int) -> list[Series]:
    """Blocks may follow each other with nothing between: velocity and displacement, or more components."""
    values = series.values
    for blocks in (3, 2):
        parts = values.reshape(blocks, -1) if not len(values) % blocks else None
        if parts is not None and points in (None, parts.shape[1]) and is_integral(parts[0], parts[1]):
            return [replace(series, values=parts[0])]
    if not points or len(values) <= points + width or not values[points:].any():
        return [series]
    if len(values) % points:
        check_agree("the number of points", points, len(values))
    parts = values.reshape(-1, points)
    return [replace(series, values=part, column=k + 1, label="", component="") for k, part in enumerate(parts)]


def _series(section: Section, separator: str | None, wrapped: bool | None, described: bool) -> list[Series]:
    """A lone column is no clock if the header has `described` it, with a step and a unit."""
    flat, width = section.values, section.width
    if not np.isfinite(flat).all():
        row = int(np.argmin(np.isfinite(flat))) // width + 1
        raise InputError(f"row {row} of its numbers holds NaN or infinity; mend the record")
    grid = flat[: len(flat) // width * width].reshape(-1, width)
    if len(grid) < 3:
        raise InputError(f"has only {len(grid)} rows of numbers; put one time step on each row")
    if width >= 4 and not width % 2 and not len(flat) % 2 and (np.diff(flat[::2]) > 0).mean() > 0.9:
        return [Series(flat[1::2], _step(flat[::2], ""))]
    if wrapped:
        return [Series(flat)]
    labels = headings.read_headings(section.above, separator, width)
    check_is_history(
        grid, labels, section.above, timed=headings.is_time(labels[0]) and len(labels[0].split("(")[0]) > 2
    )
    # Beside L and V, a column headed T is the transverse component.
    lettered = all(headings.components(labels))
    named = [k for k in range(width) if headings.is_time(labels[k]) and not lettered]
    clocks = [k for k in range(width) if k in named or (counts_up(grid[:, k]) and (width > 1 or not described))]
    if wrapped is None and width > 1 and not lettered and (found := _wrapped(flat, grid, labels, clocks)):
        return [found]
    if len(flat) % width:
        raise InputError(f"its last row has fewer than {width} values; complete or remove it")
    if len(clocks) == width:
        raise InputError("holds only time, or numbers that rise like it; give a column of acceleration")
    # A column that only numbers the rows gives no step. One that rises unevenly may be Arias intensity.
    dt = next(filter(None, (_step(grid[:, k], labels[k]) for k in named or clocks)), None)
    kept = [k for k in range(width) if k not in clocks and not headings.is_other_motion(labels[k])]
    if not kept:
        raise not_acceleration(labels[-1])
    columns = []
    for k, component in zip(kept, headings.components([labels[k] for k in kept]), strict=True):
        units, factor = headings.unit_of(labels[k])
        columns.append(Series(grid[:, k], dt, units, k + 1, labels[k], component=component, factor=factor))
    return columns


def _wrapped(flat: Array, grid: Array, labels: list[str], clocks: list[int]) -> Series | None:
    """The one series that the rows continue, if they do. Each row may begin with its time."""
    width = grid.shape[1]
    if clocks == [0] and width > 4 and not any(labels) and runs_along_rows(grid[:, 1:]):
        row_step = _step(grid[:, 0], "") if grid[0, 0] % 1 or grid[1, 0] % 1 else None
        return Series(np.delete(flat, np.s_[::width]), row_step and float(f"{row_step / (width - 1):.7g}"))
    if clocks:
        return None
    if (along := runs_along_rows(grid)) is None:
        raise InputError(
            f"has {width} values a row, which could be one series or several; "
            "give wrapped = true for one series, or column to choose among several"
        )
    return Series(flat) if along else None


def _step(time: Array, heading: str) -> float | None:
    """None if the column only numbers the rows."""
    step = even_step(time)
    if headings.in_milliseconds(heading):
        return float(f"{step / 1000:.7g}")
    return None if step == 1 else step
