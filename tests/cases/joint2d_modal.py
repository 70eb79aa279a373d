"""Joint2D joints, modal damping, and an equalDOF whose follower has the higher tag, under Transformation.

Bare drifts: 0.032139 and 0.032154 m.
"""

from kit import MODE, SECTION, earthquake, ops, start

start()
ops.geomTransf("Linear", 1)
ops.uniaxialMaterial("Elastic", 1, 1e6)
for line in (1, 2):
    x = 6.0 * (line - 1)
    ops.node(line, x, 0.0)
    ops.fix(line, 1, 1, 1)
    below = line
    for floor in (1, 2):
        y = 3.5 * floor
        top = 10 * floor + line
        bottom, right, left, centre = top + 100, top + 200, top + 300, top + 400
        ops.node(bottom, x, y - 0.3)
        ops.node(right, x + 0.3, y)
        ops.node(top, x, y + 0.3)
        ops.node(left, x - 0.3, y)
        ops.element("Joint2D", top, bottom, right, top, left, centre, 1, 0)
        ops.element("elasticBeamColumn", bottom, below, bottom, *SECTION, 1)
        ops.mass(top, 10.0, 0.0, 0.0)
        below = top
for floor in (1, 2):
    ops.element("elasticBeamColumn", 200 + floor, 10 * floor + 201, 10 * floor + 302, *SECTION, 1)
    floor_mass = 10 * floor + 3
    ops.node(floor_mass, 12.0, 3.5 * floor)
    ops.fix(floor_mass, 0, 1, 1)
    ops.mass(floor_mass, 60.0, 0.0, 0.0)
    ops.element("truss", 300 + floor, 10 * floor + 202, floor_mass, 10.0, 1)
ops.node(900, 0.0, 0.0)
ops.node(901, 0.0, 0.0)
ops.fix(900, 1, 1, 1)
ops.equalDOF(900, 901, 1, 2)
ops.element("zeroLength", 900, 900, 901, "-mat", 1, "-dir", 3)
ops.constraints("Transformation")
ops.eigen(2)
ops.modalDamping(0.05)
if MODE:
    earthquake()
