"""An invented twenty-storey, five-bay steel moment frame: 440 deteriorating hinges and a leaning column. Kip and inch.

Node 1203 is on floor 12 and column line 3.
"""

import math
from itertools import count

import openseespy.opensees as ops

E, FY, G = 29000.0, 55.0, 386.1
STIFF = 10.0  # a hinge's stiffness over its member's
DAMPING = 0.02
HEIGHTS = [216.0] + [156.0] * 19
BAYS, SPAN = 5, 240.0
# Area, second moment and plastic modulus, by storey.
COLUMNS = [
    *[(98.3, 11900.0, 1020.0)] * 4,
    *[(81.9, 9600.0, 835.0)] * 4,
    *[(67.2, 7650.0, 675.0)] * 4,
    *[(56.5, 6260.0, 559.0)] * 3,
    *[(43.0, 4580.0, 418.0)] * 3,
    *[(30.7, 3100.0, 289.0)] * 2,
]
BEAMS = [
    *[(34.2, 4930.0, 378.0)] * 6,
    *[(31.7, 4470.0, 346.0)] * 5,
    *[(29.0, 3990.0, 312.0)] * 3,
    *[(24.7, 2850.0, 244.0)] * 3,
    *[(22.4, 2100.0, 200.0)] * 1,
    *[(18.2, 1550.0, 153.0)] * 1,
    (14.7, 984.0, 110.0),
]
WEIGHTS = [620.0] + [600.0] * 18 + [640.0]
FRAME_SHARE = 0.3  # of the weight; the leaning column carries the rest
# Plastic rotation to the cap, from the cap to zero strength, and at fracture.
BEAM_ROTATIONS, COLUMN_ROTATIONS = (0.025, 0.15, 0.2), (0.03, 0.2, 0.2)
BEAM_ENERGY, COLUMN_ENERGY = 1.1, 1.8  # the capacity for cyclic deterioration, over the yield moment

LINES, LEANING = range(1, BAYS + 2), BAYS + 2
FLOORS = range(1, len(HEIGHTS) + 1)
P_DELTA, LINEAR = 1, 2
members, tags = [], count(100_000)


def joint(floor, line):
    return 100 * floor + line


def hinged(a, b, section, rotations, energy, transformation):
    """Add an elastic member with an IMKBilin spring at each end, stiffened to make up for them."""
    area, inertia, modulus = section
    spring = (STIFF + 1) * 6 * E * inertia / math.dist(ops.nodeCoord(a), ops.nodeCoord(b))
    backbone = (*rotations, FY * modulus, 1.1, 0.4)  # then the capping and residual moments, over that at yield
    ends = []
    for end in (a, b):
        node, tag = next(tags), next(tags)
        ops.node(node, *ops.nodeCoord(end))
        ops.uniaxialMaterial("IMKBilin", tag, spring, *backbone, *backbone, *[energy] * 3, *[1.0] * 5)
        ops.element("zeroLength", tag, end, node, "-mat", tag, "-dir", 6)
        ops.equalDOF(end, node, 1, 2)
        ends.append(node)
    members.append(next(tags))
    ops.element("elasticBeamColumn", members[-1], *ends, area, E, inertia * (STIFF + 1) / STIFF, transformation)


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
    weight, level = WEIGHTS[floor - 1], sum(HEIGHTS[:floor])
    for line in LINES:
        node = joint(floor, line)
        ops.node(node, SPAN * (line - 1), level)
        ops.mass(node, weight / G / len(LINES), 0.0, 0.0)
        ops.load(node, 0.0, -FRAME_SHARE * weight / len(LINES), 0.0)
        hinged(joint(floor - 1, line), node, COLUMNS[floor - 1], COLUMN_ROTATIONS, COLUMN_ENERGY, P_DELTA)
        if line > 1:
            hinged(joint(floor, line - 1), node, BEAMS[floor - 1], BEAM_ROTATIONS, BEAM_ENERGY, LINEAR)
    leaning = joint(floor, LEANING)
    ops.node(leaning, SPAN * (LEANING - 1), level)
    ops.load(leaning, 0.0, -(1 - FRAME_SHARE) * weight, 0.0)
    ops.element("elasticBeamColumn", next(tags), joint(floor - 1, LEANING), leaning, 1000.0, E, 1.0, P_DELTA)
    ops.element("truss", next(tags), joint(floor, LINES[-1]), leaning, 1000.0, 1)

ops.constraints("Plain")
ops.numberer("RCM")
ops.system("UmfPack")
ops.test("NormDispIncr", 1e-8, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)

# The stiffness term is on the elastic members alone, raised to make up for the springs.
w1, w2, w3, _, w5 = (math.sqrt(value) for value in ops.eigen(5))
on_stiffness = 2 * DAMPING / (w1 + w5)
ops.region(1, "-eleOnly", *members, "-rayleigh", 0.0, 0.0, on_stiffness * (STIFF + 1) / STIFF, 0.0)
massive = [joint(floor, line) for floor in FLOORS for line in LINES]
ops.region(2, "-nodeOnly", *massive, "-rayleigh", on_stiffness * w1 * w5, 0.0, 0.0, 0.0)
print("periods", *(round(2 * math.pi / w, 3) for w in (w1, w2, w3)))
