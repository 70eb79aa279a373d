"""What every kind of study has once it is made ready: its model, candidates, prices and damper law."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from ops_dampers.arrays import Array
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.laws.base import Law, LinearLaw
from ops_dampers.engines.base import Engine
from ops_dampers.engines.native.linear.dynamic import Dynamic
from ops_dampers.engines.native.linear.engine import LinearEngine
from ops_dampers.engines.native.nonlinear.engine import NonlinearEngine
from ops_dampers.engines.opensees import cache
from ops_dampers.engines.opensees.engine import OpenSeesEngine
from ops_dampers.engines.opensees.transient.setup import TransientSetup
from ops_dampers.engines.opensees.worker.cluster import Cluster
from ops_dampers.engines.opensees.worker.pool import TIMEOUT, Workers
from ops_dampers.errors import InputError, blame
from ops_dampers.model import checks
from ops_dampers.model.building import BuildingModel
from ops_dampers.model.design_space import design_space
from ops_dampers.model.layout import lay_out
from ops_dampers.motions.excitation import FREEDOMS
from ops_dampers.study.definition import Study
from ops_dampers.units import Units

Progress = Callable[[str], None]
Kind = TypeVar("Kind", bound="Setting")


class Setting:
    """
    Attributes
    ----------
    variables
        For each location, the variable that sets its size; tied locations share one.
    freedoms, freedom
        Those that the ground moves along, and the main one.
    native_runs
        Native analyses beside those of its engines.
    start
        A design that is thought to be near the answer.
    history
        The total size and worst ratio of each trial of the search.
    """

    law: Law
    typical_size: float

    def __init__(
        self, study: Study, workers: Workers, progress: Progress | None, building: BuildingModel | None = None
    ) -> None:
        self.study, self.units = study, Units.parse(study.units)
        self.workers, self.progress, self._stage, self.prefix = workers, progress, "", ""
        self.start: Array | None = None
        self.cache = cache.Cache(cache.folder())
        self._engines: list[Engine] = []
        self.layout = layout = lay_out(study)
        self.space, self.variables = design_space(study, layout.location_names)
        self.building = building = building or BuildingModel(study, layout, workers, self.stage)
        linear = building.linear
        checks.check_directions(layout, study, linear, building.vertical)
        checks.check_movement(layout, linear)
        self.freedoms = {FREEDOMS[direction] for direction in layout.directions}
        self.freedom = max(sorted(self.freedoms), key=lambda k: (k < 3) * linear.effective_masses(k).sum())
        self.no_law = LinearLaw(np.full(len(layout.locations), np.inf))
        self.conditions = OperatingConditions(
            names=layout.location_names,
            units=self.units,
            lengths=np.array([building.length(link) for link in layout.location_links]),
            allowed_strokes=self.no_law.braces,
            stroke=1.0,
            frequency=float(linear.frequencies[linear.dominant_mode(self.freedom)]),
            stiffness=float(1 / np.median(np.square(linear.strokes).sum(axis=1))),
        )
        self.native_runs = 0
        self.history: list[tuple[float, float]] = []
        self.warnings = building.notes
        self.warnings += [*checks.doubts(study, building), *study.dampers.doubts(self.conditions)]

    def _settle_law(self) -> None:
        self.law = self.study.dampers.law(replace(self.conditions, settled=not self.study.dampers.depends_on_frequency))
        self.typical_size = self.study.dampers.typical_size(replace(self.conditions, settled=False))

    def tune(self, sizes: Array, tolerance: float = 0.0, braces: Array | None = None) -> bool:
        """Take a frequency-dependent law at the frequency of the frame with these dampers. True if that moved it."""
        dampers, linear, conditions = self.study.dampers, self.building.linear, replace(self.conditions, settled=False)
        if not dampers.depends_on_frequency:
            return False
        mode = linear.dominant_mode(self.freedom)
        for _ in range(100):
            law = dampers.law(conditions)
            assert isinstance(law, LinearLaw)
            law = law if braces is None else replace(law, braces=braces)
            root = Dynamic(linear.braced(law.braces), law, sizes).root(mode)
            # Taken at too low a frequency, the dashpot can overdamp the mode. Its spring alone then shows the way.
            root = root or Dynamic(linear.braced(law.braces), replace(law, damping=0.0), sizes).root(mode)
            before, conditions = (
                conditions.frequency,
                replace(conditions, frequency=abs(root[0]) if root else conditions.frequency),
            )
            if abs(conditions.frequency / before - 1) < 1e-9:
                break
        if moved := abs(conditions.frequency / self.conditions.frequency - 1) > tolerance:
            self.conditions, self.law = replace(conditions, settled=True), law
        return moved

    def check_law(self) -> None:
        """Refuse a design whose own frequency the material's data don't reach."""
        self.study.dampers.law(self.conditions)

    def stage(self, name: str) -> None:
        self._stage = name
        self.report("")

    def report(self, detail: str) -> None:
        if self.progress:
            self.progress(self.prefix + (f"{self._stage}: {detail}" if detail else self._stage))

    def setup(self, law: Law) -> TransientSetup:
        building, layout = self.building, self.layout
        return TransientSetup(
            reduction=building.reduction,
            locations=layout.location_links,
            drifts=layout.drift_links,
            law=law,
            springs=building.springs,
            parts=list(building.parts.values()),
            collapse=building.collapse_drifts,
        )

    def engine(self, name: str, law: Law | None = None) -> Engine:
        """A new engine, ``native`` or ``opensees``, for the study's dampers or for another `law`."""
        building, law = self.building, law or self.law
        if name == "opensees":
            return self.opensees(self.setup(law))
        model, parts, conditions = building.linear.excited(self.freedoms), len(building.parts), self.conditions
        if isinstance(law, LinearLaw) and not building.springs:
            return self.counted(LinearEngine(model, law, parts))
        typical = (1.0, 1.0) if law is self.no_law else (self.typical_size, conditions.frequency * conditions.stroke)
        return self.counted(NonlinearEngine(model, law, parts, building.springs, typical))

    def opensees(self, setup: TransientSetup) -> Engine:
        typical = 0.0 if setup.law is self.no_law else self.typical_size
        return self.counted(
            OpenSeesEngine(setup, self.workers, self.cache, typical, self.space.upper > self.space.lower, self.report)
        )

    def counted(self, engine: Engine) -> Engine:
        self._engines.append(engine)
        return engine

    def analyses(self) -> dict[str, int]:
        counts = {name: sum(e.analyses for e in self._engines if e.name == name) for name in ("native", "opensees")}
        return {**counts, "native": counts["native"] + self.native_runs}

    @property
    def _opensees_engines(self) -> list[OpenSeesEngine]:
        return [engine for engine in self._engines if isinstance(engine, OpenSeesEngine)]

    def reused(self) -> int:
        return sum(engine.reused for engine in self._opensees_engines)

    def retried_steps(self) -> int:
        return sum(engine.retried_steps for engine in self._opensees_engines)

    def undecided(self) -> list[str]:
        """Why analyses with dampers gave no verdict."""
        return [why for engine in self._opensees_engines for why in engine.undecided]

    def all_warnings(self) -> tuple[str, ...]:
        """Those on the study, and those on the analyses so far."""
        redone = [why for engine in self._opensees_engines for why in engine.redone]
        said = [f"{len(redone)} of OpenSees' analyses had to be set up another way. In {why}." for why in redone[:1]]
        return (*self.warnings, *self.workers.notes, *said)


def pool(workers: int | None = None, scheduler: str | None = None, timeout: float | None = None) -> Workers:
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= 1024):
        raise InputError(f"should be a whole number from 1 to 1024, but is {workers!r}", "workers")
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"should be a number of seconds above zero, but is {timeout!r}", "timeout")
    if workers and scheduler:
        raise InputError("and scheduler are both given; keep one", "workers")
    return Cluster(str(scheduler), timeout or TIMEOUT) if scheduler else Workers(workers, timeout or TIMEOUT)


@contextmanager
def prepared(
    kind: type[Kind],
    study: Study,
    workers: int | None,
    progress: Progress | None,
    scheduler: str | None = None,
    timeout: float | None = None,
) -> Iterator[Kind]:
    if not isinstance(study, Study):
        raise InputError(f"should be a Study, but is {study!r}; read a file with load_study", "study")
    # The matrices are small: threads would only slow them, and make results depend on the machine.
    with pool(workers, scheduler, timeout) as started, blame(file=study.source), threadpool_limits(1, "blas"):
        yield kind(study, started, progress)
