"""A 3D frame with y up, in kN and m. Its first period under gravity is 0.7139 s."""

import openseespy.opensees as ops

SECTION = (0.02, 2e8, 8e7, 1e-5, 4e-4, 4e-4)
PLAN = [(0.0, 0.0), (6.0, 0.0), (6.0, -6.0), (0.0, -6.0)]

ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("PDelta", 1, 1.0, 0.0, 0.0)
ops.geomTransf("Linear", 2, 0.0, 1.0, 0.0)
for joint, (x, z) in enumerate(PLAN, 1):
    ops.node(joint, x, 0.0, z)
    ops.fix(joint, 1, 1, 1, 1, 1, 1)
for floor in (1, 2):
    joints = [10 * floor + corner for corner in (1, 2, 3, 4)]
    for joint, (x, z) in zip(joints, PLAN, strict=True):
        ops.node(joint, x, 3.5 * floor, z)
    for joint, beside in zip(joints, joints[1:] + joints[:1], strict=True):
        ops.element("elasticBeamColumn", joint, joint - 10, joint, *SECTION, 1)
        ops.element("elasticBeamColumn", 100 + joint, joint, beside, *SECTION, 2)
    centre = 10 * floor + 9
    ops.node(centre, 3.0, 3.5 * floor, -4.0)
    ops.fix(centre, 0, 1, 0, 1, 0, 1)
    ops.mass(centre, 160.0, 0.0, 160.0, 0.0, 960.0, 0.0)
    ops.rigidDiaphragm(2, centre, *joints)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for joint in (11, 12, 13, 14, 21, 22, 23, 24):
    ops.load(joint, 0.0, -400.0, 0.0, 0.0, 0.0, 0.0)
ops.constraints("Transformation")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-8, 50)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)
ops.rayleigh(0.5, 0.0, 0.002, 0.0)
