"""The modelling choices of one frame, drawn at random."""

from dataclasses import dataclass, fields

UNITS = {
    "kN-m": (1.0, 1.0),
    "N-mm": (1000.0, 1000.0),
    "N-m": (1000.0, 1.0),
    "kN-mm": (1.0, 1000.0),
    "kip-in": (1 / 4.4482216152605, 1 / 0.0254),
    "lb-ft": (1000 / 4.4482216152605, 1 / 0.3048),
    "tf-cm": (1 / 9.80665, 100.0),
}
"""One kilonewton and one metre in each system of units."""

RAYLEIGH = ("current Rayleigh", "initial Rayleigh", "committed Rayleigh", "region")
MODAL = ("one modal ratio", "all modal ratios", "fewer modal ratios")
DAMPING_COMMAND = ("Uniform command", "SecStif command")


@dataclass
class Features:
    """What a frame has. None is its absence, and `handler` is chosen once the constraints are known."""

    space: str
    storeys: int
    bays: int
    units: str
    tags: str
    leader_tags: str
    hinges: str | None
    hinged: str | None
    supports: str
    panel_zones: str | None
    floors: str | None
    mass: str
    other_masses: str | None
    leaning_column: str | None
    members: str
    gravity: str | None
    gravity_held: str | None
    damping: str | None
    eigen_solver: str | None
    study_damping: str | None
    afterwards: str | None
    device: str | None
    components: int
    handler: str | None = None

    def listed(self):
        """Return the features that are present, each as `name=value`."""
        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        return [f"{name}={value}" for name, value in values if value is not None]


def draw_features(random):
    """Draw a set of features that can stand together in a small frame."""

    def pick(*options):
        return random.choice(options)

    space = pick("2D", "2D", "2D", "3D z up", "3D y up")
    plane = space == "2D"
    hinges = pick(None, None, "Elastic", "Steel01", "Steel02", "IMKBilin", "IMKBilin")
    hinged = hinges and pick("bases", "beams and bases", "every member" if plane else "bases")
    panel_zones = pick(None, None, None, "Joint2D", "scissors", "parallelogram") if plane else None
    many_nodes = panel_zones == "parallelogram" or (not plane and hinged == "beams and bases")
    floors = pick(None, None, "equalDOF") if plane else pick(None, *["central", "off-centre", "corner"] * 2)
    # In OpenSeesPy 3.7.1, Joint2D runs only under Transformation. That can't honour a tie to one of the joint's
    # nodes, or a support that follows.
    needs_transformation = panel_zones == "Joint2D"
    if needs_transformation:
        floors = None
    gravity = pick(None, "nodal loads", "nodal loads", "eleLoad", "eleLoad")
    can_lean = gravity and (plane or floors)
    study_damping = pick(None, None, None, None, None, None, "rayleigh", "modal")
    damping = pick(*RAYLEIGH, *MODAL, pick(*DAMPING_COMMAND))
    if study_damping:
        damping = pick(damping, None)
    return Features(
        space=space,
        storeys=pick(2, 2, 3) if many_nodes else pick(2, 3, 4),
        bays=pick(1, 2) if plane and not many_nodes else 1,
        units=pick(*UNITS),
        tags=pick("consecutive", "gaps", "large", "unordered"),
        leader_tags=pick("low", "high"),
        hinges=hinges,
        hinged=hinged,
        supports="following" if hinges and random.random() < 0.1 and not needs_transformation else "leading",
        panel_zones=panel_zones,
        floors=floors,
        mass=pick("joints", "leader") if floors in ("equalDOF", "central", "off-centre") else "joints",
        other_masses=pick(None, None, None, "vertical", "token"),
        leaning_column=pick(None, "beam-column" if plane else None, "corotTruss") if can_lean else None,
        members=pick("Linear", "PDelta", "Corotational"),
        gravity=gravity,
        gravity_held=gravity and pick("loadConst", "loadConst", "no loadConst"),
        damping=damping,
        eigen_solver=pick("-genBandArpack", "-fullGenLapack") if damping in RAYLEIGH + MODAL else None,
        study_damping=study_damping,
        afterwards=pick(None, None, None, "pushover", "transient"),
        device=pick(None, "linear viscous", "braced viscous", "nonlinear viscous", "friction"),
        components=1 if plane else pick(1, 2),
    )


def usable_handlers(structure):
    """List the constraint handlers under which the script's own analysis honours its constraints."""
    if structure.features.supports == "following":
        return ["Penalty"]
    if not structure.ties:
        # In OpenSeesPy 3.7.1, Lagrange ends the process at any constraint between nodes.
        return ["Plain", "Transformation", "Penalty", "Auto", *["Lagrange"] * 4]
    if structure.features.panel_zones == "Joint2D":
        # Penalty and Auto end the process too, on reading initial displacements that the joint's constraints lack.
        return ["Transformation"]
    handlers = ["Penalty", "Auto"]
    if not structure.chained:
        handlers += ["Transformation"] * 4
    if not structure.chained and not structure.has_rigid_bodies:
        handlers += ["Plain"] * 3
    return handlers
