"""The elements of a model that can yield, from its commands."""

import math
from collections.abc import Iterator, Mapping
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Behaviour, Command, Model, behaviour_of, dissipates

Query = tuple[str, ...]
"""The arguments of ``eleResponse`` that follow the element's tag."""

_MEMBERS = ("forcebeamcolumn", "dispbeamcolumn", "nonlinearbeamcolumn", "beamwithhinges")
_TRUSSES = ("truss", "corottruss")
_FIBRE_SECTIONS = ("wfsection2d", "rcsection2d", "rccircularsection", "rctbeamsection2d", "tube", "hss")
"""They take uniaxial materials, so they are elastic if those are."""


class NoHinges(Exception):
    """The model's nonlinearity can't be put into hinges. The message says why, as a clause."""


class Site(NamedTuple):
    """A part of an element that has forces and deformations of its own.

    Attributes
    ----------
    queries
        For its forces, its deformations and its stiffness.
    components
        Those of its deformations that may become hinges, as indices.
    material
        The tag of its uniaxial material; None for a member or a section.
    """

    element: Command
    queries: tuple[Query, Query, Query]
    components: tuple[int, ...] = (0,)
    material: int | None = None

    @property
    def tag(self) -> int:
        return int(self.element[2])

    @property
    def is_member(self) -> bool:
        return _kind(self.element) in _MEMBERS

    @property
    def is_truss(self) -> bool:
        return _kind(self.element) in _TRUSSES

    def forces(self) -> Array:
        """These three are read from the model now in this process."""
        return np.array(opensees().eleResponse(self.tag, *self.queries[0]))

    def deformations(self) -> Array:
        return np.array(opensees().eleResponse(self.tag, *self.queries[1]))

    def stiffness(self) -> Array:
        values = opensees().eleResponse(self.tag, *self.queries[2])
        if (count := math.isqrt(len(values))) <= max(self.components):
            raise NoHinges(f"element {self.tag} gives no stiffness in bending")
        return np.reshape(values, (count, count))


def _kind(command: Command) -> str:
    return str(command[1]).lower()


def yielding_materials(model: Model) -> list[Command]:
    return [command for command in model.named("uniaxialMaterial") if behaviour_of(command) == Behaviour.UNKNOWN]


def find_sites(model: Model, dimensions: int, present: set[int]) -> list[Site]:
    """Among the elements `present`, those that may hold a material that yields. Raises `NoHinges`."""
    if unknown := sorted({str(command[1]) for command in model.commands if _is_beyond_hinges(command)}):
        raise NoHinges(f"it uses {', '.join(unknown)}")
    doubtful = {command[2] for command in yielding_materials(model)}
    doubtful |= {command[2] for command in model.named("uniaxialMaterial") if _kind(command) in ("parallel", "series")}
    elements = {command[2]: command for command in model.named("element") if command[2] in present}
    sections = {command[2]: command for command in model.named("section")}
    sites = [site for element in elements.values() for site in _sites_of(element, dimensions, sections)]
    return [site for site in sites if site.material is None or site.material in doubtful]


def _is_beyond_hinges(command: Command) -> bool:
    """Whether it is nonlinear in a way that hinges can't stand for."""
    if behaviour_of(command) != Behaviour.UNKNOWN:
        return command[0] == "element" and _kind(command) in ("trusssection", "corottrusssection")
    if command[0] == "uniaxialMaterial":
        return dissipates(command)
    if command[0] == "element":
        return _kind(command) not in (*_MEMBERS, "joint2d")
    return command[0] != "damping" and _kind(command) not in _FIBRE_SECTIONS


def _spring(element: Command, material: float, *path: str) -> Site:
    return Site(element, ((*path, "stress"), (*path, "strain"), (*path, "tangent")), material=int(material))


def _numbers(words: Command) -> list[float]:
    return list(takewhile(lambda word: not isinstance(word, str), words))


def _sites_of(element: Command, dimensions: int, sections: Mapping[int, Command]) -> Iterator[Site]:
    kind = _kind(element)
    if kind in _TRUSSES:
        if len(values := _numbers(element[5:])) < 2:
            raise NoHinges(f"truss {element[2]} takes a section, not a material")
        yield _spring(element, values[1], "material")
    elif kind in ("zerolength", "twonodelink") and "-mat" in element:
        for number, material in enumerate(_numbers(element[element.index("-mat") + 1 :]), start=1):
            yield _spring(element, material, "material", str(number))
    elif kind == "joint2d":
        # After the five nodes come the panel's material alone, or those of the four member ends and then the panel's.
        values = _numbers(element[8:])
        for number, material in enumerate(values[:5] if len(values) > 5 else [0, 0, 0, 0, values[0]], start=1):
            yield _spring(element, material, "spring", str(number))
    elif kind in _MEMBERS:
        end_moments = (1, 2) if dimensions == 2 else (1, 2, 3, 4)
        yield Site(element, (("basicForce",), ("basicDeformation",), ("basicStiffness",)), end_moments)
    elif kind == "zerolengthsection":
        yield from _in_section(element, sections[element[5]], dimensions)


def _in_section(element: Command, section: Command, dimensions: int) -> Iterator[Site]:
    """An aggregator's own materials are springs, which follow the components of any section that it adds them to."""
    queries = ("section", "force"), ("section", "deformation"), ("section", "stiffness")
    is_aggregate = _kind(section) in ("aggregator", "uniaxial")
    materials = section[3 : section.index("-section") if "-section" in section else None : 2] if is_aggregate else ()
    for from_end, material in enumerate(materials, -len(materials)):
        yield Site(element, queries, (from_end,), int(material))
    if "-section" in section or not is_aggregate:
        yield Site(element, queries, (1,) if dimensions == 2 else (1, 2))
