"""A large linear model in few coordinates, chosen for each design, on which a search costs a tenth as much.

It keeps the modes that the ground can excite, and stands for the rest by their static shapes under the ground's loads
and under each damper that has a size. Peak drifts then differ from the whole model's by about 0.003%.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import cast

import numpy as np

from ops_dampers.arrays import Array, Indices, Mask
from ops_dampers.engines.base import EngineName, Quantity, Response, Samples
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.engine import LinearEngine
from ops_dampers.engines.native.run import GAUGES, Run
from ops_dampers.motions.excitation import Excitation

SERVED: frozenset[Quantity] = frozenset(("drift", "stroke", "force", "member", "residual_drift", "energy"))
"""Accelerations and base shears owe too much to the higher modes."""
_LARGE = 160
"""The number of states from which it pays."""
_SHORTEST, _SHARE = 0.07, 1 / 40
"""Modes are kept down to this period in seconds, or to this share of the first if that is shorter."""
_STATIC = 0.4
"""A shape whose own period is under this share of that has no mass."""
_NEGLIGIBLE = 1e-4
"""A damper under this share of the largest needs no shape of its own."""
_DESIGNS_KEPT = 4


def is_large(model: LinearModel) -> bool:
    return len(model.masses) + len(model.frequencies) >= _LARGE


def condensed(model: LinearModel, freedoms: Collection[int], present: Mask) -> LinearModel:
    """For shaking along these `freedoms`, with the dampers that are `present`."""
    shortest = min(_SHORTEST, _SHARE * model.periods[0])
    kept = int((model.periods > shortest).sum())
    loads = np.vstack([model.ground[sorted(freedoms)], model.strokes[present]])[:, kept:]
    loads /= np.linalg.norm(loads, axis=1, keepdims=True).clip(1e-300)
    energies, mixtures = np.linalg.eigh(loads @ loads.T)
    own = energies > 1e-8
    shapes = loads.T @ (mixtures[:, own] / np.sqrt(energies[own]))
    masses, mixtures = np.linalg.eigh(shapes.T * model.masses[kept:] @ shapes)
    shapes, masses = shapes @ mixtures[:, ::-1], masses[::-1]
    masses = np.where(masses > (_STATIC * shortest / (2 * np.pi)) ** 2, masses, 0.0)
    turned = model.in_columns(lambda rows: np.hstack([rows[:, :kept], rows[:, kept:] @ shapes]))
    return replace(turned, masses=np.append(model.masses[:kept], masses))


class CondensedEngine:
    """This engine analyses each design on the linear engine, in that design's `condensed` model."""

    name: EngineName = "native"

    def __init__(self, whole: LinearEngine, freedoms: Collection[int]) -> None:
        self._whole, self._freedoms = whole, freedoms
        self._engine_with = lru_cache(_DESIGNS_KEPT)(self._new_engine)
        self.analyses = 0

    def _new_engine(self, present: bytes) -> LinearEngine:
        whole, has_size = self._whole, np.frombuffer(present, dtype=bool)
        law = replace(whole.law, braces=np.where(has_size, whole.law.braces, np.inf))
        return LinearEngine(condensed(whole.unbraced, self._freedoms, has_size), law, whole.parts, whole.threads)

    def _engine(self, sizes: Array) -> LinearEngine:
        return self._engine_with((sizes > _NEGLIGIBLE * sizes.max()).tobytes())

    def effort(self, motion: Excitation) -> float:
        return self._whole.effort(motion)

    def respond(self, runs: Sequence[tuple[Array, Excitation]]) -> Iterator[Response]:
        self.analyses += len(runs)
        for engine, same in groupby(runs, key=lambda run: self._engine(run[0])):
            yield from engine.respond(list(same))

    def differentiate(self, samples: Sequence[Samples]) -> list[Array]:
        groups = groupby(samples, key=lambda each: self._engine(each.response.sizes))
        found = [own for engine, same in groups for own in engine.differentiate(list(same))]
        return [own + self._left_out(*each) for own, each in zip(found, samples, strict=True)]

    def gradient(self, samples: Sequence[Samples], weights: Sequence[Array]) -> Array:
        found = self._engine(samples[0].response.sizes).gradient(samples, weights)
        return sum((weight @ self._left_out(*each) for each, weight in zip(samples, weights, strict=True)), found)

    def _left_out(self, response: Response, quantity: Quantity, steps: Indices, channels: Indices) -> Array:
        """What a damper with no shape adds to these values as it grows: the static response that the model lacks."""
        run, whole = cast(Run, response), self._whole.model
        if quantity not in GAUGES or not len(steps):
            return np.zeros((len(steps), len(run.sizes)))
        name, (distinct, places) = GAUGES[quantity][0], np.unique(channels, return_inverse=True)
        lacking = getattr(whole, name)[distinct] @ whole.strokes.T
        lacking -= getattr(run.model, name)[distinct] @ run.model.strokes.T
        return -lacking[places] * run.forces_until(steps.max() + 1)[steps]
