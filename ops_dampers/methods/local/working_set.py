"""The constraints that SLSQP is shown, where there are too many for its dense subproblem."""

import numpy as np

from ops_dampers.arrays import Array, Indices

_ALL = 300
"""Up to this many constraints are all shown."""
_SPARE = 60
"""Places beside one for each response. Only a response with two equal peaks needs another."""


class WorkingSet:
    """The working set is the largest peak of each response, and then the largest of the other peaks.

    SLSQP keeps a multiplier for each place, so a constraint keeps its place for as long as it is in the set.
    """

    def __init__(self, owners: Indices) -> None:
        self._owners = owners
        responses = len(np.unique(owners))
        self.rows: Indices = np.arange(min(len(owners), max(_ALL, responses + responses // 4 + _SPARE)))

    def follow(self, values: Array) -> None:
        """Bring `rows` up to date with the constraints' `values`."""
        if len(self.rows) == len(values):
            return
        largest = np.zeros(self._owners.max() + 1)
        np.maximum.at(largest, self._owners, values)
        wanted = np.lexsort((-values, values < largest[self._owners]))[: len(self.rows)]
        self.rows[~np.isin(self.rows, wanted)] = np.setdiff1d(wanted, self.rows)
