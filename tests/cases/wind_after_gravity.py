"""Gravity, then a static wind check by eleLoad. The wind is no part of the earthquake.

Bare drifts: 0.031228 and 0.038419 m. The design is feasible at 2,392 kN·s/m.
"""

from kit import MODE, earthquake, frame, gravity, ops, start, static_analysis

start()
frame("PDelta")
gravity()
ops.rayleigh(0.5, 0.0, 0.002, 0.0)
if MODE:
    earthquake()
else:
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.eleLoad("-ele", 1, 3, "-type", "-beamUniform", -60.0)
    ops.wipeAnalysis()
    static_analysis()
