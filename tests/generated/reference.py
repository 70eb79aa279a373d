"""The true peaks of a generated frame, by plain OpenSeesPy that shares no code with the package.

python reference.py first|second < frame.json

It builds the model as it was meant, whatever the script's handler and eigensolver would have made of it. There are
two set-ups, which differ wherever OpenSees is known to go wrong without notice:

                 first                                    second
constraints      Penalty                                  Plain or Transformation if right, or a softer Penalty
modes            NumPy's, from the masses' flexibility    ARPACK's
modal damping    a dashpot between each pair of masses    modalDampingQ
friction         ElasticPP                                Steel01
iteration        Newton, with a band matrix               KrylovNewton, with a sparse one
Joint2D          rigid links and a spring                 the element itself, unless under Penalty

The penalties suit kN and m. A failed step is tried again in a new analysis. It is never divided, since that would
change the answer.
"""

import ctypes
import importlib.util
import json
import math
import os
import sys
from itertools import combinations, count
from pathlib import Path

import numpy as np


def load_opensees():
    """Import OpenSeesPy. Some Linux wheels don't find the BLAS that they bring."""
    wheel = importlib.util.find_spec("openseespylinux")
    if wheel and (blas := Path(wheel.origin).parent / "lib/libblas.so.3").exists():
        ctypes.CDLL(str(blas))
    return importlib.import_module("openseespy.opensees")


ops = load_opensees()
new_tags = count(900_000_000)


class Reference:
    """One analysis of one frame, which is a `frame.Frame` as a dictionary."""

    def __init__(self, frame, set_up):
        self.frame, self.first = frame, set_up == "first"
        self.metre = frame["metre"]
        self.dimensions, self.freedoms = frame["commands"][0][3], frame["commands"][0][5]
        self.algorithms = ["Newton", "KrylovNewton"] if self.first else ["KrylovNewton", "Newton"]
        self.exact_handler = None if self.first else frame["exact_handler"]
        # Round-off in the penalty forces keeps the increments from falling much below these, in metres.
        self.tolerance = 1e-7 if self.first else 1e-9 if self.exact_handler else 1e-8
        self.retried_steps = 0

    def run(self):
        """Return the peak drifts and damper forces, the first two periods, and the number of steps retried."""
        ops.wipe()
        for name, *arguments in self.frame["commands"]:
            if arguments[0] == "Joint2D" and not self.exact_handler:
                self.add_joint(faces=arguments[2:6], material=arguments[7])
            else:
                getattr(ops, name)(*arguments)
        self.apply_gravity()
        dampers = [damper for damper in self.frame["dampers"] if damper["size"]]
        # A brace with a free end adds no stiffness, and its new node must be there when the modes are found.
        braced = self.frame["features"]["device"] == "braced viscous"
        ends = [self.add_brace(*damper["nodes"]) if braced else damper["nodes"] for damper in dampers]
        frequencies = self.add_inherent_damping()
        elements = [self.add_device(nodes, damper["size"]) for nodes, damper in zip(ends, dampers, strict=True)]
        drifts, forces = self.shake(elements)
        periods = [math.tau / frequency for frequency in frequencies[:2]]
        return {"drifts": drifts, "forces": forces, "periods": periods, "retried_steps": self.retried_steps}

    def add_joint(self, faces, material):
        """Add the equal of a Joint2D, which ends the process under Penalty.

        Two rigid bars cross at the centre, with the panel's spring between them. Each face moves with the end of one
        bar and turns with the other.
        """
        centre = np.mean([ops.nodeCoord(face) for face in faces], axis=0).tolist()
        bars = next(new_tags), next(new_tags)
        for bar in bars:
            ops.node(bar, *centre)
        ops.equalDOF(*bars, 1, 2)
        ops.element("zeroLength", next(new_tags), *bars, "-mat", material, "-dir", 6)
        for face, (carrying, crossing) in zip(faces, [bars, bars[::-1]] * 2, strict=True):
            end = next(new_tags)
            ops.node(end, *ops.nodeCoord(face))
            ops.rigidLink("beam", carrying, end)
            ops.equalDOF(end, face, 1, 2)
            ops.equalDOF(crossing, face, 3)

    def set_analysis(self, integrator, analysis, algorithm="Newton", slack=1, system=None):
        """Replace the analysis with a new one, whose tolerance is `slack` times the usual."""
        ops.wipeAnalysis()
        if self.first:
            ops.constraints("Penalty", 1e14, 1e14)
        elif self.exact_handler:
            ops.constraints(self.exact_handler)
        else:
            ops.constraints("Penalty", 1e13, 1e13)
        ops.numberer("RCM")
        ops.system(system or ("BandGeneral" if self.first else "SparseGeneral"))
        ops.test("NormDispIncr", slack * self.tolerance * self.metre, 60)
        ops.algorithm(algorithm)
        ops.integrator(*integrator)
        ops.analysis(analysis)

    def apply_gravity(self):
        if not self.frame["loads"]:
            return
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        for name, *arguments in self.frame["loads"]:
            getattr(ops, name)(*arguments)
        steps = 4 if self.first else 2
        self.set_analysis(("LoadControl", 1 / steps), "Static")
        if ops.analyze(steps):
            raise RuntimeError("the gravity analysis failed")
        ops.loadConst("-time", 0.0)

    def add_inherent_damping(self):
        """Add the damping that is meant, and return the circular frequencies that it is made from."""
        kind, modes, ratios = (self.frame["damping"][key] for key in ("kind", "modes", "ratios"))
        if not modes:
            return []
        if self.first:
            frequencies, momenta = self.find_modes(modes)
        else:
            self.add_stiff_oscillators(modes + 10)
            self.set_analysis(("LoadControl", 0.0), "Static")
            frequencies = np.sqrt(ops.eigen("-genBandArpack", modes)).tolist()
        if "modal" in kind:
            ratios = ratios + [0.0] * (modes - len(ratios))
            if self.first:
                self.add_dashpots(momenta * (2 * np.array(ratios) * frequencies) @ momenta.T)
            else:
                ops.modalDampingQ(*ratios)
            return frequencies
        pair = frequencies if modes == 2 else [frequencies[0], 3 * frequencies[0]]
        on_stiffness = 2 * ratios[0] / sum(pair)
        on_mass = on_stiffness * math.prod(pair)
        if kind == "region":
            ops.rayleigh(on_mass, 0.0, 0.0, 0.0)
            for member in self.frame["members"]:
                ops.setElementRayleighDampingFactors(member, 0.0, 0.0, on_stiffness, 0.0)
        else:
            ops.rayleigh(
                on_mass, *(on_stiffness * kind.startswith(each) for each in ("current", "initial", "committed"))
            )
        return frequencies

    def add_stiff_oscillators(self, number):
        """Add masses apart from the frame and far above its frequencies, since ARPACK needs more masses than modes."""
        ground = self.add_node([0.0] * self.dimensions, free=None)
        for index in range(number):
            node, tag = self.add_node([0.0] * self.dimensions, free=0), next(new_tags)
            mass = 1e-3 * self.frame["kilonewton"] / self.metre
            ops.mass(node, mass, *[0.0] * (self.freedoms - 1))
            ops.uniaxialMaterial("Elastic", tag, mass * (3000.0 + 200 * index) ** 2)
            ops.element("zeroLength", tag, ground, node, "-mat", tag, "-dir", 1)

    def massive_freedoms(self):
        """List the node, the freedom from 0, and the mass, of each freedom that has one."""
        return [(node, k, mass) for node, masses in self.frame["masses"] for k, mass in enumerate(masses) if mass]

    def find_modes(self, modes):
        """Return the lowest frequencies, and M·Φ at the massive freedoms, where Φᵀ·M·Φ = I."""
        self.set_analysis(("GimmeMCK", 0.0, 0.0, 1.0), "Transient", "Linear", system="FullGeneral")
        ops.initialize()
        stiffness = np.reshape(ops.printA("-ret"), (ops.systemSize(),) * 2)
        massive = self.massive_freedoms()
        equations = [ops.nodeDOFs(node)[k] for node, k, _ in massive]
        roots = np.sqrt([mass for _, _, mass in massive])
        flexibility = np.linalg.solve(stiffness, np.eye(len(stiffness))[:, equations])[equations]
        values, shapes = np.linalg.eigh(np.outer(roots, roots) * (flexibility + flexibility.T) / 2)
        return (values[::-1][:modes] ** -0.5).tolist(), roots[:, None] * shapes[:, ::-1][:, :modes]

    def add_dashpots(self, matrix):
        """Build a damping matrix on the massive freedoms, each of which is copied to the x of a node of its own."""
        ground = self.add_node([0.0] * self.dimensions, free=None)
        copies = []
        for node, k, _ in self.massive_freedoms():
            copies.append(self.add_node([0.0] * self.dimensions, free=0))
            ops.equalDOF_Mixed(node, copies[-1], 1, k + 1, 1)
        dashpots = [(ground, copy, row.sum()) for copy, row in zip(copies, matrix, strict=True)]
        dashpots += [(copies[i], copies[j], -matrix[i, j]) for i, j in combinations(range(len(copies)), 2)]
        for first, second, coefficient in dashpots:
            tag = next(new_tags)
            ops.uniaxialMaterial("Elastic", tag, 0.0, float(coefficient))
            ops.element("zeroLength", tag, first, second, "-mat", tag, "-dir", 1)

    def add_node(self, place, free):
        tag = next(new_tags)
        ops.node(tag, *place)
        ops.fix(tag, *(int(k != free) for k in range(self.freedoms)))
        return tag

    def add_truss(self, nodes, material, *values):
        """Add a truss of unit area, whose material therefore works in force and strain."""
        tag = next(new_tags)
        ops.uniaxialMaterial(material, tag, *values)
        ops.element("truss", tag, *nodes, 1.0, tag)
        return tag

    def add_brace(self, start, end):
        """Add a spring over the first half of a diagonal, and return the ends of the second half."""
        first, last = np.array(ops.nodeCoord(start)), np.array(ops.nodeCoord(end))
        middle = self.add_node(((first + last) / 2).tolist(), free=np.abs(last - first).argmax())
        self.add_truss((start, middle), "Elastic", self.frame["device"]["brace_stiffness"] * math.dist(first, last) / 2)
        return middle, end

    def add_device(self, nodes, size):
        kind, law = self.frame["features"]["device"], self.frame["device"]
        length = math.dist(*map(ops.nodeCoord, nodes))
        if kind == "friction":
            slip = law["slip_displacement"]
            if self.first:
                return self.add_truss(nodes, "ElasticPP", size * length, slip / length)
            return self.add_truss(nodes, "Steel01", size * slip, size * length, 0.0)
        if kind == "nonlinear viscous":
            exponent, force_tolerance = law["exponent"], 1e-6 * self.frame["kilonewton"]
            values = (law["brace_stiffness"] * length, size * length**exponent, exponent)
            return self.add_truss(nodes, "ViscousDamper", *values, 0.0, 1, 1e-8, force_tolerance, 15)
        return self.add_truss(nodes, "Viscous", size * length, 1.0)

    def shake(self, devices):
        """Return the peak drifts, and the peak forces of the elements `devices`."""
        for axis, ground in self.frame["ground"]:
            tag = next(new_tags)
            ops.timeSeries("Path", tag, "-dt", self.frame["dt"], "-values", *ground, 0.0, "-factor", self.metre)
            ops.pattern("UniformExcitation", tag, axis + 1, "-accel", tag)
        self.set_transient(self.algorithms[0])
        drifts, forces = [self.drifts()], []
        for _ in ground[1:]:
            self.step()
            drifts.append(self.drifts())
            forces.append([ops.eleResponse(tag, "axialForce")[0] for tag in devices])
        return np.abs(drifts).max(axis=0).tolist(), np.abs(forces).max(axis=0).tolist()

    def drifts(self):
        return [ops.nodeDisp(top, k + 1) - ops.nodeDisp(bottom, k + 1) for bottom, top, k in self.frame["drifts"]]

    def set_transient(self, algorithm, slack=1):
        self.set_analysis(("Newmark", 0.5, 0.25), "Transient", algorithm, slack)

    def step(self):
        if not ops.analyze(1, self.frame["dt"]):
            return
        self.retried_steps += 1
        for slack in (1, 10, 100):
            for algorithm in (*self.algorithms[::-1], "NewtonLineSearch"):
                self.set_transient(algorithm, slack)
                if not ops.analyze(1, self.frame["dt"]):
                    self.set_transient(self.algorithms[0])
                    return
        raise RuntimeError(f"no algorithm converged after {ops.getTime():.2f} s")


if __name__ == "__main__":
    print(json.dumps(Reference(json.load(sys.stdin), sys.argv[1]).run()), flush=True)
    os._exit(0)  # OpenSees would otherwise print a farewell.
