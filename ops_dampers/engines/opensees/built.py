"""OpenSees commands for the structures that a study describes."""

from collections.abc import Iterator

from ops_dampers.engines.opensees.model import Command
from ops_dampers.structures.grid import Grid, Member, centre_tag, joint_tag
from ops_dampers.structures.shear import Chain

_HINGE = 0.1
"""The length of a plastic hinge, over its member's."""


def shear_commands(chain: Chain, yielding: bool = True) -> Iterator[Command]:
    yield ("model", "basic", "-ndm", 1, "-ndf", 1)
    yield ("node", 0, 0.0)
    yield ("fix", 0, 1)
    for storey, mass, stiffness in zip(chain.storeys, chain.masses.tolist(), chain.stiffnesses.tolist(), strict=True):
        yield ("node", storey, 0.0, "-mass", mass)
        if chain.yield_forces is None or not yielding:
            yield ("uniaxialMaterial", "Elastic", storey, stiffness)
        else:
            force, hardening, power = (
                float(chain.yield_forces[storey - 1]),
                float(chain.hardening[storey - 1]),
                chain.sharpness,
            )
            shape = 0.5 * (stiffness / force) ** power
            smooth = (hardening, stiffness, power, shape, shape, 1.0, 0.0, 0.0, 0.0, 1e-12 * force / stiffness, 500)
            yield (
                "uniaxialMaterial",
                *(("BoucWen", storey, *smooth) if power else ("Steel01", storey, force, stiffness, hardening)),
            )
        # Without the flag a zeroLength takes no stiffness-proportional damping.
        yield ("element", "zeroLength", storey, storey - 1, storey, "-mat", storey, "-dir", 1, "-doRayleigh", 1)


def frame_commands(grid: Grid, yielding: bool = True) -> Iterator[Command]:
    frame, spatial = grid.frame, grid.spatial
    freedoms = 6 if spatial else 3
    yield ("model", "basic", "-ndm", 3 if spatial else 2, "-ndf", freedoms)
    for floor, level in enumerate(grid.levels.tolist()):
        for point in grid.points(floor):
            plan = (frame.x[point[0]], frame.y[point[1]]) if frame.y else (frame.x[point[0]],)
            yield ("node", joint_tag(floor, point), *plan, level)
        if floor:
            yield from _floor(grid, floor)
    for point in grid.points(0):
        yield ("fix", joint_tag(0, point), *[1] * freedoms)

    # Local z, a section's depth, is along x in columns and vertical in beams.
    column, beam = 1, 2
    yield ("geomTransf", "Linear", column, *((1.0, 0.0, 0.0) if spatial else ()))
    yield ("geomTransf", "Linear", beam, *((0.0, 0.0, 1.0) if spatial else ()))
    elastic, shear = frame.elastic_modulus, frame.shear_modulus or frame.elastic_modulus / 2.4
    for tag, member in enumerate(grid.members, start=1):
        area, inertia, minor, torsion = member.section[:4]
        transformation = column if member.column else beam
        if yielding and member.section.yield_moment:
            yield from _hinges(tag, member, elastic, shear if spatial else 0.0, frame.hardening)
            yield ("element", "forceBeamColumn", tag, *member.nodes, transformation, tag)
        else:
            values = (area, elastic, shear, torsion, inertia, minor) if spatial else (area, elastic, inertia)
            yield ("element", "elasticBeamColumn", tag, *member.nodes, *values, transformation)


def _hinges(tag: int, member: Member, elastic: float, shear: float, hardening: float) -> Iterator[Command]:
    """Hinges within the member need no nodes or constraints, and leave its elastic stiffness as it was."""
    section = member.section
    actions = {
        "P": (elastic * section.area, 0.0),
        "My" if shear else "Mz": (elastic * section.inertia, section.yield_moment),
    }
    if shear:
        actions["Mz"] = elastic * section.inertia_minor, section.yield_moment_minor if member.column else 0.0
        actions["T"] = shear * section.torsion_constant, 0.0
    pairs: list[int | str] = []
    for number, (action, (stiffness, moment)) in enumerate(actions.items(), start=4 * tag):
        yield (
            "uniaxialMaterial",
            *(("Steel01", number, moment, stiffness, hardening) if moment else ("Elastic", number, stiffness)),
        )
        pairs += [number, action]
    yield ("section", "Aggregator", 2 * tag, *pairs)
    values = (section.inertia_minor, section.inertia, shear, section.torsion_constant) if shear else (section.inertia,)
    yield ("section", "Elastic", 2 * tag + 1, elastic, section.area, *values)
    yield ("beamIntegration", "HingeRadau", tag, *(2 * tag, _HINGE * member.length) * 2, 2 * tag + 1)


def _floor(grid: Grid, floor: int) -> Iterator[Command]:
    """A floor's leading node has its highest tag, or modal damping would be wrong under Transformation."""
    joints = [joint_tag(floor, point) for point in grid.points(floor)]
    mass = grid.floor_mass(floor)
    if not grid.frame.rigid_diaphragms:
        for joint, share in zip(joints, grid.joint_masses(floor), strict=True):
            yield ("mass", joint, share, *((share, 0.0, 0.0, 0.0, 0.0) if grid.spatial else (0.0, 0.0)))
    elif grid.spatial:
        centre = centre_tag(floor)
        yield ("node", centre, *grid.mass_centre(floor), float(grid.levels[floor]))
        yield ("fix", centre, 0, 0, 1, 1, 1, 0)
        yield ("mass", centre, mass, mass, 0.0, 0.0, 0.0, grid.floor_inertia(floor))
        yield ("rigidDiaphragm", 3, centre, *joints)
    else:
        yield ("mass", joints[-1], mass, 0.0, 0.0)
        yield from (("equalDOF", joints[-1], joint, 1) for joint in joints[:-1])
