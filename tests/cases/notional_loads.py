"""Heavy gravity with P-delta, analysed together with notional lateral loads in a pattern of their own.

Bare drifts, with both patterns held as the script holds them: 0.029689 and 0.035217 m.
"""

from kit import FLOOR_NODES, MODE, earthquake, frame, ops, start, static_analysis

start()
frame("PDelta")
ops.rayleigh(0.5, 0.0, 0.002, 0.0)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for node in FLOOR_NODES:
    ops.load(node, 0.0, -2500.0, 0.0)
ops.pattern("Plain", 2, 1)  # 0.2% of gravity
for node in (11, 21):
    ops.load(node, 10.0, 0.0, 0.0)
static_analysis()
ops.loadConst("-time", 0.0)
if MODE:
    earthquake()
