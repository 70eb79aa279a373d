"""An invented four-storey, three-bay steel moment frame, as an engineer would script it. Kip and inch.

It knows nothing of ops-dampers; steel_frame.toml names its nodes. Node 23 is on level 2 (level 1 is the
ground) and column line 3.
"""

import math

import openseespy.opensees as ops

G = 386.09
E = 29000.0
LINES = [0.0, 300.0, 600.0, 900.0]
LEVELS = [0.0, 180.0, 336.0, 492.0, 648.0]
COLUMNS = [(46.7, 1900.0), (46.7, 1900.0), (32.0, 1240.0), (32.0, 1240.0)]  # area, inertia
BEAMS = [(27.6, 3270.0), (27.6, 3270.0), (22.4, 2100.0), (16.2, 1350.0)]
FLOOR_WEIGHTS = [520.0, 510.0, 500.0, 400.0]
SHARES = [1 / 6, 1 / 3, 1 / 3, 1 / 6]


def joint(level, line):
    return 10 * (level + 1) + line + 1


ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
for level, y in enumerate(LEVELS):
    for line, x in enumerate(LINES):
        ops.node(joint(level, line), x, y)
        if level == 0:
            ops.fix(joint(level, line), 1, 1, 1)
        else:
            mass = FLOOR_WEIGHTS[level - 1] * SHARES[line] / G
            ops.mass(joint(level, line), mass, mass, 0.0)

ops.geomTransf("PDelta", 1)
ops.geomTransf("Linear", 2)
for level in range(1, len(LEVELS)):
    for line in range(len(LINES)):
        top = joint(level, line)
        area, inertia = COLUMNS[level - 1]
        ops.element("elasticBeamColumn", 100 + top, joint(level - 1, line), top, area, E, inertia, 1)
        if line:
            area, inertia = BEAMS[level - 1]
            ops.element("elasticBeamColumn", 200 + top, top - 1, top, area, E, inertia, 2)

ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for level in range(1, len(LEVELS)):
    for line in range(1, len(LINES)):
        load = FLOOR_WEIGHTS[level - 1] / LINES[-1]
        ops.eleLoad("-ele", 200 + joint(level, line), "-type", "-beamUniform", -load)

ops.constraints("Plain")
ops.numberer("RCM")
ops.system("BandGeneral")
ops.test("NormDispIncr", 1e-8, 10)
ops.algorithm("Newton")
ops.integrator("LoadControl", 0.1)
ops.analysis("Static")
ops.analyze(10)
ops.loadConst("-time", 0.0)

first, _, third = (math.sqrt(value) for value in ops.eigen(3))
print(f"T1 = {2 * math.pi / first:.4f} s")
ratio = 0.02
ops.rayleigh(2 * ratio * first * third / (first + third), 0.0, 2 * ratio / (first + third), 0.0)
