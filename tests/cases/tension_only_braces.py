"""A pinned frame with tension-only X braces, which gravity leaves slack.

Bare drifts: 0.043726 and 0.030748 m.
"""

from kit import MODE, SECTION, earthquake, frame, gravity, ops, start

start()
frame(base=(1, 1, 0))
for tag, ends in ((5, (11, 12)), (6, (21, 22))):
    ops.remove("element", tag)
    ops.element("elasticBeamColumn", tag, *ends, *SECTION, 1, "-release", 3)
ops.uniaxialMaterial("Elastic", 1, 2e8, 0.0, 0.0)
for tag, ends in enumerate([(1, 12), (2, 11), (11, 22), (12, 21)], 7):
    ops.element("truss", tag, *ends, 1e-3, 1)
gravity()
ops.rayleigh(0.5, 0.0, 0.0, 0.0)
if MODE:
    earthquake()
