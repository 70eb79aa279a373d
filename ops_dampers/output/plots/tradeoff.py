"""Cost against the drift limit."""

from matplotlib.axes import Axes

from ops_dampers.output.plots.style import DAMPED, LIMIT, finish
from ops_dampers.output.wording import limit_heading
from ops_dampers.results.tradeoff import Curve


def plot_tradeoff(curve: Curve, ax: Axes) -> None:
    checked = "" if all(point.verified for point in curve.points) else ", not verified in OpenSees"
    made = ", on synthetic records" if curve.synthetic else ""
    for feasible, style, colour, label in ((True, "o-", DAMPED, "Feasible"), (False, "x", LIMIT, "Limit not met")):
        if own := [point for point in curve.points if (point.status == "feasible") == feasible]:
            limits, costs = [point.limit for point in own], [point.cost for point in own]
            ax.plot(limits, costs, style, color=colour, label=label + checked + made if feasible else label)
    ax.set_ylim(bottom=0)
    finish(ax, limit_heading(curve), f"Cost ({curve.cost_unit})")
