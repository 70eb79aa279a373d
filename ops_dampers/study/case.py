"""A study made ready to analyse: its model, motions, limits and both engines."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import cast

import numpy as np
from threadpoolctl import threadpool_limits

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Engine, Quantity
from ops_dampers.engines.inherent import Inherent
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.engine import NativeEngine
from ops_dampers.engines.native.shear import shear_model
from ops_dampers.engines.opensees.built import frame_commands, shear_commands
from ops_dampers.engines.opensees.engine import OpenSeesEngine
from ops_dampers.engines.opensees.model import Behaviour, Model
from ops_dampers.engines.opensees.reduction import Reduction, reduce
from ops_dampers.engines.opensees.scripts import run_script
from ops_dampers.engines.opensees.transient import Rig
from ops_dampers.engines.opensees.workers import Job, Workers
from ops_dampers.errors import InputError, blame
from ops_dampers.methods.problem import Outcome
from ops_dampers.motions.excitation import excitations
from ops_dampers.motions.selection import load_records
from ops_dampers.schema import spread
from ops_dampers.structures.grid import Grid
from ops_dampers.structures.script import Script
from ops_dampers.structures.shear import Chain
from ops_dampers.study import checks
from ops_dampers.study.definition import Study
from ops_dampers.study.layout import Layout, lay_out
from ops_dampers.study.limits import Allowed, Peaks
from ops_dampers.study.terms import terms_of
from ops_dampers.units import Units

Progress = Callable[[str], None]

MAX_MODES = 400


class Case:
    """OpenSees is started only when needed, so a shear building can be analysed without it."""

    def __init__(self, study: Study, workers: Workers, progress: Progress | None) -> None:
        self.study, self.units = study, Units.parse(study.units)
        self._workers, self._progress, self._stage = workers, progress, ""
        self.warnings: list[str] = []
        self.analysed: list[Engine] = []
        """The engines made so far."""

        self.layout: Layout = lay_out(study)
        self.terms, self.variables = terms_of(study, self.layout.location_names)
        names = self.layout.location_names
        self.channels: dict[Quantity, list[str]] = {"drift": self.layout.drift_names, "stroke": names, "force": names}
        if catalogue := study.dampers.catalogue:
            with blame("dampers.catalogue"):
                units = self.units
                catalogue.check_units(
                    {"size": units.damping, "force_capacity": units.force, "stroke_capacity": units.length}
                )
        self.braces = study.dampers.braces(self.layout.location_names)
        self.records = load_records(study.records)
        # Enough for three freedoms on every floor that has a drift.
        self._capacity = int(np.clip(4 * len(self.layout.drifts), 100, MAX_MODES))
        self.chain = self.layout.built if isinstance(self.layout.built, Chain) else None

        self.vertical = 2 if self.chain else self.reduction.geometry.vertical(self.layout.drift_links)
        centre = np.zeros(2) if self.chain else self.reduction.centre
        checks.check_directions(self.layout, study.records, self.linear, self.vertical)
        self.motions = excitations(
            self.records, study.records, self.layout.directions, self.units, self.vertical, centre
        )
        self.limits = Allowed({"drift": self._drift_limits()})
        self.watched = list(dict.fromkeys([*self.limits, *cast(list[Quantity], self.terms.demands)]))
        """The quantities that a search depends on."""
        self.freedom = max(self.motions[0].freedoms, key=lambda k: (k < 3) * self.linear.effective_masses(k).sum())
        self.typical_size = checks.typical_size(self.layout, self.linear, self.freedom)
        self.warnings += () if self.chain else checks.traps(self.reduction)
        self.warnings += checks.doubts(study, self.records, self.linear)

    def stage(self, name: str) -> None:
        self._stage = name
        self.report("")

    def report(self, detail: str) -> None:
        if self._progress:
            self._progress(f"{self._stage}: {detail}" if detail else self._stage)

    @cached_property
    def _inherent(self) -> Inherent | None:
        damping = self.study.damping
        return Inherent(damping.kind, damping.ratio, damping.modes) if damping else None

    @cached_property
    def _model(self) -> Model:
        built, structure = self.layout.built, self.study.structure
        if isinstance(structure, Script):
            self.stage("Running the script")
            captured = run_script(structure, self.layout.drift_links, self._workers)
            self.warnings += captured.notes
            return Model(captured.commands, self.units.metres)
        assert built is not None
        commands = frame_commands(built) if isinstance(built, Grid) else shear_commands(built)
        return Model(tuple(commands), self.units.metres)

    @cached_property
    def reduction(self) -> Reduction:
        layout, model = self.layout, self._model
        if not self.chain:
            self.stage("Reducing the model")
        work = partial(reduce, model, self._inherent, layout.location_links, layout.drift_links, self._capacity)
        return self._workers.run(Job("reducing the model", work))

    @cached_property
    def linear(self) -> LinearModel:
        if self.chain and self._inherent:
            return shear_model(self.chain, self._inherent, self.layout.location_links, self.layout.drift_links)
        return self.reduction.linear

    @property
    def behaviour(self) -> Behaviour:
        return Behaviour.LINEAR if self.chain else self.reduction.model.behaviour

    @property
    def exact(self) -> bool:
        """Whether the native engine solves the same equations as OpenSees."""
        return bool(self.chain) or (self.behaviour == Behaviour.LINEAR and self.reduction.exact)

    def add_modes(self) -> bool:
        """Reduce again with twice the modes, if that can help. Engines made before keep the old model."""
        if self.chain or self.reduction.exact or self._capacity >= 2 * MAX_MODES:
            return False
        self._capacity *= 2
        del self.reduction, self.linear
        return True

    def engine(self, name: str) -> Engine:
        """A new engine, ``native`` or ``opensees``."""
        if name == "native":
            self.analysed.append(NativeEngine(self.linear, self.braces))
        else:
            reduction, layout = self.reduction, self.layout
            rig = Rig(
                reduction.model,
                reduction.geometry,
                reduction.equations,
                layout.location_links,
                layout.drift_links,
                self.braces,
            )
            self.analysed.append(
                OpenSeesEngine(rig, self._workers, self.typical_size, self.terms.upper > self.terms.lower, self.report)
            )
        return self.analysed[-1]

    def analyses(self) -> dict[str, int]:
        return {name: sum(e.analyses for e in self.analysed if e.name == name) for name in ("native", "opensees")}

    def capacities(self, outcome: Outcome) -> Peaks:
        """Of a design's dampers, by location, where any has one."""
        found: Peaks = {name: self.terms.capacities(outcome.groups, name) for name in ("force", "stroke")}
        return {name: values for name, values in found.items() if np.isfinite(values).any()}

    def limits_for(self, outcome: Outcome) -> Allowed:
        return self.limits.tightened(self.capacities(outcome))

    def _drift_limits(self) -> Array:
        limits, names = self.study.limits, self.layout.drift_names
        if limits is None:  # all drifts then count alike, and the bare frame's worst sets the scale
            bare = NativeEngine(self.linear, self.braces).respond(0 * self.terms.lower, self.motions)
            return np.full(len(names), max(np.abs(response.history("drift")).max() for response in bare))
        if limits.drift is not None:
            return spread(limits.drift, names, "limits.drift", "drifts")
        assert limits.drift_ratio is not None
        ratios = spread(limits.drift_ratio, names, "limits.drift_ratio", "drifts")
        if ratios.max() > 0.2:
            raise InputError(f"is {ratios.max():g}, but is a fraction; write 1% as 0.01", "limits.drift_ratio")
        return ratios * [self._height(index) for index in range(len(names))]

    def _height(self, index: int) -> float:
        drift, link = self.layout.drifts[index], self.layout.drift_links[index]
        if drift.height:
            return drift.height
        if self.chain:
            if self.chain.heights is None:
                raise InputError("needs structure.height; add that, or use limits.drift", "limits.drift_ratio")
            return float(self.chain.heights[min(link.nodes) : max(link.nodes)].sum())
        span = np.abs(self.reduction.geometry.span(link))
        # The one coordinate of a 1D model is often a dummy length, so it is no storey height.
        if self.vertical >= len(span) or not span[self.vertical]:
            raise InputError(
                f"needs drifts[{index}].height, since that drift's nodes don't differ in level; add it, "
                "or use limits.drift",
                "limits.drift_ratio",
            )
        return float(span[self.vertical])


@contextmanager
def open_case(study: Study, workers: int | None, progress: Progress | None) -> Iterator[Case]:
    if not isinstance(study, Study):
        raise InputError(f"should be a Study, but is {study!r}; read a file with load_study", "study")
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= 1024):
        raise InputError(f"should be a whole number from 1 to 1024, but is {workers!r}", "workers")
    # The matrices are small: threads would only slow them, and make results depend on the machine.
    with blame(file=study.source), Workers(workers) as pool, threadpool_limits(1, "blas"):
        yield Case(study, pool, progress)


def option(name: str, value: str, *choices: str) -> str:
    if str(value).lower() not in choices:
        raise InputError(f"is {value!r}; choose from {', '.join(choices)}", name)
    return value.lower()
