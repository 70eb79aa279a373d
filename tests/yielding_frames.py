"""A two-storey frame that yields in each of the ways that scripts are written. kN and m."""

from textwrap import dedent

from samples import motion, portal_study

import ops_dampers as od

_START = """\
import openseespy.opensees as ops

ops.wipe()
ops.model("basic", "-ndm", 2, "-ndf", 3)
for level in range(3):
    for line in (1, 2):
        ops.node(10 * level + line, 6.0 * line, 3.0 * level)
        if level:
            ops.mass(10 * level + line, 30.0, 0.0, 0.0)
        else:
            ops.fix(line, 1, 1, 1)
ops.geomTransf("PDelta", 1)
COLUMNS, BEAMS = {1: (1, 11), 2: (2, 12), 3: (11, 21), 4: (12, 22)}, {5: (11, 12), 6: (21, 22)}
MEMBERS = COLUMNS | BEAMS


def elastic(tag, i, j, inertia=0.002):
    ops.element("elasticBeamColumn", tag, i, j, 0.16, 25e6, inertia, 1)


def between(join):
    for tag, ends in MEMBERS.items():
        for inner, outer in enumerate(ends, 100 + 2 * tag):
            ops.node(inner, *ops.nodeCoord(outer))
            ops.equalDOF(outer, inner, 1, 2)
            join(inner, outer, tag in BEAMS)
        elastic(tag, 100 + 2 * tag, 101 + 2 * tag)


def springs(*flags):
    between(lambda tag, node, beam: ops.element("zeroLength", tag, node, tag, "-mat", 1 + beam, "-dir", 6, *flags))


def steel_section():
    ops.uniaxialMaterial("Steel01", 1, 250e3, 200e6, 0.02)
    ops.section("Fiber", 1)
    for sign in (1, -1):
        ops.fiber(0.2 * sign, 0.0, 0.002, 1)
    ops.patch("rect", 1, 4, 1, -0.19, -0.004, 0.19, 0.004)

"""
_BILINEAR = """
ops.uniaxialMaterial("Steel01", 1, 220.0, 8e5, 0.004)
ops.uniaxialMaterial("Steel01", 2, 130.0, 4e5, 0.004)
"""
_GRAVITY = """
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
for tag in (11, 12, 21, 22):
    ops.load(tag, 0.0, -240.0, 0.0)
ops.eleLoad("-ele", *BEAMS, "-type", "-beamUniform", -20.0)
ops.constraints("Transformation"); ops.numberer("RCM"); ops.system("BandGeneral"); ops.algorithm("Newton")
ops.test("NormDispIncr", 1e-9, 20); ops.integrator("LoadControl", 0.2); ops.analysis("Static")
ops.analyze(5)
ops.loadConst("-time", 0.0)
"""
RAYLEIGH = "ops.rayleigh(0.3, 0.0, 0.003, 0.0)"

FRAMES = {
    "springs": _BILINEAR + "springs()",
    "damped springs": _BILINEAR + 'springs("-doRayleigh", 1)',
    "nearly rigid springs": """
        ops.uniaxialMaterial("ElasticPP", 1, 1e9, 220 / 1e9)
        ops.uniaxialMaterial("Steel01", 2, 130.0, 1e9, 1e-6)
        springs()
    """,
    "springs that gravity yields": _BILINEAR.replace("130.0", "45.0") + "springs()",
    "combined materials": """
        ops.uniaxialMaterial("ElasticPP", 3, 4e5, 2e-4)
        ops.uniaxialMaterial("Elastic", 4, 3e3)
        ops.uniaxialMaterial("Parallel", 2, 3, 4)
        ops.uniaxialMaterial("Parallel", 1, 3, 3, 2)
        springs()
    """,
    "trusses": """
        for tag, ends in MEMBERS.items():
            elastic(tag, *ends, 0.0005)
        ops.uniaxialMaterial("Steel01", 1, 250e3, 200e6, 0.02)
        ops.element("truss", 7, 2, 11, 0.0008, 1)
        ops.element("corotTruss", 8, 12, 21, 0.0005, 1)
    """,
    "links": """
        for tag, ends in MEMBERS.items():
            elastic(tag, *ends, 0.0005)
        ops.uniaxialMaterial("Steel01", 1, 150.0, 3e4, 0.02)
        ops.element("twoNodeLink", 7, 2, 11, "-mat", 1, "-dir", 1)
        ops.element("twoNodeLink", 8, 12, 21, "-mat", 1, "-dir", 1)
    """,
    "tension-only braces": """
        for tag, ends in MEMBERS.items():
            elastic(tag, *ends, 0.001)
        ops.uniaxialMaterial("ElasticPPGap", 1, 200e6, 250e3, 0.0, 0.0, "damage")
        for tag, ends in enumerate([(1, 12), (2, 11), (11, 22), (12, 21)], 7):
            ops.element("truss", tag, *ends, 0.0004, 1)
    """,
    "joints": """
        ops.uniaxialMaterial("Steel01", 1, 140.0, 1e5, 0.03)
        for node in (11, 12, 21, 22):
            (x, y), ring = ops.nodeCoord(node), [node, 100 + node, 200 + node, 300 + node]
            for tag, (dx, dy) in zip(ring[1:], [(0.2, 0.2), (0.0, 0.4), (-0.2, 0.2)]):
                ops.node(tag, x + dx, y + dy)
            ops.element("Joint2D", 100 + node, *ring, 900 + node, 1, 0)
        for tag, ends in {1: (1, 11), 2: (2, 12), 3: (211, 21), 4: (212, 22), 5: (111, 312), 6: (121, 322)}.items():
            elastic(tag, *ends)
    """,
    "pinched springs": """
        for tag, moment in ((1, 220.0), (2, 130.0)):
            backbone = (moment, 0.001, 1.15 * moment, 0.02, 0.9 * moment, 0.08)
            ops.uniaxialMaterial("Hysteretic", tag, *backbone, *(-value for value in backbone), 0.7, 0.3, 0.0, 0.0, 0.0)
        springs()
    """,
    "softening springs": """
        for tag, moment in ((1, 220.0), (2, 130.0)):
            side = (0.004, 0.1, 0.4, moment, 1.1, 0.2)
            ops.uniaxialMaterial("IMKBilin", tag, 2e6, *side, *side, 5.0, 5.0, 5.0, 1.0, 1.0, 1.0, 1.0, 1.0)
        springs()
    """,
    "sections of no length": """
        for tag, moment in ((1, 220.0), (2, 130.0)):
            ops.uniaxialMaterial("Steel01", tag, moment, 5e5, 0.004)
            ops.uniaxialMaterial("Elastic", 10 + tag, 1e7)
            ops.section("Aggregator", tag, tag, "Mz", 10 + tag, "P")
        between(lambda tag, node, beam: ops.element("zeroLengthSection", tag, node, tag, 1 + beam, "-doRayleigh", 0))
    """,
    "fibre sections of no length": """
        ops.uniaxialMaterial("Steel01", 1, 250e3, 3e9, 0.003)
        for tag, area in ((1, 0.0022), (2, 0.0013)):
            ops.section("Fiber", tag)
            ops.fiber(0.2, 0.0, area, 1)
            ops.fiber(-0.2, 0.0, area, 1)
        between(lambda tag, node, beam: ops.element("zeroLengthSection", tag, node, tag, 1 + beam))
    """,
    "force-based fibres": """
        steel_section()
        ops.beamIntegration("Lobatto", 1, 1, 5)
        for tag, ends in MEMBERS.items():
            ops.element("forceBeamColumn", tag, *ends, 1, 1)
    """,
    "hinged fibres": """
        steel_section()
        ops.section("Elastic", 2, 200e6, 0.007, 0.0002)
        ops.beamIntegration("HingeRadau", 1, 1, 0.3, 1, 0.3, 2)
        for tag, ends in MEMBERS.items():
            ops.element("forceBeamColumn", tag, *ends, 1, 1)
    """,
    "displacement-based fibres": """
        steel_section()
        ops.beamIntegration("Legendre", 1, 1, 3)
        for tag, (i, j) in MEMBERS.items():
            (x, y), (far_x, far_y) = ops.nodeCoord(i), ops.nodeCoord(j)
            chain = [i, *(100 * tag + k for k in (1, 2, 3)), j]
            for k in (1, 2, 3):
                ops.node(chain[k], x + (far_x - x) * k / 4, y + (far_y - y) * k / 4)
            for k in range(4):
                ops.element("dispBeamColumn", tag + 10 * k, chain[k], chain[k + 1], 1, 1)
    """,
    "concrete": """
        ops.uniaxialMaterial("Concrete01", 1, -33e3, -0.003, -25e3, -0.02)
        ops.uniaxialMaterial("Steel02", 2, 420e3, 200e6, 0.02, 18.0, 0.925, 0.15)
        for tag, (depth, top) in enumerate([(0.42, 3), (0.45, 4)], 1):
            ops.section("Fiber", tag)
            ops.patch("rect", 1, 10, 1, -depth / 2, -0.18, depth / 2, 0.18)
            ops.fiber(depth / 2 - 0.05, 0.0, top * 3.1e-4, 2)
            ops.fiber(0.05 - depth / 2, 0.0, 3 * 3.1e-4, 2)
            ops.beamIntegration("Lobatto", tag, tag, 4)
        for tag, ends in MEMBERS.items():
            ops.element("forceBeamColumn", tag, *ends, 1, 1 + (tag in BEAMS))
    """,
}
RECORD = motion(1, dt=0.01, duration=5.0, peak=6.0)


def script(name, damping=RAYLEIGH):
    return _START + dedent(FRAMES[name]) + _GRAVITY + damping + "\n"


def yielding_study(folder, name="springs", damping=RAYLEIGH, **changes):
    changes = {"records": [RECORD], "limits": od.Limits(drift_ratio=0.009), **changes}
    return portal_study(folder, script(name, damping), **changes)
