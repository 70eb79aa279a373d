"""Testing a material or a member on its own in OpenSees, as a laboratory would: pushed each way, and then cycled.

These functions wipe the model now in this process.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.hinges.sites import NoHinges, Site
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import STATIC, Model, replay
from ops_dampers.engines.opensees.worker import transcript

_REVERSALS = (0, 0.04, -0.04, 0.1, -0.1, 0.05, -0.2, 0.2, -0.08, 0.12, -0.35, 0.35, -0.15, 0.55, -0.5, 0.1)
"""As shares of the amplitude. Earthquakes put small cycles between large ones, and pinching shows in those."""
_DEFINITIONS = ("model", "uniaxialMaterial", "nDMaterial", "section", "fiber", "patch", "layer", "beamIntegration")
_PENALTY = 1e7
_TINY_STRAIN = 1e-11


class Readings(NamedTuple):
    """A site's deformations and forces in one test, each of shape (steps, components)."""

    deformations: Array
    forces: Array


class Bending(NamedTuple):
    """How a member is tested: about local z (`axis` 0) or y (1), up to the rotations `turns` of its ends."""

    axis: int
    length: float
    axial: float
    turns: tuple[float, float]


def _paths(first: float, pushes: int, leg: int) -> list[Array]:
    """For a unit amplitude: a push each way from `first`, and the cycles, whose steps are short after a reversal."""
    push = np.geomspace(first, 1, pushes)
    along = np.union1d(np.geomspace(10 * first, 0.2, leg // 3), np.linspace(0, 1, leg - leg // 3 + 1)[1:])
    return [push, -push, np.concatenate([start + (end - start) * along for start, end in pairwise(_REVERSALS)])]


def material_stresses(model: Model, strains: Mapping[int, Array]) -> dict[int, Array]:
    """Of each material by its tag, from new."""
    ops, found = opensees(), {}
    ops.wipe()
    replay(model.named("model", "uniaxialMaterial"))
    for tag, path in strains.items():
        transcript.beat()
        ops.testUniaxialMaterial(tag)
        found[tag] = np.zeros(len(path))
        for step, strain in enumerate(path.tolist()):
            ops.setStrain(strain)
            found[tag][step] = ops.getStress()
    return found


def initial_stiffnesses(model: Model, tags: Sequence[int]) -> dict[int, float]:
    """Of materials. One that is stiffer one way, as concrete is, gets the greater."""
    ways = [np.array([0.0, sign * _TINY_STRAIN]) for sign in (1, -1)]
    pulled, pushed = (material_stresses(model, dict.fromkeys(tags, way)) for way in ways)
    return {tag: float(max(np.diff(pulled[tag])[0], -np.diff(pushed[tag])[0])) / _TINY_STRAIN for tag in tags}


def drive_materials(model: Model, amplitudes: Mapping[int, float]) -> dict[int, list[Readings]]:
    """By tag, the three tests of each. A stress that a material has at no strain is left out."""
    found: dict[int, list[Readings]] = {tag: [] for tag in amplitudes}
    for path in _paths(1e-6, 240, 30):
        strains = {tag: np.append(0.0, amplitude * path) for tag, amplitude in amplitudes.items()}
        for tag, stresses in material_stresses(model, strains).items():
            found[tag].append(Readings(strains[tag][:, None], stresses[:, None] - stresses[0]))
    return found


class MemberRig:
    """It bends one member or section at a time, along the x axis and under a constant axial force."""

    def __init__(self, model: Model, dimensions: int) -> None:
        self._ops, self._spatial = opensees(), dimensions == 3
        self._freedoms = 6 if self._spatial else 3
        self._ops.wipe()
        replay(model.named(*_DEFINITIONS, "damping"))
        self._ops.model("basic", "-ndm", dimensions, "-ndf", self._freedoms)
        for tag in {command[2] for command in model.named("geomTransf")}:
            self._ops.geomTransf("Linear", tag, *((0.0, 0.0, 1.0) if self._spatial else ()))
        for node in (1, 2):
            self._ops.node(node, *[0.0] * dimensions)
        self._ops.timeSeries("Constant", 1)
        self._ops.timeSeries("Linear", 2)

    def drive(self, site: Site, bending: Bending) -> list[Readings]:
        """Its three tests."""
        return [self._test(site, bending, path) for path in _paths(0.01, 24, 12)]

    def _test(self, site: Site, bending: Bending, path: Array) -> Readings:
        """It ends at the first step that fails, since failing takes OpenSees far longer than all the other steps."""
        ops = self._ops
        transcript.beat()
        self._mount(site, bending)
        rows = []
        for share in [0.0, *path.tolist()]:
            ops.setTime(share)
            if ops.analyze(1) or not np.isfinite(row := (site.deformations(), site.forces())).all():
                break
            rows.append(row)
        replay([("wipeAnalysis",), ("remove", "loadPattern", 1), ("remove", "loadPattern", 2)])
        ops.remove("element", site.tag)
        transcript.clear()
        if len(rows) < 4:
            raise NoHinges(f"OpenSees can't bend element {site.tag} on its own")
        deformations, forces = np.transpose(rows, (1, 0, 2))
        return Readings(deformations - deformations[0], forces - forces[0])

    def _mount(self, site: Site, bending: Bending) -> None:
        """Pseudo-time stands for the rotations. A penalty imposes them, so that the member lengthens as it bends."""
        ops, freedom = self._ops, self._freedoms - bending.axis
        ops.reset()
        ops.setNodeCoord(2, 1, bending.length)
        ops.element(*site.element[1:3], 1, 2, *site.element[5 : None if site.is_member else 6])
        ops.pattern("Plain", 1, 1)
        ops.load(2, bending.axial, *[0.0] * (self._freedoms - 1))
        ops.pattern("Plain", 2, 2)
        for node, turn in zip((1, 2), bending.turns, strict=True):
            for held in range(node, self._freedoms + 1):
                ops.sp(node, held, turn * (held == freedom))
        penalty = _PENALTY * float(np.abs(site.stiffness()).max())
        replay([("wipeAnalysis",), ("constraints", "Penalty", penalty, penalty), ("numberer", "Plain")])
        replay([("system", "FullGeneral"), ("test", "NormDispIncr", 1e-7 * max(bending.length, 1.0), 25)])
        replay([("algorithm", "Newton"), *STATIC])
