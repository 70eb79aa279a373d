"""What a study asks for: its limits, prices and method."""

from dataclasses import KW_ONLY
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, PlainValidator

from ops_dampers.errors import InputError, suggest
from ops_dampers.methods import METHODS
from ops_dampers.schema import NonNegative, NonNegativeByName, Positive, PositiveByName, exactly_one, spec


@spec
class Limits:
    """The drift allowed, as a length or as a share of the storey's height.

    Give one of the two: a number, a list in the order of the drifts, or a table by name.
    """

    _: KW_ONLY
    drift: PositiveByName | None = None
    drift_ratio: PositiveByName | None = None

    def __post_init__(self) -> None:
        exactly_one(self, "drift", "drift_ratio")


@spec
class Costs:
    """Prices, in any one currency. They add up; without them the cost is the sum of the sizes.

    Parameters
    ----------
    per_size
        For a unit of size. By default 1, or 0 with a catalogue, whose prices take its place.
    per_damper
        For installing one: a number, a list in the order of the locations, or a table by name.
    per_group
        For each size that is bought, such as its prototype test.
    per_force
        For each damper, times the peak force of the most loaded one in its group.
    budget
        With it the question is reversed: the least response that this much buys.
    """

    _: KW_ONLY
    per_size: NonNegative | None = None
    per_damper: NonNegativeByName = 0.0
    per_group: NonNegative = 0.0
    per_force: NonNegative = 0.0
    budget: Positive | None = None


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
        ``sqp``, ``fully-stressed``, ``ramp`` or ``catalogue``. By default ``catalogue`` if the study has
        one, ``ramp`` if it gives `groups`, and else ``sqp``.
    groups
        The most sizes to buy, or ``"auto"`` for the cheapest number.
    finish
        Whether ``ramp`` improves on the answer of the paper's method.
    """

    name: Annotated[str, AfterValidator(_method_name)] | None = None
    _: KW_ONLY
    groups: Annotated[int | Literal["auto"], PlainValidator(_groups)] | None = None
    finish: bool = True
