"""A research-style script: nine-storey steel moment frame, deteriorating hinges, a leaning column. Kip and inch."""

import math

import openseespy.opensees as ops

E, FY, G, STIFF = 29000.0, 55.0, 386.1, 10.0
HEIGHTS = [216.0] + [156.0] * 8
BAYS, SPAN = 4, 360.0
# Area, second moment and plastic modulus, by storey.
COLUMNS = [
    *[(147.0, 8210.0, 1050.0)] * 2,
    *[(134.0, 7190.0, 936.0)] * 2,
    *[(109.0, 5440.0, 736.0)] * 2,
    *[(83.3, 3840.0, 542.0)] * 2,
    (75.6, 3400.0, 487.0),
]
BEAMS = [
    *[(47.0, 9760.0, 624.0)] * 2,
    *[(39.9, 7800.0, 509.0)] * 4,
    (29.1, 3990.0, 312.0),
    (24.8, 2850.0, 244.0),
    (20.1, 1830.0, 177.0),
]
WEIGHTS = [930.0] + [900.0] * 7 + [960.0]
LEANING = BAYS + 1
members, tags = [], iter(range(100_000, 200_000))


def joint(level, line):
    return 100 * level + line + 1


def hinged(a, b, area, inertia, modulus, transf):
    """Add an elastic member with a deteriorating spring at each end, stiffened to make up for them."""
    length = math.dist(ops.nodeCoord(a), ops.nodeCoord(b))
    spring = (STIFF + 1) * 6 * E * inertia / length
    ends = []
    for end in (a, b):
        node, tag = next(tags), next(tags)
        ops.node(node, *ops.nodeCoord(end))
        side = (0.03, 0.2, 0.2, FY * modulus, 1.1, 0.4)
        ops.uniaxialMaterial("IMKBilin", tag, spring, *side, *side, 1.5, 1.5, 1.5, 1.0, 1.0, 1.0, 1.0, 1.0)
        ops.element("zeroLength", tag, end, node, "-mat", tag, "-dir", 6)
        ops.equalDOF(end, node, 1, 2)
        ends.append(node)
    members.append(next(tags))
    ops.element("elasticBeamColumn", members[-1], *ends, area, E, inertia * (STIFF + 1) / STIFF, transf)


ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("PDelta", 1)
ops.geomTransf("Linear", 2)
ops.uniaxialMaterial("Elastic", 1, E)
for level in range(10):
    for line in range(LEANING + 1):
        ops.node(joint(level, line), SPAN * line, sum(HEIGHTS[:level]))
        if level == 0:
            ops.fix(joint(0, line), 1, 1, int(line != LEANING))
        elif line != LEANING:
            ops.mass(joint(level, line), WEIGHTS[level - 1] / G / (BAYS + 1), 1e-9, 1e-9)
for level in range(1, 10):
    for line in range(BAYS + 1):
        hinged(joint(level - 1, line), joint(level, line), *COLUMNS[level - 1], 1)
    for line in range(BAYS):
        hinged(joint(level, line), joint(level, line + 1), *BEAMS[level - 1], 2)
    ops.element("elasticBeamColumn", next(tags), joint(level - 1, LEANING), joint(level, LEANING), 1000.0, E, 1.0, 1)
    ops.element("truss", next(tags), joint(level, BAYS), joint(level, LEANING), 1000.0, 1)

ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for level in range(1, 10):
    ops.load(joint(level, LEANING), 0.0, -0.8 * WEIGHTS[level - 1], 0.0)
    for line in range(BAYS + 1):
        ops.load(joint(level, line), 0.0, -0.04 * WEIGHTS[level - 1], 0.0)
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-8, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)

w1, _, w3 = (math.sqrt(value) for value in ops.eigen(3))
a1 = 2 * 0.02 / (w1 + w3)
ops.region(1, "-ele", *members, "-rayleigh", 0.0, 0.0, a1 * (STIFF + 1) / STIFF, 0.0)
massive = [joint(level, line) for level in range(1, 10) for line in range(BAYS + 1)]
ops.region(2, "-nodeOnly", *massive, "-rayleigh", a1 * w1 * w3, 0.0, 0.0, 0.0)
print("periods", 2 * math.pi / w1, 2 * math.pi / w3)
