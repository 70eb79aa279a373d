"""An invented three-storey, two-bay steel frame, in kN and m. It stands for your script, and knows nothing of dampers.

Node 21 is on floor 2 and column line 1. Floor 0 is the ground.
"""

import openseespy.opensees as ops

LEVELS = [0.0, 4.0, 7.5, 11.0]
LINES = [0.0, 6.0, 12.0]
JOINT_MASS = 25.0  # tonnes
E = 200e6

ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)

for floor, y in enumerate(LEVELS):
    for line, x in enumerate(LINES, start=1):
        node = 10 * floor + line
        ops.node(node, x, y)
        if floor == 0:
            ops.fix(node, 1, 1, 1)
            continue
        ops.mass(node, JOINT_MASS, 0.0, 0.0)
        ops.load(node, 0.0, -9.81 * JOINT_MASS, 0.0)
        ops.element("elasticBeamColumn", 100 + node, node - 10, node, 0.018, E, 4.3e-4, 1)  # the column below
        if line > 1:
            ops.element("elasticBeamColumn", 200 + node, node - 1, node, 0.012, E, 4.8e-4, 1)  # the beam to the left

# Gravity, which is then held constant
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-10, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.analyze(1)
ops.loadConst("-time", 0.0)

# 3% Rayleigh damping in the first two modes
first, second = (value**0.5 for value in ops.eigen(2))
ops.rayleigh(0.06 * first * second / (first + second), 0.0, 0.06 / (first + second), 0.0)
