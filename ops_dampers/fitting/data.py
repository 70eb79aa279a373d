"""Storage and loss stiffness by frequency, from a table of them or from measured loops."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError, blame
from ops_dampers.tables.named import NamedTable, read_named
from ops_dampers.text import plain_spaces, read_text

_TABLE, _LOOP = ("frequency", "storage", "loss"), ("time", "displacement", "force")
_HEADINGS = {
    **{name: name for name in (*_TABLE, *_LOOP)},
    **{
        "freq": "frequency",
        "storage_stiffness": "storage",
        "loss_stiffness": "loss",
        "t": "time",
        "disp": "displacement",
    },
}
_SCALES = {"frequency": {"hz": 1.0, "rad/s": 0.5 / np.pi}, "time": {"s": 1.0, "sec": 1.0, "ms": 1e-3}}


class Point(NamedTuple):
    """A point is a damper's measured stiffness at one frequency."""

    frequency: float
    storage: float
    loss: float


def read_tests(path: Path) -> tuple[list[Point], dict[str, str]]:
    """The file's points, and the units that its headings state for forces and lengths."""
    text = plain_spaces(read_text(path, legacy=True))
    with blame(file=str(path)):
        required = _TABLE if "storage" in text[:20_000].lower() and not _has(text, _LOOP) else _LOOP
        try:
            table = read_named(text, required, _HEADINGS)
        except InputError as error:
            problem = error.problem
            if problem.startswith("has no"):
                problem += f"; or else {', '.join(_TABLE if required is _LOOP else _LOOP)}"
            raise InputError(problem) from None
        columns = _columns(table, required)
        units = {name: unit.replace(" ", "") for name, unit in table.units.items() if name not in _SCALES}
        if required is _TABLE:
            if (columns["frequency"] <= 0).any() or not np.hypot(columns["storage"], columns["loss"]).all():
                raise InputError("has a frequency or a stiffness that is not above zero; remove that row")
            if len({units[name] for name in _TABLE[1:] if name in units}) > 1:
                raise InputError("gives storage and loss in different units; convert one")
            return [Point(*row) for row in np.transpose([columns[name] for name in _TABLE]).tolist()], units
        # Several tests can share a file, if a frequency column or a restart of time tells them apart.
        changes = (np.diff(columns["time"]) < 0) | (np.diff(columns.get("frequency", 0 * columns["time"])) != 0)
        tests = np.split(np.array([columns[name] for name in _LOOP]), np.flatnonzero(changes) + 1, axis=1)
        return [loop_stiffness(*test) for test in tests], units


def _has(text: str, columns: tuple[str, ...]) -> bool:
    try:
        return bool(read_named(text, columns, _HEADINGS))
    except InputError:
        return False


def _columns(table: NamedTable, required: tuple[str, ...]) -> dict[str, Array]:
    rows = table.numbers({*required, "frequency"})
    if not rows:
        raise InputError("has headings but no rows; add the data")
    names = {*required, *next(iter(rows.values()))}
    for line, row in rows.items():
        if missing := sorted(names - row.keys()):
            raise InputError(f"line {line} has no {missing[0]}; fill it in, or remove the line")
    columns = {name: np.array([row[name] for row in rows.values()]) for name in names}
    for name in names & _SCALES.keys() & table.units.keys():
        if (unit := table.units[name].lower()) not in _SCALES[name]:
            raise InputError(f"gives {name} in {unit}; use {' or '.join(_SCALES[name])}")
        columns[name] *= _SCALES[name][unit]
    return columns


def _harmonic(time: Array, values: Array, hertz: float) -> tuple[complex, float]:
    """The complex amplitude beside a constant offset, and the share of the variation that is left over."""
    phase = 2 * np.pi * hertz * time
    basis = np.column_stack([np.cos(phase), -np.sin(phase), np.ones_like(time)])
    found = np.linalg.lstsq(basis, values)[0]
    return complex(*found[:2]), float(np.std(values - basis @ found) / np.std(values))


def loop_stiffness(time: Array, displacement: Array, force: Array) -> Point:
    """Of a sinusoidal test, by least squares, which needs no whole number of cycles and ignores offsets."""
    if len(time) < 8 or not (np.ptp(time) and np.ptp(displacement) and np.ptp(force)):
        raise InputError("has a test with fewer than 8 rows, or in which nothing moves; check that time rises")
    time = time - time[0]
    even = np.interp(np.linspace(0, time[-1], len(time)), time, displacement - displacement.mean())
    cycles = np.abs(np.fft.rfft(even, 8 * len(time))).argmax() / 8
    trials = np.linspace(max(cycles - 0.6, 0.2), cycles + 0.6, 25) / time[-1]
    best = min(trials, key=lambda hertz: _harmonic(time, displacement, hertz)[1])
    bounds = best - 0.05 / time[-1], best + 0.05 / time[-1]
    hertz = minimize_scalar(
        lambda f: _harmonic(time, displacement, f)[1] ** 2, bounds=bounds, options={"xatol": 1e-8 * best}
    ).x
    # The first cycle holds the start-up, so it is left out if enough remain.
    steady = time * hertz >= (1 if time[-1] * hertz >= 1.95 else 0)
    (moved, left), (pushed, _) = (_harmonic(time[steady], values[steady], hertz) for values in (displacement, force))
    if left > 0.6 or time[-1] * hertz < 0.6 or len(time) < 4 * time[-1] * hertz:
        raise InputError(
            "has a test that is not a sine of one frequency, with most of a cycle and 4 rows to each; give each "
            "frequency its own file"
        )
    stiffness = pushed / moved
    if stiffness.imag < -0.02 * abs(stiffness):
        raise InputError(f"has loops at {hertz:.3g} Hz that give energy out; check the signs of force and displacement")
    return Point(float(hertz), stiffness.real, stiffness.imag)
