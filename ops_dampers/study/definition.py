"""A study: everything that the engineer brings. The study file and the Python API are these same objects."""

import os
from dataclasses import KW_ONLY, field
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from ops_dampers.devices.friction import Friction
from ops_dampers.devices.viscous import Viscous
from ops_dampers.errors import InputError, blame
from ops_dampers.motions.selection import Records
from ops_dampers.schema import Listed, one_of, relative_to, spec, unique
from ops_dampers.structures.damping import Damping
from ops_dampers.structures.frame import Frame
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.script import Script
from ops_dampers.structures.shear import ShearBuilding
from ops_dampers.study.options import Costs, Level, Limits, Method, as_records
from ops_dampers.text import read_toml
from ops_dampers.units import Units

FORMAT = 1
"""Of study files."""


_DEVICES = {"viscous": Viscous, "friction": Friction}
_STRUCTURES = {"shear": ShearBuilding, "frame": Frame, "script": Script}


@spec
class Study:
    """A building, its candidate dampers, ground motions and limits.

    It is frozen; make a variant with `dataclasses.replace`.

    Parameters
    ----------
    units
        Force-length, such as ``"kN-m"`` or ``"kip-in"``. Time is in seconds, and mass follows.
    damping
        Required, but for a script, which otherwise keeps its own.
    locations, drifts
        Required for a script. Other structures derive their own.
    records
        `Records`, or just its `files`.
    limits
        Required, unless there are `levels`, or `costs` has a budget.
    levels
        More hazard levels, each with its own limits.
    method
        `Method`, or just its `name`.
    source
        The study file, which errors name.
    """

    _: KW_ONLY
    units: Annotated[str, AfterValidator(lambda text: str(Units.parse(text)))]
    structure: Annotated[ShearBuilding | Frame | Script, one_of("kind", _STRUCTURES)]
    damping: Damping | None = None
    locations: Annotated[tuple[Location, ...], Listed] = ()
    drifts: Annotated[tuple[Drift, ...], Listed] = ()
    dampers: Annotated[Viscous | Friction, one_of("device", _DEVICES, default="viscous")]
    records: Annotated[Records, BeforeValidator(as_records)]
    limits: Limits | None = None
    levels: Annotated[tuple[Level, ...], Listed] = ()
    costs: Costs = field(default_factory=Costs)
    method: Annotated[Method, BeforeValidator(lambda value: {"name": value} if isinstance(value, str) else value)] = (
        field(default_factory=Method)
    )
    source: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        script = isinstance(self.structure, Script)
        if self.damping is None and not script:
            raise InputError("is required; add it, for example with kind = 'rayleigh' and ratio = 0.05", "damping")
        if self.limits is None and self.costs.budget is None and not self.levels:
            raise InputError("is required; add it, for example with drift_ratio = 0.01, or give costs.budget", "limits")
        for key in ("locations", "drifts"):
            if script and not getattr(self, key):
                raise InputError(f"is required for a script; add [[{key}]] tables, each with name and nodes", key)
            unique([item.name for item in getattr(self, key)], f"{key}[{{}}].name".format)
        unique([level.name for level in self.levels], "levels[{}].name".format)
        for key, derived in (("locations", "damper_bays"), ("drifts", "drift_lines")):
            if getattr(self, key) and getattr(self.structure, derived, None):
                raise InputError(f"and structure.{derived} are both given; keep one", key)

    @property
    def method_name(self) -> str:
        """The method that is named, or else the one that the other keys call for."""
        return self.method.name or ("catalogue" if self.dampers.catalogue else "ramp" if self.method.groups else "sqp")


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read a study file. Paths in it are relative to the file."""
    path = Path(path)
    with blame(file=str(path)), relative_to(path.parent):
        data = read_toml(path)
        number = data.pop("format", None)
        if number != FORMAT or isinstance(number, bool):
            newer = isinstance(number, int) and number > FORMAT
            raise InputError(
                f"is {number}, which is newer than this release reads; upgrade ops-dampers"
                if newer
                else f"is missing or wrong; begin the file with the line 'format = {FORMAT}'",
                "format",
            )
        if "source" in data:
            raise InputError("unknown key; remove it", "source")
        return Study(**data, source=str(path))
