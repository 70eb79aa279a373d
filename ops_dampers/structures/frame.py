"""A 2D or 3D moment frame on a rectangular grid."""

from dataclasses import KW_ONLY, field
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ops_dampers.errors import InputError
from ops_dampers.schema import Count, Counts, Listed, Lower, Number, Positive, PositiveList, exactly_one, spec
from ops_dampers.structures.section import Line, Lines, Section


def _increasing(coordinates: tuple[float, ...]) -> tuple[float, ...]:
    if any(first >= second for first, second in pairwise(coordinates)):
        raise InputError("should increase; give the grid lines' coordinates, not the bays' widths")
    return coordinates


def _pairs(value: Any) -> Any:
    flat = isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple)
    return [value] if flat else value


Coordinates = Annotated[tuple[Number, ...], Field(min_length=2, max_length=98), Listed, AfterValidator(_increasing)]
Sections = Annotated[tuple[Section, ...], Field(min_length=1), Listed]


@spec
class Setback:
    """A storey of a `Frame` from which the plan is smaller.

    Parameters
    ----------
    storey
        The lowest storey that has the smaller plan, counted from 1.
    lines
        The grid lines between which the plan remains, such as ``("x3", "x4")``.
    """

    _: KW_ONLY
    storey: Count
    lines: Lines


@spec
class Bay:
    """One bay of a `Frame`, with a candidate location for a damper in each of its storeys.

    Parameters
    ----------
    line
        The grid line whose frame holds the bay, such as ``"x1"``. It is not needed in 2D.
    bay
        The bay's number along that line, from 1; by default the middle bay of each storey.
    storeys
        The storeys that may have a damper; by default all that the line reaches.
    mount
        ``diagonal`` is a real brace across the bay. ``drift`` acts on the storey's drift alone, as a chevron or a
        toggle is idealised.
    factor
        The damper's stroke over the brace's elongation or the drift; by default the `factor` of the dampers.
    """

    line: Line | None = None
    _: KW_ONLY
    bay: Count | None = None
    storeys: Counts | None = None
    mount: Annotated[Literal["diagonal", "drift"], Lower] = "diagonal"
    factor: Positive | None = None


@spec
class Frame:
    """A 2D or 3D moment frame on a rectangular grid, with centre-line members, a fixed base and no gravity load.

    Its members are elastic unless a section has a yield moment. Grid line ``"x2"`` is the one at ``x[1]``, so its
    frame runs along y.

    Parameters
    ----------
    x, y
        The coordinates of the grid lines. Without `y` the frame is 2D.
    height
        The height of each storey: one number, or a list with the bottom storey first.
    storeys
        The number of storeys. It is needed only if no other key is a list by storey.
    mass, mass_per_area
        The mass of each floor, in all or for a unit of its area. Give one of the two.
    eccentricity
        The offset (x, y) of the mass from the centre of each floor's plan: one pair, or one for each floor.
    elastic_modulus, shear_modulus
        The moduli of the members' material. The second is by default the first over 2.4.
    columns, beams
        A `Section`, or a list of them in which a later one replaces an earlier one where both apply.
    hardening
        The bending stiffness of a plastic hinge after yield, over that before.
    setbacks
        The storeys from which the plan is smaller.
    rigid_diaphragms
        Whether each floor is rigid in its plane. If not, its mass goes to the joints by tributary area.
    damper_bays
        The bays in which dampers may go; by default a diagonal in the middle bay of each outer frame along the shaking.
    drift_lines
        The grid lines of the frames whose in-plane drift is limited; by default the outer ones along the shaking.
    kind
        The name of this class in a study file. In Python, leave it out.
    """

    _: KW_ONLY
    kind: Literal["frame"] = field(default="frame", repr=False)
    x: Coordinates
    y: Coordinates | None = None
    height: PositiveList
    storeys: Count | None = None
    mass: PositiveList | None = None
    mass_per_area: PositiveList | None = None
    eccentricity: Annotated[tuple[tuple[Number, Number], ...], BeforeValidator(_pairs)] | None = None
    elastic_modulus: Positive
    shear_modulus: Positive | None = None
    columns: Sections
    beams: Sections
    hardening: Annotated[Positive, Field(lt=1)] = 0.02
    setbacks: Annotated[tuple[Setback, ...], Listed] = ()
    rigid_diaphragms: bool = True
    damper_bays: Annotated[tuple[Bay, ...], Field(min_length=1), Listed] | None = None
    drift_lines: Lines | None = None

    def __post_init__(self) -> None:
        exactly_one(self, "mass", "mass_per_area")
        for key in ("mass_per_area", "eccentricity"):
            if self.y is None and getattr(self, key) is not None:
                raise InputError("needs a 3D frame, but structure.y is absent; add y, or drop this key", key)
        if self.eccentricity and not self.rigid_diaphragms:
            raise InputError("needs structure.rigid_diaphragms = true; change one", "eccentricity")
