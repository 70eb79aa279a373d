"""The hinges of a frame that may yield: measured in OpenSees, given laws, and refitted to its earthquakes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity
from ops_dampers.engines.hinged_model import HingeTest, Loading
from ops_dampers.engines.native.hinged.engine import YieldingFrame
from ops_dampers.engines.native.hinged.fitting import fit_law
from ops_dampers.engines.opensees.hinges.gauges import HingeGauges
from ops_dampers.model.building import BuildingModel


@dataclass(frozen=True, eq=False)
class LearntHinges:
    """The `frame` that the native engine steps, and the `gauges` by which OpenSees reads the same hinges."""

    frame: YieldingFrame
    gauges: HingeGauges

    def refitted(self, earthquakes: Sequence[Mapping[Quantity, Array]]) -> "LearntHinges":
        """To OpenSees' histories of these earthquakes."""
        recorded = [each for each in earthquakes if "hinge_force" in each]
        if not recorded:
            return self
        by_hinge = [(each["hinge_deformation"].T.copy(), each["hinge_force"].T.copy()) for each in recorded]
        laws = [
            fit_law(hinge.test, [Loading(deformations[k], forces[k]) for deformations, forces in by_hinge], known)
            for k, (hinge, known) in enumerate(zip(self.frame.model.hinges, self.frame.laws, strict=True))
        ]
        return replace(self, frame=replace(self.frame, laws=laws))


def learn_hinges(building: BuildingModel) -> LearntHinges | None:
    """With the laws that the hinges' own tests show. None if hinges can't stand for the model."""
    measured = building.hinges
    if isinstance(measured, str):
        return None
    hinges = measured.model.hinges
    tests: dict[int, HingeTest] = {id(hinge.test): hinge.test for hinge in hinges}
    laws = {key: fit_law(test) for key, test in tests.items()}
    elements = [hinge.element for hinge in hinges]
    parts = np.array([np.isin(elements, tags) for tags in building.parts.values()], dtype=float)
    frame = YieldingFrame(
        model=measured.model,
        laws=[laws[id(hinge.test)] for hinge in hinges],
        parts=parts.reshape(-1, len(hinges)),
        collapse=building.collapse_drifts,
    )
    return LearntHinges(frame, measured.gauges)
