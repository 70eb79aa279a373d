"""An invented three-span bridge, along its length. kN and m.

The deck (nodes 1 to 4) rests on rubber bearings at two abutments and two piers. The piers' caps are nodes 23 and 33.
"""

import openseespy.opensees as ops

SUPPORTS = [0.0, 35.0, 80.0, 115.0]
DECK_MASSES = [210.0, 480.0, 480.0, 210.0]
PIER_HEIGHTS = {2: 9.0, 3: 13.0}
E = 30e6

ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.geomTransf("Linear", 1)
ops.uniaxialMaterial("Elastic", 1, 6000.0)
ops.uniaxialMaterial("Elastic", 2, 5e6)
for support, (x, mass) in enumerate(zip(SUPPORTS, DECK_MASSES, strict=True), start=1):
    ops.node(support, x, 0.0, "-mass", mass, 0.0, 0.0)
    if support > 1:
        ops.element("elasticBeamColumn", support, support - 1, support, 7.5, E, 5.0, 1)
    base = seat = 10 * support
    height = PIER_HEIGHTS.get(support, 0.0)
    ops.node(base, x, -height)
    ops.fix(base, 1, 1, 1)
    for level in (1, 2, 3) if height else ():
        seat = base + level
        ops.node(seat, x, height * (level / 3 - 1), "-mass", 3.0 * height + 40.0 * (level == 3), 0.0, 0.0)
        ops.element("elasticBeamColumn", seat, seat - 1, seat, 3.6, E, 0.9, 1)
    ops.element("zeroLength", 100 + support, seat, support, "-mat", 1, 2, "-dir", 1, 2, "-doRayleigh", 1)
