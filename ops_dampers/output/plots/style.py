"""What the plots share."""

import io
import warnings
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, NullFormatter, ScalarFormatter

from ops_dampers.errors import InputError
from ops_dampers.output.files import write_atomically

BARE, DAMPED, LIMIT, CHECKED = "#8a8f98", "#1764ab", "#c0392b", "#e08a00"
_TIGHT: dict[str, Any] = {"borderaxespad": 0.2, "columnspacing": 1.0, "handlelength": 1.5, "handletextpad": 0.4}


def canvas(width: float = 6.0, height: float = 3.8) -> Figure:
    """A figure that no window and no global state know of."""
    return Figure((width, height), layout=ConstrainedLayoutEngine(h_pad=0.08, w_pad=0.08))


def axes(given: Axes | None, spatial: bool = False) -> Axes:
    """The caller's, or new ones that pyplot and notebooks will show."""
    if given is not None:
        return given
    import matplotlib.pyplot as plt

    return plt.figure(layout="constrained").add_subplot(projection="3d" if spatial else None)


def literal(text: str, most: int = 32) -> str:
    """A user's name as matplotlib must be given it, to show it as it is."""
    short = text if len(text) <= most else text[: most - 1] + "…"
    if short.startswith("_"):
        short = "\u200b" + short
    return short.replace("$", r"\$")


def _tick(value: float, _: object) -> str:
    return f"{value:.4g}".replace("e+0", "e").replace("e+", "e") if abs(value) >= 1e6 else f"{round(value, 12):z,.6g}"


def plain_logarithm(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def finish(ax: Axes, x: str, y: str, columns: int = 4) -> None:
    """The legend goes above the axes, where it hides nothing."""
    ax.set_xlabel(x)
    ax.set_ylabel(y)
    for axis in (ax.xaxis, ax.yaxis):  # a power of ten above the axis would lie under the legend
        if isinstance(axis.get_major_formatter(), ScalarFormatter):
            axis.set_major_formatter(FuncFormatter(_tick))
    ax.grid(color="#e4e6ea", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, fontsize=8, **_TIGHT)


def picture(figure: Figure, form: str = "png") -> bytes:
    stream = io.BytesIO()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "ops-dampers"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a browser draws the text with its own fonts
        blank = dict.fromkeys(("Date", "Creator", "Format", "Type") if form == "svg" else ("Software",))
        figure.savefig(stream, format=form, dpi=130, metadata=blank)
    return stream.getvalue()


def write_picture(figure: Figure, path: Path) -> None:
    if (form := path.suffix[1:].lower()) not in ("png", "svg"):
        raise InputError(f"{path} should end in .png or .svg; rename it")
    write_atomically(path, picture(figure, form))
