"""A study made ready for analysis: its building, candidates, design space and damper law."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.devices.conditions import OperatingConditions
from ops_dampers.devices.laws.base import Law
from ops_dampers.devices.laws.linear import LinearLaw, as_linear
from ops_dampers.engines.base import Engine, EngineName
from ops_dampers.engines.by_case import ByCase
from ops_dampers.engines.native.hinged.engine import HingedEngine
from ops_dampers.engines.native.linear.condensed import CondensedEngine
from ops_dampers.engines.native.linear.engine import LinearEngine
from ops_dampers.engines.native.nonlinear.engine import NonlinearEngine
from ops_dampers.engines.opensees import cache
from ops_dampers.engines.opensees.engine import OpenSeesEngine
from ops_dampers.engines.opensees.transient.setup import TransientSetup
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.methods.design_space import DesignSpace
from ops_dampers.methods.problem import Outcome
from ops_dampers.model import checks
from ops_dampers.model.building import BuildingModel, load_building
from ops_dampers.model.design_space import design_space
from ops_dampers.model.layout import Layout, lay_out
from ops_dampers.model.planes import layout_rules
from ops_dampers.model.run_log import RunLog
from ops_dampers.model.tuning import damped_frequency
from ops_dampers.model.yielding import LearntHinges, learn_hinges
from ops_dampers.motions.excitation import FREEDOMS
from ops_dampers.study.definition import Study
from ops_dampers.units import Units


@dataclass(frozen=True, eq=False, kw_only=True)
class PreparedStudy:
    """What every criterion needs of a study. It is frozen: whatever changes it returns a new one.

    Attributes
    ----------
    variables
        For each location, the variable that sets its size; tied locations share one.
    freedoms, main_freedom
        Those that the ground moves along, and the one that moves the most mass.
    law, typical_size
        The dampers' force law under these `conditions`, and the size that scales the searches.
    bare_law
        The law to analyse the frame with when every size is zero.
    hinges
        Of a frame that may yield, if the native engine is to step them. OpenSees then records them too.
    why_no_hinges
        A clause that says why hinges can't stand for such a frame, once that is known.
    """

    study: Study
    units: Units
    layout: Layout
    building: BuildingModel
    space: DesignSpace
    variables: Indices
    freedoms: frozenset[int]
    main_freedom: int
    conditions: OperatingConditions
    law: Law
    typical_size: float
    bare_law: LinearLaw
    cache: cache.Cache
    log: RunLog
    hinges: LearntHinges | None = None
    why_no_hinges: str = ""

    @property
    def no_dampers(self) -> Array:
        """The sizes of the bare frame."""
        return np.zeros(len(self.layout.locations))

    def with_hinges(self) -> Self:
        """With those of a frame that may yield, if hinges can stand for it."""
        if not self.building.may_yield:
            return self
        self.log.stage("Testing the hinges")
        if isinstance(measured := self.building.hinges, str):
            return replace(self, why_no_hinges=measured)
        return replace(self, hinges=learn_hinges(measured, self.building))

    def with_dampers(self, conditions: OperatingConditions) -> Self:
        """With the law that the study's dampers have under these conditions."""
        dampers, unsettled = self.study.dampers, replace(conditions, settled=False)
        law = dampers.law(unsettled if dampers.depends_on_frequency else conditions)
        return replace(self, conditions=conditions, law=law, typical_size=dampers.typical_size(unsettled))

    def tuned(self, sizes: Array, tolerance: float = 0.0, braces: Array | None = None) -> Self | None:
        """With the law taken at the frequency of the frame with these dampers; None if that changes nothing."""
        dampers, linear = self.study.dampers, self.building.linear
        if not dampers.depends_on_frequency:
            return None
        mode = linear.dominant_mode(self.main_freedom)
        frequency, law = damped_frequency(linear, mode, dampers, self.conditions, sizes, braces)
        if abs(frequency / self.conditions.frequency - 1) <= tolerance:
            return None
        return replace(self, conditions=replace(self.conditions, frequency=frequency, settled=True), law=law)

    def check_law(self) -> None:
        """Refuse a design whose own frequency the material's data don't reach."""
        self.study.dampers.law(self.conditions)

    def costs(self, outcome: Outcome, forces: Array | None = None) -> dict[str, float]:
        """The parts of a design's cost that aren't zero. `forces` are its dampers' peaks, if they are known."""
        parts = self.space.costs(outcome.sizes, outcome.groups, outcome.sizes if forces is None else forces)
        return {name: value for name, value in parts.items() if value}

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those on the study, and those on the analyses so far."""
        warnings = [*self.log.warnings, *self.building.workers.notes]
        if redone := self.log.redone:
            warnings.append(f"{len(redone)} of OpenSees' analyses had to be set up another way. In {redone[0]}.")
        return tuple(warnings)

    def transient_setup(self, law: Law) -> TransientSetup:
        building, layout = self.building, self.layout
        return TransientSetup(
            reduction=building.reduction,
            locations=layout.location_links,
            drifts=layout.drift_links,
            law=law,
            springs=building.springs,
            parts=list(building.parts.values()),
            collapse=building.collapse_drifts,
            hinges=self.hinges.gauges if self.hinges else None,
        )

    def transient_setups(self, law: Law) -> list[TransientSetup]:
        """For each place of the mass."""
        setup = self.transient_setup(law)
        return [setup, *(replace(setup, reduction=each) for each in self.building.moved)]

    @property
    def is_linear(self) -> bool:
        """Whether the native model is, with its dampers."""
        return self.law.is_linear and not (self.hinges or self.building.springs)

    def engine(self, name: EngineName, law: Law | None = None, *, condensed: bool = False) -> Engine:
        """A new engine, for the study's dampers or for another `law`. A native one may be `condensed`, if it can."""
        building, law = self.building, law or self.law
        if name == "opensees":
            engines = list(map(self.opensees_engine, self.transient_setups(law)))
        else:
            engines = list(map(self.log.counted, self._native_engines(law, condensed)))
        return ByCase(engines) if building.moved else engines[0]

    def _native_engines(self, law: Law, condensed: bool) -> Sequence[Engine]:
        """For each place of the mass."""
        building, typical = self.building, (self.typical_size, self.conditions.velocity)
        if self.hinges:
            return [HingedEngine(frame, law, typical) for frame in self.hinges.frames]
        models = [each.excited(self.freedoms) for each in (building.linear, *(each.linear for each in building.moved))]
        parts, threads = len(building.parts), building.workers.threads
        if building.springs or not law.is_linear:
            return [NonlinearEngine(model, law, parts, building.springs, typical, threads) for model in models]
        engines = [LinearEngine(model, as_linear(law), parts, threads) for model in models]
        return [CondensedEngine(each, self.freedoms) for each in engines] if condensed else engines

    def opensees_engine(self, setup: TransientSetup) -> Engine:
        free, workers = self.space.upper > self.space.lower, self.building.workers
        return self.log.counted(OpenSeesEngine(setup, workers, self.cache, self.typical_size, free, self.log.suites))


def prepare_bare(study: Study, workers: Workers, log: RunLog, building: BuildingModel | None = None) -> PreparedStudy:
    """The study's frame with no dampers yet; `PreparedStudy.with_dampers` adds them.

    A `building` that was made for the same structure saves running its script and reducing it again.
    """
    layout, units = lay_out(study), Units.parse(study.units)
    space, variables = design_space(study, layout.location_names)
    building = building or load_building(study, layout, workers, log)
    linear = building.linear
    checks.check_directions(layout, study, linear, building.vertical)
    checks.check_movement(layout, linear)
    space = replace(space, rules=layout_rules(study, building, space, variables))
    if building.mass_cases:
        log.stage("Reducing the model with its mass moved")
    notes = dict.fromkeys([*building.notes, *(note for each in building.moved for note in each.notes)])
    freedoms = frozenset(FREEDOMS[direction] for direction in layout.directions)
    translations = sorted(freedom for freedom in freedoms if freedom < 3) or sorted(freedoms)
    main_freedom = max(translations, key=lambda freedom: linear.effective_masses(freedom).sum())
    unbounded = np.full(len(layout.locations), np.inf)
    conditions = OperatingConditions(
        names=layout.location_names,
        units=units,
        lengths=np.array([building.length(link) for link in layout.location_links]),
        allowed_strokes=unbounded,
        stroke=1.0,
        frequency=float(linear.frequencies[linear.dominant_mode(main_freedom)]),
        stiffness=float(1 / np.median(np.square(linear.strokes).sum(axis=1))),
    )
    log.warn(*notes, *checks.warnings(study, building), *study.dampers.warnings(conditions))
    bare_law = LinearLaw(braces=unbounded)
    return PreparedStudy(
        study=study,
        units=units,
        layout=layout,
        building=building,
        space=space,
        variables=variables,
        freedoms=freedoms,
        main_freedom=main_freedom,
        conditions=conditions,
        law=bare_law,
        typical_size=0.0,
        bare_law=bare_law,
        cache=cache.Cache(cache.folder()),
        log=log,
    )
