"""Figures for the report that every criterion gives: the damped modes, and the same damper everywhere."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.linear import as_linear
from ops_dampers.engines.base import Response
from ops_dampers.engines.native.linear.dynamic import Dynamic
from ops_dampers.model.prepared import PreparedStudy

_MODES = 6


def uniform(prepared: PreparedStudy, sizes: Array, worst: Callable[[Array], float], spend: bool) -> dict[str, Any]:
    """The least equal sizes that meet the limits; or, with `spend`, what the design's own total gives so."""
    space, usable = prepared.space, prepared.space.upper > 0

    def even(size: float) -> Array:
        return np.clip(np.where(usable, size, 0.0), space.lower, space.upper)

    if not sizes.any():
        return {}
    size = float(sizes.sum() / usable.sum())
    if not spend:
        low = 0.0
        while worst(even(size)) > 1:
            if size >= space.upper.max():
                return {"uniform": {"total": None, "share": None}}
            low, size = size, 1.6 * size
        size = (
            brentq(lambda each: min(worst(even(each)), 1e3) - 1, low, size, rtol=2e-6) if worst(even(low)) > 1 else low
        )
    share = worst(even(size)) / worst(sizes) if spend else None
    return {"uniform": {"total": float(even(size).sum()), "share": share if share is None or share < np.inf else None}}


def damped_modes(prepared: PreparedStudy, sizes: Array, response: Response | None = None) -> dict[str, Any]:
    """From the complex roots. For nonlinear dampers it is an estimate, by the linear ones that fit `response`."""
    linear, law = prepared.building.linear, prepared.law
    count = min(len(linear.frequencies), _MODES)
    if law.is_linear:
        dynamic = Dynamic(linear.braced(as_linear(law).braces), as_linear(law), sizes)
        roots = [found[0] if (found := dynamic.root(mode)) else None for mode in range(count)]
        # A mode that no longer oscillates has no root of its own, and is given another's.
        nearest = {root: mode for mode, root in reversed(list(enumerate(roots))) if root}
        own = [root if root and nearest[root] == mode else None for mode, root in enumerate(roots)]
        periods, ratios = [s and 2 * np.pi / abs(s) for s in own], [s and -s.real / abs(s) for s in own]
        return {"modes": {"periods": periods, "damping_ratios": ratios, "estimated": False}}
    assert response is not None
    forces = response.history("force")
    moved = response.history("stroke") + law.brace_stretches(forces)
    rates = np.gradient(moved, response.motion.dt, axis=0)
    strong = np.abs(forces)  # weights the cycles that matter
    pairs = zip(moved.T, rates.T, forces.T, strong.T, strict=True)
    fits = [np.linalg.lstsq(np.column_stack([x - x.mean(), v]) * w[:, None], f * w)[0] for x, v, f, w in pairs]
    stiffness, damping = np.clip(np.transpose(fits), 0, None) @ np.square(linear.strokes[:, :count])
    omegas = linear.frequencies[:count] * np.sqrt(1 + stiffness)
    ratios = ((np.diag(linear.damping)[:count] + damping) / (2 * linear.masses[:count] * omegas)).tolist()
    return {"modes": {"periods": (2 * np.pi / omegas).tolist()[:3], "damping_ratios": ratios[:3], "estimated": True}}
