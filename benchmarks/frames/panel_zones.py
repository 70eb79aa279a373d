"""An invented six-storey, three-bay steel moment frame with smooth hinges and yielding panel zones. Kip and inch.

Each joint is Krawinkler's parallelogram: eight stiff elements, pinned at the corners, with a trilinear spring in one
corner. Members frame into the middles of its sides. Node 3204 is on floor 3 and column line 2, on the right side.
"""

import math
from collections import namedtuple
from itertools import count

import openseespy.opensees as ops

E, SHEAR_MODULUS, FY, G = 29000.0, 11150.0, 55.0, 386.1
STIFF = 10.0  # a hinge's stiffness over its member's
HARDENING = 0.03  # of a whole member, and of a panel
DAMPING = 0.025

Column = namedtuple("Column", "depth area inertia modulus flange_width flange web")
Beam = namedtuple("Beam", "depth area inertia modulus")
HEIGHTS = [180.0] + [156.0] * 5
BAYS, SPAN = 3, 288.0
COLUMNS = [
    *[Column(25.2, 51.7, 5680.0, 511.0, 12.9, 1.34, 0.75)] * 2,
    *[Column(24.7, 43.0, 4580.0, 418.0, 12.9, 1.09, 0.65)] * 2,
    *[Column(24.1, 30.7, 3100.0, 289.0, 12.8, 0.75, 0.50)] * 2,
]
BEAMS = [
    *[Beam(27.1, 30.0, 3620.0, 305.0)] * 2,
    Beam(26.9, 27.6, 3270.0, 278.0),
    Beam(24.1, 24.7, 2370.0, 224.0),
    Beam(23.7, 18.2, 1550.0, 153.0),
    Beam(20.8, 14.7, 984.0, 110.0),
]
DOUBLER = 0.25  # on the webs of inner columns: thin enough that their panels yield before the beams
WEIGHTS = [560.0] + [550.0] * 4 + [480.0]
BEAM_LOAD = 0.09  # kip/in; the leaning column carries the rest of the weight

BASE, TOP, LEFT, BOTTOM, RIGHT = range(5)
LINES, LEANING = range(1, BAYS + 2), BAYS + 2
FLOORS = range(1, len(HEIGHTS) + 1)
P_DELTA, LINEAR = 1, 2
members, tags = [], count(100_000)


def joint(floor, line, side=BASE):
    return 1000 * floor + 100 * line + side


def new_node(x, y):
    ops.node(tag := next(tags), x, y)
    return tag


def panel_spring(tag, column, beam, web):
    """The web yields in shear; the column's flanges then add strength up to four times that distortion."""
    distortion = FY / math.sqrt(3) / SHEAR_MODULUS
    first = 0.55 * FY * column.depth * web * beam.depth
    second = first * (1 + 3 * column.flange_width * column.flange**2 / (beam.depth * column.depth * web))
    third = second + HARDENING * first * 96
    backbone = (first, distortion, second, 4 * distortion, third, 100 * distortion)
    ops.uniaxialMaterial("Hysteretic", tag, *backbone, *(-value for value in backbone), 1.0, 1.0, 0.0, 0.0, 0.0)


def panel_zone(floor, line):
    column, beam = COLUMNS[floor - 1], BEAMS[floor - 1]
    x, y = SPAN * (line - 1), sum(HEIGHTS[:floor])
    left, right, bottom, top = x - column.depth / 2, x + column.depth / 2, y - beam.depth / 2, y + beam.depth / 2
    for side, point in {TOP: (x, top), LEFT: (left, y), BOTTOM: (x, bottom), RIGHT: (right, y)}.items():
        ops.node(joint(floor, line, side), *point)
    corners = {
        (TOP, LEFT): (left, top),
        (BOTTOM, LEFT): (left, bottom),
        (BOTTOM, RIGHT): (right, bottom),
        (TOP, RIGHT): (right, top),
    }
    for sides, point in corners.items():
        pin = [new_node(*point) for _ in sides]
        ops.equalDOF(*pin, 1, 2)
        for side, node in zip(sides, pin, strict=True):
            ops.element("elasticBeamColumn", next(tags), joint(floor, line, side), node, 1000.0, E, 1e5, LINEAR)
    panel_spring(tag := next(tags), column, beam, column.web + (DOUBLER if 1 < line <= BAYS else 0.0))
    ops.element("zeroLength", tag, *pin, "-mat", tag, "-dir", 6)
    for side in (LEFT, RIGHT):
        ops.mass(joint(floor, line, side), WEIGHTS[floor - 1] / G / (2 * len(LINES)), 0.0, 0.0)


def hinged(a, b, section, transformation):
    """Add an elastic member with a Steel02 spring at each end, stiffened to make up for them. Return its tag."""
    length = math.dist(ops.nodeCoord(a), ops.nodeCoord(b))
    spring = (STIFF + 1) * 6 * E * section.inertia / length
    hardening = HARDENING / (1 + STIFF * (1 - HARDENING))
    ends = [new_node(*ops.nodeCoord(face)) for face in (a, b)]
    for face, end in zip((a, b), ends, strict=True):
        ops.uniaxialMaterial("Steel02", tag := next(tags), FY * section.modulus, spring, hardening, 18.0, 0.925, 0.15)
        ops.element("zeroLength", tag, face, end, "-mat", tag, "-dir", 6)
        ops.equalDOF(face, end, 1, 2)
    members.append(next(tags))
    inertia = section.inertia * (STIFF + 1) / STIFF
    ops.element("elasticBeamColumn", members[-1], *ends, section.area, E, inertia, transformation)
    return members[-1]


ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("PDelta", P_DELTA)
ops.geomTransf("Linear", LINEAR)
ops.uniaxialMaterial("Elastic", 1, E)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for line in (*LINES, LEANING):
    ops.node(joint(0, line), SPAN * (line - 1), 0.0)
    ops.fix(joint(0, line), 1, 1, int(line != LEANING))
for floor in FLOORS:
    for line in LINES:
        panel_zone(floor, line)
        below = joint(floor - 1, line, TOP if floor > 1 else BASE)
        hinged(below, joint(floor, line, BOTTOM), COLUMNS[floor - 1], P_DELTA)
    for line in LINES[:-1]:
        beam = hinged(joint(floor, line, RIGHT), joint(floor, line + 1, LEFT), BEAMS[floor - 1], LINEAR)
        ops.eleLoad("-ele", beam, "-type", "-beamUniform", -BEAM_LOAD)
    leaning = joint(floor, LEANING)
    ops.node(leaning, SPAN * (LEANING - 1), sum(HEIGHTS[:floor]))
    ops.element("elasticBeamColumn", next(tags), joint(floor - 1, LEANING), leaning, 1000.0, E, 1.0, P_DELTA)
    ops.element("truss", next(tags), joint(floor, LINES[-1], RIGHT), leaning, 1000.0, 1)
    on_beams = BEAM_LOAD * BAYS * (SPAN - COLUMNS[floor - 1].depth)
    ops.load(leaning, 0.0, on_beams - WEIGHTS[floor - 1], 0.0)

ops.constraints("Plain")
ops.numberer("RCM")
ops.system("UmfPack")
ops.test("NormDispIncr", 1e-8, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)

# The stiffness term is on the elastic members alone, raised to make up for the springs, which would otherwise
# carry false damping moments once they yield.
w1, w2, w3 = (math.sqrt(value) for value in ops.eigen(3))
on_stiffness = 2 * DAMPING / (w1 + w3)
ops.region(1, "-eleOnly", *members, "-rayleigh", 0.0, 0.0, on_stiffness * (STIFF + 1) / STIFF, 0.0)
massive = [joint(floor, line, side) for floor in FLOORS for line in LINES for side in (LEFT, RIGHT)]
ops.region(2, "-nodeOnly", *massive, "-rayleigh", on_stiffness * w1 * w3, 0.0, 0.0, 0.0)
print("periods", *(round(2 * math.pi / w, 3) for w in (w1, w2, w3)))
