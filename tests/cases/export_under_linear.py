"""A linear frame whose earthquake runs under `algorithm Linear`, though nonlinear dampers need iteration.

With the add_dampers() of such a design, both drifts are 0.0175 m, or the script stops with a message.
"""

from kit import MODE, earthquake, frame, gravity, ops, start

start()
frame()
gravity()
ops.rayleigh(0.5, 0.0, 0.002, 0.0)
if MODE:
    earthquake(algorithm="Linear")
