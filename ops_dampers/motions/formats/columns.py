"""Records as plain numbers: columns, with or without time, or one series wrapped several to a row."""

import math
import re
from dataclasses import replace

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.motions.formats.remarks import check_agree, read_remarks
from ops_dampers.motions.formats.series import COUNTS, Series, not_acceleration
from ops_dampers.tables.numeric import Table, read_table
from ops_dampers.units import acceleration_unit

_TIME = re.compile(r"\s*(t|time|zeit|temps|tiempo|tempo)(?![a-z])", re.IGNORECASE)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|millisec\w*)\b", re.IGNORECASE)
_OTHER_MOTION = re.compile(r"\s*(vel|dis)|.*[(\[]\s*([cm]?m|in|ft)(/s|/sec)?\s*[)\]]", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]([^()\[\]]+)[)\]]\s*$")


def read_columns(text: str, wrapped: bool | None) -> list[Series]:
    """`wrapped` says whether rows continue one series; None leaves that to the data."""
    table = read_table(text)
    said, found = read_remarks(table.above), _series(table, wrapped)
    for series in found:
        if said.dt and series.dt and not math.isclose(said.dt, series.dt, rel_tol=1e-3):
            check_agree("the step", said.dt, series.dt)
        check_agree("the units", said.units, series.units)
        if len(series.values) < (said.points or 0):
            check_agree("the number of points", said.points, len(series.values))
    return [replace(series, dt=series.dt or said.dt, units=series.units or said.units) for series in found]


def _series(table: Table, wrapped: bool | None) -> list[Series]:
    width = len(table.rows[0])
    ragged = len(table.rows[-1]) < width
    flat = np.array([value for row in table.rows for value in row])
    if not np.isfinite(flat).all():
        row = int(np.argmin(np.isfinite(flat))) // width + 1
        raise InputError(f"row {row} of its numbers holds NaN or infinity; mend the record")
    grid = flat[: len(flat) // width * width].reshape(-1, width)
    if len(grid) < 3:
        raise InputError(f"has only {len(grid)} rows of numbers; put one time step on each row")
    labels = table.labels or [""] * width
    clocks = [k for k in range(width) if not wrapped and (_TIME.match(labels[k]) or _counts_up(grid[:, k]))]
    if wrapped or (wrapped is None and width > 1 and not clocks and _runs_along_rows(grid)):
        return [Series(flat)]
    if ragged:
        raise InputError(f"its last row has fewer than {width} values; complete or remove it")
    if len(clocks) == width:
        raise InputError("holds only time, or numbers that rise like it; give a column of acceleration")
    # A column that only numbers the rows gives no step. One that rises unevenly may be Arias intensity.
    named = [k for k in clocks if _TIME.match(labels[k])]
    dt = next(filter(None, (_step(grid[:, k], labels[k]) for k in named or clocks)), None)
    found = [
        Series(grid[:, k], dt, _units(label), k + 1, label)
        for k, label in enumerate(labels)
        if k not in clocks and not _OTHER_MOTION.match(label)
    ]
    if not found:
        raise not_acceleration(labels[-1])
    return found


def _counts_up(column: Array) -> bool:
    """Loose on purpose: faulty time must be refused as time, not analysed as acceleration."""
    steps = np.diff(column)
    usual = np.median(steps)
    return bool(usual > 0 and (np.mean(steps > 0) > 0.9 or np.mean(np.isclose(steps, usual, rtol=0.01)) > 0.6))


def _runs_along_rows(grid: Array) -> bool:
    """Neighbours in time are alike, so the series runs the way in which values change least."""
    along = np.mean(np.diff(grid.ravel()) ** 2)
    down = np.mean(np.diff(grid, axis=0) ** 2)
    # Near-identical columns also change little along a row, but jump from one row to the next.
    between = np.mean((grid[1:, 0] - grid[:-1, -1]) ** 2)
    if max(along, between) < 0.7 * down:
        return True
    if down < 0.8 * along:
        return False
    raise InputError(
        f"has {grid.shape[1]} values a row, which could be one series or several; "
        "give wrapped = true for one series, or column to choose among several"
    )


def _step(time: Array, label: str) -> float | None:
    """The step of an even time column, allowing for rounding. None if it only numbers the rows."""
    step = (time[-1] - time[0]) / (len(time) - 1)
    steps = np.diff(time)
    drifting = np.abs(time - time[0] - step * np.arange(len(time)))
    if step <= 0 or np.abs(steps - step).max() > 0.2 * step or drifting.max() > 0.2 * step:
        row = int(np.argmax(np.abs(steps - np.median(steps))))
        raise InputError(
            f"time is uneven: it goes from {time[row]:g} to {time[row + 1]:g} at row {row + 2}, where the usual "
            f"step is {np.median(steps):g}; mend it or resample the record"
        )
    if _MILLISECONDS.search(label):
        step /= 1000
    elif step == 1:
        return None
    return float(f"{step:.7g}")


def _units(label: str) -> str | None:
    if re.search(r"(?<![a-z])counts\b", label, re.IGNORECASE):
        return COUNTS
    stated = _UNIT.search(label) or re.fullmatch(r"\s*acc[a-z]*[ _]([a-z/^*2]+)\s*", label, re.IGNORECASE)
    try:
        return acceleration_unit(stated[1]) if stated else None
    except InputError:
        return None
