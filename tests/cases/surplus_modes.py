"""Modal damping on more modes than there are masses.

OpenSees' own run of it is nonsense, so it is refused, with that cause.
"""

from kit import frame, ops, start

start()
frame()
ops.eigen("-fullGenLapack", 5)  # only four freedoms have mass
ops.modalDamping(0.05)
