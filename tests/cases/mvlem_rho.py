"""A three-storey MVLEM wall beside a frame, in kN and m.

All its mass is on nodes, for MVLEM's -rho is a steel ratio. Its earthquake load is mass times ground acceleration,
and draws no warning.
"""

import openseespy.opensees as ops

FIBRES = ("-thick", *[0.25] * 6, "-width", *[0.7] * 6, "-rho", *[0.01] * 6)
MATERIALS = ("-matConcrete", *[1] * 6, "-matSteel", *[2] * 6, "-matShear", 3)
JOINTS = [10 * floor + line for floor in (1, 2, 3) for line in (1, 2, 3)]

ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Corotational", 1)
ops.uniaxialMaterial("ConcreteCM", 1, -4e4, -0.004, 2.8e7, 7.0, 1.03, 2.5e3, 8e-5, 1.2, 1e4)
ops.uniaxialMaterial("Steel02", 2, 5e5, 2e8, 0.01)
ops.uniaxialMaterial("Elastic", 3, 1.2e7)
for line in (1, 2, 3):
    ops.node(line, 6.0 * line, 0.0)
    ops.fix(line, 1, 1, 1)
for joint in JOINTS:
    floor, line = divmod(joint, 10)
    ops.node(joint, 6.0 * line, 3.5 * floor)
    ops.mass(joint, 60.0, 60.0, 0.0)
    if line == 1:
        ops.element("MVLEM", joint, 0.0, joint - 10, joint, 6, 0.4, *FIBRES, *MATERIALS)
    else:
        ops.element("elasticBeamColumn", joint, joint - 10, joint, 0.25, 2.8e7, 2e-3, 1)
        ops.element("elasticBeamColumn", 100 + joint, joint - 1, joint, 0.2, 2.8e7, 2e-3, 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for joint in JOINTS:
    ops.load(joint, 0.0, -590.0, 0.0)
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-9, 50)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.rayleigh(0.4, 0.0, 0.0, 0.001)
