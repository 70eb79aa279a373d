"""Unit systems of studies, and units of records. Time is always in seconds."""

import re
from dataclasses import dataclass

from ops_dampers.errors import InputError

GRAVITY = 9.80665
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_POUND = 4.4482216152605
FORCES = {
    "N": 1.0,
    "kN": 1e3,
    "MN": 1e6,
    "kgf": GRAVITY,
    "tf": 1e3 * GRAVITY,
    "lb": _POUND,
    "lbf": _POUND,
    "kip": 1e3 * _POUND,
}
ANGULAR = "rad/s2"
ACCELERATIONS = {
    "g": GRAVITY,
    "mg": GRAVITY / 1000,
    **{f"{name}/s2": size for name, size in METRES.items()},
    ANGULAR: 1.0,
}


@dataclass(frozen=True)
class Units:
    """A consistent force-length system; mass is force·s²/length."""

    force: str
    length: str

    @classmethod
    def parse(cls, text: str) -> "Units":
        force, _, length = re.sub(r"\s", "", text).lower().partition("-")
        forces = {name.lower(): name for name in FORCES}
        if force not in forces or length not in METRES:
            raise InputError(
                f"'{text}' is not a unit system; write force-length, such as kN-m or kip-in, "
                f"from {', '.join(FORCES)} and {', '.join(METRES)}"
            )
        return cls(forces[force], length)

    def __str__(self) -> str:
        return f"{self.force}-{self.length}"

    @property
    def metres(self) -> float:
        """Metres in one unit of length."""
        return METRES[self.length]

    @property
    def newtons(self) -> float:
        return FORCES[self.force]

    @property
    def mass(self) -> str:
        return {"N-m": "kg", "kN-m": "t", "N-mm": "t"}.get(str(self), f"{self.force}·s²/{self.length}")

    @property
    def damping(self) -> str:
        return f"{self.force}·s/{self.length}"

    def of(self, quantity: str) -> str:
        """The unit of a response. Any that isn't listed is a length."""
        known = {
            **dict.fromkeys(("force", "base_shear", "axial", "shear", "reaction"), self.force),
            **dict.fromkeys(("energy", "moment"), f"{self.force}·{self.length}"),
            "acceleration": f"{self.length}/s²",
            "velocity": f"{self.length}/s",
            "rotation": "rad",
        }
        return known.get(quantity, self.length)


def acceleration_unit(text: str) -> str:
    """The key in `ACCELERATIONS` for a unit as people spell it: ``cm/sec^2``, ``Gal``, ``m/s/s``."""
    name = re.sub(r"[\s^*]", "", text.lower()).replace("²", "2").replace("sec", "s").replace("/s/s", "/s2")
    name = {"gal": "cm/s2"}.get(name, name)
    if name not in ACCELERATIONS:
        raise InputError(f"'{text}' is not a unit of acceleration; choose from {', '.join(ACCELERATIONS)}")
    return name
