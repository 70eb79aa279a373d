"""What a study without records is judged by."""

from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

from pydantic import Field

from ops_dampers.schema import Count, Integer, Lower, Positive, spec
from ops_dampers.structures.placement import Axis


@spec
class TransferFunction:
    """The largest amplitude of a drift under harmonic ground acceleration of amplitude 1, in s².

    Parameters
    ----------
    measure
        ``peak`` over all frequencies; at the ``undamped`` or the ``complex`` frequency of the dominant mode; the
        ``sum`` of the amplitudes at the undamped one; or the ``h-infinity`` norm.
    direction
        Of the shaking; by default that of the drifts.
    """

    measure: Annotated[Literal["peak", "undamped", "complex", "sum", "h-infinity"], Lower] = "peak"
    _: KW_ONLY
    kind: Literal["transfer-function"] = field(default="transfer-function", repr=False)
    direction: Axis | None = None


@spec
class RandomVibration:
    """Mean peak drifts under stationary Kanai–Tajimi motion.

    Parameters
    ----------
    pga
        The mean peak ground acceleration, in g.
    ground_frequency, ground_damping
        Of the soil, in rad/s and as a fraction of critical. The defaults are those of firm ground.
    duration
        In seconds.
    simulations, seed
        Of the simulated records that check the estimate.
    """

    _: KW_ONLY
    kind: Literal["random-vibration"] = field(default="random-vibration", repr=False)
    pga: Annotated[Positive, Field(le=5)]
    ground_frequency: Annotated[Positive, Field(ge=0.5, le=100)] = 15.6
    ground_damping: Annotated[Positive, Field(le=1)] = 0.6
    duration: Annotated[Positive, Field(ge=1, le=300)] = 20.0
    simulations: Annotated[Count, Field(ge=2, le=5000)] = 100
    seed: Annotated[Integer, Field(ge=0, lt=2**31)] = 0
    direction: Axis | None = None


@spec
class EnergyIndex:
    """The time integral of the frame's energy in free vibration, summed over initial states.

    Parameters
    ----------
    initial_states
        ``equal-energy``, which doesn't depend on the unit of time; or ``unit``, the paper's modal states.
    direction
        Of the pulse that verifies it; by default that of the drifts.
    """

    initial_states: Annotated[Literal["equal-energy", "unit"], Lower] = "equal-energy"
    _: KW_ONLY
    kind: Literal["energy-index"] = field(default="energy-index", repr=False)
    direction: Axis | None = None


Criterion = TransferFunction | RandomVibration | EnergyIndex
CRITERIA = {"transfer-function": TransferFunction, "random-vibration": RandomVibration, "energy-index": EnergyIndex}
