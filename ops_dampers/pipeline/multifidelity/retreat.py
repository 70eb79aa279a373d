"""Where a corrected search goes when OpenSees can't run a design, or finds it far over the limits."""

import numpy as np

from ops_dampers.analysis.record_study import RecordStudy
from ops_dampers.arrays import Array
from ops_dampers.methods.discrete.layouts import Layouts
from ops_dampers.methods.problem import Outcome


def more_damping(prepared: RecordStudy, design: Outcome) -> Outcome | None:
    """Over twice as much of every damper. None if the bounds or a budget allow no more."""
    space, variables = prepared.space, prepared.variables
    more: Array = np.minimum(2 * design.sizes + prepared.typical_size, space.upper)
    more = space.merged(variables).upper.clip(max=more.max())[variables]
    if np.array_equal(more, design.sizes) or space.budgeted:
        return None
    if space.size_groups:
        return _nearest_layout(prepared, more)
    return Outcome(np.maximum(more, space.lower), False, layout=variables)


def _nearest_layout(prepared: RecordStudy, sizes: Array) -> Outcome:
    space = prepared.space.merged(prepared.variables)
    assert space.size_groups is not None
    target = sizes[np.unique(prepared.variables, return_index=True)[1]]
    layout, bought = Layouts(space, space.size_groups, space.groups).nearest(
        target, np.full(len(space.size_groups.lower), target.max())
    )
    return Outcome(np.append(bought, 0.0)[layout][prepared.variables], False, layout=layout[prepared.variables])
