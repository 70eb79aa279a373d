"""What a criterion asks of ``check_design.py``: the cases to run, and the responses to hold against their limits."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ops_dampers.engines.opensees.transient.signals import Measured, Signals
from ops_dampers.motions.excitation import Excitation


class Case(NamedTuple):
    """The responses of a case are the means over its `motions`, usually one.

    Attributes
    ----------
    strategies
        For each motion, the number of the set-up of OpenSees that gave its response.
    governing
        Whether it is run by default.
    factor, lost
        What every damper's size is multiplied by, and the location of any that is left out.
    """

    name: str
    motions: Sequence[Excitation]
    strategies: Sequence[int]
    governing: bool = True
    level: int = 0
    factor: float = 1.0
    lost: int | None = None


class Gauge(NamedTuple):
    """One checked response. Its `limits` are by hazard level, and infinite where it has none."""

    rule: str
    where: str
    unit: str
    limits: Sequence[float]
    measured: Callable[[Signals], Measured]


class Recheck(NamedTuple):
    """`reported` is the worst ratio that the result gives, and `tolerance` how far above one it may be.

    Without limits in the study, the gauges' are the result's own values, and it is not `limited`.
    """

    cases: list[Case]
    gauges: list[Gauge]
    reported: float
    tolerance: float
    limited: bool
    levels: Sequence[str] = ("",)
