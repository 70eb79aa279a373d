"""The situations in which the limits must hold: each motion, at each hazard level, with dampers as they may be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.dampers import Dampers
from ops_dampers.engines.opensees.reduction.moved_mass import MassCase
from ops_dampers.errors import InputError, blame
from ops_dampers.model.building import BuildingModel
from ops_dampers.model.layout import Layout
from ops_dampers.motions.excitation import FREEDOMS, Excitation, excitations
from ops_dampers.motions.scaling.doubts import too_few_for_a_mean
from ops_dampers.motions.scaling.suite import Suite, build_suite
from ops_dampers.motions.selection import Records
from ops_dampers.study.definition import Study
from ops_dampers.study.options import Limits
from ops_dampers.units import Units

_MOST = 200_000


@dataclass(frozen=True, eq=False)
class Hazard:
    """One hazard level, with its limits and its scaled motions. `key` is the input that holds its limits."""

    name: str
    key: str
    limits: Limits | None
    suite: Suite
    motions: list[Excitation]
    warnings: list[str]

    def with_free_vibration(self, seconds: float) -> "Hazard":
        """Each motion is followed by this long a calm, in which a residual drift shows."""
        return replace(self, motions=[replace(motion, tail=int(seconds / motion.dt) + 1) for motion in self.motions])


@dataclass(frozen=True, eq=False)
class Scenario:
    """One situation in which the limits must hold.

    Its response is the mean over `motions`, usually one, with each size times its entry in `factors`.
    """

    level: int
    motions: tuple[Excitation, ...]
    factors: Array
    variant: str
    """Empty for the dampers as designed."""

    def label(self, motion: Excitation) -> str:
        return f"{motion.name}, {self.variant}" if self.variant else motion.name


def first_periods(layout: Layout, building: BuildingModel) -> list[float]:
    """Of the mode that sways most along each direction of the shaking."""
    linear = building.linear
    swayed = [direction for direction in layout.directions if direction != "rz"] or layout.directions
    return [float(linear.periods[linear.dominant_mode(FREEDOMS[direction])]) for direction in swayed]


def hazards(study: Study, given: Records, layout: Layout, building: BuildingModel) -> list[Hazard]:
    units, directions = Units.parse(study.units), layout.directions
    periods = first_periods(layout, building)

    def hazard(name: str, key: str, limits: Limits | None, suite: Suite, options: Records) -> Hazard:
        motions = excitations(suite.motions, options, directions, units, building.vertical, building.centre)
        named = [replace(motion, name=f"{motion.name}, {name}") for motion in motions] if name else motions
        few = too_few_for_a_mean(len(suite.motions)) if given.statistic == "mean" else ()
        return Hazard(name, key, limits, suite, named, [*suite.warnings, *few])

    own = build_suite(given, directions, periods)
    found = [hazard("", "limits", study.limits, own, given)] if study.limits or not study.levels else []
    for index, level in enumerate(study.levels):
        with blame(f"levels[{index}]"):
            options = level.records or given
            if options.direction not in (None, layout.directions) or options.angle not in ((0,), given.angle):
                raise InputError("differs from that of the study's records; remove it", "records.direction")
            if options.statistic not in ("max", given.statistic):
                raise InputError("differs from that of the study's records; set it there", "records.statistic")
            suite = (build_suite(options, directions, periods) if level.records else own).times(level.scale)
            options = replace(options, angle=given.angle)
            found.append(hazard(level.name, f"levels[{index}].limits", level.limits, suite, options))
    return found


def scenarios(
    levels: Sequence[Hazard],
    mean: bool,
    dampers: Dampers,
    names: Sequence[str],
    upper: Array,
    moved: Sequence[MassCase],
) -> list[Scenario]:
    """Those with the building as it is given come first, and of them those with the dampers as designed."""
    losses = [None, *np.flatnonzero(upper).tolist()] if dampers.lose_one else [None]
    variants = [(factor, lost) for lost in losses for factor in dict.fromkeys((1.0, *(dampers.property_factors or ())))]
    if (count := (1 + len(moved)) * len(variants) * sum(len(level.motions) for level in levels)) > _MOST:
        raise InputError(f"makes {count:,} analyses of each design, over the {_MOST:,} allowed; use fewer", "records")
    found = []
    for factor, lost in variants:
        shares, changes = np.full(len(names), factor), []
        if factor != 1:
            changes.append(f"dampers × {factor:g}")
        if lost is not None:
            shares[lost] = 0.0
            changes.append(f"{names[lost]} lost")
        variant = ", ".join(changes)
        for index, level in enumerate(levels):
            groups: dict[object, list[Excitation]] = {}
            for motion in level.motions:
                groups.setdefault(motion.angle if mean else motion, []).append(motion)
            found += [Scenario(index, tuple(group), shares, variant) for group in groups.values()]
    given, motions = list(found), [motion for level in levels for motion in level.motions]
    for case, mass in enumerate(moved, start=1):
        twins = {motion: replace(motion, case=case) for motion in motions}
        found += [
            replace(
                each,
                motions=tuple(twins[motion] for motion in each.motions),
                variant=", ".join(filter(None, (each.variant, mass.label))),
            )
            for each in given
        ]
    return found
