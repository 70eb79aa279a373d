"""A fixed node that follows in an equalDOF, under the Penalty handler.

Bare drifts: 0.033071 and 0.034297 m. The design is feasible at 2,375 kN·s/m.
"""

from kit import MODE, earthquake, frame, ops, start

PENALTY = ("Penalty", 1e13, 1e13)

start()
frame()
for freedom in (1, 2, 3):
    ops.remove("sp", 2, freedom)
ops.node(102, 6.0, 0.0)
ops.fix(102, 1, 1, 1)
ops.equalDOF(2, 102, 1, 2)  # the column's foot leads, and the fixed ground node follows
ops.uniaxialMaterial("Elastic", 1, 1e5)
ops.element("zeroLength", 102, 102, 2, "-mat", 1, "-dir", 3)
ops.constraints(*PENALTY)
ops.rayleigh(0.5, 0.0, 0.002, 0.0)
if MODE:
    earthquake(handler=PENALTY)
