"""Which of OpenSees' element responses make up the hinges' deformations and forces."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array, Indices
from ops_dampers.engines.opensees.hinges.sites import Query
from ops_dampers.engines.opensees.hinges.survey import Channel


class HingeGauges(NamedTuple):
    """What to record, and how that gives the deformations and forces of the hinges, and then of any elongations.

    Attributes
    ----------
    recorders
        Each has a query, the elements to put it to, and the number of values that they give together.
    columns, weights
        Shapes (hinges, terms) and (2, hinges, terms): the terms of each deformation, and of each force.
    at_rest
        Shape (2, hinges).
    """

    recorders: list[tuple[Query, list[int], int]]
    columns: Indices
    weights: Array
    at_rest: Array

    @classmethod
    def of(cls, found: Sequence[Channel]) -> "HingeGauges":
        widths: dict[Query, dict[int, int]] = {}
        for specimen, _, _ in found:
            for query in specimen.site.queries[:2]:
                widths.setdefault(query, {})[specimen.site.tag] = len(specimen.springs)
        starts, total = {}, 0
        for query, elements in widths.items():
            for tag, width in elements.items():
                starts[query, tag], total = total, total + width
        terms = 2 * max(len(each.specimen.springs) for each in found)
        columns, weights = np.zeros((len(found), terms), dtype=np.intp), np.zeros((2, len(found), terms))
        for row, (specimen, component, _) in enumerate(found):
            site, width = specimen.site, len(specimen.springs)
            own = [starts[query, site.tag] + k for query in site.queries[1::-1] for k in range(width)]
            columns[row, : len(own)], weights[:, row, : len(own)] = own, specimen.scaled(component)
        recorders = [(query, list(elements), sum(elements.values())) for query, elements in widths.items()]
        return cls(recorders, columns, weights, np.transpose([each.at_rest for each in found]))

    def read(self, recorded: Array) -> Array:
        """Shape (2, steps, hinges): the deformations and the forces. The first row `recorded` is at rest."""
        changes = recorded - recorded[0]
        found = np.repeat(self.at_rest[:, None], len(changes), axis=1)
        for columns, weights in zip(self.columns.T, self.weights.transpose(2, 0, 1), strict=True):
            found += changes[:, columns] * weights[:, None]
        return found
