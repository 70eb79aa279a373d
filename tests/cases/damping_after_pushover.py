"""A portal, in kN and m, that is pushed over, rebuilt, and only then given 5% Rayleigh damping and shaken.

Its study keeps that 5%, or says that the script calls rayleigh() later on.
"""

import openseespy.opensees as ops


def build():
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node, place in enumerate([(0.0, 0.0), (6.0, 0.0), (0.0, 3.5), (6.0, 3.5)], 1):
        ops.node(node, *place)
    for node in (1, 2):
        ops.fix(node, 1, 1, 1)
        ops.mass(node + 2, 40.0, 0.0, 0.0)
    for tag, ends in enumerate([(1, 3), (2, 4), (3, 4)], 1):
        ops.element("elasticBeamColumn", tag, *ends, 0.01, 2e8, 1e-4, 1)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.algorithm("Linear")


build()
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(3, 1.0, 0.0, 0.0)
ops.integrator("DisplacementControl", 3, 1, 0.001)
ops.analysis("Static")
ops.analyze(20)

build()
frequency = ops.eigen("-fullGenLapack", 1)[0] ** 0.5
ops.rayleigh(2 * 0.05 * frequency, 0.0, 0.0, 0.0)
ops.timeSeries("Trig", 2, 0.0, 2.0, 0.5)
ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
ops.integrator("Newmark", 0.5, 0.25)
ops.analysis("Transient")
ops.analyze(100, 0.02)
