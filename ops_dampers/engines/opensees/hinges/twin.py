"""A model's elastic twin: the same commands, with every material held at its initial stiffness."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.opensees.freedoms import Freedoms
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.hinges.driving import initial_stiffnesses
from ops_dampers.engines.opensees.hinges.sites import Site, yielding_materials
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import MODAL_DAMPING, Model, build
from ops_dampers.engines.opensees.reduction.probe import Probe
from ops_dampers.engines.opensees.reduction.rest import settle

_SPARE_PUSHES = 4


class Gauge(NamedTuple):
    """A site's deformations are `weights` times these `entries` of the displacements; `stiffness` is its own."""

    entries: Indices
    weights: Array
    stiffness: Array


def without_modes(model: Model) -> Model:
    """Without the eigen analysis of modal damping, which no static analysis needs."""
    return replace(model, commands=tuple(each for each in model.commands if each[0] not in ("eigen", *MODAL_DAMPING)))


def elastic_twin(model: Model) -> Model:
    """This wipes the model now in this process."""
    materials = yielding_materials(model)
    stiffnesses = initial_stiffnesses(model, [command[2] for command in materials])
    return model.with_materials({each: (each[0], "Elastic", each[2], stiffnesses[each[2]]) for each in materials})


def probe_of(twin: Model) -> Probe:
    """This builds it in this process."""
    opensees().wipe()
    build(twin.commands)
    return Probe(settle(twin), Freedoms(Geometry.read()))


def measure_gauges(probe: Probe, sites: Sequence[Site]) -> list[Gauge]:
    """From the twin's response to random loads, so that no element's orientation or offsets need be known.

    A weight on a movement that the constraints forbid comes out as zero, and could do no work anyway.
    """
    ops, freedoms = opensees(), probe.freedoms
    counts = freedoms.geometry.freedoms
    entries = [
        np.array([freedoms.index((node, k + 1)) for node in ops.eleNodes(site.tag) for k in range(counts[node])])
        for site in sites
    ]
    stiffnesses = [site.stiffness() for site in sites]

    def read() -> Array:
        return np.concatenate([freedoms.read(ops.nodeDisp), *(site.deformations() for site in sites)])

    # A moment on every node would be swamped by the forces, were its arm not as short as a member.
    arms = np.where(freedoms.translations, 1.0, freedoms.extent / 10)
    random, pushes = np.random.default_rng(0), max(map(len, entries)) + _SPARE_PUSHES
    responses = np.array([probe.push(random.standard_normal(len(arms)) * arms, read) for _ in range(pushes)])
    moved, *deformations = np.split(responses, np.cumsum([len(arms), *map(len, stiffnesses)])[:-1], axis=1)
    return [
        Gauge(own, np.linalg.lstsq(moved[:, own] * arms[own], deformed, rcond=1e-11)[0].T * arms[own], stiffness)
        for own, deformed, stiffness in zip(entries, deformations, stiffnesses, strict=True)
    ]
