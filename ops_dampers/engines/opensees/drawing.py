"""The lines that opsvis draws of a model or of one of its modes. This runs in a worker."""

import os
from typing import Any

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Model, replay

Line = tuple[Array, dict[str, Any]]
"""Coordinates (dimensions, points), and how to draw them."""
_STYLE = ("color", "linestyle", "linewidth", "marker", "markersize")


def lines(model: Model, mode: int | None, modes: int) -> list[Line]:
    """`modes` is how many the model has, which decides the eigensolver."""
    os.environ["MPLBACKEND"] = "Agg"
    ops = opensees()
    import matplotlib.pyplot as plt
    import opsvis

    ops.wipe()
    replay([*model.commands, ("wipeAnalysis",), *model.solver()])
    if mode:
        solver = ["-fullGenLapack"] if mode > max(modes // 2, modes - 8) else []
        ops.eigen(*solver, mode)
        opsvis.plot_mode_shape(mode, nep=7, endDispFlag=0, node_supports=False)
    else:
        opsvis.plot_model(node_labels=0, element_labels=0, local_axes=False, gauss_points=False, node_supports=False)
    return [
        (
            np.array(getattr(line, "get_data_3d", line.get_data)(), dtype=float),
            {name: getattr(line, f"get_{name}")() for name in _STYLE},
        )
        for line in plt.gca().lines
    ]
