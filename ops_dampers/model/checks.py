"""Refusals and warnings that need the model as well as the study."""

from collections.abc import Iterator

import numpy as np

from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.errors import InputError
from ops_dampers.model.building import BuildingModel
from ops_dampers.model.layout import Layout, turned
from ops_dampers.motions import excitation
from ops_dampers.study.definition import Study
from ops_dampers.units import Units


def check_directions(layout: Layout, study: Study, linear: LinearModel, vertical: int) -> None:
    key = "criterion.direction" if study.criterion else "records.direction"
    masses = [linear.effective_masses(freedom).sum() for freedom in range(6)]
    massive = [mass > 1e-6 * max(masses[:3]) for mass in masses]
    for direction in layout.directions:
        freedom = excitation.FREEDOMS[direction]
        if freedom == vertical or (direction == "rz" and vertical != 2):
            raise InputError(
                f"is '{direction}', but the model's drifts show that {'xyz'[vertical]} is up; shake it horizontally",
                key,
            )
        if not massive[freedom]:
            raise InputError(
                f"is '{direction}', but the model has no mass that moves that way; choose another, or add the mass",
                key,
            )
    if turned(study) and not all(massive[axis] for axis in range(3) if axis != vertical):
        raise InputError("needs a model with mass along both horizontal axes; remove it", "records.angle")
    measured = {drift.direction for drift in layout.drifts}
    if not turned(study) and not {"rz", *measured} & set(layout.directions):
        raise InputError(
            f"is '{layout.directions[0]}', but every entry of drifts has direction '{min(measured)}'; "
            "limit the drifts along the shaking",
            key,
        )


def check_movement(layout: Layout, linear: LinearModel) -> None:
    for key, rows in (("locations", linear.strokes), ("drifts", linear.drifts)):
        reach = np.linalg.norm(rows, axis=1)
        for index in np.flatnonzero(reach <= 1e-7 * np.abs(np.vstack([linear.strokes, linear.drifts])).max()):
            raise InputError(
                f"'{getattr(layout, key)[index].name}' never moves: its nodes are fixed, in one rigid floor, or "
                "not shaken that way; choose nodes on different floors, or remove it",
                f"{key}[{index}].nodes",
            )


def _scale_warnings(study: Study, building: BuildingModel) -> Iterator[str]:
    """A model in other units than the study's has the same periods, but not the same size."""
    units, remedy = Units.parse(study.units), f"which is implausible; check that the model is in {study.units}."
    heights = building.heights[np.isfinite(building.heights)] * units.metres
    if len(heights) and not 1 <= np.median(heights) <= 30:
        yield f"The model's storeys are about {np.median(heights):.3g} m high, {remedy}"
    if not 0.5 <= (tonnes := building.mass * units.newtons / units.metres / 1000 / building.floors) <= 30_000:
        yield f"The model's mass is about {tonnes:.3g} t a floor, {remedy}"


def warnings(study: Study, building: BuildingModel) -> Iterator[str]:
    linear = building.linear
    yield from _scale_warnings(study, building)
    if (catalogue := study.dampers.catalogue) and catalogue.ignored:
        yield f"These columns of the catalogue are not used: {', '.join(catalogue.ignored)}."
    period, ratios = linear.periods[0], linear.damping_ratios
    if not 0.03 <= period <= 15:
        yield f"The first period is {period:.3g} s, which is implausible; check that masses and units agree."
    if (damping := building.inherent) is None:
        if ratios[0] < 1e-4:
            yield (
                "The script sets no damping before the point where its model was taken. "
                "If the structure has some, add a [damping] table."
            )
        elif ratios[0] > 0.25:
            yield f"The script gives the first mode {ratios[0]:.0%} damping, which is implausible; check its factors."
        return
    for mode in damping.anchors(len(ratios)):
        if abs(ratios[mode - 1] - damping.ratio) > 0.15 * damping.ratio + 1e-9:
            cause = _why_damping_differs(building, damping.kind, too_much=ratios[mode - 1] > damping.ratio)
            yield f"Mode {mode} has {ratios[mode - 1]:.2%} damping, not the {damping.ratio:.2%} asked for: {cause}."
            return


def _why_damping_differs(building: BuildingModel, kind: str, too_much: bool) -> str:
    if too_much and not building.chain and building.reduction.model.has_devices:
        return "the model's own dashpots add to it"
    if kind == "modal":
        return "OpenSees could not find that mode"
    if too_much:
        return "Rayleigh damping follows the initial stiffness, and gravity has softened the frame"
    return "truss, zeroLength and twoNodeLink elements take Rayleigh damping only with -doRayleigh"
