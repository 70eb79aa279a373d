"""An invented six-storey, two-bay steel frame with fibre sections, gravity and P-delta. kN and m.

Node 32 is on floor 3 and column line 2. Element 1032 is the column below it, and 2032 the beam to its left.
"""

import math

import openseespy.opensees as ops

LINES = [0.0, 7.0, 14.0]
LEVELS = [0.0, 4.2, 7.8, 11.4, 15.0, 18.6, 22.2]
MASSES = [95.0, 90.0, 90.0, 90.0, 90.0, 70.0]
# depth, web thickness, flange width, flange thickness
COLUMNS = [(0.42, 0.016, 0.32, 0.026)] * 3 + [(0.36, 0.013, 0.30, 0.020)] * 3
BEAMS = [(0.60, 0.011, 0.22, 0.018)] * 3 + [(0.50, 0.010, 0.20, 0.016)] * 3


def wide_flange(tag, depth, web, width, flange):
    ops.section("Fiber", tag)
    inner = depth / 2 - flange
    ops.patch("rect", 1, 1, 1, inner, -width / 2, depth / 2, width / 2)
    ops.patch("rect", 1, 1, 1, -depth / 2, -width / 2, -inner, width / 2)
    ops.patch("rect", 1, 4, 1, -inner, -web / 2, inner, web / 2)
    ops.beamIntegration("Lobatto", tag, tag, 4)


ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.uniaxialMaterial("Steel01", 1, 275e3, 200e6, 0.02)
ops.geomTransf("PDelta", 1)
ops.geomTransf("Linear", 2)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for floor, y in enumerate(LEVELS):
    if floor:
        wide_flange(floor, *COLUMNS[floor - 1])
        wide_flange(10 + floor, *BEAMS[floor - 1])
    for line, x in enumerate(LINES, start=1):
        node = 10 * floor + line
        ops.node(node, x, y)
        if not floor:
            ops.fix(node, 1, 1, 1)
            continue
        mass = MASSES[floor - 1] * (0.5 if line == 2 else 0.25)
        ops.mass(node, mass, 0.0, 0.0)
        ops.load(node, 0.0, -9.81 * mass, 0.0)
        ops.element("forceBeamColumn", 1000 + node, node - 10, node, 1, floor)
        if line > 1:
            ops.element("forceBeamColumn", 2000 + node, node - 1, node, 2, 10 + floor)

ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-8, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.2)
ops.analysis("Static")
ops.analyze(5)
ops.loadConst("-time", 0.0)

first, _, third = (math.sqrt(value) for value in ops.eigen(3))
ops.rayleigh(0.04 * first * third / (first + third), 0.0, 0.04 / (first + third), 0.0)
