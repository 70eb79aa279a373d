"""The viscoelastic damper as a fractional model, for a whole band of frequencies."""

from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ops_dampers.arrays import Array
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.dampers import Dampers, braces
from ops_dampers.devices.fractional_model import Constants
from ops_dampers.devices.laws.base import Law
from ops_dampers.devices.prony import approximate
from ops_dampers.errors import InputError
from ops_dampers.schema import NonNegative, Positive, PositiveByName, spec
from ops_dampers.units import Units

Order = Annotated[Positive, Field(le=1)]
_WORST_FIT = 0.05


@spec
class Fractional(Dampers):
    """A damper of complex stiffness size × (k + c (iω)^alpha) / (1 + b (iω)^beta), with ω in rad/s.

    The engines run a passive network of springs and dashpots that matches it over `band`. It also takes the keys
    that all dampers share, such as `max_size`.

    Parameters
    ----------
    k, c, alpha, b, beta
        The constants of a damper of size 1, which `fit` finds from tests. The orders `alpha` and `beta` are at most 1.
        By default `beta` equals `alpha`, which is the four-parameter model.
    band
        The lowest and highest frequencies that matter, in Hz. By default they are a fifth of the frame's dominant
        frequency and ten times it.
    brace_stiffness
        The stiffness of the brace in series with the device, along its axis and by location. A brace that is given none
        is rigid.
    free
        Bounds on any of ``k``, ``c``, ``alpha`` and ``b``. Under `EnergyIndex`, the search chooses those constants too.
    device
        The name of this class in a study file. In Python, leave it out.
    """

    _: KW_ONLY
    device: Literal["fractional"] = field(default="fractional", repr=False)
    k: NonNegative = 0.0
    c: Positive
    alpha: Order = 1.0
    b: NonNegative = 0.0
    beta: Order | None = None
    band: tuple[Positive, Positive] | None = None
    brace_stiffness: PositiveByName | None = None
    free: dict[Literal["k", "c", "alpha", "b"], tuple[NonNegative, NonNegative]] | None = None

    def __post_init__(self) -> None:
        if self.band and not 1 < self.band[1] / self.band[0] <= 1e6:
            raise InputError("should be the lowest and the highest frequency, at most a millionfold apart", "band")
        if self.free and self.beta is not None:
            raise InputError("chooses a four-parameter model, but dampers.beta is given; remove one", "free")
        for name, (least, most) in (self.free or {}).items():
            if (
                not least <= getattr(self, name) <= most
                or (name in ("c", "alpha") and not least)
                or (name == "alpha" and most > 1)
            ):
                raise InputError(f"should be bounds around dampers.{name} that it may itself take", f"free.{name}")
        if self.free and self.c < self.k * self.b:
            raise InputError("is below k × b, so the model is not passive; start from one that is", "c")

    @property
    def constants(self) -> Constants:
        return Constants(self.k, self.c, self.alpha, self.b, self.beta or self.alpha)

    def complex_stiffness(self, frequency: ArrayLike) -> np.ndarray:
        """The storage stiffness plus i times the loss stiffness of a damper of size 1, at frequencies in Hz."""
        return self.constants.at(2j * np.pi * np.asarray(frequency, dtype=float))

    def force(self, displacement: ArrayLike, dt: float, method: Literal["fft", "steps"] = "fft") -> Array:
        """The force in a damper of size 1, under a history of displacement that starts from rest.

        The history has steps of `dt` seconds. ``fft`` works by Fourier transform, and ``steps`` step by step in time.
        """
        history = np.asarray(displacement, dtype=float)
        if history.ndim != 1 or len(history) < 3 or not np.isfinite(history).all() or not dt > 0:
            raise InputError("should be one series of at least 3 numbers, at a positive step", "displacement")
        if method not in ("fft", "steps"):
            raise InputError(f"is {method!r}; choose from fft, steps", "method")
        return (self.constants.force_by_fft if method == "fft" else self.constants.force_by_steps)(history, dt)

    def size_unit(self, units: Units) -> str:
        return "times the model"

    def band_at(self, conditions: OperatingConditions) -> tuple[float, float]:
        return self.band or (conditions.frequency / (10 * np.pi), 5 * conditions.frequency / np.pi)

    def law(self, conditions: OperatingConditions) -> Law:
        low, high = band = self.band_at(conditions)
        network, error = approximate(self.constants, band)
        if error > _WORST_FIT:
            raise InputError(
                f"no passive network comes within {error:.0%} of this model from {low:.3g} to {high:.3g} Hz, since it "
                "is not passive there or nearby; narrow the band, or fit the four-parameter model",
                "dampers.band",
            )
        return network.law(braces(self.brace_stiffness, conditions.names))

    def warnings(self, conditions: OperatingConditions) -> list[str]:
        low, high = band = self.band_at(conditions)
        hertz, error = conditions.frequency / (2 * np.pi), approximate(self.constants, band)[1]
        found = []
        if not low <= hertz <= high:
            found.append(f"The frame sways at {hertz:.3g} Hz, outside the damper's band.")
        if error > 0.01:
            found.append(f"The damper's network is up to {error:.1%} off its model in the band.")
        return found
