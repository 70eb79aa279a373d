"""All that ``check_design.py`` needs, as the plain data of a result: models, motions, cases and gauges."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ops_dampers.arrays import Array, pack
from ops_dampers.criteria.recheck import Case, Gauge, Recheck
from ops_dampers.engines.opensees.export import export, first_tag
from ops_dampers.engines.opensees.transient.earthquake import strategies
from ops_dampers.engines.opensees.transient.signals import Signals
from ops_dampers.engines.opensees.transient.stepper import plain_settings, working_tolerance
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.motions.excitation import Excitation


def recheck_data(prepared: PreparedStudy, sizes: Array, plan: Recheck, highest_tag: int) -> dict[str, Any]:
    """`highest_tag` is that of the model as it is given."""
    gatherer = _Gatherer(prepared, sizes, highest_tag)
    cases = [gatherer.case(case) for case in plan.cases]
    return {
        "reported": plan.reported,
        "tolerance": plan.tolerance,
        "limited": plan.limited,
        "levels": list(plan.levels),
        "first_tag": gatherer.first_tag,
        "cases": cases,
        "models": [gatherer.model(*key) for key in gatherer.models],
        "dampers": [gatherer.dampers(factor) for factor in list(gatherer.factors)[1:]],
        "motions": [_motion(motion) for _, motion in gatherer.motions.values()],
        "gauges": [[_gauge(gauge, signals) for gauge in plan.gauges] for signals in gatherer.signals],
    }


class _Gatherer:
    """It numbers the models, the states of the dampers and the motions, as the cases come to need them."""

    def __init__(self, prepared: PreparedStudy, sizes: Array, highest_tag: int) -> None:
        self._prepared, self._sizes = prepared, sizes
        self._setups = prepared.transient_setups(prepared.law)
        highest_node = max(max(each.reduction.geometry.coordinates) for each in self._setups)
        self.first_tag = first_tag(max(highest_tag, highest_node))
        self.signals = [Signals(each, sizes, self.first_tag) for each in self._setups]
        self.models: dict[tuple[int, int, str], int] = {}
        self.factors: dict[float, int] = {1.0: 0}
        self.motions: dict[tuple[str, int], tuple[int, Excitation]] = {}

    def case(self, case: Case) -> dict[str, Any]:
        return {
            "name": case.name,
            "governing": case.governing,
            "level": case.level,
            "gauges": case.motions[0].case,
            "dampers": self.factors.setdefault(case.factor, len(self.factors)),
            "lost": [] if case.lost is None else list(self.signals[0].elements_of(case.lost)),
            "runs": [self._run(*each) for each in zip(case.motions, case.strategies, strict=True)],
        }

    def _run(self, motion: Excitation, strategy: int) -> dict[str, Any]:
        setup = self._setups[motion.case]
        working = working_tolerance(setup, motion.dt, motion.acceleration)
        modal_damping, settings = plain_settings(setup, self._sizes, strategies(setup)[strategy], working)
        identity = motion.name, id(motion.acceleration)  # every place of the mass shares the array
        return {
            "model": self.models.setdefault((motion.case, strategy, modal_damping), len(self.models)),
            "motion": self.motions.setdefault(identity, (len(self.motions), motion))[0],
            "solver": settings,
        }

    def model(self, mass_case: int, strategy: int, modal_damping: str) -> dict[str, Any]:
        setup = self._setups[mass_case]
        model = setup.reduction.model.under(strategies(setup)[strategy].handler).with_modal_damping(modal_damping)
        return {
            "variant": self._prepared.building.mass_cases[mass_case - 1].label if mass_case else "",
            "commands": [list(_words(command)) for command in (*model.commands, ("wipeAnalysis",))],
            "sturdy_settings": [list(command) for command in model.sturdy_settings],
        }

    def dampers(self, factor: float) -> dict[str, Any]:
        prepared = self._prepared
        names, script = prepared.layout.location_names, prepared.building.recording
        commands, _ = export(self._setups[0], factor * self._sizes, names, script, prepared.study.damping is not None)
        return {"factor": factor, "commands": commands["dampers"]}


def _words(arguments: Iterable[Any]) -> Iterator[Any]:
    """A script may pass NumPy's numbers, lists or infinity, none of which a result file can hold."""
    for word in arguments:
        if isinstance(word, list | tuple | np.ndarray):
            yield from _words(np.ravel(word) if isinstance(word, np.ndarray) else word)
        elif isinstance(word, float | np.floating):
            yield float(word if math.isfinite(word) else np.nan_to_num(word))
        else:
            yield int(word) if isinstance(word, int | np.integer) else str(word)


def _motion(motion: Excitation) -> dict[str, Any]:
    return {
        "name": motion.name,
        "dt": float(motion.dt),
        "directions": [freedom + 1 for freedom in motion.freedoms],
        "free_steps": motion.tail,
        "values": pack(motion.acceleration),
    }


def _gauge(gauge: Gauge, signals: Signals) -> dict[str, Any]:
    measure, own = gauge.measured(signals)
    return {
        "rule": gauge.rule,
        "where": gauge.where,
        "unit": gauge.unit,
        "limits": _finite(gauge.limits),
        "measure": measure,
        "signals": [[[weight, list(_words(query)), position] for weight, query, position in each] for each in own],
    }


def _finite(values: Sequence[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]
