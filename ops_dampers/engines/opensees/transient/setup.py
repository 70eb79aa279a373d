"""What an earthquake analysis in OpenSees is made of, apart from the dampers' sizes and the ground motion."""

from collections.abc import Sequence
from dataclasses import dataclass

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.base import Law
from ops_dampers.engines.base import Link, Springs
from ops_dampers.engines.opensees.dampers import Installation
from ops_dampers.engines.opensees.hinges.gauges import HingeGauges
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Behaviour, Command, Model, build
from ops_dampers.engines.opensees.reduction.reduce import Reduction
from ops_dampers.errors import GravityFailure


@dataclass(frozen=True, eq=False, kw_only=True)
class TransientSetup:
    """The model, dampers and gauges of an OpenSees time-history analysis.

    Attributes
    ----------
    springs, parts
        What energy is measured in: a shear building's storeys, or else groups of elements.
    collapse
        The drifts at which the frame is taken to have fallen.
    modal
        Whether to read the modes' accelerations too.
    hinges
        How to read the hinges, if they are to be recorded.
    """

    reduction: Reduction
    locations: Sequence[Link]
    drifts: Sequence[Link]
    law: Law
    springs: Springs | None
    parts: Sequence[Sequence[int]]
    collapse: Array
    modal: bool = False
    hinges: HingeGauges | None = None

    @property
    def behaviour(self) -> Behaviour:
        """Of the frame with its dampers."""
        return self.reduction.model.behaviour if self.law.is_linear else Behaviour.UNKNOWN

    def build(self, sizes: Array, modal_damping: str = "modalDamping", handler: Command | None = None) -> Installation:
        """Put the frame and its dampers into this process's OpenSees."""
        model = self.reduction.model.under(handler) if handler else self.reduction.model
        added = Installation(model, self.reduction.geometry, self.locations, self.law, sizes)

        def build_with_dampers(frame: Model) -> None:
            split = len(frame.commands) if frame.modal_position is None else frame.modal_position
            rest = frame.with_modal_damping(modal_damping).commands[split:]
            opensees().wipe()
            build([*frame.commands[:split], *added.nodes, *rest, *added.elements])

        try:
            build_with_dampers(model)
        except GravityFailure:
            build_with_dampers(model.sturdy())
        return added
