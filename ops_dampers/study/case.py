"""A study made ready to analyse: its model, scenarios, limits, dampers and both engines."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import cast

import numpy as np
from threadpoolctl import threadpool_limits

from ops_dampers.devices.friction import Friction
from ops_dampers.devices.laws import Law, LinearLaw, PowerLaw
from ops_dampers.devices.site import Site
from ops_dampers.engines.base import TAIL_PERIODS, Engine, Quantity
from ops_dampers.engines.native.linear import LinearEngine
from ops_dampers.engines.native.nonlinear import NonlinearEngine
from ops_dampers.engines.opensees.engine import OpenSeesEngine
from ops_dampers.engines.opensees.rig import Rig
from ops_dampers.engines.opensees.workers import Workers
from ops_dampers.errors import InputError, blame
from ops_dampers.methods.problem import Outcome
from ops_dampers.study import checks
from ops_dampers.study.definition import Study
from ops_dampers.study.layout import lay_out
from ops_dampers.study.limits import Allowed, Peaks, resolve
from ops_dampers.study.peaks import Analyst
from ops_dampers.study.scenarios import hazards, scenarios
from ops_dampers.study.subject import Subject
from ops_dampers.study.terms import terms_of
from ops_dampers.units import Units

Progress = Callable[[str], None]

COLLAPSE = 0.2
"""The drift ratio at which a yielding OpenSees model is taken to have fallen."""


class Case:
    """
    Attributes
    ----------
    variables
        For each location, the variable that sets its size; tied locations share one.
    channels, watched
        The names of each quantity's channels; and the quantities that a search depends on.
    tolerance
        How far over a limit a verified design may be, and how far the engines may differ, as a share of it.
    """

    def __init__(self, study: Study, workers: Workers, progress: Progress | None) -> None:
        self.study, self.units = study, Units.parse(study.units)
        self._workers, self._progress, self._stage = workers, progress, ""
        self._engines: list[Engine] = []
        self.layout = layout = lay_out(study)
        names = layout.location_names
        self.terms, self.variables = terms_of(study, names)
        self.subject = subject = Subject(study, layout, workers, self.stage)
        checks.check_directions(layout, study.records, subject.linear, subject.vertical)
        checks.check_movement(layout, subject.linear)

        self.hazards = hazards(study, layout, subject)
        if subject.yields or isinstance(study.dampers, Friction):
            for hazard in self.hazards:
                seconds = TAIL_PERIODS * subject.linear.periods[0]
                hazard.motions[:] = [replace(motion, tail=int(seconds / motion.dt) + 1) for motion in hazard.motions]
        self.motions = [motion for hazard in self.hazards for motion in hazard.motions]
        self.mean = study.records.statistic == "mean"
        self.scenarios = scenarios(self.hazards, self.mean, study.dampers, names, self.terms.upper)
        self.freedom = max(self.motions[0].freedoms, key=lambda k: (k < 3) * subject.linear.effective_masses(k).sum())

        self.channels: dict[Quantity, list[str]] = {
            **dict.fromkeys(("drift", "residual_drift", "acceleration"), layout.drift_names),
            "energy": list(subject.parts),
            "base_shear": sorted({drift.direction for drift in layout.drifts}),
            **dict.fromkeys(("force", "stroke", "velocity"), names),
        }
        self.watched: list[Quantity] = []
        self._no_law = LinearLaw(np.full(len(names), np.inf))
        self._bare: dict[str, Analyst] = {}
        self.limits = self._limits()
        self.watched += dict.fromkeys(["drift", *self.limits.values, *cast(list[Quantity], self.terms.demands)])
        self.law: Law = study.dampers.law(self.site)
        self.typical_size = study.dampers.typical_size(self.site)
        self.tolerance = 5e-3 if isinstance(self.law, PowerLaw) else 1e-3
        self.warnings = [*subject.notes, *(() if subject.chain else checks.traps(subject.reduction))]
        self.warnings += dict.fromkeys(warning for hazard in self.hazards for warning in hazard.warnings)
        self.warnings += checks.doubts(study, subject.linear)

    def stage(self, name: str) -> None:
        self._stage = name
        self.report("")

    def report(self, detail: str) -> None:
        if self._progress:
            self._progress(f"{self._stage}: {detail}" if detail else self._stage)

    @property
    def limited(self) -> bool:
        """False for a budget without limits, whose `limits` only weigh the drifts alike."""
        return any(hazard.limits for hazard in self.hazards)

    def rig(self, law: Law) -> Rig:
        subject, layout = self.subject, self.layout
        return Rig(
            reduction=subject.reduction,
            locations=layout.location_links,
            drifts=layout.drift_links,
            law=law,
            springs=subject.springs,
            parts=list(subject.parts.values()),
            collapse=np.nan_to_num(COLLAPSE * subject.heights * (1 if subject.unknown else np.inf), nan=np.inf),
        )

    def engine(self, name: str, law: Law | None = None) -> Engine:
        """A new engine, ``native`` or ``opensees``, for the study's dampers or for another `law`."""
        subject, terms, law = self.subject, self.terms, law or self.law
        parts, engine = len(subject.parts), cast(Engine, None)
        model = subject.linear.excited({freedom for motion in self.motions for freedom in motion.freedoms})
        if name == "opensees":
            typical = 0.0 if law is self._no_law else self.typical_size
            engine = OpenSeesEngine(self.rig(law), self._workers, typical, terms.upper > terms.lower, self.report)
        elif isinstance(law, LinearLaw):
            engine = (
                NonlinearEngine(model, law, parts, subject.springs)
                if subject.springs
                else LinearEngine(model, law, parts)
            )
        else:
            engine = NonlinearEngine(
                model, law, parts, subject.springs, (self.typical_size, self.site.frequency * self.site.stroke)
            )
        self._engines.append(engine)
        return engine

    def analyst(self, name: str, law: Law | None = None) -> Analyst:
        return Analyst(self.engine(name, law), self.scenarios, self.channels, self.watched)

    def bare(self, name: str = "") -> Analyst:
        """For the frame without dampers; by default on the faster engine, unless the frame may yield."""
        name = name or ("opensees" if self.subject.unknown else "native")
        if name not in self._bare:
            self._bare[name] = self.analyst(name, self._no_law)
        return self._bare[name]

    def analyses(self) -> dict[str, int]:
        return {name: sum(e.analyses for e in self._engines if e.name == name) for name in ("native", "opensees")}

    def capacities(self, outcome: Outcome) -> Peaks:
        """Of a design's dampers, by location, where any has one."""
        found: Peaks = {name: self.terms.capacities(outcome.groups, name) for name in ("force", "stroke")}
        return {name: values for name, values in found.items() if np.isfinite(values).any()}

    def limits_for(self, outcome: Outcome) -> Allowed:
        return self.limits.tightened(self.capacities(outcome))

    def _limits(self) -> Allowed:
        levels = np.array([scenario.level for scenario in self.scenarios])

        def bare(level: int, engine: str, quantity: Quantity) -> float:
            self.stage("Analysing the bare frame")
            chosen = [k for k in np.flatnonzero(levels == level).tolist() if not self.scenarios[k].variant]
            return float(self.bare(engine).peaks(0 * self.terms.lower, chosen, every=True)[quantity].max())

        found: list[Peaks] = []
        for level, hazard in enumerate(self.hazards):
            with blame(hazard.key):
                if hazard.limits:
                    found.append(resolve(hazard.limits, self.channels, self.subject.heights, partial(bare, level, "")))
                else:
                    found.append({"drift": np.full(len(self.layout.drifts), bare(level, "native", "drift"))})
        names = [name for name in self.channels if any(name in each for each in found)]
        none = {name: np.full(len(self.channels[name]), np.inf) for name in names}
        return Allowed({name: np.array([each.get(name, none[name]) for each in found]) for name in names}, levels)

    @cached_property
    def site(self) -> Site:
        subject, layout, linear = self.subject, self.layout, self.subject.linear
        spanned = linear.likeness(linear.strokes).argmax(axis=1).tolist()
        limits = self.limits.values["drift"][0] if self.limited and "drift" in self.limits.values else None
        allowed = np.array(
            [
                link.factor * abs(subject.direction(link)[layout.drift_links[i].axis]) * limits[i]
                if limits is not None
                else np.inf
                for link, i in zip(layout.location_links, spanned, strict=True)
            ]
        )
        allowed[allowed == 0] = np.inf
        strongest = max(self.hazards[0].motions, key=lambda motion: np.square(motion.acceleration).sum() * motion.dt)
        (elastic,) = LinearEngine(linear, self._no_law, 0).respond([(0 * self.terms.lower, strongest)])
        return Site(
            names=layout.location_names,
            units=self.units,
            lengths=np.array([subject.length(link) for link in layout.location_links]),
            allowed_strokes=allowed,
            stroke=float(min(np.median(allowed), np.abs(elastic.history("stroke")).max() / 2)),
            frequency=float(linear.frequencies[linear.dominant_mode(self.freedom)]),
            stiffness=float(1 / np.median(np.square(linear.strokes).sum(axis=1))),
        )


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
