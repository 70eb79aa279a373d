"""The cheapest discrete design of a shear building, by trying every layout. It uses no method's code."""

from itertools import product

import numpy as np
from samples import prepare
from scipy.optimize import brentq, minimize_scalar


class Enumeration:
    def __init__(self, study):
        with prepare(study) as prepared:
            self._engine, self._motions = prepared.engine("native"), list(prepared.motions)
            self._limits, self.upper, self.count = (
                prepared.limits.values["drift"][0],
                prepared.space.upper.max(),
                len(prepared.space.upper),
            )

    def peaks(self, sizes, quantity):
        responses = self._engine.respond([(sizes, motion) for motion in self._motions])
        return np.max([np.abs(response.history(quantity)).max(axis=0) for response in responses], axis=0)

    def ratio(self, sizes):
        return (self.peaks(sizes, "drift") / self._limits).max()

    def least_total(self, shape, below):
        """Of sizes in proportion to `shape`. A scan finds the first that passes, since a larger one may fail."""
        top = min(below, self.upper * shape.sum() / shape.max())
        shape, last = shape / shape.sum(), 0.0
        for total in top * np.array([0.02, 0.1, 0.25, 0.5, 0.75, 1]):
            if self.ratio(total * shape) <= 1:
                return brentq(lambda t: self.ratio(t * shape) - 1, last, total, rtol=1e-5)
            last = total
        return np.inf

    def one_size(self):
        best = np.inf
        for layout in product([1.0, 0.0], repeat=self.count):
            if any(layout):
                best = min(best, self.least_total(np.array(layout), best))
        return best

    def two_sizes(self, known):
        """Only designs up to 10% dearer than `known` are sized, since the rest can't be the cheapest."""
        shares, ceiling, found = np.geomspace(0.01, 1, 13), 1.1 * known, []
        for layout in map(np.array, product([0, 1, 2], repeat=self.count)):
            if {1, 2} <= set(layout):

                def total(share, layout=layout):
                    shape = np.array([0, share, 1])[layout]
                    hopeless = self.ratio(shape * min(ceiling / shape.sum(), self.upper)) > 1.1
                    return 2 * ceiling if hopeless else min(self.least_total(shape, ceiling), 2 * ceiling)

                totals = [total(share) for share in shares]
                if totals[k := int(np.argmin(totals))] <= ceiling:
                    bounds = shares[max(k - 1, 0)], shares[min(k + 1, len(shares) - 1)]
                    found += [totals[k], minimize_scalar(total, bounds=bounds, options={"xatol": 1e-3}).fun]
        return min(found, default=np.inf)
