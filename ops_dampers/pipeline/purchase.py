"""The groups of equal dampers that a design buys."""

from collections.abc import Sequence

import numpy as np

from ops_dampers.methods.design_space import NONE
from ops_dampers.methods.problem import Outcome
from ops_dampers.model.prepared import PreparedStudy
from ops_dampers.results.analysis import DamperResult
from ops_dampers.results.design import GroupResult


def groups_of(prepared: PreparedStudy, outcome: Outcome, dampers: Sequence[DamperResult]) -> tuple[GroupResult, ...]:
    """The sizes to order, largest first."""
    if prepared.space.size_groups is None:
        return ()
    catalogue, groups = prepared.study.dampers.catalogue, []
    sizes = {group: float(outcome.sizes[outcome.groups == group][0]) for group in np.setdiff1d(outcome.groups, NONE)}
    for number, group in enumerate(sorted(sizes, key=lambda group: -sizes[group]), start=1):
        members, product = np.flatnonzero(outcome.groups == group).tolist(), catalogue and catalogue.products[group]
        groups.append(
            GroupResult(
                name=product.name if product else f"G{number}",
                size=sizes[group],
                locations=tuple(prepared.layout.location_names[j] for j in members),
                force=max(dampers[j].force or 0 for j in members) or None,
                stroke=max(dampers[j].stroke or 0 for j in members) or None,
                price=product and product.price,
                force_capacity=product and product.force_capacity,
                stroke_capacity=product and product.stroke_capacity,
                velocity_capacity=max(dampers[j].velocity_capacity or 0 for j in members) or None,
            )
        )
    return tuple(groups)
