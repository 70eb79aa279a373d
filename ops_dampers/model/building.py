"""A study's structure as both engines see it."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.base import Link, Springs
from ops_dampers.engines.inherent import InherentDamping
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.shear import shear_model
from ops_dampers.engines.opensees.built import frame_commands, shear_commands
from ops_dampers.engines.opensees.hinges.measure import HingeRequest, MeasuredHinges, measure_hinges
from ops_dampers.engines.opensees.members.neighbours import Neighbour
from ops_dampers.engines.opensees.model import Behaviour, Model
from ops_dampers.engines.opensees.reduction.moved_mass import Edits, MassCase, move_mass
from ops_dampers.engines.opensees.reduction.prepare import prepare
from ops_dampers.engines.opensees.reduction.reduce import Reduction, Request
from ops_dampers.engines.opensees.script.recording import Recording
from ops_dampers.engines.opensees.script.run import run_script
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job, WorkerCrash
from ops_dampers.errors import InputError
from ops_dampers.model.layout import Layout
from ops_dampers.model.members import MemberLimit, member_limits, member_requests
from ops_dampers.model.run_log import RunLog
from ops_dampers.structures.grid import Grid
from ops_dampers.structures.script import Script
from ops_dampers.structures.shear import Chain
from ops_dampers.study.definition import Study
from ops_dampers.units import Units

MAX_MODES = 400
COLLAPSE = 0.2
"""The drift ratio at which a yielding OpenSees model is taken to have fallen."""
_USUAL_STOREY = 3.5
"""Its height in metres, for a model that gives none."""


@dataclass(frozen=True, eq=False)
class BuildingModel:
    """A study's structure as an OpenSees model, and as the small linear model that the native engine steps.

    OpenSees is started only when needed, so a shear building can be analysed without it.

    Attributes
    ----------
    recording
        What the study's script does; None for a structure that the study describes.
    capacity
        The most modes that the reduction keeps whole.
    """

    study: Study
    layout: Layout
    workers: Workers
    recording: Recording | None
    capacity: int

    @property
    def chain(self) -> Chain | None:
        """The storeys, if it is a shear building."""
        return self.layout.built if isinstance(self.layout.built, Chain) else None

    @property
    def _metres(self) -> float:
        return Units.parse(self.study.units).metres

    @cached_property
    def inherent(self) -> InherentDamping | None:
        damping = self.study.damping
        return InherentDamping(damping.kind, damping.ratio, damping.modes) if damping else None

    def _built(self, yielding: bool) -> Model:
        built = self.layout.built
        assert built is not None
        commands = frame_commands(built, yielding) if isinstance(built, Grid) else shear_commands(built, yielding)
        return Model(tuple(commands), self._metres)

    @property
    def notes(self) -> list[str]:
        """On how the script was read, and on where OpenSees had to be set up differently."""
        return [*(self.recording.notes if self.recording else ()), *(() if self.chain else self.reduction.notes)]

    @cached_property
    def _given(self) -> Model:
        """The script's model, or a built one without its yielding."""
        return Model(self.recording.commands, self._metres) if self.recording else self._built(yielding=False)

    def _reduce(self, inherent: InherentDamping | None, edits: Edits | None = None) -> Reduction:
        layout, edited = self.layout, (edits or Edits()).applied
        model = replace(self._given, commands=edited(self._given.commands))
        request = Request(model, inherent, layout.location_links, layout.drift_links, self.capacity, self.recording)
        members = member_requests(self.study, layout)
        found = prepare(replace(request, members=members, is_moved=edits is not None), self.workers)
        if layout.built is None:
            return found
        commands = (*edited(self._built(yielding=True).commands), *found.model.commands[len(model.commands) :])
        return replace(found, model=replace(found.model, commands=commands))

    @cached_property
    def reduction(self) -> Reduction:
        """Of the building as it is given."""
        return self._reduce(self.inherent)

    @cached_property
    def mass_cases(self) -> list[MassCase]:
        """The ways in which the mass is moved for accidental torsion: across each direction of shaking, and back."""
        if not (share := self.study.accidental_eccentricity):
            return []
        if self.chain or self.reduction.geometry.dimensions < 3:
            raise InputError("needs a 3D model, which can twist; remove it", "scenarios.accidental_eccentricity")
        plan = [axis for axis in range(3) if axis != self.vertical]
        shaken = [axis for axis in plan if "xyz"[axis] in self.layout.directions]
        if not shaken or (self.study.records and any(angle % 180 for angle in self.study.records.angle)):
            shaken = plan
        return [MassCase(sum(plan) - axis, sign * share) for axis in shaken for sign in (1, -1)]

    @cached_property
    def moved(self) -> list[Reduction]:
        """For each of `mass_cases`. Rayleigh damping keeps the coefficients of the building as it is given."""
        if not self.mass_cases:
            return []
        inherent, layout = self.inherent, self.layout
        if inherent and inherent.kind != "modal":
            _, on_mass, _, on_stiffness, _ = next(self.reduction.model.named("rayleigh"))
            inherent = inherent._replace(factors=(on_mass, on_stiffness))
        named = {node for link in (*layout.location_links, *layout.drift_links) for node in link.nodes}
        job = Job("moving the mass", partial(move_mass, self._given, self.vertical, named, self.mass_cases))
        return [self._reduce(inherent, edits) for edits in self.workers.run(job)]

    @cached_property
    def member_limits(self) -> list[MemberLimit]:
        """By channel."""
        if not member_requests(self.study, self.layout):
            return []
        return list(member_limits(self.study, self.layout, self.reduction.members.limited))

    @property
    def neighbours(self) -> list[Neighbour]:
        """The columns and supports beside the locations."""
        return [] if self.chain else self.reduction.members.neighbours

    @cached_property
    def linear(self) -> LinearModel:
        if self.chain and self.inherent:
            return shear_model(self.chain, self.inherent, self.layout.location_links, self.layout.drift_links)
        return self.reduction.linear

    @cached_property
    def hinges(self) -> MeasuredHinges | str:
        """Of a model that may yield; or why hinges can't stand for it."""
        layout, known = self.layout, self.heights[np.isfinite(self.heights)]
        height = float(np.median(known)) if len(known) else _USUAL_STOREY / self._metres
        request = HingeRequest(
            [self.reduction, *self.moved], layout.location_links, layout.drift_links, self.capacity, height
        )
        try:
            return self.workers.run(Job("testing the hinges", partial(measure_hinges, request)))
        except WorkerCrash:
            return "OpenSees crashes when its parts are tested on their own"

    @cached_property
    def springs(self) -> Springs | None:
        chain = self.chain
        if chain is None or chain.yield_forces is None:
            return None
        return Springs(chain.stiffnesses, chain.yield_forces / chain.stiffnesses, chain.hardening, chain.sharpness)

    @property
    def may_yield(self) -> bool:
        """Whether it may yield in ways that the native engine knows nothing of."""
        return not self.chain and self.reduction.model.behaviour == Behaviour.UNKNOWN

    @property
    def is_inelastic(self) -> bool:
        """Whether it may yield at all."""
        return self.may_yield or self.springs is not None

    @property
    def native_is_exact(self) -> bool:
        """Whether the native engine solves the same equations of the frame as OpenSees."""
        if self.chain:
            return True
        exact = all(each.exact for each in (self.reduction, *self.moved))
        return self.reduction.model.behaviour == Behaviour.LINEAR and exact

    @property
    def nonlinearity(self) -> str:
        """What makes it nonlinear, for a message."""
        return "its storeys yield" if self.chain else "it uses " + ", ".join(self.reduction.model.nonlinear_parts)

    @property
    def can_take_more_modes(self) -> bool:
        """Whether a finer reduction could bring the native model nearer to OpenSees'."""
        return not (self.chain or self.may_yield or self.reduction.exact or self.capacity >= 2 * MAX_MODES)

    def with_more_modes(self, log: RunLog) -> "BuildingModel":
        log.stage("Reducing the model")
        return replace(self, capacity=2 * self.capacity)

    @cached_property
    def vertical(self) -> int:
        return 2 if self.chain else self.reduction.geometry.vertical(self.layout.drift_links)

    @property
    def centre(self) -> Array:
        return np.zeros(2) if self.chain else self.reduction.centre

    def level(self, node: int) -> float:
        """NaN where unknown. The one coordinate of a 1D model is often a dummy length, so it is no level."""
        if self.chain:
            return np.nan if self.chain.heights is None else float(self.chain.heights[:node].sum())
        place = self.reduction.geometry.coordinates[node]
        return place[self.vertical] if self.vertical < len(place) else np.nan

    @cached_property
    def heights(self) -> Array:
        """Of each drift's storey; NaN where unknown."""
        spans = [abs(self.level(drift.nodes[1]) - self.level(drift.nodes[0])) for drift in self.layout.drifts]
        return np.array([drift.height or span or np.nan for drift, span in zip(self.layout.drifts, spans, strict=True)])

    @property
    def collapse_drifts(self) -> Array:
        """Infinite where none is known. A drift over a small height is no storey's, but a bearing's, say."""
        heights = np.nan_to_num(self.heights)
        is_storey = heights > heights.max() / 4
        return np.where(is_storey & self.may_yield, COLLAPSE * heights, np.inf)

    @property
    def floors(self) -> int:
        """Those that have a drift."""
        tops = [round(self.level(drift.nodes[1]) * self._metres, 2) for drift in self.layout.drifts]
        return len(set(tops))  # an unknown level is unlike any other

    @property
    def mass(self) -> float:
        """All that is free to move along the drifts."""
        return float(max(self.linear.momenta_carried[:, :3].ravel()))

    def direction(self, link: Link) -> Array:
        """The unit vector along which a link acts, in three dimensions."""
        along = np.ones(1) if self.chain else self.reduction.geometry.direction(link)
        return np.pad(along, (0, 3 - len(along)))

    def length(self, link: Link) -> float:
        """Of a real diagonal; NaN for any other link."""
        if self.chain or link.axis is not None or self.reduction.geometry.dimensions == 1:
            return np.nan
        return float(np.linalg.norm(self.reduction.geometry.span(link)))

    @cached_property
    def parts(self) -> dict[str, list[int]]:
        """The elements in each part whose hysteretic energy is measured."""
        built, structure = self.layout.built, self.study.structure
        if isinstance(built, Chain):
            return {f"s{storey}": [storey] for storey in built.storeys} if self.springs else {}
        parts: dict[str, list[int]] = {}
        for tag, member in enumerate(built.members if built else (), start=1):
            if member.section.yield_moment:
                parts.setdefault(f"s{member.storey}", []).append(tag)
        for name, tags in (structure.parts or {}).items() if isinstance(structure, Script) else ():
            if missing := [tag for tag in tags if tag not in self.reduction.elements]:
                raise InputError(f"the model has no element {missing[0]}; use its own tags", f"structure.parts.{name}")
            parts[name] = list(dict.fromkeys(tags))
        return parts

    @cached_property
    def part_drifts(self) -> Indices:
        """The drift that each part's energy follows: the one whose top is nearest to the part's."""
        if self.chain:
            return self.linear.likeness(self.linear.storeys[: len(self.parts)]).argmax(axis=1)
        drifts, found = self.layout.drifts, []
        tops = np.array([max(map(self.level, drift.nodes)) for drift in drifts])
        for tags in self.parts.values():
            nodes = [self.reduction.elements[tag] for tag in tags]
            apart = np.nan_to_num(np.abs(tops - np.median([max(map(self.level, ends)) for ends in nodes])))
            shared = [sum(node in ends for ends in nodes for node in drift.nodes) for drift in drifts]
            shaken = [drift.direction in self.layout.directions for drift in drifts]
            found.append(min(range(len(drifts)), key=lambda i: (not shaken[i], apart[i], -shared[i])))
        return np.array(found, dtype=np.intp)


def load_building(study: Study, layout: Layout, workers: Workers, log: RunLog) -> BuildingModel:
    """This runs the study's script, if it has one."""
    recording = None
    if isinstance(study.structure, Script):
        log.stage("Running the script")
        recording = run_script(study.structure, layout.drift_links, workers)
    if not isinstance(layout.built, Chain):
        log.stage("Reducing the model")
    # Enough for three freedoms on every floor that has a drift.
    return BuildingModel(study, layout, workers, recording, int(np.clip(4 * len(layout.drifts), 100, MAX_MODES)))
