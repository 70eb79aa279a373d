"""What a study says of its dampers, whatever their law: what can be bought, and where it may go."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from ops_dampers.arrays import Array
from ops_dampers.devices.catalogue import Catalogue, as_catalogue
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.laws.base import Law
from ops_dampers.devices.laws.linear import as_linear
from ops_dampers.errors import InputError
from ops_dampers.schema import (
    Count,
    Integer,
    Name,
    NonNegativeByName,
    NonNegativeList,
    PerItem,
    Positive,
    PositiveList,
    spec,
    spread,
)
from ops_dampers.units import Units


def _sets(value: Any) -> Any:
    return [value] if isinstance(value, list | tuple) and value and isinstance(value[0], str | int) else value


Ties = Annotated[tuple[Annotated[tuple[Name, ...], Field(min_length=2)], ...], BeforeValidator(_sets)]


@spec
class Dampers:
    """The keys that every device takes.

    Parameters
    ----------
    max_size, min_size
        The bounds on each damper's size, by location: one number, a list in the order of the locations, or a dictionary
        by name. A `min_size` above zero forces a damper. `max_size` is required unless there is a catalogue.
    factor
        A damper's stroke over the movement between its nodes, at every location that has no factor of its own.
    tied
        Lists of locations that must all get the same damper, or none.
    max_count
        The most dampers in all.
    group_min_size, group_max_size
        The bounds on a size that is bought: one number, or a list with one for each group.
    catalogue
        The dampers that can be bought: the path of a table, or its rows as dictionaries.
    property_factors
        The lower and upper bound on a real damper's size over its nominal one. The limits must hold with each.
    lose_one
        Whether the limits must hold with any one damper lost.
    force_margin, stroke_margin, velocity_margin
        The force and stroke to order a damper for, and the velocity to test it to, as multiples of its peaks.
    min_per_storey, min_per_side
        The fewest dampers in a storey and direction that has any, and on each side of its centre of stiffness.
    counted_size
        The least size that counts towards those numbers. By default, a damper that is there only to make up the number
        has a quarter of the mean size.
    redundancy_margin, redundancy_per_storey, redundancy_per_side
        The first is the least margin on stroke and velocity, often 1.3. It applies in a storey and direction that has
        fewer dampers than the second, or fewer on one side than the third.
    """

    _: KW_ONLY
    max_size: NonNegativeByName | None = None
    min_size: NonNegativeByName = 0.0
    factor: Positive = 1.0
    tied: Ties | None = None
    max_count: Count | None = None
    group_min_size: NonNegativeList | None = None
    group_max_size: PositiveList | None = None
    property_factors: tuple[Annotated[Positive, Field(le=1)], Annotated[Positive, Field(ge=1, le=10)]] | None = None
    lose_one: bool = False
    force_margin: Annotated[Positive, Field(ge=1)] = 1.0
    stroke_margin: Annotated[Positive, Field(ge=1)] = 1.0
    velocity_margin: Annotated[Positive, Field(ge=1)] = 1.0
    min_per_storey: Count | None = None
    min_per_side: Count | None = None
    counted_size: Positive | None = None
    redundancy_margin: Annotated[Positive, Field(ge=1)] | None = None
    redundancy_per_storey: Count = 4
    redundancy_per_side: Annotated[Integer, Field(ge=0)] = 2
    if TYPE_CHECKING:
        catalogue: Any = None
    else:
        catalogue: Annotated[Catalogue | None, BeforeValidator(as_catalogue)] = None

    def bounds(self, locations: Sequence[str]) -> tuple[Array, Array]:
        largest = max(product.size for product in self.catalogue.products) if self.catalogue else None
        given: Any = largest if self.max_size is None else self.max_size
        lower = spread(self.min_size, locations, "dampers.min_size", "locations", default=0.0)
        upper = np.minimum(spread(given, locations, "dampers.max_size", "locations", largest), largest or np.inf)
        for name, least, most in zip(locations, lower, upper, strict=True):
            if least > most:
                other = "the largest in dampers.catalogue" if most == largest else "dampers.max_size"
                raise InputError(
                    f"is {least:g} at '{name}', above {other} ({most:g}); lower one or raise the other",
                    "dampers.min_size",
                )
        if not upper.any():
            raise InputError("is zero everywhere; give the largest size that can be bought", "dampers.max_size")
        return lower, upper

    def size_unit(self, units: Units) -> str:
        raise NotImplementedError

    def law(self, conditions: OperatingConditions) -> Law:
        raise NotImplementedError

    def typical_size(self, conditions: OperatingConditions) -> float:
        """One that, at every location, adds about a tenth of critical damping. It scales the searches."""
        law = as_linear(self.law(conditions))
        return 0.2 * conditions.stiffness / abs(law.at(1j * conditions.frequency))

    @property
    def depends_on_frequency(self) -> bool:
        """Whether the law depends on the damped frame's frequency."""
        return False

    @property
    def can_stick(self) -> bool:
        """Whether it can hold the frame off centre after an earthquake."""
        return False

    def linear_equivalent(self, velocity: Array | float) -> Array | float | None:
        """The size that does the work of a linear dashpot of size 1 at this peak velocity; None if no size does.

        A search for such dampers starts from the design for linear ones.
        """
        return None

    def details(self, size: float, stroke: float | None) -> dict[str, float]:
        """What to report of one damper beside its law's constants."""
        return {}

    def warnings(self, conditions: OperatingConditions) -> list[str]:
        return []

    @property
    def tunes(self) -> bool:
        """A released name for `depends_on_frequency`."""
        return self.depends_on_frequency

    def doubts(self, site: OperatingConditions) -> list[str]:
        """A released name for `warnings`."""
        return self.warnings(site)


def braces(stiffness: PerItem | None, names: Sequence[str]) -> Array:
    """By location; infinite where rigid."""
    return spread({} if stiffness is None else stiffness, names, "dampers.brace_stiffness", "locations", np.inf)


def first_rigid(braces: Array, own_stiffness: float | None, names: Sequence[str]) -> str | None:
    """The first location whose dashpot has no spring in series, of a brace or of its own."""
    rigid = (name for name, stiffness in zip(names, braces, strict=True) if stiffness == np.inf)
    return None if own_stiffness else next(rigid, None)
