"""The lines that opsvis drew in a worker, drawn again on the caller's axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ops_dampers.engines.opensees.drawing import Line


def plot_lines(lines: Sequence[Line], unit: str, ax: Any) -> None:
    for points, style in lines:
        ax.plot(*points, **style)
    everything = np.hstack([points for points, _ in lines])
    ax.set(**{f"{axis}label": f"{axis} ({unit})" for axis, _ in zip("xyz", everything, strict=False)})
    ax.set_aspect("equal")
