"""Linear and mixed-integer programmes that grow a row at a time, in HiGHS."""

import highspy
import numpy as np

from ops_dampers.arrays import Array, Indices


class Programme:
    """This is a linear or mixed-integer programme, which HiGHS solves.

    Each solve starts from the last one's basis. The first `integers` unknowns are whole numbers.
    """

    def __init__(self, unknowns: int, integers: int = 0, **options: float | str) -> None:
        self._highs = highspy.Highs()
        for name, value in {"output_flag": False, "parallel": "off", **options}.items():
            self._highs.setOptionValue(name, value)
        self._all = np.arange(unknowns, dtype=np.int32)
        self._highs.addVars(unknowns, np.zeros(unknowns), np.ones(unknowns))
        if integers:
            self._highs.changeColsIntegrality(integers, self._all[:integers], np.ones(integers, dtype=np.uint8))

    def add(self, rows: Array, upper: Array | float, lower: Array | float = -np.inf) -> None:
        """lower ≤ rows · x ≤ upper."""
        which, columns = np.nonzero(np.abs(rows) > 1e-9)
        starts = np.searchsorted(which, np.arange(len(rows)))
        bounds = (np.broadcast_to(np.asarray(values, dtype=float), len(rows)).copy() for values in (lower, upper))
        self._highs.addRows(len(rows), *bounds, len(columns), starts, columns, rows[which, columns])

    def remove(self, rows: Indices) -> None:
        if len(rows):
            self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def solve(self, weights: Array, lower: Array, upper: Array) -> Array | None:
        """The x within bounds that minimises weights · x; or the best found, or None."""
        highs = self._highs
        highs.changeColsCost(len(self._all), self._all, weights)
        highs.changeColsBounds(len(self._all), self._all, lower, upper)
        highs.run()
        found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return np.clip(highs.getSolution().col_value, lower, upper) if found else None
