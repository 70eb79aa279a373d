"""The bases are freed after gravity, and driven by imposedMotion.

Bare drifts: 0.031143 and 0.038564 m.
"""

from kit import earthquake, frame, gravity, ops, start


def drive_the_bases(series):
    ops.pattern("MultipleSupport", series)
    ops.groundMotion(1, "Plain", "-accel", series)
    for node in (1, 2):
        ops.imposedMotion(node, 1, 1)


start()
frame("PDelta")
gravity()
ops.rayleigh(0.5, 0.0, 0.002, 0.0)
for node in (1, 2):
    ops.remove("sp", node, 1)
earthquake(excite=drive_the_bases)
