"""An invented five-storey, three-bay reinforced-concrete frame of force-based fibre elements. kN and m.

Node 32 is on floor 3 and column line 2. Element 1032 is the column below it, and 2032 the beam to its left.
"""

import math

import openseespy.opensees as ops

G, DAMPING = 9.81, 0.05
FC, FY, ES = 30e3, 460e3, 200e6
COVER = 0.05  # to the centres of the bars
HEIGHTS = [4.2] + [3.3] * 4
BAYS, SPAN = 3, 6.0
# The side of a square column, and the diameter in mm of its twelve bars.
COLUMNS = [(0.55, 25)] * 2 + [(0.50, 22)] * 2 + [(0.45, 20)]
# Width, depth, and the number of 22 mm bars at the top and at the bottom.
BEAMS = [(0.35, 0.60, 6, 4)] * 2 + [(0.35, 0.55, 5, 3)] * 2 + [(0.30, 0.50, 4, 2)]
BEAM_LOADS = [32.0] * 4 + [26.0]  # kN/m
JOINT_LOADS = [70.0] * 4 + [50.0]  # from the columns and the beams across the frame

CORE, SHELL, STEEL = 1, 2, 3
P_DELTA, LINEAR = 1, 2


def bar_area(millimetres):
    return math.pi * (millimetres / 1000) ** 2 / 4


def section(tag, width, depth, bar, rows):
    """Add a rectangle and its five Lobatto points. `rows` gives the number of bars at each level, from the bottom."""
    y, z = depth / 2 - COVER, width / 2 - COVER
    ops.section("Fiber", tag)
    ops.patch("rect", CORE, 10, 1, -y, -z, y, z)
    ops.patch("rect", SHELL, 10, 1, -y, -width / 2, y, -z)
    ops.patch("rect", SHELL, 10, 1, -y, z, y, width / 2)
    ops.patch("rect", SHELL, 2, 1, -depth / 2, -width / 2, -y, width / 2)
    ops.patch("rect", SHELL, 2, 1, y, -width / 2, depth / 2, width / 2)
    for row, bars in enumerate(rows):
        level = y * (2 * row / (len(rows) - 1) - 1)
        ops.layer("straight", STEEL, bars, bar_area(bar), level, -z, level, z)
    ops.beamIntegration("Lobatto", tag, tag, 5)


ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
# Peak stress and strain, crushing stress and strain, unloading ratio, tensile strength and softening slope.
ops.uniaxialMaterial("Concrete02", CORE, -1.3 * FC, -0.003, -0.26 * FC, -0.03, 0.1, 0.08 * FC, 1.2e6)
ops.uniaxialMaterial("Concrete02", SHELL, -FC, -0.0022, -0.2 * FC, -0.008, 0.1, 0.08 * FC, 1.2e6)
ops.uniaxialMaterial("Steel02", STEEL, FY, ES, 0.01, 18.0, 0.925, 0.15)
ops.geomTransf("PDelta", P_DELTA)
ops.geomTransf("Linear", LINEAR)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for line in range(1, BAYS + 2):
    ops.node(line, SPAN * (line - 1), 0.0)
    ops.fix(line, 1, 1, 1)
for floor in range(1, len(HEIGHTS) + 1):
    side, bar = COLUMNS[floor - 1]
    width, depth, top, bottom = BEAMS[floor - 1]
    section(floor, side, side, bar, (4, 2, 2, 4))
    section(10 + floor, width, depth, 22, (bottom, top))
    for line in range(1, BAYS + 2):
        node = 10 * floor + line
        ops.node(node, SPAN * (line - 1), sum(HEIGHTS[:floor]))
        tributary = SPAN if 1 < line <= BAYS else SPAN / 2
        ops.mass(node, (JOINT_LOADS[floor - 1] + BEAM_LOADS[floor - 1] * tributary) / G, 0.0, 0.0)
        ops.load(node, 0.0, -JOINT_LOADS[floor - 1], 0.0)
        ops.element("forceBeamColumn", 1000 + node, node - 10, node, P_DELTA, floor)
        if line > 1:
            ops.element("forceBeamColumn", 2000 + node, node - 1, node, LINEAR, 10 + floor)
            ops.eleLoad("-ele", 2000 + node, "-type", "-beamUniform", -BEAM_LOADS[floor - 1])

ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-8, 20)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)

# The stiffness term follows the last committed state, so it falls as the members crack and yield.
w1, w2, w3 = (math.sqrt(value) for value in ops.eigen(3))
on_stiffness = 2 * DAMPING / (w1 + w3)
ops.rayleigh(on_stiffness * w1 * w3, 0.0, 0.0, on_stiffness)
print("periods", *(round(2 * math.pi / w, 3) for w in (w1, w2, w3)))
