"""Cross-sections, and the members they apply to."""

from dataclasses import KW_ONLY
from typing import Annotated, NamedTuple

from pydantic import Field

from ops_dampers.errors import InputError
from ops_dampers.schema import Counts, Listed, Lower, Positive, spec

Line = Annotated[str, Lower]
Lines = Annotated[tuple[Line, ...], Field(min_length=1), Listed]


@spec
class Section:
    """The section of a frame's columns or beams: a solid rectangle, or its properties.

    Parameters
    ----------
    width, depth
        The sides of a rectangle. A beam's depth is vertical, and a column's is along x.
    area, inertia, inertia_minor, torsion_constant
        The section's properties. `inertia` is for bending across the depth, and the last two matter only in 3D. Beside
        `width` and `depth`, each replaces the rectangle's value, as for a cracked section.
    yield_moment, yield_moment_minor
        With the first, the member has a plastic hinge at each end. A column in 3D needs the second too, unless its two
        inertias are equal.
    lines, storeys
        The grid lines (``"x1"``, ``"y2"``) and storeys that it applies to; all by default. Beams belong to the storey
        below them. A later section replaces an earlier one.
    """

    _: KW_ONLY
    width: Positive | None = None
    depth: Positive | None = None
    area: Positive | None = None
    inertia: Positive | None = None
    inertia_minor: Positive | None = None
    torsion_constant: Positive | None = None
    yield_moment: Positive | None = None
    yield_moment_minor: Positive | None = None
    lines: Lines | None = None
    storeys: Counts | None = None


class Properties(NamedTuple):
    """These are a section's area, inertias, torsion constant and yield moments."""

    area: float
    inertia: float
    inertia_minor: float
    torsion_constant: float
    yield_moment: float = 0.0
    """Zero where it stays elastic."""
    yield_moment_minor: float = 0.0


def properties(section: Section, spatial: bool, column: bool) -> Properties:
    rectangle: dict[str, float] = {} if spatial else {"inertia_minor": 0.0, "torsion_constant": 0.0}
    width, depth = section.width, section.depth
    if (width is None) != (depth is None):
        raise InputError("has only one of width and depth; give both")
    if width and depth:
        short, long = sorted((width, depth))
        st_venant = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
        rectangle = Properties(width * depth, width * depth**3 / 12, depth * width**3 / 12, st_venant)._asdict()
    values = {key: getattr(section, key) or rectangle.get(key) for key in Properties._fields[:4]}
    for key, value in values.items():
        if value is None:
            raise InputError("is required when width and depth aren't given; add it", key)
    moment, minor = section.yield_moment or 0.0, section.yield_moment_minor
    if minor and not moment:
        raise InputError("is required beside yield_moment_minor; add it", "yield_moment")
    if moment and not minor and spatial and column and values["inertia"] != values["inertia_minor"]:
        raise InputError("is required for a yielding column whose two inertias differ; add it", "yield_moment_minor")
    return Properties(**values, yield_moment=moment, yield_moment_minor=minor or moment)  # type: ignore[arg-type]
