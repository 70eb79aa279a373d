"""5% modal damping, which a study replaces with 2% Rayleigh damping.

With that design's add_dampers(), both drifts are 0.0175 m, or the script stops with a message.
"""

from kit import MODE, earthquake, frame, gravity, ops, start

start()
frame()
gravity()
ops.eigen("-fullGenLapack", 4)
ops.modalDamping(0.05)
if MODE:
    earthquake()
