"""A fitted damper beside its tests."""

import numpy as np
from matplotlib.axes import Axes

from ops_dampers.fitting.fit import Fitted
from ops_dampers.output.plots.style import CHECKED, DAMPED, finish


def plot_fit(fitted: Fitted, ax: Axes) -> None:
    hertz = np.geomspace(fitted.band[0] / 1.5, fitted.band[1] * 1.5, 200)
    model, (tested, *data) = fitted.constants.at(2j * np.pi * hertz), np.transpose(fitted.points)
    for name, curve, points, colour in zip(
        ("Storage", "Loss"), (model.real, model.imag), data, (DAMPED, CHECKED), strict=True
    ):
        ax.semilogx(hertz, curve, color=colour, label=f"{name}, fitted")
        ax.plot(tested, points, "o", color=colour, markerfacecolor="white", label=f"{name}, tested")
    finish(ax, "Frequency (Hz)", "Stiffness (the data's force/length)")
