"""The OpenSees commands that build a small steel frame with given features.

Dimensions are drawn in kilonewtons and metres and then converted, so one seed is the same building in any units.
A place is (along, across, up) in metres, whichever of the model's axes is vertical.
"""

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from .features import UNITS

MODULUS = 2e8
AREA = 0.02
GRAVITY = 9.81
YIELD_DRIFT_RATIO = 0.005
HALF_PANEL = 0.25


class Joint(NamedTuple):
    """The node that takes a joint's mass and dampers, and those that its members frame into."""

    main: int
    below: int
    above: int
    left: int
    right: int


def tag_bands(random, style, count):
    """Return iterators over `count` bands of tags, each band above the one before."""
    size = 400
    first = random.randrange(10**6, 10**8) if style == "large" else 1
    stride = 1 if style == "consecutive" else 50
    bands = []
    for band in range(count):
        start = first + band * size * stride
        tags = sorted(random.sample(range(start, start + size * stride), size))
        if style == "unordered":
            random.shuffle(tags)
        bands.append(iter(tags))
    return bands


class Structure:
    """A frame's commands, its gravity loads, and what a script or a study needs to know of it.

    `axes` are the model's axes, from 0, that point along, across and up. `joints[level][line]` is a `Joint`.
    """

    def __init__(self, features, random):
        self.features, self.random = features, random
        self.kilonewton, self.metre = UNITS[features.units]
        self.plane = features.space == "2D"
        self.freedoms = 3 if self.plane else 6
        self.axes = {"2D": (0, 2, 1), "3D z up": (0, 1, 2), "3D y up": (2, 0, 1)}[features.space]
        self.commands, self.loads, self.members, self.ties = [], [], [], []
        self.places, self.masses = {}, {}
        self._choose_tags()
        self._choose_dimensions()
        self._define_transformations()
        self.joints = [self._add_joints(level) for level in range(features.storeys + 1)]
        self.leaning_nodes = self._add_leaning_column() if features.leaning_column else []
        for level in range(1, features.storeys + 1):
            self._add_columns(level)
            self._add_beams(level)
            self._add_masses(level, self._tie_floor(level))

    @property
    def chained(self):
        """Whether some node follows two constraints, or both leads and follows."""
        followers = Counter(follower for _, follower in self.ties)
        return max(followers.values(), default=0) > 1 or any(leader in followers for leader, _ in self.ties)

    @property
    def has_rigid_bodies(self):
        """Whether some constraint is more than an `equalDOF`."""
        return self.features.panel_zones == "Joint2D" or (not self.plane and self.features.floors is not None)

    @property
    def mode_count(self):
        """The number of independent freedoms that have more than a token mass."""
        lines = len(self.plan)
        tied, untied = (1, lines) if self.plane else (3, 2 * lines)
        lateral = tied if self.features.floors else untied
        return self.features.storeys * (lateral + lines * (self.features.other_masses == "vertical"))

    @property
    def storey_stiffness(self):
        """An estimate of one storey's lateral stiffness, in kN/m."""
        height = self.levels[-1] / self.features.storeys
        return 0.42 * len(self.plan) * 12 * MODULUS * self.inertia / height**3

    @property
    def frequency(self):
        """An estimate of the first circular frequency, as of a uniform shear building."""
        storeys = self.features.storeys
        return 2 * math.sqrt(self.storey_stiffness / self.floor_mass) * math.sin(math.pi / (4 * storeys + 2))

    @property
    def largest_stiffness(self):
        """An estimate of the largest stiffness that a constraint must hold, in the model's units."""
        panels = 30 if self.features.panel_zones == "parallelogram" else 1
        axial = panels * MODULUS * AREA / 3 * self.kilonewton / self.metre
        return max(axial, 4 * MODULUS * self.inertia / 3 * self.kilonewton * self.metre)

    def _choose_tags(self):
        bands = tag_bands(self.random, self.features.tags, 3)
        ranked = bands if self.features.leader_tags == "low" else bands[::-1]
        self._leader_tags, self._joint_tags, self._other_tags = ranked
        (self._element_tags,) = tag_bands(self.random, self.features.tags, 1)
        (self._material_tags,) = tag_bands(self.random, self.features.tags, 1)

    def _choose_dimensions(self):
        uniform = self.random.uniform
        self.levels = [0.0]
        for _ in range(self.features.storeys):
            self.levels.append(self.levels[-1] + round(uniform(3.2, 4.0), 1))
        self.span, self.width = round(uniform(5, 7.5), 1), round(uniform(4.5, 7), 1)
        if self.plane:
            self.plan = [(line * self.span, 0.0) for line in range(self.features.bays + 1)]
        else:
            self.plan = [(0.0, 0.0), (self.span, 0.0), (0.0, self.width), (self.span, self.width)]
        self.inertia = uniform(3e-4, 6e-4)
        self.floor_mass = uniform(20, 35) * len(self.plan)
        shares = [uniform(0.7, 1.3) for _ in self.plan]
        self._joint_masses = [self.floor_mass * share / sum(shares) for share in shares]
        self._yield_moment = self.storey_stiffness / len(self.plan) * YIELD_DRIFT_RATIO * 3.6**2 / 2

    def _add(self, *command):
        self.commands.append(command)

    def _vector(self, along, across, up):
        """Return a vector's components on the model's axes."""
        vector = [0.0] * 3
        for axis, value in zip(self.axes, (along, across, up), strict=True):
            vector[axis] = value
        return vector[:2] if self.plane else vector

    def _by_freedom(self, translations, about_vertical=0.0):
        """Return a value for each freedom of a node."""
        return self._vector(*translations) + ([0.0] if self.plane else self._vector(0.0, 0.0, about_vertical))

    def _node(self, place, tags=None):
        tag = next(tags or self._other_tags)
        self.places[tag] = place
        self._add("node", tag, *(value * self.metre for value in self._vector(*place)))
        return tag

    def _tie(self, leader, follower, freedoms):
        self.ties.append((leader, follower))
        self._add("equalDOF", leader, follower, *freedoms)

    def _define_transformations(self):
        """Columns take transformation 1 and beams take 2."""
        self._add("model", "basic", "-ndm", 2 if self.plane else 3, "-ndf", self.freedoms)
        members = self.features.members
        if self.plane:
            self._add("geomTransf", members, 1)
            self._add("geomTransf", "Corotational" if members == "Corotational" else "Linear", 2)
        else:
            self._add("geomTransf", members, 1, *self._vector(1.0, 0.0, 0.0))
            self._add("geomTransf", "Linear", 2, *self._vector(0.0, 0.0, 1.0))

    def _beam_column(self, ends, inertia, transformation, area=AREA):
        tag, metre = next(self._element_tags), self.metre
        modulus, inertia = MODULUS * self.kilonewton / metre**2, inertia * metre**4
        section = (modulus, inertia) if self.plane else (modulus, modulus / 2.6, inertia / 20, inertia, 0.75 * inertia)
        self._add("element", "elasticBeamColumn", tag, *ends, area * metre**2, *section, transformation)
        return tag

    def _spring_material(self, kind, stiffness, strength):
        """Define a moment-rotation law, from its stiffness and yield moment in kN·m."""
        tag, moment = next(self._material_tags), self.kilonewton * self.metre
        stiffness, strength = stiffness * moment, strength * moment
        backbone = (0.04, 0.2, 0.3, strength, 1.25, 0.4)
        values = {
            "Elastic": (stiffness,),
            "Steel01": (strength, stiffness, 0.01),
            "Steel02": (strength, stiffness, 0.01, 18.0, 0.925, 0.15),
            "IMKBilin": (stiffness, *backbone, *backbone, 1.5, 1.5, 1.5, 1.0, 1.0, 1.0, 1.0, 1.0),
        }[kind]
        self._add("uniaxialMaterial", kind, tag, *values)
        return tag

    def _hinge(self, node, rotations, stiffness, strength, leader=None, support=False):
        """Return a new node that turns against `node` in the freedoms `rotations`, and is tied in the rest."""
        end = self._node(self.places[node])
        strength *= self.random.uniform(0.85, 1.15)
        materials = [self._spring_material(self.features.hinges, stiffness, strength) for _ in rotations]
        directions = [6] if self.plane else rotations
        if self.features.panel_zones == "Joint2D" and not support:
            # A tie to the joint would be a chain of constraints, so stiff springs take its place.
            stiff = next(self._material_tags)
            self._add("uniaxialMaterial", "Elastic", stiff, 100 * MODULUS * AREA / 3 * self.kilonewton / self.metre)
            springs = ("-mat", stiff, stiff, *materials, "-dir", 1, 2, *directions)
            self._add("element", "zeroLength", next(self._element_tags), node, end, *springs)
            return end
        self._add("element", "zeroLength", next(self._element_tags), node, end, "-mat", *materials, "-dir", *directions)
        tied = [freedom for freedom in range(1, self.freedoms + 1) if freedom not in rotations]
        if support and self.features.supports == "following":
            self._tie(end, node, tied)
        else:
            self._tie(leader or node, end, tied)
        return end

    def _add_joints(self, level):
        joints = []
        for line, (along, across) in enumerate(self.plan):
            leads = level and not line and self.features.floors in ("equalDOF", "corner")
            tags = self._leader_tags if leads else self._joint_tags
            place = (along, across, self.levels[level])
            if level and self.features.panel_zones:
                add = {"Joint2D": self._joint2d, "scissors": self._scissors, "parallelogram": self._parallelogram}
                joints.append(add[self.features.panel_zones](place, tags))
                continue
            node = self._node(place, tags)
            if not level:
                self._add("fix", node, *[1] * self.freedoms)
            joints.append(Joint(*[node] * 5))
        return joints

    def _panel_material(self):
        kind = "Elastic" if self.features.hinges in (None, "Elastic") else "Steel01"
        return self._spring_material(kind, 6 * MODULUS * self.inertia, 1.8 * self._yield_moment)

    def _panel_spring(self, first, second):
        material = self._panel_material()
        self._add("element", "zeroLength", next(self._element_tags), first, second, "-mat", material, "-dir", 6)

    def _panel_node(self, centre, sideways, upward, tags=None):
        return self._node((centre[0] + sideways * HALF_PANEL, 0.0, centre[2] + upward * HALF_PANEL), tags)

    def _panel_faces(self, centre, tags):
        above = self._panel_node(centre, 0, 1, tags)
        below, left, right = (self._panel_node(centre, *side) for side in ((0, -1), (-1, 0), (1, 0)))
        return Joint(above, below, above, left, right)

    def _joint2d(self, centre, tags):
        joint, inner = self._panel_faces(centre, tags), next(self._joint_tags)
        faces = (joint.below, joint.right, joint.above, joint.left)
        material = self._panel_material()
        self._add("element", "Joint2D", next(self._element_tags), *faces, inner, material, 0)
        self.ties += [(inner, face) for face in faces]
        return joint

    def _scissors(self, centre, tags):
        column, beam = self._node(centre, tags), self._node(centre)
        self._tie(column, beam, (1, 2))
        self._panel_spring(column, beam)
        return Joint(column, column, column, beam, beam)

    def _parallelogram(self, centre, tags):
        joint = self._panel_faces(centre, tags)
        for sideways, upward in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
            flange, web = (self._panel_node(centre, sideways, upward) for _ in range(2))
            self._beam_column((joint.above if upward > 0 else joint.below, flange), 10 * self.inertia, 2, 3 * AREA)
            self._beam_column((joint.right if sideways > 0 else joint.left, web), 10 * self.inertia, 2, 3 * AREA)
            self._tie(flange, web, (1, 2))
        self._panel_spring(flange, web)
        return joint

    def _add_columns(self, level):
        rotations = [3] if self.plane else sorted(4 + axis for axis in self.axes[:2])
        everywhere = self.features.hinged == "every member"
        for lower, upper in zip(self.joints[level - 1], self.joints[level], strict=True):
            inertia = self.inertia * self.random.uniform(0.8, 1.2)
            spring = (rotations, 60 * MODULUS * inertia / 3.6, 1.3 * self._yield_moment)
            bottom, top = lower.above, upper.below
            if everywhere or (level == 1 and self.features.hinges):
                bottom = self._hinge(bottom, *spring, support=level == 1)
            if everywhere:
                top = self._hinge(top, *spring)
            self.members.append(self._beam_column((bottom, top), inertia, 1))

    def _add_beams(self, level):
        """Each beam is given by its two column lines and the freedom in which it bends."""
        if self.plane:
            beams = [(line, line + 1, 3) for line in range(self.features.bays)]
        else:
            about_along, about_across = 4 + self.axes[0], 4 + self.axes[1]
            beams = [(0, 1, about_across), (2, 3, about_across), (0, 2, about_along), (1, 3, about_along)]
        for first, second, rotation in beams:
            joints = self.joints[level][first], self.joints[level][second]
            inertia, ends = self.inertia * self.random.uniform(1.2, 1.8), [joints[0].right, joints[1].left]
            if self.features.hinged in ("beams and bases", "every member"):
                spring = ([rotation], 60 * MODULUS * inertia / self.span, 1.2 * self._yield_moment)
                # Beside scissors, a careful modeller ties the hinge to the column, so as not to chain constraints.
                leaders = [joint.main if self.features.panel_zones == "scissors" else None for joint in joints]
                ends = [self._hinge(end, *spring, leader) for end, leader in zip(ends, leaders, strict=True)]
            self.members.append(self._beam_column(ends, inertia, 2))
            if self.features.gravity == "eleLoad":
                load = -self.random.uniform(12, 22) * self.kilonewton / self.metre
                loads = (load,) if self.plane else (0.0, load)
                self.loads.append(("eleLoad", "-ele", self.members[-1], "-type", "-beamUniform", *loads))

    def _weigh(self, node, mass):
        self.loads.append(("load", node, *self._by_freedom((0.0, 0.0, -mass * GRAVITY * self.kilonewton))))

    def _add_leaning_column(self):
        """Return its nodes, from the ground up. In 3D the diaphragms carry it along."""
        along, across = (self.plan[-1][0] + 4.0, 0.0) if self.plane else (0.4 * self.span, 0.6 * self.width)
        nodes = [self._node((along, across, height)) for height in self.levels]
        material, area = next(self._material_tags), 5 * AREA * self.metre**2
        self._add("uniaxialMaterial", "Elastic", material, MODULUS * self.kilonewton / self.metre**2)
        truss = self.features.leaning_column == "corotTruss"
        self._add("fix", nodes[0], *([1] * self.freedoms if truss else [1, 1, 0]))
        if not truss:
            self._add("geomTransf", "PDelta", 3)
        for level, ends in enumerate(pairwise(nodes), 1):
            if truss:
                self._add("element", "corotTruss", next(self._element_tags), *ends, area, material)
                self._add("fix", ends[1], *([0, 0, 1] if self.plane else [0, 0, 0, *map(int, self._vector(1, 1, 0))]))
            else:
                self._beam_column(ends, 1e-3 * self.inertia, 3, 5 * AREA)
            if not self.features.floors:
                link = (self.joints[level][-1].main, ends[1])
                self._add("element", "truss", next(self._element_tags), *link, area, material)
            self._weigh(ends[1], self.floor_mass)
        return nodes

    def _tie_floor(self, level):
        """Return the floor's leader, if it has one."""
        kind = self.features.floors
        if not kind:
            return None
        followers = [joint.main for joint in self.joints[level]] + self.leaning_nodes[level : level + 1]
        if kind in ("equalDOF", "corner"):
            leader = followers.pop(0)
        else:
            centre = [
                sum(mass * place[axis] for mass, place in zip(self._joint_masses, self.plan, strict=True))
                / self.floor_mass
                for axis in (0, 1)
            ]
            place = centre if kind == "central" else (0.3 * self.span, 0.65 * self.width)
            leader = self._node((*place, self.levels[level]), self._leader_tags)
            self._add("fix", leader, *map(int, self._vector(0, 0, 1) + self._vector(1, 1, 0)))
        if self.plane:
            for follower in followers:
                self._tie(leader, follower, (1,))
        else:
            self._add("rigidDiaphragm", self.axes[2] + 1, leader, *followers)
            self.ties += [(leader, follower) for follower in followers]
        return leader

    def _add_masses(self, level, leader):
        """Put the floor's mass, and its weight, on the nodes."""
        on_leader, masses = self.features.mass == "leader", {}
        for joint, mass in zip(self.joints[level], self._joint_masses, strict=True):
            lateral = 0.0 if on_leader else mass
            masses[joint.main] = [lateral, lateral, mass * (self.features.other_masses == "vertical"), 0.0]
            if self.features.gravity == "nodal loads":
                self._weigh(joint.main, mass)
        if on_leader:
            inertia = self.floor_mass * (self.span**2 + self.width**2) / 8 * self.metre**2
            masses[leader] = [self.floor_mass, self.floor_mass, masses.get(leader, [0.0] * 3)[2], inertia]
        tonne = self.kilonewton / self.metre
        token = 1e-9 * tonne * (self.features.other_masses == "token")
        for node, (*translations, inertia) in masses.items():
            values = [value * tonne for value in self._by_freedom(translations, inertia)]
            if any(values):
                self.masses[node] = values
            if any(values) or token:
                self._add("mass", node, *(value or token for value in values))
