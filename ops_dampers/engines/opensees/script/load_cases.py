"""Deciding which of a script's loads are permanent, and so stay on during every earthquake."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from ops_dampers.engines.opensees.model import Command
from ops_dampers.engines.opensees.script.loads import Load, shear, weight

NOTIONAL = 0.01
"""Up to this share of the weight, lateral load that is analysed with gravity stands for a lack of plumb."""
INCLINED = 0.03
"""The same, where each lateral force is given in one command with a vertical one."""
_NEGLIGIBLE = 1e-4
_MIXED = 0.1
"""A lateral case whose weight is above this share of its shear holds gravity too."""
_REMEDY = "To choose yourself, list the patterns to keep in structure.permanent_patterns."


class PermanentPart(Enum):
    """How much of a load case is permanent."""

    ALL = auto()
    VERTICAL = auto()
    NONE = auto()


@dataclass(eq=False)
class LoadCase:
    """The loads that a script gave to one pattern between two analyses.

    Attributes
    ----------
    nominal
        The factor that the loads are meant to have; None if their time series doesn't tell.
    steady
        Whether their factor is the same at all times.
    factor
        The factor that the script's last analysis left them with.
    kept
        None until an analysis applies them.
    """

    pattern: int
    nominal: float | None
    steady: bool
    commands: list[Command] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    factor: float = 0.0
    kept: PermanentPart | None = None
    removed: bool = False

    def at(self, factor: float) -> list[tuple[Load, float]]:
        return [(load, factor) for load in self.loads]

    def permanent_commands(self, kept: PermanentPart | None) -> list[Command]:
        if kept is PermanentPart.ALL:
            return [load.command for load in self.loads]
        return [load.upright for load in self.loads if load.upright and kept is PermanentPart.VERTICAL]


def classify(
    applied: Mapping[LoadCase, float], vertical: int, chosen: Collection[int] | None
) -> tuple[dict[LoadCase, PermanentPart], list[str]]:
    """What is permanent in load cases that are applied together, at these factors; and notes for the user.

    `chosen` are the patterns that the user has named as permanent.
    """
    if chosen is not None:
        return {case: PermanentPart.ALL if case.pattern in chosen else PermanentPart.NONE for case in applied}, []
    loads = [each for case, factor in applied.items() for each in case.at(factor)]
    total, sideways = abs(weight(loads, vertical)), shear(loads, vertical)
    largest = sum(float(np.abs(load.force).sum() * abs(factor)) for load, factor in loads)
    if sideways <= NOTIONAL * total + 1e-9 * largest:
        notes = [_kept_note(sideways / total)] if total and sideways > _NEGLIGIBLE * total else []
        return dict.fromkeys(applied, PermanentPart.ALL), notes
    decided = {case: _classify_one(case, factor, vertical) for case, factor in applied.items()}
    return {case: kept for case, (kept, _) in decided.items()}, [note for _, note in decided.values() if note]


def _classify_one(case: LoadCase, factor: float, vertical: int) -> tuple[PermanentPart, str]:
    down, sideways = weight(case.at(factor), vertical), shear(case.at(factor), vertical)
    inclined = all(abs(load.force[vertical]) >= 0.5 * np.abs(load.force).sum() for load in case.loads)
    if sideways <= (INCLINED if inclined else NOTIONAL) * abs(down):
        return PermanentPart.ALL, _kept_note(sideways / abs(down)) if sideways > _NEGLIGIBLE * abs(down) else ""
    if down > _MIXED * sideways or (down > 0 and sideways == np.inf):
        return PermanentPart.VERTICAL, (
            f"Load pattern {case.pattern} mixes gravity with lateral load. Its vertical part is kept, and the rest is "
            f"left out. {_REMEDY}"
        )
    return PermanentPart.NONE, ""


def _kept_note(share: float) -> str:
    return (
        f"Lateral loads of {share:.2%} of the weight are analysed with gravity. They are taken for notional loads, and "
        f"stay on during every earthquake. {_REMEDY}"
    )


def nominal_factor(pattern: Command, series: Command | None) -> float | None:
    """The factor that a pattern's loads are meant to reach; None if its series is a history, not a ramp."""
    if series is None:
        return None
    scale = _option(pattern, "-fact") * _option(pattern, "-factor") * _option(series, "-factor")
    kind = str(series[1]).removesuffix("Series")
    if kind in ("Constant", "Linear"):
        return scale
    if kind == "Path" and "-values" in series:
        values = []
        for word in series[series.index("-values") + 1 :]:
            if isinstance(word, str):
                break
            values.append(float(word))
        if values and values[-1] and (np.diff(values) * values[-1] >= 0).all():
            return scale * values[-1]
    return None


def _option(command: Command, flag: str) -> float:
    return float(command[command.index(flag) + 1]) if flag in command else 1.0
