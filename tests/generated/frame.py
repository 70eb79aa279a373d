"""A frame from a seed: its script, its dampers, its motion, and the model as the engineer meant it."""

import math
from dataclasses import dataclass
from random import Random

from .features import DAMPING_COMMAND, MODAL, RAYLEIGH, Features, draw_features, usable_handlers
from .motion import DT, invent_motion
from .script import with_damping_command, write_script
from .structure import Structure

STOREY_HEIGHT = 3.6


@dataclass
class Frame:
    """Plain data, in the frame's own units unless said otherwise.

    Attributes
    ----------
    kilonewton, metre
        Those two in the frame's units.
    commands, loads
        The OpenSees commands that build the model, and those of its gravity loads.
    masses
        Pairs of a node and its mass in each freedom, without token masses.
    damping
        What is meant to act: its `kind`, the number of `modes` to be found, and their `ratios`. Rayleigh damping
        has its one ratio at the two modes, or at a lone mode's frequency and three times that.
    exact_handler
        A handler without penalties that is known to be right for the model and its damping, if there is one.
    drifts
        The lower node, the upper node and the axis, from 0.
    dampers
        Each has `nodes` and a `size`, which may be zero.
    device
        The constants of the dampers' law, by their names in a study.
    ground
        Pairs of an axis and its accelerations in m/s².
    """

    seed: int
    features: Features
    script: str
    kilonewton: float
    metre: float
    commands: list
    loads: list
    members: list
    masses: list
    damping: dict
    exact_handler: str | None
    drifts: list
    dampers: list
    device: dict
    dt: float
    ground: list


def generate(seed, units=None):
    """Return the frame of a seed. With `units`, it is the same building in those units."""
    random = Random(seed)
    features = draw_features(random)
    features.units = units or features.units
    structure = Structure(features, random)
    features.handler = random.choice(usable_handlers(structure))
    if features.handler == "Lagrange" and features.damping in MODAL and features.afterwards == "transient":
        features.handler = "Plain"  # Modal damping under Lagrange would end the process.
    own_damping = _script_damping(structure, random)
    damping = _study_damping(structure, random) if features.study_damping else own_damping
    directions = random.sample((0, 1), features.components) if not structure.plane else [0]
    sides = _sides(structure, directions)
    dampers, device = _dampers(structure, sides, random)
    drift_ratio = random.uniform(0.007, 0.011) / math.sqrt(features.components)
    peak = drift_ratio * 0.7 * structure.levels[-1]
    ratio = 0.12 if features.device else 0.04
    return Frame(
        seed=seed,
        features=features,
        script=write_script(structure, own_damping),
        kilonewton=structure.kilonewton,
        metre=structure.metre,
        commands=with_damping_command(structure, damping),
        loads=structure.loads,
        members=structure.members,
        masses=list(structure.masses.items()),
        damping=damping,
        exact_handler=_exact_handler(structure, damping),
        drifts=[
            (structure.joints[level][line].main, structure.joints[level + 1][line].main, axis)
            for axis, line, _ in sides
            for level in range(features.storeys)
        ],
        dampers=dampers,
        device=device,
        dt=DT,
        ground=[(structure.axes[each], invent_motion(random, structure.frequency, ratio, peak)) for each in directions],
    )


def _exact_handler(structure, damping):
    """Under Transformation, modal damping depends on the order of the tags."""
    usable = usable_handlers(structure)
    if "Plain" in usable:
        return "Plain"
    return "Transformation" if "Transformation" in usable and damping["kind"] not in MODAL else None


def _sides(structure, directions):
    """List the bays that hold dampers, each as the model's axis and two column lines."""
    if structure.plane:
        return [(0, 0, 1)]
    lines = {0: [(0, 1), (3, 2)], 1: [(0, 2), (3, 1)]}
    return [(structure.axes[direction], *pair) for direction in directions for pair in lines[direction]]


def _ratio(random):
    return round(random.uniform(0.02, 0.06), 3)


def _script_damping(structure, random):
    """Draw the script's own damping, on no more modes than its eigensolver can find."""
    features, kind = structure.features, structure.features.damping
    if kind is None:
        return None
    if kind in DAMPING_COMMAND:
        return {"kind": kind, "modes": 0, "ratios": [_ratio(random)]}
    if features.handler in ("Penalty", "Lagrange", "Auto"):
        # The full solver takes these handlers' terms for mass too, and gives a false eigenvalue of 1 for each.
        features.eigen_solver = "-genBandArpack"
    available = structure.mode_count if features.eigen_solver == "-fullGenLapack" else structure.mode_count // 2
    if kind in RAYLEIGH:
        return {"kind": kind, "modes": min(available, 2), "ratios": [_ratio(random)]}
    if available == 1:
        kind = features.damping = "one modal ratio"
    modes = random.randint(min(available, 2), min(available, 9))
    if kind == "one modal ratio":
        return {"kind": kind, "modes": modes, "ratios": [_ratio(random)] * modes}
    given = modes if kind == "all modal ratios" else random.randint(min(2, modes - 1), modes - 1)
    ratios = [_ratio(random) for _ in range(given)]
    # OpenSees gives a lone ratio to every mode.
    return {"kind": kind, "modes": modes, "ratios": ratios * modes if given == 1 else ratios}


def _study_damping(structure, random):
    if structure.features.study_damping == "rayleigh":
        return {"kind": "initial Rayleigh", "modes": 2, "ratios": [_ratio(random)]}
    return {"kind": "one modal ratio", "modes": structure.mode_count, "ratios": [_ratio(random)] * structure.mode_count}


def _dampers(structure, sides, random):
    """Return a diagonal for each storey of each side, of which some are empty, and the constants of their law."""
    kind, metre = structure.features.device, structure.metre
    stiffness = structure.storey_stiffness * structure.kilonewton / metre / (1 if structure.plane else 2)
    linear_size = 0.3 * stiffness / structure.frequency
    exponent = random.choice((0.3, 0.5, 0.7))
    velocity = 0.005 * STOREY_HEIGHT * metre * structure.frequency
    brace = random.uniform(2, 5) * stiffness
    size, device = {
        None: (0.0, {}),
        "linear viscous": (linear_size, {}),
        "braced viscous": (linear_size, {"brace_stiffness": brace}),
        "nonlinear viscous": (
            linear_size * velocity ** (1 - exponent),
            {"exponent": exponent, "brace_stiffness": brace},
        ),
        "friction": (stiffness, {"slip_displacement": random.uniform(0.003, 0.006) * metre}),
    }[kind]
    dampers = []
    for _, first, second in sides:
        for level in range(structure.features.storeys):
            nodes = structure.joints[level][first].main, structure.joints[level + 1][second].main
            empty = bool(dampers) and random.random() < 0.25
            dampers.append({"nodes": nodes, "size": 0.0 if empty else size * random.uniform(0.5, 1.3)})
    return dampers, device
