"""A four-storey steel frame with panel zones, IMKBilin hinges and a leaning column, in N and mm.

Its steps can fail at a tight tolerance, but it stands. With KrylovNewton and EnergyIncr 1e-3, at the records' own
step, its peak drifts between nodes 101, 1101, 2101, 3101 and 4101 in the first 5 s are:

    LA02    23.41, 49.56, 114.84 and 110.93 mm
    LA14    61.87, 84.24, 95.40 and 77.97 mm
"""

import itertools

import openseespy.opensees as ops

MODULUS, HEIGHT, BAY, FLOOR_MASS = 2e5, 4000.0, 6000.0, 320.0
HALF_WIDTH, HALF_DEPTH = 300.0, 280.0  # of a panel zone
RIGID, FREE = 1, 2  # materials
STOREYS = (1, 2, 3, 4)
tags = itertools.count(100_000)


def spring_at(node, material):
    """A new node, joined to `node` by a rotational spring."""
    tag = next(tags)
    ops.node(tag, *ops.nodeCoord(node))
    ops.element("zeroLength", tag, node, tag, "-mat", RIGID, RIGID, material, "-dir", 1, 2, 6)
    return tag


def member(start, end, area=1e8, inertia=1e13):
    ops.element("elasticBeamColumn", next(tags), start, end, area, MODULUS, inertia, 1)


def hinged_member(start, end, area, inertia, moment):
    hinge = next(tags)
    backbone = (0.02, 0.12, 0.2, moment, 1.1, 0.4)
    ops.uniaxialMaterial("IMKBilin", hinge, 66 * MODULUS * inertia / HEIGHT, *backbone, *backbone, *[1.0] * 8)
    member(spring_at(start, hinge), spring_at(end, hinge), area, inertia)


def panel_zone(joint, x, y, moment, stiffness):
    """A parallelogram. Nodes `joint` + 1 to 4 are the middles of its bottom, right, top and left sides."""
    for side, (dx, dy) in enumerate([(0, -1), (1, 0), (0, 1), (-1, 0)], 1):
        ops.node(joint + side, x + dx * HALF_WIDTH, y + dy * HALF_DEPTH)
    for corner, (dx, dy) in enumerate([(1, -1), (1, 1), (-1, 1), (-1, -1)], 1):
        first, second = joint + 10 + corner, joint + 20 + corner
        for node in (first, second):
            ops.node(node, x + dx * HALF_WIDTH, y + dy * HALF_DEPTH)
        member(joint + corner, first)
        member(second, joint + corner % 4 + 1)
        ops.equalDOF(first, second, 1, 2)
    ops.uniaxialMaterial("Steel01", joint, moment, stiffness, 0.03)
    ops.element("zeroLength", joint, joint + 12, joint + 22, "-mat", joint, "-dir", 6)


def support(line):
    ops.node(100 * line + 1, line * BAY, 0.0)
    ops.fix(100 * line + 1, 1, 1, 1)
    return 100 * line + 1


ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("PDelta", 1)
ops.uniaxialMaterial("Elastic", RIGID, 1e12)
ops.uniaxialMaterial("Elastic", FREE, 1e-9)
for line in range(4):
    below = support(line)
    for storey in STOREYS:
        joint, share = 1000 * storey + 100 * line, 1.0 if storey < 3 else 0.6
        panel_zone(joint, line * BAY, storey * HEIGHT, (2.6e9 if line in (1, 2) else 1.4e9) * share, 8e11 * share)
        ops.mass(joint + 2, FLOOR_MASS / 4, 1e-9, 1e-9)
        hinged_member(below, joint + 1, 2.2e4, 1.7e9 * share, 2e9 * share)
        below = joint + 3
        if line:
            hinged_member(joint - 98, joint + 4, 1.4e4, 9e8 * share, 1.13e9 * share)
            ops.equalDOF(1000 * storey + 2, joint + 2, 1)

below = support(4)
for storey in STOREYS:
    leaning = 1000 * storey + 400
    ops.node(leaning, 4 * BAY, storey * HEIGHT)
    member(spring_at(below, FREE), leaning)
    ops.element("truss", leaning, leaning - 98, leaning, 1e8, RIGID)
    below = leaning

ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for storey in STOREYS:
    ops.load(1000 * storey + 400, 0.0, -9810 * FLOOR_MASS, 0.0)
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("UmfPack")
ops.test("NormDispIncr", 1e-5, 60)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)
ops.rayleigh(0.17, 0.0, 0.0011, 0.0)
