"""Sequential linear programming with cutting planes, on the RAMP relaxation."""

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.discrete.highs import Programme
from ops_dampers.methods.discrete.interpolation import interpolate
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.problem import Outcome, Problem, peaks

_MOVE = 0.1
_PENALTY = 150.0
"""The paper's last. A damper can still be paid for but act only in part there; it then grows on, and faster."""
_STEEP = 10.0
_LAST_PENALTY = 2e4
_MEMORY = 40
"""Steps after which a cut that hasn't bound is dropped."""
_SETTLED = 1e-3
_APART = 0.9
"""The largest ratio of one group's size to the next. Two equal groups would make the choice between them idle."""
_ELASTIC = 1e3
"""The price of exceeding a constraint, so that a subproblem always has an answer."""


class Relaxation:
    """This is the continuous relaxation of the choice among size groups.

    The unknowns are x and y as in `interpolation`, y being over `scale`; then the worst ratio, and a slack.
    """

    def __init__(self, problem: Problem, layouts: Layouts, reference: Array) -> None:
        self._problem, self._layouts = problem, layouts
        space, size_groups = problem.space, layouts.size_groups
        self._order = np.argsort(size_groups.lower + size_groups.upper, kind="stable")
        self._shape = groups, count = layouts.groups, len(space.lower)
        # The paper scales by the largest size. A bound far above any useful size would stall the move limits.
        largest = min(space.upper.max(), size_groups.upper.max())
        crowding = max(1.0, float(space.count @ (reference > 0)) / space.max_count)
        useful = max(2 * crowding * (reference.max() or problem.typical_size), size_groups.lower.max())
        self._scale = float(min(largest, useful))
        sizes = np.array([size_groups.lower, np.minimum(size_groups.upper, largest)])[:, self._order] / self._scale
        self._lower = np.concatenate([space.lower > 0, np.zeros((groups - 1) * count), sizes[0]])
        self._upper = np.concatenate([layouts.allowed[:, :-1].any(axis=1), np.ones((groups - 1) * count), sizes[1]])
        self._apart = 1.0 if np.ptp(sizes, axis=1).any() or sizes[0, 0] > 0.1 * sizes[1, 0] else _APART
        start = np.append(np.full(groups * count, 0.9), 0.9 * np.arange(1, groups + 1) / groups)
        self._point = np.clip(start if groups > 1 else np.ones(count + 1), self._lower, self._upper)

    def _sizes(self, penalty: float) -> tuple[Array, Array]:
        groups = self._shape[0]
        sizes, slopes = interpolate(self._point[:-groups].reshape(self._shape), self._point[-groups:], penalty)
        return sizes.clip(0), slopes

    def _binary(self, penalty: float) -> bool:
        groups = self._shape[0]
        acting, offered = self._sizes(penalty)[0], np.append(self._point[-groups:], 0.0)
        paid = self._sizes(0.0)[0]
        return bool(
            (np.abs(acting - offered[np.abs(paid[:, None] - offered).argmin(axis=1)]) < 0.02 * offered.max()).all()
        )

    def solve(self) -> Outcome:
        problem, space = self._problem, self._problem.space
        # The paper's schedule takes 265 steps, which finite differences can't afford.
        growth, every, rise = (1.1, 5, 50) if problem.cheap else (1.5, 3, 150)
        programme = Programme(len(self._point) + 2, presolve="off")
        cuts, heights = np.zeros((0, len(self._point))), np.zeros(0)
        moves, before = np.full(len(self._point), _MOVE), np.zeros(len(self._point))
        level, converged, penalty, ages = np.inf, False, 1.0, np.zeros(0)
        kept, held = None, False
        for iteration in range(int(1.6 * every * np.log(_PENALTY) / np.log(growth))):
            final = penalty >= _LAST_PENALTY or (penalty >= _PENALTY and self._binary(penalty))
            if iteration and not (final or iteration % every):
                penalty = 2 * penalty if penalty >= _PENALTY else min(growth * penalty, _PENALTY)
            sizes, slopes = self._sizes(penalty)
            values, gradients = problem.smooth(sizes * self._scale, 100.0 + rise * iteration)
            gradients = gradients * self._scale @ slopes
            if values.max() < 1.02 and not space.budgeted:
                kept = self._point
            elif kept is not None and penalty > _STEEP and values.max() > 1.1:
                # Under a steep penalty, one move can switch a damper off, and no gradient leads back.
                self._point, kept, moves = kept, None, np.maximum(moves / 2, _MOVE / 16)
                if penalty >= _PENALTY and self._binary(penalty):
                    # The same move would be made again, so the layout stays as it is and only the sizes settle.
                    moves[: -self._shape[0]] = 0.0
                continue

            # A cut that binds while the true constraint has room is conservative, and is dropped. Once one has held
            # the last steps back, all that overestimate go together, or each would take its place in turn.
            predicted = heights + cuts @ self._point
            ages = np.where(predicted > level - 1e-6, 0, ages + 1)
            wrong = (((ages == 0) | held) & (predicted > values.max() + 1e-4)) | (ages > _MEMORY)
            ages = np.append(ages[~wrong], 0 * values)
            programme.remove(np.flatnonzero(wrong))
            cuts = np.vstack([cuts[~wrong], gradients])
            heights = np.append(heights[~wrong], values - gradients @ self._point)
            programme.add(
                np.pad(gradients, ((0, 0), (0, 2)), constant_values=-1) * self._mask(0), -heights[-len(values) :]
            )

            weights, rules, room = self._subproblem(sizes * self._scale)
            programme.add(np.pad(rules, ((0, 0), (0, 2)), constant_values=-1) * self._mask(1), room)
            found = programme.solve(
                np.append(weights, [_ELASTIC, 10 * _ELASTIC]),
                np.append(np.maximum(self._point - moves, self._lower), [0.0 if space.budgeted else 1.0, 0.0]),
                np.append(np.minimum(self._point + moves, self._upper), [np.inf, np.inf]),
            )
            programme.remove(len(cuts) + np.arange(len(rules)))
            if found is None:
                break
            step, self._point, level = found[:-2] - self._point, found[:-2], found[-2]
            if final:
                # A short step is no sign of an optimum while a cut holds the design inside the true constraint,
                # which is why the paper stops only on the limit. Bounds alone may still hold a design inside it.
                held = values.max() < level - _SETTLED and (heights + cuts @ self._point).max() > level - 1e-6
                converged = bool(np.abs(step).max() < _SETTLED and values.max() < level + _SETTLED and not held)
                if converged:
                    break
                moves[step * before < 0] *= 0.7
            before = step
        layout, sizes = self._interpret()
        return Outcome(np.append(sizes, 0.0)[layout], converged, layout=layout)

    def _mask(self, extra: int) -> Array:
        """Keeps the unknowns and one of the two that follow them."""
        return np.append(np.ones(len(self._point)), np.eye(2)[extra])

    def _subproblem(self, acting: Array) -> tuple[Array, Array, Array]:
        """The cost's gradient, and the rules as rows · unknowns ≤ room, linearised here."""
        space, point, (groups, count) = self._problem.space, self._point, self._shape
        sizes, slopes = self._sizes(0.0)
        per_size = space.per_size
        if space.per_force and acting.any():  # as the paper reasons, force is about in proportion to size
            per_size += space.per_force * peaks(self._problem, acting, "force").max() / acting.max()
        prices = per_size * self._scale * space.count
        presence = np.eye(count, len(point))
        unit = float((prices + space.per_damper).mean()) or 1.0
        cost = (prices @ sizes + space.per_damper @ point[:count] + space.per_group * groups) / unit
        weights = (prices @ slopes + space.per_damper @ presence) / unit

        ordered = np.eye(groups - 1, len(point), len(point) - groups)
        ordered -= self._apart * np.roll(ordered, 1, axis=1)
        largest = self._upper[-groups:].max()
        capped, forced = (space.upper > 0) & (space.upper / self._scale < largest), space.lower > 0
        rows = np.vstack([ordered, slopes[capped], -slopes[forced], space.count @ presence, weights])
        margins = np.concatenate(
            [
                -ordered @ point,
                (space.upper / self._scale - sizes)[capped],
                (sizes - space.lower / self._scale)[forced],
                [space.max_count - space.count @ point[:count], space.budget / unit - cost],
            ]
        )
        kept = np.isfinite(margins)
        return weights * (1e-3 if space.budgeted else 1.0), rows[kept], (margins + rows @ point)[kept]

    def _interpret(self) -> tuple[Indices, Array]:
        """The nearest exact layout. As in the paper, a damper that is mostly paid for is taken whole."""
        space, groups = self._problem.space, self._shape[0]
        sizes = np.empty(groups)
        sizes[self._order] = self._point[-groups:] * self._scale
        chosen = np.cumprod(self._point[:-groups].reshape(self._shape) > 0.5, axis=0).sum(axis=0) - 1
        layout = np.where(chosen == NONE, NONE, self._order[chosen])
        if self._layouts.valid(layout[None])[0]:
            lower, upper = self._layouts.ranges(self._layouts.members(layout[None]))
            return layout, np.clip(sizes, lower[0], upper[0])
        return self._layouts.nearest(np.clip(np.append(sizes, 0.0)[layout], space.lower, space.upper), sizes)
