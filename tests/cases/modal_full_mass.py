"""Diaphragms led from a corner of the plan, with the masses on the joints, so that the mass matrix is full.

Bare drifts with 5% modal damping: 0.029926 and 0.037331 m. The plain run leads the same building from its centre of
mass, because OpenSees' dense eigensolver scales the modes rightly only for a diagonal mass matrix.
"""

from kit import MODE, earthquake, ops

SECTION = (0.02, 2e8, 8e7, 1e-5, 4e-4, 4e-4)
PLAN = [(0.0, 0.0), (6.0, 0.0), (6.0, 6.0), (0.0, 6.0)]
LEADER = (3.0, 3.0) if MODE == "plain" else (0.0, 0.0)

ops.wipe()
ops.model("basic", "-ndm", 3, "-ndf", 6)
ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
ops.geomTransf("Linear", 2, 0.0, 0.0, 1.0)
for joint, place in enumerate(PLAN, 1):
    ops.node(joint, *place, 0.0)
    ops.fix(joint, 1, 1, 1, 1, 1, 1)
for floor in (1, 2):
    joints = [10 * floor + corner for corner in (1, 2, 3, 4)]
    for joint, place in zip(joints, PLAN, strict=True):
        ops.node(joint, *place, 3.5 * floor)
        ops.mass(joint, 40.0, 40.0, 0.0, 0.0, 0.0, 0.0)
    for joint, beside in zip(joints, joints[1:] + joints[:1], strict=True):
        ops.element("elasticBeamColumn", joint, joint - 10, joint, *SECTION, 1)
        ops.element("elasticBeamColumn", 100 + joint, joint, beside, *SECTION, 2)
    leader = 10 * floor + 9
    ops.node(leader, *LEADER, 3.5 * floor)
    ops.fix(leader, 0, 0, 1, 1, 1, 0)
    ops.rigidDiaphragm(3, leader, *joints)
if MODE == "plain":
    ops.constraints("Transformation")
    ops.eigen("-fullGenLapack", 6)
    ops.modalDamping(0.05)
if MODE:
    earthquake()
