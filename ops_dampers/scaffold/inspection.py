"""Looking at a user's script, to start a study of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.model import Model
from ops_dampers.engines.opensees.reduction.prepare import prepare
from ops_dampers.engines.opensees.reduction.reduce import Request
from ops_dampers.engines.opensees.script.run import run_script
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job
from ops_dampers.errors import AnalysisError, InputError, blame
from ops_dampers.model.drawing import draw_reduction
from ops_dampers.model.layout import AXES
from ops_dampers.results.design import Drawing
from ops_dampers.scaffold.levels import Levels
from ops_dampers.scaffold.proposal import has_height, propose
from ops_dampers.scaffold.survey import Push, Survey, push, survey
from ops_dampers.structures.placement import Drift, Location
from ops_dampers.structures.script import Script

_TOKEN = 1e-3
"""A period below this share of the first is that of a token mass."""


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """An inspection is what a first study needs to know of a script.

    `max_size` is a viscous damper that would all but lock a storey, in the script's units. `model` is the number
    of the one that was taken, if the script builds several. `upper_mode` is the second that Rayleigh damping suits.
    """

    locations: list[Location]
    drifts: list[Drift]
    levels: Levels
    periods: tuple[float, ...]
    mass: float
    damped: bool
    upper_mode: int
    max_size: float
    drawing: Drawing
    model: int | None
    notes: list[str]


def _pushed(model: Model, found: Survey, vertical: int, workers: Workers) -> Push | None:
    """The push only tells leaning columns and isolators from their likes, so storeys are found without it too."""
    if not has_height(found, vertical):
        return None
    try:
        return workers.run(Job("pushing the model", partial(push, model, found, vertical)))
    except AnalysisError:
        return None


def inspect(script: Script, levels: Sequence[float] | None = None) -> Inspection:
    with Workers(1) as workers, blame(file=str(script.path)):
        captured = run_script(script, (), workers)
        unscaled, vertical = Model(captured.commands, 1.0), captured.vertical
        found = workers.run(Job("the model", partial(survey, unscaled)))
        proposal = propose(found, vertical, _pushed(unscaled, found, vertical, workers), levels)
        locations, drifts = proposal.locations, proposal.drifts
        links = [[Link(item.nodes, AXES.get(item.direction or "")) for item in items] for items in (locations, drifts)]
        # The units aren't known yet. They only set tolerances, so a storey is taken for 3.5 m.
        storey = float(np.median([np.linalg.norm(found.geometry.span(link)) for link in links[1]])) or 3.5
        model = Model(captured.commands, 3.5 / storey)
        reduction = prepare(Request(model, None, links[0], links[1], 100, captured), workers)
    linear = reduction.linear
    shaken = [
        axis for axis in range(3) if linear.effective_masses(axis).sum() > 1e-6 * linear.momenta_carried[:, :3].max()
    ]
    reach = [np.linalg.norm(rows, axis=1) for rows in (linear.strokes, linear.drifts)]
    useful = [each > 1e-6 * each.max() for each in reach]
    locations = [item for item, kept in zip(locations, useful[0], strict=True) if kept]
    drifts = [item for item, kept in zip(drifts, useful[1], strict=True) if kept and AXES[item.direction] in shaken]
    locations = [item for item in locations if item.name in {drift.name for drift in drifts}]
    if not locations:
        raise InputError(
            "has no storey that sways in its modes; check its supports and its horizontal masses", file=str(script.path)
        )
    still = [drift.name for drift in proposal.drifts if drift not in drifts]
    doubts = [f"These drifts are left out, as no mode moves them: {', '.join(still)}."] if still else []
    return Inspection(
        locations=locations,
        drifts=drifts,
        levels=replace(proposal.levels, doubts=(*proposal.levels.doubts, *doubts)),
        periods=tuple(period for period in linear.periods[:3].tolist() if period > _TOKEN * linear.periods[0]),
        mass=float(linear.momenta_carried[:, :3].max()),
        damped=bool(linear.damping_ratios[0] > 1e-4),
        upper_mode=_upper_mode(linear.periods.tolist()),
        max_size=float(f"{3 / np.median(reach[0][useful[0]]) ** 2 / linear.frequencies[0]:.1g}"),
        drawing=draw_reduction(reduction, vertical, [(d.nodes[0], d.nodes[1], d.direction) for d in drifts]),
        model=captured.number,
        notes=[
            *proposal.notes,
            *captured.notes,
            *_other_period(captured.own_period, linear.periods[0]),
            *reduction.notes,
        ],
    )


def _upper_mode(periods: list[float]) -> int:
    """Fitted to two like periods, as of a 3D frame's two first sways, Rayleigh damping overdamps all the rest."""
    if len(periods) < 3 or periods[1] < 0.8 * periods[0]:
        return 2
    return next((mode for mode, period in enumerate(periods, start=1) if 0.1 < period / periods[0] < 0.5), 2)


def _other_period(own: float | None, found: float) -> list[str]:
    """Users know their model by the period that it prints."""
    if own is None or math.isclose(own, found, rel_tol=5e-4):
        return []
    note = (
        f"The script's first eigen finds a first period of {own:.5g} s. "
        "The periods here are those of the finished model, under any gravity."
    )
    if not math.isclose(own, found, rel_tol=0.3):
        note += " If the script takes its damping from that eigen, the damping is far off; set [damping] in the study."
    return [note]
