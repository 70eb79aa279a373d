"""An OpenSees analysis that shares no code with the package: trusses, Newton's method, a full matrix."""

import math

import numpy as np


def add_diagonal(ops, tag, nodes, size):
    length = math.dist(*(ops.nodeCoord(node) for node in nodes))
    ops.uniaxialMaterial("Viscous", tag, size * length, 1.0)
    ops.element("truss", tag, *nodes, 1.0, tag)


def peak_drifts(ops, components, dt, drifts, sturdy=False):
    """`drifts` are (lower node, upper node, freedom)."""

    def read():
        return [ops.nodeDisp(top, k) - ops.nodeDisp(bottom, k) for bottom, top, k in drifts]

    return np.abs(shake(ops, components, dt, read, sturdy)).max(axis=0)


def shake(ops, components, dt, read, sturdy=False):
    """What `read` gives after each step. `components` maps OpenSees' directions to accelerations.

    A `sturdy` analysis follows hinges that make Newton's method cycle.
    """
    ops.loadConst("-time", 0.0)
    for direction, values in components.items():
        ops.timeSeries("Path", 900 + direction, "-dt", dt, "-values", *values.tolist(), 0.0)
        ops.pattern("UniformExcitation", 900 + direction, direction, "-accel", 900 + direction)
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-9 if sturdy else 1e-11, 2000 if sturdy else 50)
    ops.algorithm(
        *(("NewtonLineSearch", "-type", "Bisection", "-tol", 0.1, "-minEta", 1e-9) if sturdy else ("Newton",))
    )
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    history = []
    for _ in range(len(values) - 1):
        assert ops.analyze(1, dt) == 0
        history.append(read())
    return np.array(history)
