"""The hinges of a frame that may yield: measured in OpenSees, given laws, and refitted to its earthquakes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ops_dampers.engines.base import Quantity, Response
from ops_dampers.engines.hinged_model import HingedModel, HingeTest, Loading
from ops_dampers.engines.native.hinged.engine import YieldingFrame
from ops_dampers.engines.native.hinged.fitting import fit_law
from ops_dampers.engines.native.hinged.lengthening import Lengthening
from ops_dampers.engines.opensees.hinges.gauges import HingeGauges
from ops_dampers.engines.opensees.hinges.measure import MeasuredHinges
from ops_dampers.model.building import BuildingModel

_HISTORIES: tuple[Quantity, ...] = ("hinge_deformation", "hinge_force")
_MOST_EARTHQUAKES = 12
"""More would only make the fit slower."""


@dataclass(frozen=True, eq=False)
class LearntHinges:
    """The `frame` that the native engine steps, and the `gauges` by which OpenSees reads the same hinges.

    `difference` is the usual one between the engines' peak drifts of the bare frame, as a share, once that is known.
    `moved` are the frame's models with its mass moved, whose hinges are the same.
    """

    frame: YieldingFrame
    gauges: HingeGauges
    difference: float = np.inf
    moved: Sequence[HingedModel] = ()

    @property
    def frames(self) -> list[YieldingFrame]:
        """For each place of the mass."""
        return [self.frame, *(replace(self.frame, model=model) for model in self.moved)]

    def refitted(self, earthquakes: Sequence[Response]) -> "LearntHinges":
        """To OpenSees' responses."""
        recorded = [each for each in earthquakes if each.history("hinge_force").size]
        if not recorded:
            return self
        by_hinge = [[each.history(name).T.copy() for name in _HISTORIES] for each in recorded[-_MOST_EARTHQUAKES:]]
        laws = [
            fit_law(hinge.test, [Loading(deformations[k], forces[k]) for deformations, forces in by_hinge], known)
            for k, (hinge, known) in enumerate(zip(self.frame.model.hinges, self.frame.laws, strict=True))
        ]
        lengthening = self.frame.lengthening.refitted([np.subtract(*each, dtype=float).T for each in by_hinge])
        return replace(self, frame=replace(self.frame, laws=laws, lengthening=lengthening))


def learn_hinges(measured: MeasuredHinges, building: BuildingModel) -> LearntHinges:
    """With the laws that the hinges' own tests show."""
    hinges = measured.models[0].hinges
    tests: dict[int, HingeTest] = {id(hinge.test): hinge.test for hinge in hinges}
    laws = {key: fit_law(test) for key, test in tests.items()}
    weights = [np.zeros(4) if hinge.test.lengthening is None else hinge.test.lengthening for hinge in hinges]
    elements = [hinge.element for hinge in hinges]
    parts = np.array([np.isin(elements, tags) for tags in building.parts.values()], dtype=float)
    frame = YieldingFrame(
        model=measured.models[0],
        laws=[laws[id(hinge.test)] for hinge in hinges],
        lengthening=Lengthening(measured.models[0].elongations, np.array(weights)),
        parts=parts.reshape(-1, len(hinges)),
        collapse=building.collapse_drifts,
    )
    return LearntHinges(frame, measured.gauges, moved=measured.models[1:])
