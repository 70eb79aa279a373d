"""Plots of the curves in a result's evidence."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ops_dampers.output.plots.spectra import plot_spectra
from ops_dampers.output.plots.style import BARE, CHECKED, DAMPED, LIMIT, finish, literal, plain_logarithm
from ops_dampers.output.wording import cost_unit, unit_of
from ops_dampers.results.design import Design


def loop(design: Design, name: str, ax: Axes) -> None:
    own = design.evidence["loops"]["dampers"][name]
    ax.plot(own["stroke"], own["force"], color=DAMPED, linewidth=0.7, label=literal(name))
    ax.xaxis.set_major_locator(MaxNLocator(5))
    finish(ax, f"Stroke ({unit_of(design, 'stroke')})", f"Force ({unit_of(design, 'force')})")


def energy_history(design: Design, ax: Axes) -> None:
    own = design.evidence["energy_history"]
    time, dampers = own["time"], own["dampers"]
    if "input" in own:
        ax.plot(time, own["input"], color="black", linewidth=0.8, label="Input")
        ax.fill_between(time, dampers, own["input"], color=BARE, alpha=0.4, linewidth=0, label="Frame")
    share = f", {dampers[-1] / own['input'][-1]:.0%} at the end" if own.get("input", [0])[-1] > 0 else ""
    ax.fill_between(time, dampers, color=DAMPED, alpha=0.75, linewidth=0, label=f"Dampers{share}")
    ax.set(xlim=(0, time[-1]), ylim=(0, None))
    finish(ax, "Time (s)", f"Energy ({unit_of(design, 'energy')})")


def spectra(design: Design, ax: Axes) -> None:
    own, fit = design.evidence["spectra"], design.suites[0].target if design.suites else None
    plot_spectra(own, fit, own.get("building_periods", design.periods[:1]), ax)


def convergence(design: Design, ax: Axes) -> None:
    own = design.evidence["convergence"]
    trials, totals, met = np.array(own["trial"]), np.array(own["total"]), np.array(own["ratio"]) <= 1.001
    limited = design.max_ratio is not None
    kinds = (
        ((met, DAMPED, "Within the limits"), (~met, LIMIT, "Over the limits"))
        if limited
        else ((met | True, DAMPED, "Trial"),)
    )
    for chosen, colour, label in kinds:
        if chosen.any():
            ax.plot(trials[chosen], totals[chosen], ".", color=colour, markersize=4, label=label)
    ax.axhline(total := sum(design.sizes.values()), color=BARE, linewidth=1, label="Final")
    ax.set_ylim(0, 1.05 * max(min(totals.max(), 4 * total) or totals.max(), total) or 1)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    finish(ax, "Trial (number)", f"Total size ({design.size_unit})")


def engines(design: Design, ax: Axes) -> None:
    own = design.evidence["engines"]
    ax.plot(own["time"], own["opensees"], color=CHECKED, linewidth=2, label="OpenSees")
    ax.plot(own["time"], own["native"], color=DAMPED, linewidth=0.7, label="Native")
    finish(ax, "Time (s)", f"Drift ({unit_of(design, 'stroke')})")


def transfer(design: Design, ax: Axes) -> None:
    own = design.evidence["transfer"]
    ax.loglog(own["frequency"], own["bare"], color=BARE, label="Bare")
    ax.loglog(own["frequency"], own["damped"], color=DAMPED, label="Damped")
    plain_logarithm(ax.xaxis)
    finish(ax, "Frequency (Hz)", "Largest drift amplitude (s²)")


def path(design: Design, ax: Axes) -> None:
    ax.plot([point.cost for point in design.path], [point.value for point in design.path], color=DAMPED)
    ax.set_ylim(bottom=0)
    finish(ax, f"Budget ({cost_unit(design)})", "Least drift amplitude (s²)")


def placements(design: Design, ax: Axes) -> None:
    sizes = np.transpose([point.sizes for point in design.path])
    for rank, index in enumerate(np.argsort(-sizes[:, -1])[: sizes.any(axis=1).sum()].tolist()):
        style = {"label": literal(list(design.sizes)[index], 12)} if rank < 8 else {"color": BARE}
        ax.plot([point.cost for point in design.path], sizes[index], **style)  # type: ignore[arg-type]
    finish(ax, f"Budget ({cost_unit(design)})", f"Size ({design.size_unit})")


def simulation(design: Design, ax: Axes) -> None:
    own, unit = design.evidence["simulation"], unit_of(design, "stroke")
    estimates = {"bare": [each.bare or 0.0 for each in design.drifts], "damped": [each.peak for each in design.drifts]}
    ax.plot(estimates["bare"], own["bare"], "o", color=BARE, label="Bare")
    ax.errorbar(estimates["damped"], own["damped"], own["spread"], fmt="o", color=DAMPED, label="Damped, ± 1 σ")
    ax.axline((0, 0), slope=1, color=LIMIT, linewidth=0.8, label="Equal")
    finish(ax, f"Estimated mean peak drift ({unit})", f"Simulated ({unit})")
