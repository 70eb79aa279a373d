"""What one earthquake analysis in OpenSees comes to."""

from dataclasses import dataclass, field

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity


@dataclass(frozen=True, eq=False)
class RunOutcome:
    """The `histories` of an analysis, or the `failure` that left it without any.

    Attributes
    ----------
    collapsed
        Whether the failure is a collapse on which two set-ups agree. Any other gives no verdict on the design.
    retried_steps
        Those that converged only with other settings.
    redone, strategy
        Why the first set-up was given up, if another then gave the histories; and the number of that one.
    """

    histories: dict[Quantity, Array] = field(default_factory=dict)
    failure: str = ""
    collapsed: bool = False
    retried_steps: int = 0
    redone: str = ""
    strategy: int = 0
