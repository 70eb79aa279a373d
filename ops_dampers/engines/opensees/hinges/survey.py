"""From a model's sites to its hinges: those that a test shows to be nonlinear, with their state under gravity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.hinged_model import Hinge, HingeTest, Loading, bending_measures
from ops_dampers.engines.opensees.hinges.driving import Bending, MemberRig, Readings, drive_materials
from ops_dampers.engines.opensees.hinges.sites import NoHinges, Site
from ops_dampers.engines.opensees.hinges.twin import Gauge
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Model
from ops_dampers.engines.opensees.reduction.probe import Probe

_DRIFT_RATIO = 0.05
"""Hinges are tested up to about the deformation that this would give them."""
_ENDS = (0.12, 0.88)
AXIAL = 0
"""That component of a member or a section."""
_LENGTHENS = 0.1
"""The inelastic elongation, over that of a hinge, below which it is left out. Both are scaled."""
_LINEAR = 1e-5
"""The share of inelastic deformation below which a test shows none."""


@dataclass(frozen=True, eq=False)
class Specimen:
    """A site, with what the frame tells of it.

    Attributes
    ----------
    at_rest
        Its deformations and forces under gravity.
    volume
        What turns its force times its deformation into work; 1 but for a truss, which has stress and strain.
    amplitudes, swayed
        By component: the deformation to test it up to, and its force as the frame sways.
    """

    site: Site
    gauge: Gauge
    at_rest: Readings
    nodes: tuple[int, ...]
    length: float
    volume: float
    amplitudes: Array
    swayed: Array

    @cached_property
    def springs(self) -> Array:
        """By component, its hinge's stiffness. A member's end has 6 EI / L, so it deforms by the chord's rotation."""
        stiffness = np.abs(self.gauge.stiffness)
        return np.maximum(stiffness[:, self.site.components].sum(axis=1), np.diag(stiffness))

    def scaled(self, component: int) -> tuple[Array, Array]:
        """The weights on the site's deformations and then its forces that give a hinge's deformation, and its force."""
        spring, own = self.springs[component], np.eye(len(self.springs))[component]
        force = np.append(0 * own, own) * np.sqrt(self.volume / spring)
        inelastic = np.append(own, -np.linalg.pinv(self.gauge.stiffness)[component]) * np.sqrt(self.volume * spring)
        return inelastic + force, force

    def loading(self, readings: Readings, component: int) -> Loading:
        return Loading(*(np.hstack(readings) @ weights for weights in self.scaled(component)))


class Channel(NamedTuple):
    """One component of a specimen, and its scaled deformation and force under gravity."""

    specimen: Specimen
    component: int
    at_rest: tuple[float, float] = (0.0, 0.0)


class FoundHinge(NamedTuple):
    """A hinge, and where in the model it is read."""

    hinge: Hinge
    channel: Channel


def specimens(
    probe: Probe,
    sites: Sequence[Site],
    gauges: Sequence[Gauge],
    at_rest: Sequence[Readings],
    sways: Array,
    height: float,
) -> Iterator[Specimen]:
    """The twin is in this process. `sways` are its displacements under lateral loads, and `height` is a storey's."""
    ops, freedoms = opensees(), probe.freedoms
    arms = np.where(freedoms.translations, height, 1.0)
    for site, gauge, rest in zip(sites, gauges, at_rest, strict=True):
        if not gauge.weights[list(site.components)].any():
            continue
        if np.diag(gauge.stiffness)[list(site.components)].min() <= 0:
            raise NoHinges(f"element {site.tag} has no stiffness at rest")
        nodes = tuple(ops.eleNodes(site.tag))
        length = float(np.linalg.norm(np.subtract(*map(ops.nodeCoord, nodes[:2]))))
        if site.is_member:  # its rigid ends don't count
            length = sum(ops.eleResponse(site.tag, "integrationWeights")) or length
        swayed = sways[:, gauge.entries] @ gauge.weights.T @ gauge.stiffness
        yield Specimen(
            site=site,
            gauge=gauge,
            at_rest=rest,
            nodes=nodes,
            length=length,
            volume=site.element[5] * length if site.is_truss else 1.0,
            amplitudes=_DRIFT_RATIO * np.abs(gauge.weights * arms[gauge.entries]).max(axis=1),
            swayed=swayed.T,
        )


def find_hinges(model: Model, dimensions: int, candidates: Sequence[Specimen]) -> list[FoundHinge]:
    """This wipes the model now in this process."""
    springs = [each for each in candidates if each.site.material is not None]
    members = [each for each in candidates if each.site.material is None]
    return [*_in_springs(model, springs), *(_in_members(model, dimensions, members) if members else ())]


def _rounded(value: float, figures: int = 6) -> float:
    return float(f"{value:.{figures}g}")


def _in_springs(model: Model, springs: Sequence[Specimen]) -> Iterator[FoundHinge]:
    """Materials that differ only in their tags are tested once."""
    definitions = {command[2]: (command[1], *command[3:]) for command in model.named("uniaxialMaterial")}
    first = {definition: tag for tag, definition in reversed(definitions.items())}
    tags = [first[definitions[each.site.material]] for each in springs]
    amplitudes: dict[int, float] = {}
    for tag, spring in zip(tags, springs, strict=True):
        amplitudes[tag] = max(amplitudes.get(tag, 0.0), float(spring.amplitudes[spring.site.components[0]]))
    readings = drive_materials(model, amplitudes)
    tests: dict[tuple[int, float], HingeTest | None] = {}
    for tag, spring in zip(tags, springs, strict=True):
        (component,) = spring.site.components
        if (key := (tag, _rounded(spring.volume))) not in tests:
            own = np.eye(len(spring.springs))[component]
            placed = [Readings(each.deformations * own, each.forces * own) for each in readings[tag]]
            tests[key] = _test([spring.loading(each, component) for each in placed])
        if test := tests[key]:
            deformation = float(spring.loading(spring.at_rest, component).deformations[0])
            pushed = test.pushed[deformation < 0]
            force = np.sign(deformation) * np.interp(abs(deformation), *np.abs(pushed))
            hinge = Hinge(spring.site.tag, _moved_nodes(spring), 0.5, (deformation, float(force)), test)
            yield FoundHinge(hinge, Channel(spring, component, hinge.at_rest))


def _moved_nodes(spring: Specimen) -> tuple[int, ...]:
    """The two that it joins. A joint element has five, and each of its springs is at one of them."""
    if len(spring.nodes) == 2:
        return spring.nodes
    return (spring.nodes[int(spring.site.queries[0][1]) - 1],) * 2


def _in_members(model: Model, dimensions: int, members: Sequence[Specimen]) -> Iterator[FoundHinge]:
    """Members that differ only in their place, and by a little in their axial force, are tested once."""
    rig, tests = MemberRig(model, dimensions), dict[tuple[object, ...], list[HingeTest | None]]()
    for member in members:
        site = member.site
        # To the nearest strain of 2e-5, which moves no section's strength by much.
        unit = 2e-5 * member.gauge.stiffness[0, 0] * (member.length or 1.0)
        axial = _rounded(unit * round(member.at_rest.forces[0, 0] / unit))
        for axis, components in enumerate(np.reshape(site.components, (dimensions - 1, -1)).tolist()):
            if not member.gauge.weights[components].any():
                continue
            bending = Bending(axis, _rounded(member.length), axial, _turns(member, components))
            key = (site.element[1], *site.element[5:], bending)
            if key not in tests:
                readings = rig.drive(site, bending)
                if not readings[0].deformations[:, components].any():
                    raise NoHinges(f"the section of element {site.tag} does not start with P and its moments")
                tests[key] = _bending_tests(member, components, readings)
            for along, component, test in zip(_ENDS, components, tests[key], strict=False):
                if test:
                    force = float(member.loading(member.at_rest, component).forces[0])
                    deformations, forces = np.abs(test.pushed[force < 0])
                    deformation = np.sign(force) * np.interp(abs(force), np.maximum.accumulate(forces), deformations)
                    hinge = Hinge(site.tag, member.nodes, along, (float(deformation), force), test)
                    yield FoundHinge(hinge, Channel(member, component, hinge.at_rest))


def _bending_tests(member: Specimen, components: list[int], readings: Sequence[Readings]) -> list[HingeTest | None]:
    """Of each end. The ends that yield are given equal shares of the elongation."""
    loadings = [[member.loading(each, component) for each in readings] for component in components]
    tests = [_test(own) for own in loadings]
    elongation = np.concatenate([np.subtract(*member.loading(each, AXIAL)) for each in readings])
    for end, (test, own) in enumerate(zip(tests, loadings, strict=True)):
        measures = np.vstack([bending_measures(np.subtract(*each)) for each in own])
        if test and np.abs(elongation).max() > _LENGTHENS * np.abs(measures).max():
            weights = np.linalg.lstsq(measures, elongation, rcond=1e-2)[0] / sum(map(bool, tests))
            tests[end] = test._replace(lengthening=weights)
    return tests


def _turns(member: Specimen, components: list[int]) -> tuple[float, float]:
    """The rotations of its ends in its test. A piece of a divided member bends one way along all its length."""
    if len(components) == 1:
        return 0.0, _DRIFT_RATIO
    moments = member.swayed[components]
    first, second = moments[:, np.abs(moments).max(axis=0).argmax()]
    is_single_curvature = first * second < -0.3 * max(first**2, second**2)
    return _DRIFT_RATIO, -_DRIFT_RATIO if is_single_curvature else _DRIFT_RATIO


def _test(loadings: Sequence[Loading]) -> HingeTest | None:
    """None if they show an elastic hinge."""
    forward, backward, cycled = loadings
    if not all(np.isfinite(each).all() for each in loadings):
        raise NoHinges("one of its materials gives forces that are not numbers")
    if all(np.abs(np.subtract(*each)).max() <= _LINEAR * np.abs(each.deformations).max() for each in loadings):
        return None
    return HingeTest((forward, backward), cycled, (_knee(forward), _knee(backward)))


def _knee(pushed: Loading) -> float:
    """Where the curve stands furthest above its chord. A straight one yields beyond its end, unless it has no force."""
    deformations, forces = np.abs(pushed)
    if forces.max() <= _LINEAR * deformations[1]:
        return float(deformations[1])
    above = forces - forces[-1] * deformations / deformations[-1]
    return float(deformations[above.argmax()] if above.max() > 1e-3 * forces.max() else 10 * deformations[-1])
