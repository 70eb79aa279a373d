"""3% uniform damping, by the `damping` command.

Bare drifts: 0.033225 and 0.046248 m. With 3% Rayleigh damping in its place: 0.032852 and 0.039940 m.
"""

from kit import MODE, earthquake, frame, ops, start

start()
ops.damping("Uniform", 1, 0.03, 0.5, 20.0)
frame(member_options=("-damp", 1))
if MODE:
    earthquake()
