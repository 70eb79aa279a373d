"""A suite's spectra against its target."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ops_dampers.output.plots.style import BARE, CHECKED, DAMPED, LIMIT, finish, plain_logarithm
from ops_dampers.output.wording import MEASURES
from ops_dampers.results.suite import TargetResult

_TICKS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20)


def plot_spectra(spectra: Mapping[str, Any], fit: TargetResult | None, first: Sequence[float], ax: Axes) -> None:
    """`first` are the building's first periods, if it is known."""
    periods, values = spectra["periods"], np.transpose(list(spectra["records"].values()))
    ax.semilogx(periods, values, color=BARE, linewidth=0.5, alpha=0.7)[0].set_label("Motions" if fit else "Records")
    ax.plot(periods, values.mean(axis=1), color=DAMPED, linewidth=2, label="Mean")
    if target := spectra.get("target"):
        ax.plot(target["periods"], target["accelerations"], "--", color=LIMIT, label="Target", scalex=False)
    if fit and target:
        ax.axvspan(*fit.range, color=DAMPED, alpha=0.07, linewidth=0, label="Range")
        if fit.floor:
            within = np.geomspace(*fit.range, 200)
            floor = fit.floor * np.interp(within, target["periods"], target["accelerations"])
            ax.plot(within, floor, color=LIMIT, linewidth=0.9, label=f"Floor, {100 * fit.floor:g}%")
    for index, period in enumerate(first):
        ax.axvline(period, color=CHECKED, linewidth=1, label=None if index else "First period")
    ax.set_xticks([tick for tick in _TICKS if periods[0] <= tick <= periods[-1]])
    ax.set_xlim(periods[0], periods[-1])
    ax.set_ylim(bottom=0)
    plain_logarithm(ax.xaxis)
    measure = f"{MEASURES[fit.measure]} " if fit and fit.measure != "geomean" else ""
    quantity = f"{measure}pseudo-acceleration" if measure else "Pseudo-acceleration"
    finish(ax, "Period (s)", f"{quantity} at {100 * spectra.get('damping', 0.05):g}% (g)", columns=6)
