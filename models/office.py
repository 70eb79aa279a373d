"""An invented five-storey steel office, 24 m by 15 m, with rigid floors, gravity and P-delta. kN and m.

Node 341 is on floor 3, x line 4 and y line 1, and the column under it has the same tag. The mass is on the joints.
"""

from itertools import pairwise, product

import openseespy.opensees as ops

X, Y, Z = [0.0, 8.0, 16.0, 24.0], [0.0, 5.0, 10.0, 15.0], [0.0, 4.2, 7.8, 11.4, 15.0, 18.6]
E, G = 205e6, 79e6
MASS_PER_AREA = 0.65


def tributary(lines, index):
    return (lines[min(index + 1, len(lines) - 1)] - lines[max(index - 1, 0)]) / 2


def build():
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for floor, z in enumerate(Z):
        joints = {(i, j): 100 * floor + 10 * i + j + 11 for i, j in product(range(4), repeat=2)}
        for (i, j), node in joints.items():
            ops.node(node, X[i], Y[j], z)
            if not floor:
                ops.fix(node, 1, 1, 1, 1, 1, 1)
                continue
            inertia = (7e-4 if i == 3 else 5e-4) * (1.0 if floor <= 3 else 0.7)  # the east frame is the stiffer
            ops.element("elasticBeamColumn", node, node - 100, node, 0.022, E, G, 8e-4, inertia, inertia, 1)
            mass = MASS_PER_AREA * tributary(X, i) * tributary(Y, j)
            ops.mass(node, mass, mass, 0.0, 0.0, 0.0, 0.0)
            ops.load(node, 0.0, 0.0, -9.81 * mass, 0.0, 0.0, 0.0)
        if not floor:
            continue
        beams = [(joints[a, j], joints[b, j]) for a, b in pairwise(range(4)) for j in range(4)]
        beams += [(joints[i, a], joints[i, b]) for a, b in pairwise(range(4)) for i in range(4)]
        for tag, ends in enumerate(beams, start=1000 * floor):
            ops.element("elasticBeamColumn", tag, *ends, 0.009, E, G, 5e-7, 2.6e-4, 2e-5, 2)
        leader = 100 * floor + 99
        ops.node(leader, 12.0, 7.5, z)
        ops.fix(leader, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, leader, *joints.values())

    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-8, 20)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.5)
    ops.analysis("Static")
    ops.analyze(2)
    ops.loadConst("-time", 0.0)


if __name__ == "__main__":
    build()
    print("Periods:", [round(6.2832 / value**0.5, 3) for value in ops.eigen(3)])
