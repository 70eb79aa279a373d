"""A study's candidates and drifts, whether given or derived from its structure."""

from dataclasses import dataclass
from functools import cached_property

from ops_dampers.engines.base import Link
from ops_dampers.errors import InputError, blame
from ops_dampers.structures.frame import Frame
from ops_dampers.structures.grid import Grid
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.shear import Chain, ShearBuilding
from ops_dampers.study.definition import MAX_LOCATIONS, Study

AXES = {"x": 0, "y": 1, "z": 2}


@dataclass(frozen=True)
class Layout:
    """A layout lists a study's candidate locations and drifts, by their nodes.

    `built` spells out a structure that the study describes; it is None for a script.
    """

    built: Chain | Grid | None
    directions: tuple[str, ...]
    locations: tuple[Location, ...]
    drifts: tuple[Drift, ...]
    factor: float

    @cached_property
    def location_names(self) -> list[str]:
        return [location.name for location in self.locations]

    @cached_property
    def drift_names(self) -> list[str]:
        return [drift.name for drift in self.drifts]

    @cached_property
    def location_links(self) -> list[Link]:
        return [Link(item.nodes, AXES.get(item.direction or ""), item.factor or self.factor) for item in self.locations]

    @cached_property
    def drift_links(self) -> list[Link]:
        return [Link(drift.nodes, AXES[drift.direction]) for drift in self.drifts]


def lay_out(study: Study) -> Layout:
    structure, directions = study.structure, _directions(study)
    built: Chain | Grid | None = None
    angles = study.records.angle if study.records else ()
    locations, drifts = study.locations, study.drifts
    if isinstance(structure, ShearBuilding):
        built = Chain(structure)
        locations, drifts = locations or built.locations(), drifts or built.drifts()
        _check_floors(study, len(built.storeys))
    elif isinstance(structure, Frame):
        # Motions turned off the grid shake the frames of both directions.
        shaken = ("x", "y") if any(angle % 180 for angle in angles) else directions
        with blame("structure"):
            built = Grid(structure)
            locations, drifts = locations or built.locations(shaken), drifts or built.drifts(shaken)
    if (count := max(len(locations), len(drifts))) > MAX_LOCATIONS:
        raise InputError(
            f"gives {count:,} locations or drifts, over the {MAX_LOCATIONS:,} allowed; name fewer in damper_bays and "
            "drift_lines",
            "structure",
        )
    return Layout(built, directions, locations, drifts, study.dampers.factor)


def turned(study: Study) -> bool:
    return study.records is not None and any(study.records.angle)


def _directions(study: Study) -> tuple[str, ...]:
    structure = study.structure
    spatial = isinstance(structure, Frame) and structure.y is not None
    measured = {drift.direction for drift in study.drifts} or ({"x", "y"} if spatial else {"x"})
    key = "criterion.direction" if study.criterion else "records.direction"
    given: tuple[str, ...] | None = study.records.direction if study.records else None
    if study.criterion and study.criterion.direction:
        if given not in (None, (study.criterion.direction,)):
            raise InputError("differs from records.direction; make them the same", key)
        given = (study.criterion.direction,)
    if (given is None and len(measured) > 1) or (study.criterion and (len(given or "x") > 1 or turned(study))):
        raise InputError(
            'is required in 3D; add, for example, "x"' + (", and no other" if study.criterion else ' or ["x", "y"]'),
            key,
        )
    directions = given or tuple(measured)
    if isinstance(structure, ShearBuilding | Frame):
        possible = ("x", "y", "rz") if spatial else ("x",)
        if wrong := [direction for direction in directions if direction not in possible]:
            raise InputError(
                f"is '{wrong[0]}', but this structure.kind = '{structure.kind}' sways only along "
                f"{', '.join(possible)}; choose from those",
                key,
            )
    return directions


def _check_floors(study: Study, top: int) -> None:
    for key in ("locations", "drifts"):
        for index, item in enumerate(getattr(study, key)):
            if not all(0 <= node <= top for node in item.nodes):
                raise InputError(f"should be floors from 0 (the ground) to {top}", f"{key}[{index}].nodes")
            if item.direction not in (None, "x"):
                raise InputError("a shear building sways only along x; remove it", f"{key}[{index}].direction")
