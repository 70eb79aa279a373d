"""What a study asks for: its limits, prices and method."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, fields
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, PlainValidator, WrapValidator

from ops_dampers.errors import InputError, suggest
from ops_dampers.methods import METHODS
from ops_dampers.motions.selection import Records
from ops_dampers.schema import Lower, Name, NonNegative, NonNegativeByName, Positive, PositiveByName, exactly_one, spec

_SHARE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*")


def share(text: str) -> float:
    found = _SHARE.fullmatch(text)
    if not found or not float(found[1]):
        raise InputError(f"should be a number, or a share of the bare frame's worst such as '60%', but is {text!r}")
    return float(found[1]) / 100


def _or_share(value: Any, as_numbers: Callable[[Any], Any]) -> Any:
    return value if isinstance(value, str) and share(value) else as_numbers(value)


Limit = Annotated[PositiveByName, WrapValidator(_or_share)]


@spec
class Limits:
    """The largest responses that are allowed. Give at least one.

    Each is one number for all, a list in the study's order, or a dictionary by name in which ``"*"`` is all the
    rest. All but `drift_ratio`, `force` and `stroke` can also be a share of the bare frame's worst, such as
    ``"60%"``.

    Parameters
    ----------
    drift, drift_ratio
        The peak of each drift, as a length or as a fraction of the storey's height. Give only one of the two.
    residual_drift
        What is left of each drift once the building has come to rest, as a length.
    acceleration
        The peak absolute acceleration of each drift's floor, in length/s².
    energy
        The hysteretic energy of each yielding storey, or of each of a script's parts. It leaves out the dampers'.
    base_shear
        The peak base shear along each axis, including the dampers' forces.
    force, stroke
        The peak force and stroke of the damper at each location, along its own axis.
    """

    _: KW_ONLY
    drift: Limit | None = None
    drift_ratio: PositiveByName | None = None
    residual_drift: Limit | None = None
    energy: Limit | None = None
    acceleration: Limit | None = None
    base_shear: Limit | None = None
    force: PositiveByName | None = None
    stroke: PositiveByName | None = None

    def __post_init__(self) -> None:
        if self.drift_ratio is not None or all(getattr(self, key.name) in (None, {}) for key in fields(self)):
            exactly_one(self, "drift", "drift_ratio")


def as_records(value: Any) -> Any:
    return value if isinstance(value, Records | dict | None) else {"files": value}


@spec
class Level:
    """A further hazard level, such as a rare earthquake, with its own limits.

    Parameters
    ----------
    name
        What the result and the report call this level.
    limits
        The largest responses that are allowed at this level.
    scale
        The factor by which this level's records are multiplied.
    records
        Its own ground motions; by default those of the study.
    """

    name: Name
    _: KW_ONLY
    limits: Limits
    scale: Positive = 1.0
    records: Annotated[Records | None, BeforeValidator(as_records)] = None


@spec
class Scenarios:
    """More situations in which the limits must hold, beside the building as it is given.

    Parameters
    ----------
    accidental_eccentricity
        Every floor's mass is moved across the shaking by this share of its plan's width, either way; usually 0.05.
    """

    _: KW_ONLY
    accidental_eccentricity: NonNegative = 0.0

    def __post_init__(self) -> None:
        if (share := self.accidental_eccentricity) > 0.25:
            raise InputError(f"is {share:g}, but is a share of the width; write 5% as 0.05", "accidental_eccentricity")


@spec
class Costs:
    """The prices, in any one currency. They add up; without them the cost is the sum of the sizes.

    Parameters
    ----------
    per_size
        The price of a unit of size. By default it is 1, or 0 with a catalogue, whose prices take its place.
    per_damper
        The price of installing one damper: a number, a list in the order of the locations, or a dictionary by name.
    per_group
        The price of each different size that is bought, such as that of its prototype test.
    per_force
        The price of a unit of force. Each damper pays it on the peak force of the most loaded damper in its group.
    per_brace
        The price of a unit of stiffness of a brace that is being designed.
    budget
        The most that may be spent. With it, the search finds the least response that this much buys.
    objective
        ``cost`` minimises the cost. ``force`` minimises the largest damper force instead, and takes no prices. With
        ``squares``, the sizes and the braces' stiffnesses are squared before they are priced.
    """

    _: KW_ONLY
    per_size: NonNegative | None = None
    per_damper: NonNegativeByName = 0.0
    per_group: NonNegative = 0.0
    per_force: NonNegative = 0.0
    per_brace: NonNegative = 0.0
    budget: Positive | None = None
    objective: Annotated[Literal["cost", "force", "squares"], Lower] = "cost"

    def __post_init__(self) -> None:
        for key in ("per_size", "per_damper", "per_group", "per_force") if self.objective == "force" else ():
            if getattr(self, key):
                raise InputError("has no meaning beside costs.objective = 'force'; remove one", key)


def _method_name(name: str) -> str:
    name = name.strip().lower().replace("_", "-")
    name = {"catalog": "catalogue"}.get(name, name)
    if name not in METHODS:
        raise InputError(f"'{name}' is not a method; {suggest(name, METHODS)}")
    return name


def _groups(value: Any) -> Any:
    text = str(value).strip().lower()
    if text != "auto" and not (isinstance(value, int | np.integer | str) and text.isdecimal() and int(text) > 0):
        raise InputError(f"should be a whole number from 1, or 'auto', but is {value!r}")
    return text if text == "auto" else int(text)


@spec
class Method:
    """How the design is searched for.

    Parameters
    ----------
    name
        ``sqp``, ``fully-stressed``, ``ramp``, ``catalogue``, ``incremental`` or ``quasi-newton``. By default it is the
        one that the study's other keys call for.
    groups
        The most sizes to buy, or ``"auto"`` for the cheapest number.
    finish
        Whether ``ramp`` goes on from Lavan and Amir's method to try nearby layouts and meet the limits exactly.
    start
        Makes ``sqp`` start only from no dampers (``zero``) or from equal ones (``uniform``), for comparisons. By
        default it chooses its own starts.
    """

    name: Annotated[str, AfterValidator(_method_name)] | None = None
    _: KW_ONLY
    groups: Annotated[int | Literal["auto"], PlainValidator(_groups)] | None = None
    finish: bool = True
    start: Annotated[Literal["zero", "uniform"], Lower] | None = None
