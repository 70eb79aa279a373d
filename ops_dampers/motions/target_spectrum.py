"""The factor on each motion: to a peak acceleration, or to a target spectrum."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError, blame
from ops_dampers.motions.record import Record, in_si
from ops_dampers.motions.spectra import pseudo_accelerations
from ops_dampers.schema import FilePath, Fraction, Listed, Lower, NonNegative, Positive, exactly_one, spec
from ops_dampers.tables.named import read_named
from ops_dampers.text import read_text
from ops_dampers.units import ACCELERATIONS, ANGULAR, GRAVITY, acceleration_unit

_HEADINGS = {"period": "period", "t": "period", "acceleration": "acceleration", "sa": "acceleration"}
_SAMPLES = 60


@spec
class Target:
    """A spectrum to scale to, between the two periods of `range`.

    Parameters
    ----------
    periods, accelerations
        In seconds and g, with straight lines between them.
    path
        Instead: a table with the columns period and acceleration, whose heading states its units.
    match
        ``mean``, for the least squares of the logarithms; or ``envelope``, to be nowhere below the target.
    """

    _: KW_ONLY
    range: tuple[Positive, Positive]
    periods: Annotated[tuple[NonNegative, ...], Field(min_length=1), Listed] | None = None
    accelerations: Annotated[tuple[Positive, ...], Listed] | None = None
    path: FilePath | None = None
    damping: Fraction = 0.05
    match: Annotated[Literal["mean", "envelope"], Lower] = "mean"

    def __post_init__(self) -> None:
        exactly_one(self, "periods", "path")
        if len(self.periods or ()) != len(self.accelerations or ()):
            raise InputError("should have one value, in g, for each of periods", "accelerations")
        periods, values = self.curve()
        if (np.diff(periods) <= 0).any() or (values <= 0).any():
            raise InputError("needs rising periods and accelerations above zero; mend it")
        if not periods[0] <= self.range[0] <= self.range[1] <= periods[-1]:
            raise InputError(f"should rise, within the target's {periods[0]:g} to {periods[-1]:g} s", "range")

    def curve(self) -> tuple[Array, Array]:
        """In seconds and g."""
        if self.path is None:
            return np.array(self.periods), np.array(self.accelerations)
        text, columns = read_text(self.path, legacy=True), ("period", "acceleration")
        with blame("path"):
            table = read_named(text, columns, _HEADINGS)
            rows = table.numbers(columns)
            if "acceleration" not in table.units or table.units.get("period", "s").lower() not in ("s", "sec"):
                raise InputError("should state its units; head the columns 'period (s)' and 'acceleration (g)', say")
            if not rows or any(len(row) < 2 for row in rows.values()):
                raise InputError("needs a period and an acceleration in every row; fill them in")
            periods, values = np.transpose([[row[name] for name in columns] for row in rows.values()])
            return periods, values * ACCELERATIONS[acceleration_unit(table.units["acceleration"])] / GRAVITY


def factor(components: Sequence[Record], pga: float | None, target: Target | None) -> float:
    """One for all the components of a motion. Their larger peak counts, or the geometric mean of their spectra."""
    if not (pga or target):
        return 1.0
    if not (moving := [record for record in components if record.units != ANGULAR and record.pga]):
        raise InputError(f"{components[0].name} has no horizontal motion to scale; remove it", "records")
    if target is None:
        return (pga or 0.0) * GRAVITY / max(record.pga for record in moving)
    periods = np.geomspace(*target.range, _SAMPLES)
    spectra = [pseudo_accelerations(in_si(record), record.dt, periods, target.damping) for record in moving]
    gaps = np.log(GRAVITY * np.interp(periods, *target.curve())) - np.log(spectra).mean(axis=0)
    return float(np.exp(gaps.mean() if target.match == "mean" else gaps.max()))
