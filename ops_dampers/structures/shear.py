"""The shear building: one mass and one spring a storey."""

from dataclasses import KW_ONLY, field
from typing import Literal

from ops_dampers.arrays import Array
from ops_dampers.schema import Count, PositiveList, spec
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.storeys import by_storey, count_storeys


@spec
class ShearBuilding:
    """A shear building that sways along x. Node 0 is the ground and node n is floor n.

    Parameters
    ----------
    mass, stiffness, height
        One number, or a list with the bottom storey first. `height` is needed only for drift ratios.
    storeys
        Needed only if no other key is a list.
    """

    _: KW_ONLY
    kind: Literal["shear"] = field(default="shear", repr=False)
    mass: PositiveList
    stiffness: PositiveList
    height: PositiveList | None = None
    storeys: Count | None = None

    def __post_init__(self) -> None:
        Chain(self)


class Chain:
    """A shear building spelt out storey by storey."""

    def __init__(self, building: ShearBuilding) -> None:
        count = count_storeys(
            building.storeys, mass=building.mass, stiffness=building.stiffness, height=building.height
        )
        self.storeys = range(1, count + 1)
        self.masses: Array = by_storey(building.mass, count)
        self.stiffnesses: Array = by_storey(building.stiffness, count)
        self.heights = None if building.height is None else by_storey(building.height, count)

    def locations(self) -> tuple[Location, ...]:
        return tuple(Location(f"s{n}", nodes=(n - 1, n), direction="x") for n in self.storeys)

    def drifts(self) -> tuple[Drift, ...]:
        return tuple(Drift(f"s{n}", nodes=(n - 1, n)) for n in self.storeys)
