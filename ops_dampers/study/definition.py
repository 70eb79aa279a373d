"""A study: everything that the engineer brings. The study file and the Python API are these same objects."""

import os
from dataclasses import KW_ONLY, field
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from ops_dampers.devices.fractional import Fractional
from ops_dampers.devices.friction import Friction
from ops_dampers.devices.oil import Oil
from ops_dampers.devices.viscoelastic import Viscoelastic
from ops_dampers.devices.viscous import Viscous
from ops_dampers.errors import InputError, blame
from ops_dampers.motions.selection import Records
from ops_dampers.schema import Listed, lowered, one_of, relative_to, spec, unique
from ops_dampers.structures.damping import Damping
from ops_dampers.structures.frame import Frame
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.script import Script
from ops_dampers.structures.shear import ShearBuilding
from ops_dampers.study.criteria import CRITERIA, Criterion, EnergyIndex, TransferFunction
from ops_dampers.study.members import Members
from ops_dampers.study.options import Costs, Level, Limits, Method, Scenarios, as_records
from ops_dampers.text import read_toml
from ops_dampers.units import Units

FORMAT = 1
"""Of study files."""


MAX_LOCATIONS = 2000
"""And drifts."""

_DEVICES = {
    "viscous": Viscous,
    "oil": Oil,
    "friction": Friction,
    "viscoelastic": Viscoelastic,
    "fractional": Fractional,
}
_STRUCTURES = {"shear": ShearBuilding, "frame": Frame, "script": Script}


@spec
class Study:
    """The whole problem: a building, its candidate dampers, the ground motions and the limits.

    It is frozen; make a variant with `dataclasses.replace`.

    Parameters
    ----------
    units
        The units of force and length, such as ``"kN-m"`` or ``"kip-in"``. Time is in seconds, and mass is in
        force·s²/length. Every other number in the study and its result is in these units, unless it says otherwise.
    structure
        The building.
    damping
        The building's own damping. It is required unless the structure is a script, which otherwise keeps its own.
    locations, drifts
        The places where a damper may go, and the drifts to measure. They are required for a script. Other structures
        have their own, which these replace.
    dampers
        The type of damper, and the bounds on its size.
    records
        The ground motions, as `Records` or just as their files. They are required unless there is a `criterion`.
    criterion
        A measure of the response to design for in place of records.
    limits
        The largest responses that are allowed. They are required unless there are `levels`, or `costs` has a budget, or
        the criterion is the energy index.
    levels
        More hazard levels, each with its own limits.
    members
        Limits on the forces in members and supports, and on the rotations of hinges.
    scenarios
        Accidental torsion.
    costs
        The prices, and any budget. By default the cost is the sum of the sizes.
    method
        How to search, as a `Method` or just as its name.
    source
        The path of the study file, which error messages name. `load_study` sets it.
    """

    _: KW_ONLY
    units: Annotated[str, AfterValidator(lambda text: str(Units.parse(text)))]
    structure: Annotated[ShearBuilding | Frame | Script, one_of("kind", _STRUCTURES)]
    damping: Damping | None = None
    locations: Annotated[tuple[Location, ...], Listed] = ()
    drifts: Annotated[tuple[Drift, ...], Listed] = ()
    dampers: Annotated[
        Viscous | Oil | Friction | Viscoelastic | Fractional, one_of("device", _DEVICES, default="viscous")
    ]
    records: Annotated[Records | None, BeforeValidator(as_records)] = None
    criterion: Annotated[Criterion, one_of("kind", CRITERIA)] | None = None
    limits: Limits | None = None
    levels: Annotated[tuple[Level, ...], Listed] = ()
    members: Annotated[tuple[Members, ...], Listed] = ()
    scenarios: Scenarios | None = None
    costs: Costs = field(default_factory=Costs)
    method: Annotated[Method, BeforeValidator(lambda value: {"name": value} if isinstance(value, str) else value)] = (
        field(default_factory=Method)
    )
    source: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        script = isinstance(self.structure, Script)
        if self.damping is None and not script:
            raise InputError("is required; add it, for example with kind = 'rayleigh' and ratio = 0.05", "damping")
        if self.records is None and self.criterion is None:
            raise InputError("is required; add it, or a criterion to design for without records", "records")
        if self.dampers.max_size is None and self.dampers.catalogue is None:
            raise InputError("is required; add the largest size that can be bought, or a catalogue", "dampers.max_size")
        if not (self.limits or self.costs.budget or self.levels or isinstance(self.criterion, EnergyIndex)):
            raise InputError("is required; add it, for example with drift_ratio = 0.01, or give costs.budget", "limits")
        for key in ("locations", "drifts"):
            if script and not getattr(self, key):
                raise InputError(f"is required for a script; add [[{key}]] tables, each with name and nodes", key)
            unique([item.name for item in getattr(self, key)], f"{key}[{{}}].name".format)
            if len(getattr(self, key)) > MAX_LOCATIONS:
                raise InputError(f"has more than the {MAX_LOCATIONS:,} allowed; list fewer", key)
        unique([level.name for level in self.levels], "levels[{}].name".format)
        unique([entry.name for entry in self.members], "members[{}].name".format)
        if self.members and not (self.limits or self.levels):
            raise InputError("is required beside members; add it, for example with drift_ratio = 0.01", "limits")
        for key, derived in (("locations", "damper_bays"), ("drifts", "drift_lines")):
            if getattr(self, key) and getattr(self.structure, derived, None):
                raise InputError(f"and structure.{derived} are both given; keep one", key)

    @property
    def accidental_eccentricity(self) -> float:
        return self.scenarios.accidental_eccentricity if self.scenarios else 0.0

    @property
    def method_name(self) -> str:
        """The method that is named, or else the one that the other keys call for."""
        if self.method.name or self.dampers.catalogue or self.method.groups:
            return self.method.name or ("catalogue" if self.dampers.catalogue else "ramp")
        if isinstance(self.criterion, TransferFunction) and self.costs.budget and not self.method.start:
            return "incremental"
        return "quasi-newton" if isinstance(self.criterion, EnergyIndex) else "sqp"


def load_study(path: str | os.PathLike[str]) -> Study:
    """Read a study from a TOML file. Paths in it are relative to the file.

    A fault in the file raises `InputError`, which names the key. The study's script is not run yet.
    """
    path = Path(path)
    with blame(file=str(path)), relative_to(path.parent):
        data = lowered(read_toml(path))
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


def load_study_or_records(path: Path) -> Study | Records:
    """A study; or the records of a manifest, or of a file that has ``[records]`` but no structure."""
    with blame(file=str(path)), relative_to(path.parent):
        data = lowered(read_toml(path))
        if "structure" not in data and isinstance(data.get("records"), list):
            return Records(suite=path.name)
        if "structure" not in data and isinstance(data.get("records"), dict):
            with blame("records"):
                return Records(**lowered(data["records"]))
    return load_study(path)
