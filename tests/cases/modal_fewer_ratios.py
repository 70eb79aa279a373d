"""Four modes and two modal ratios. OpenSees leaves the other modes undamped.

Bare drifts: 0.032630 and 0.037481 m.
"""

from kit import MODE, earthquake, frame, ops, start

start()
frame()
ops.eigen("-fullGenLapack", 4)
ops.modalDamping(0.05, 0.01)
if MODE:
    earthquake()
