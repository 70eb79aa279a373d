"""The text of the OpenSeesPy script that an engineer might have written for a frame."""

import math

from .features import DAMPING_COMMAND, MODAL

RAYLEIGH_FACTORS = {
    "current Rayleigh": "a0, a1, 0.0, 0.0",
    "initial Rayleigh": "a0, 0.0, a1, 0.0",
    "committed Rayleigh": "a0, 0.0, 0.0, a1",
}


def call(name, *arguments):
    """Return one OpenSeesPy command as a line of Python."""
    return f"ops.{name}({', '.join(map(repr, arguments))})"


def with_damping_command(structure, damping):
    """Return the structure's commands, with a `damping` command on its members if that is its kind of damping."""
    if damping is None or damping["kind"] not in DAMPING_COMMAND:
        return structure.commands
    (ratio,) = damping["ratios"]
    if damping["kind"] == "Uniform command":
        definition = ("damping", "Uniform", 1, ratio, 0.5, 20.0)
    else:
        definition = ("damping", "SecStif", 1, 2 * ratio / structure.frequency)
    first, *rest = structure.commands
    members = [("element", "elasticBeamColumn", tag) for tag in structure.members]
    return [first, definition, *((*command, "-damp", 1) if command[:3] in members else command for command in rest)]


def write_script(structure, damping):
    """Return the script. `damping` is the script's own, as `frame.Frame` describes it."""
    sections = [
        ['"""' + "\n".join(structure.features.listed()) + '\n"""', "", "import openseespy.opensees as ops"],
        ["ops.wipe()", *(call(*command) for command in with_damping_command(structure, damping))],
        _solver(structure),
        _gravity(structure),
        _with_safe_handler(structure, _damping(structure, damping)),
        _afterwards(structure),
    ]
    return "\n\n".join("\n".join(section) for section in sections if section) + "\n"


def _solver(structure):
    handler = structure.features.handler
    penalty = 10.0 ** math.ceil(math.log10(structure.largest_stiffness) + 4)
    # Lagrange's multipliers are forces among the unknowns, so a test on displacements would not do.
    energy = ("EnergyIncr", 1e-10 * structure.kilonewton * structure.metre)
    return [
        call("constraints", handler, *([penalty] * 2 if handler == "Penalty" else [])),
        call("numberer", "RCM"),
        call("system", "UmfPack" if handler == "Lagrange" else "BandGeneral"),
        call("test", *(energy if handler == "Lagrange" else ("NormDispIncr", 1e-7 * structure.metre)), 50),
        call("algorithm", "Newton"),
    ]


def _gravity(structure):
    features = structure.features
    if not features.gravity:
        return []
    held = features.gravity_held == "loadConst"
    # Without loadConst, only a constant series keeps gravity from growing in a later analysis.
    series, steps = ("Constant", 1) if features.afterwards and not held else ("Linear", 5)
    return [
        call("timeSeries", series, 1),
        call("pattern", "Plain", 1, 1),
        *(call(*load) for load in structure.loads),
        call("integrator", "LoadControl", 1 / steps),
        call("analysis", "Static"),
        f"assert ops.analyze({steps}) == 0",
        *([call("loadConst", "-time", 0.0)] if held else []),
    ]


def _with_safe_handler(structure, lines):
    """Put lines that find modes under the default handler, where ARPACK fails under the script's own.

    Under Lagrange it ends the process. Under Penalty without ties it returns eigenvalues of nearly zero.
    """
    if not lines or structure.ties or structure.features.handler not in ("Lagrange", "Penalty"):
        return lines
    return ["ops.wipeAnalysis()", *lines, "ops.wipeAnalysis()", *_solver(structure)]


def _damping(structure, damping):
    if damping is None or damping["kind"] in DAMPING_COMMAND:
        return []
    kind, solver = damping["kind"], structure.features.eigen_solver
    lines = [f"frequencies = [value**0.5 for value in {call('eigen', solver, damping['modes'])}]"]
    if kind in MODAL:
        return [
            *lines,
            call("modalDamping", *(damping["ratios"][:1] if kind == "one modal ratio" else damping["ratios"])),
        ]
    if damping["modes"] == 1:
        lines += ["frequencies.append(3 * frequencies[0])"]
    lines += [f"a1 = 2 * {damping['ratios'][0]} / sum(frequencies)", "a0 = a1 * frequencies[0] * frequencies[1]"]
    if kind in RAYLEIGH_FACTORS:
        return [*lines, f"ops.rayleigh({RAYLEIGH_FACTORS[kind]})"]
    return [
        *lines,
        f"ops.region(1, '-eleOnly', *{structure.members}, '-rayleigh', 0.0, 0.0, a1, 0.0)",
        f"ops.region(2, '-nodeOnly', *{list(structure.masses)}, '-rayleigh', a0, 0.0, 0.0, 0.0)",
    ]


def _afterwards(structure):
    features = structure.features
    if not features.afterwards:
        return []
    freedom, roof = structure.axes[0] + 1, structure.joints[-1][0].main
    lines = ["ops.wipeAnalysis()", call("setTime", 0.0), *_solver(structure)]
    if features.afterwards == "pushover":
        push = 0.0004 * structure.storey_stiffness * 3.6 * structure.kilonewton
        return [
            *lines,
            call("timeSeries", "Linear", 2),
            call("pattern", "Plain", 2, 2),
            call("load", roof, *(push * (each == freedom) for each in range(1, structure.freedoms + 1))),
            call("integrator", "LoadControl", 1.0),
            call("analysis", "Static"),
            "print('pushover', ops.analyze(10))",
        ]
    pulse = [value * structure.metre for value in (0.0, 3.0, -3.0, 0.0)]
    return [
        *lines,
        call("timeSeries", "Path", 2, "-dt", 0.1, "-values", *pulse),
        call("pattern", "UniformExcitation", 2, freedom, "-accel", 2),
        call("integrator", "Newmark", 0.5, 0.25),
        call("analysis", "Transient"),
        "print('earthquake', ops.analyze(15, 0.02))",
        "ops.wipe()",
    ]
