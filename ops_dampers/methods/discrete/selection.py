"""The best choice from a catalogue that the cuts allow, by mixed-integer programming."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.arrays import Indices
from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.discrete.cuts import LIMITS
from ops_dampers.methods.discrete.highs import Programme
from ops_dampers.methods.discrete.merit import FAILED, Candidate, MeritFunction
from ops_dampers.methods.problem import TIGHT

_MOST_CHOICES = 150
"""On larger programmes, a few nodes of branch and bound find nothing that the neighbours don't."""
# A limit on time would make the answer depend on the machine. With a good design in hand, heuristics only cost.
_OPTIONS: dict[str, float] = {
    "mip_max_nodes": 100,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    **{f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")},
}


def select(merit_function: MeritFunction, best: Candidate, tried: Sequence[Indices]) -> Indices | None:
    """A layout that the cuts say beats `best`, other than those `tried`; or None.

    The unknowns are 0 or 1 for each product at each variable, and for each product's use; then the worst ratio.
    """
    space, cuts, layouts, size_groups = (
        merit_function.problem.space,
        merit_function.cuts,
        merit_function.layouts,
        merit_function.layouts.size_groups,
    )
    count, products = len(space.lower), layouts.groups
    choices = count * products
    if choices > _MOST_CHOICES or space.largest_force:
        return None
    programme = Programme(choices + products + 1, choices + products, **_OPTIONS)

    def add(rows: np.ndarray, upper: np.ndarray | float, lower: np.ndarray | float = -np.inf) -> None:
        programme.add(np.pad(rows, ((0, 0), (0, choices + products + 1 - rows.shape[1]))), upper, lower)

    add(np.repeat(np.eye(count), products, axis=1), 1.0, (space.lower > 0).astype(float))
    add(np.hstack([np.eye(choices), -np.tile(np.eye(products), (count, 1))]), 0.0)
    add(np.append(np.zeros(choices), np.ones(products))[None], layouts.most)
    add(np.repeat(space.count, products)[None], space.max_count)
    if (rules := space.rules) and rules.binding:  # any damper calls for the least numbers in its plane
        for plane, variable in np.argwhere(rules.planes):
            add(np.repeat(rules.least[:, None] * np.eye(count)[variable] - rules.counts[plane], products, axis=1), 0.0)
    for layout in tried:
        chosen = (layout[:, None] == np.arange(products)).ravel()
        add(2.0 * chosen[None] - 1, chosen.sum() - 1.0)

    failed = best.merit >= FAILED
    by_ratio = space.budgeted != failed
    ceiling = (best.merit / FAILED if failed else best.ratio) * (1 - 1e-3) if by_ratio else TIGHT
    rows = cuts.slopes.T[:, :, None] * size_groups.lower
    limited = cuts.channels == LIMITS
    if not (failed and space.budgeted):
        worst = np.pad(-np.ones((limited.sum(), 1)), ((0, 0), (products, 0)))
        add(np.hstack([rows[limited].reshape(-1, choices), worst]), -cuts.offsets[limited])
    # A capacity holds only for the product that is chosen; otherwise the cut may reach its own maximum.
    capacities = merit_function.capacities(np.tile(np.arange(products)[:, None], count)) * (
        ceiling if failed else TIGHT
    )
    for k in np.flatnonzero(~limited):
        reach = max(cuts.offsets[k] + rows[k].max(axis=1).clip(0).sum(), 1e-12)
        rows[k, (cuts.channels[k] - 1) % count] += (reach - capacities[:, cuts.channels[k]]).clip(0)
        add(rows[k].reshape(1, -1) / reach, 1 - cuts.offsets[k] / reach)

    each = size_groups.price + size_groups.lower * (space.per_size + space.per_force * cuts.intensity[:, None])
    prices = np.append(space.count[:, None] * each + space.per_damper[:, None], np.full(products, space.per_group))
    if space.budgeted or not failed:
        add(
            prices[None] / merit_function.unit,
            (space.budget if space.budgeted else best.cost * (1 - 1e-4)) / merit_function.unit,
        )
    found = programme.solve(
        np.append(prices / merit_function.unit * (1e-6 if by_ratio else 1), 1.0 if by_ratio else 0.0),
        np.zeros(choices + products + 1),
        np.concatenate([layouts.allowed[:, :-1].ravel(), np.ones(products), [ceiling]]),
    )
    if found is None:
        return None
    chosen = found[:choices].reshape(count, products) > 0.5
    return np.where(chosen.any(axis=1), chosen.argmax(axis=1), NONE)
