"""An invented three-storey concrete frame with rigid floors, yielding columns, gravity and P-delta. kN and m.

Its east columns are the stiffer, so it twists. Node 231 is on floor 2, x line 3 and y line 1.
"""

from itertools import pairwise, product

import openseespy.opensees as ops

X, Y, Z = [0.0, 6.0, 12.0], [0.0, 7.0], [0.0, 3.8, 7.0, 10.2]
E, G = 22e6, 9e6
FLOOR_MASS = 85.0
COLUMNS = {1: (0.38, 170.0), 2: (0.38, 190.0), 3: (0.46, 280.0)}  # side and yield moment, by x line


def column_section(tag, side, moment):
    inertia = 0.7 * side**4 / 12
    ops.uniaxialMaterial("Elastic", 10 * tag, E * side**2)
    ops.uniaxialMaterial("Steel01", 10 * tag + 1, moment, E * inertia, 0.04)
    ops.uniaxialMaterial("Elastic", 10 * tag + 2, G * 0.14 * side**4)
    ops.section("Aggregator", tag, 10 * tag, "P", 10 * tag + 1, "My", 10 * tag + 1, "Mz", 10 * tag + 2, "T")
    ops.beamIntegration("Lobatto", tag, tag, 4)


def build():
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    for line, (side, moment) in COLUMNS.items():
        column_section(line, side, moment)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for floor, z in enumerate(Z):
        joints = {(i, j): 100 * floor + 10 * i + j for i, j in product((1, 2, 3), (1, 2))}
        for (i, j), node in joints.items():
            ops.node(node, X[i - 1], Y[j - 1], z)
            if floor:
                ops.element("forceBeamColumn", node, node - 100, node, 1, i)
                ops.load(node, 0.0, 0.0, -9.81 * FLOOR_MASS / (4 if i == 2 else 8), 0.0, 0.0, 0.0)
            else:
                ops.fix(node, 1, 1, 1, 1, 1, 1)
        if not floor:
            continue
        beams = [(joints[i, 1], joints[i, 2]) for i in (1, 2, 3)]
        beams += [(joints[a, j], joints[b, j]) for a, b in pairwise((1, 2, 3)) for j in (1, 2)]
        for tag, ends in enumerate(beams, start=1000 * floor):
            ops.element("elasticBeamColumn", tag, *ends, 0.18, E, G, 0.002, 0.0035, 0.001, 2)
        centre = 100 * floor + 99
        ops.node(centre, 6.0, 3.5, z)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.mass(centre, FLOOR_MASS, FLOOR_MASS, 0.0, 0.0, 0.0, FLOOR_MASS * (12**2 + 7**2) / 12)
        ops.rigidDiaphragm(3, centre, *joints.values())

    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.25)
    ops.analysis("Static")
    ops.analyze(4)
    ops.loadConst("-time", 0.0)


if __name__ == "__main__":
    build()
    print("Periods:", [round(6.2832 / value**0.5, 3) for value in ops.eigen(3)])
