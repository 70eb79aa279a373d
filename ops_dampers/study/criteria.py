"""What a study without records is judged by."""

from dataclasses import KW_ONLY, field
from typing import Annotated, Literal

from pydantic import Field

from ops_dampers.schema import Count, Integer, Lower, Positive, spec
from ops_dampers.structures.placement import Axis


@spec
class TransferFunction:
    """A criterion: the amplitude of the drifts under harmonic ground acceleration of amplitude 1, in s².

    Parameters
    ----------
    measure
        ``peak`` takes the largest amplitude at any frequency. ``undamped`` and ``complex`` take it at the dominant
        mode's frequency, without and with the dampers. ``sum`` adds the drifts' amplitudes at the undamped frequency.
        ``h-infinity`` is the peak of the root of the sum of their squares.
    direction
        The direction of the shaking; by default that of the drifts.
    kind
        The name of this class in a study file. In Python, leave it out.
    """

    measure: Annotated[Literal["peak", "undamped", "complex", "sum", "h-infinity"], Lower] = "peak"
    _: KW_ONLY
    kind: Literal["transfer-function"] = field(default="transfer-function", repr=False)
    direction: Axis | None = None


@spec
class RandomVibration:
    """A criterion: the mean peak drifts under stationary random shaking, by the Kanai–Tajimi model of the soil.

    Parameters
    ----------
    pga
        The mean peak ground acceleration, in g.
    ground_frequency, ground_damping
        The soil's natural frequency in rad/s, and its damping ratio. The defaults are those of firm ground.
    duration
        How long the shaking lasts, in seconds.
    simulations, seed
        The number of simulated records that check the estimate, and the seed of their random numbers.
    direction
        The direction of the shaking; by default that of the drifts.
    kind
        The name of this class in a study file. In Python, leave it out.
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
    """A criterion: the time integral of the frame's energy in free vibration, summed over a start in each mode.

    Parameters
    ----------
    initial_states
        With ``equal-energy``, every start has the same energy. With ``unit``, each has a unit modal displacement or
        velocity, as in Gupta and Mutsuyoshi's paper, and the index depends on the unit of time.
    direction
        The direction of the pulse by which OpenSees checks the design; by default that of the drifts.
    kind
        The name of this class in a study file. In Python, leave it out.
    """

    initial_states: Annotated[Literal["equal-energy", "unit"], Lower] = "equal-energy"
    _: KW_ONLY
    kind: Literal["energy-index"] = field(default="energy-index", repr=False)
    direction: Axis | None = None


Criterion = TransferFunction | RandomVibration | EnergyIndex
CRITERIA = {"transfer-function": TransferFunction, "random-vibration": RandomVibration, "energy-index": EnergyIndex}
