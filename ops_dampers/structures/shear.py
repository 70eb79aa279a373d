"""The shear building: one mass and one spring a storey."""

from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

from pydantic import Field

from ops_dampers.arrays import Array
from ops_dampers.errors import InputError
from ops_dampers.schema import Count, FractionList, Lower, Number, PositiveList, spec
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.storeys import by_storey, count_storeys

_BY_STOREY = ("mass", "stiffness", "height", "yield_force", "hardening")


@spec
class ShearBuilding:
    """A building with one mass and one spring for each storey, which sways along x.

    Each storey has one location and one drift, named ``s1``, ``s2`` and so on. Node 0 is the ground, and node n is
    floor n. A value by storey is one number, or a list with the bottom storey first.

    Parameters
    ----------
    mass, stiffness
        The mass of the floor above each storey, and the storey's lateral stiffness.
    height
        The height of each storey. It is needed only for drift ratios.
    storeys
        The number of storeys. It is needed only if no other key is a list.
    yield_force, hardening
        For a building that yields: each storey's yield shear, and its stiffness after yield over that before.
    hysteresis, sharpness
        The shape of a storey's loop. ``bouc-wen`` rounds the corner of ``bilinear``, and needs an exponent `sharpness`
        from 1 to 25. The greater that is, the sharper the corner.
    kind
        The name of this class in a study file. In Python, leave it out.
    """

    _: KW_ONLY
    kind: Literal["shear"] = field(default="shear", repr=False)
    mass: PositiveList
    stiffness: PositiveList
    height: PositiveList | None = None
    storeys: Count | None = None
    yield_force: PositiveList | None = None
    hardening: FractionList = 0.0
    hysteresis: Annotated[Literal["bilinear", "bouc-wen"], Lower] = "bilinear"
    sharpness: Annotated[Number, Field(ge=1, le=25)] | None = None

    def __post_init__(self) -> None:
        if self.yield_force is None and (self.hardening or self.hysteresis != "bilinear"):
            raise InputError("is required beside hardening or hysteresis; add it, or remove those", "yield_force")
        if (self.sharpness is None) == (self.hysteresis == "bouc-wen"):
            raise InputError("goes with structure.hysteresis = 'bouc-wen'; give both or neither", "sharpness")
        Chain(self)


class Chain:
    """A shear building spelt out storey by storey."""

    def __init__(self, building: ShearBuilding) -> None:
        count = count_storeys(building.storeys, **{key: getattr(building, key) for key in _BY_STOREY})
        self.storeys = range(1, count + 1)
        self.masses: Array = by_storey(building.mass, count)
        self.stiffnesses: Array = by_storey(building.stiffness, count)
        self.heights = None if building.height is None else by_storey(building.height, count)
        self.yield_forces = None if building.yield_force is None else by_storey(building.yield_force, count)
        self.hardening: Array = by_storey(building.hardening, count)
        self.sharpness = building.sharpness or 0.0

    def locations(self) -> tuple[Location, ...]:
        return tuple(Location(f"s{n}", nodes=(n - 1, n), direction="x") for n in self.storeys)

    def drifts(self) -> tuple[Drift, ...]:
        return tuple(Drift(f"s{n}", nodes=(n - 1, n)) for n in self.storeys)
