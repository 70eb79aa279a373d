"""The viscoelastic damper as a spring and a dashpot side by side (Kelvin), at one frequency.

It follows Park, Kim and Min, "Optimal design of added viscoelastic dampers and supporting braces".
"""

import math
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.dampers import Dampers, braces
from ops_dampers.devices.laws.base import Law
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.errors import InputError, blame
from ops_dampers.schema import Number, Positive, PositiveByName, as_path, current_folder, exactly_one, spec
from ops_dampers.tables.named import read_named
from ops_dampers.text import read_text
from ops_dampers.units import Units

_COLUMNS = ("temperature", "frequency", "storage_modulus", "loss_factor")


@spec
class MaterialTest:
    """One row of a viscoelastic material's table.

    Parameters
    ----------
    temperature, frequency
        Those of the test, in °C and Hz.
    storage_modulus, loss_factor
        What the test measured. The modulus is in the study's units.
    """

    _: KW_ONLY
    temperature: Number
    frequency: Positive
    storage_modulus: Positive
    loss_factor: Positive | None = None


def _material(value: Any) -> Any:
    if isinstance(value, list | tuple | None):
        return value
    path = current_folder() / as_path(value)
    text = read_text(path, legacy=True)
    with blame(path.name):
        table = read_named(text, _COLUMNS[:3], {column: column for column in _COLUMNS})
        expected = {"temperature": ("c", "°c", "degc"), "frequency": ("hz",), "storage_modulus": ()}
        for column, unit in table.units.items():
            if column in expected and unit.lower().replace(" ", "") not in expected[column]:
                raise InputError(
                    f"gives {column} in {unit}; use °C, Hz, and the study's units with none in the heading"
                )
        return list(table.numbers(_COLUMNS).values())


@spec
class Viscoelastic(Dampers):
    """Viscoelastic pads in shear. A size is their area over their thickness, so stiffness = size × storage modulus.

    It also takes the keys that all dampers share, such as `max_size`.

    Parameters
    ----------
    storage_modulus, modulus_scale, material
        Give one of these: a constant modulus; the factor r in Park, Kim and Min's law of frequency and temperature; or
        a table of tests, as a path or as rows. Its columns are temperature, frequency, storage_modulus and optionally
        loss_factor.
    loss_factor
        The loss modulus over the storage modulus. It is required unless the table has it.
    temperature
        The pads' temperature in °C, which goes with `modulus_scale` or `material`.
    frequency
        The frequency at which the properties are taken, in Hz. By default it is that of the frame with its dampers.
    thickness
        The pads' thickness. With it, the result gives their area and shear strain.
    brace_stiffness
        The stiffness of the brace in series with the device, along its axis and by location. A brace that is given none
        is rigid.
    max_brace_stiffness
        In place of that, under `RandomVibration`: the braces are designed too, up to this stiffness.
    device
        The name of this class in a study file. In Python, leave it out.
    """

    _: KW_ONLY
    device: Literal["viscoelastic"] = field(default="viscoelastic", repr=False)
    loss_factor: Positive | None = None
    storage_modulus: Positive | None = None
    modulus_scale: Positive | None = None
    if TYPE_CHECKING:
        material: Any = None
    else:
        material: Annotated[
            Annotated[tuple[MaterialTest, ...], Field(min_length=1)] | None, BeforeValidator(_material)
        ] = None
    temperature: Number | None = None
    frequency: Positive | None = None
    thickness: Positive | None = None
    brace_stiffness: PositiveByName | None = None
    max_brace_stiffness: PositiveByName | None = None

    def __post_init__(self) -> None:
        exactly_one(self, "storage_modulus", "modulus_scale", "material")
        if (self.temperature is None) != (self.storage_modulus is not None):
            raise InputError(
                "goes with modulus_scale or material, and only with those; add or remove it", "temperature"
            )
        if self.modulus_scale and not 0 < (self.temperature or 0) <= 100:
            raise InputError(
                "should be above 0 and at most 100 °C for the paper's law; or give material", "temperature"
            )
        tabulated = [row.loss_factor is not None for row in self.material or ()]
        if not (all(tabulated) and tabulated if self.loss_factor is None else not any(tabulated)):
            raise InputError("is required, either here or in every row of material, but not in both", "loss_factor")
        if self.brace_stiffness is not None and self.max_brace_stiffness is not None:
            raise InputError("brace_stiffness and max_brace_stiffness are both given; keep one")
        known = [row.temperature for row in self.material or ()]
        if known and not min(known) <= self.temperature <= max(known):
            raise InputError(
                f"is {self.temperature:g} °C, outside the material's table ({min(known):g} to {max(known):g}); "
                "extend it",
                "temperature",
            )
        if len({(row.temperature, row.frequency) for row in self.material or ()}) < len(known):
            raise InputError("has two rows for one temperature and frequency; keep one", "material")

    def size_unit(self, units: Units) -> str:
        return units.length

    def _properties(self, hertz: float, conditions: OperatingConditions) -> tuple[float, float]:
        """The storage modulus and the loss factor."""
        if self.material is None:
            assert self.loss_factor is not None
            if self.storage_modulus:
                return self.storage_modulus, self.loss_factor
            assert self.modulus_scale and self.temperature
            pascals = 1e7 * self.modulus_scale / 1898 * math.exp(13.04) * hertz**0.69 * self.temperature**-2.26
            return pascals * conditions.units.metres**2 / conditions.units.newtons, self.loss_factor
        known = sorted({row.temperature for row in self.material})
        shares = [float(np.interp(self.temperature or 0, known, own)) for own in np.eye(len(known))]
        logs = np.zeros(2)
        for temperature, share in zip(known, shares, strict=True):
            rows = sorted(
                (row.frequency, row.storage_modulus, row.loss_factor or self.loss_factor)
                for row in self.material
                if row.temperature == temperature
            )
            if share and conditions.settled and not rows[0][0] <= hertz <= rows[-1][0]:
                raise InputError(
                    f"has {rows[0][0]:g} to {rows[-1][0]:g} Hz at {temperature:g} °C, but the frame sways at "
                    f"{hertz:.3g} Hz; extend it, or give dampers.frequency",
                    "dampers.material",
                )
            frequencies, *columns = np.log(np.array(rows)).T
            logs += share * np.array([np.interp(np.log(hertz), frequencies, column) for column in columns])
        return math.exp(logs[0]), math.exp(logs[1])

    @property
    def depends_on_frequency(self) -> bool:
        return self.frequency is None

    def law(self, conditions: OperatingConditions) -> Law:
        omega = 2 * math.pi * self.frequency if self.frequency else conditions.frequency
        modulus, loss_factor = self._properties(omega / (2 * math.pi), conditions)
        stiffness = self.brace_stiffness if self.max_brace_stiffness is None else self.max_brace_stiffness
        return LinearLaw(braces(stiffness, conditions.names), modulus, loss_factor * modulus / omega)

    def details(self, size: float, stroke: float | None) -> dict[str, float]:
        if self.thickness is None:
            return {}
        strain = {} if stroke is None else {"shear_strain": stroke / self.thickness}
        return {"thickness": self.thickness, "area": size * self.thickness, **strain}
