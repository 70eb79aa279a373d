"""The cost of continuous sizes in the form that SLSQP takes."""

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.methods.problem import Problem, peaks


class Pricing:
    """This is a search's objective, scaled to be near one.

    The cost is `unit` × `value`(x), where x holds the sizes over `scale`, then any priced forces.

    A peak force is a maximum, and so has kinks. It becomes a variable that is held above every peak.
    """

    def __init__(self, problem: Problem, start: Array) -> None:
        self._problem, space = problem, problem.space
        self._count = len(start)
        self.scale = float(start @ start / start.sum()) if start.any() else problem.typical_size
        self._pools = np.zeros(self._count, dtype=int) if space.largest_force else np.arange(self._count)
        forces = self._forces(start)
        self._force = forces.max(initial=0) or 1.0
        # If sizes cost nothing, the smaller are still preferred.
        per_size = space.per_size * self.scale**space.power if space.per_size or space.per_force else 1e-9
        paid = np.ones(1) if space.largest_force else space.count[: len(forces)]
        weights = np.append(per_size * space.count, space.per_force * self._force * paid)
        self.unit = float(weights.sum() / self._count)
        self.weights = weights / self.unit
        self.start = np.append(start / self.scale, forces / self._force)
        self.bounds = (
            np.append(space.lower / self.scale, 0 * forces),
            np.append(space.upper / self.scale, forces + np.inf),
        )

    def _forces(self, sizes: Array) -> Array:
        space = self._problem.space
        forces = peaks(self._problem, sizes, "force") if space.per_force else np.zeros(0)
        return forces.max(keepdims=True) if space.largest_force else forces

    def bounds_within(self, reach: float) -> tuple[Array, Array]:
        """Those that also keep each size this near the start."""
        reaches = np.where(np.arange(len(self.start)) < self._count, reach, np.inf)
        return np.maximum(self.bounds[0], self.start - reaches), np.minimum(self.bounds[1], self.start + reaches)

    def sizes(self, x: Array) -> Array:
        # A trace of damping is round-off, and would be a damper to buy.
        x, space = x[: self._count], self._problem.space
        return np.clip(np.where(x > 1e-7, x * self.scale, 0.0), space.lower, space.upper)

    def cost(self, sizes: Array) -> float:
        return self.unit * self.value(np.append(sizes / self.scale, self._forces(sizes) / self._force))[0]

    def value(self, x: Array) -> tuple[float, Array]:
        """With its gradient."""
        power = self._problem.space.power
        return float(self.weights @ x**power), power * self.weights * x ** (power - 1)

    def margins(self, x: Array) -> Array:
        problem = self._problem
        if not problem.space.per_force:
            return np.zeros(0)
        return (
            x[self._count + self._pools[problem.owners("force")]]
            - problem.constraints(self.sizes(x), "force") / self._force
        )

    def derivatives(self, x: Array) -> Array:
        problem = self._problem
        if not problem.space.per_force:
            return np.zeros((0, len(self.weights)))
        by_size = -problem.jacobian(self.sizes(x), "force") * self.scale / self._force
        return np.hstack([by_size, np.eye(len(self.weights) - self._count)[self._pools[problem.owners("force")]]])

    def widened(self, by_size: Array) -> Array:
        """Derivatives by size, as derivatives by x."""
        return np.pad(by_size * self.scale, ((0, 0), (0, len(self.weights) - self._count)))
