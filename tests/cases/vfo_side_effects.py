"""A two-storey frame, in kN and m, with 2 locations and 2 drifts.

Its recorder of a mode shape relies on vfo.createODB(), which calls wipeAnalysis() and eigen(Nmodes + 1). Without
those modes, OpenSees ends its process in analyze().
"""

import openseespy.opensees as ops
import vfo.vfo as vfo

SECTION = (0.2, 3e7, 3e-3)

ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
for line in (1, 2):
    ops.node(line, 6.0 * line, 0.0)
    ops.fix(line, 1, 1, 1)
for floor in (1, 2):
    for line in (1, 2):
        joint = 10 * floor + line
        ops.node(joint, 6.0 * line, 3.5 * floor)
        ops.mass(joint, 30.0, 30.0, 0.0)
        ops.element("elasticBeamColumn", joint, joint - 10, joint, *SECTION, 1)
    ops.element("elasticBeamColumn", 100 + floor, 10 * floor + 1, 10 * floor + 2, *SECTION, 1)
vfo.createODB("frame", "gravity", Nmodes=2)
ops.recorder("Node", "-file", "shape.out", "-node", 11, 21, "-dof", 1, "eigen 1")
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for joint in (11, 12, 21, 22):
    ops.load(joint, 0.0, -300.0, 0.0)
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.algorithm("Linear")
ops.integrator("LoadControl", 1.0)
ops.analysis("Static")
ops.analyze(1)
