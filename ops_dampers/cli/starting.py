"""``init --script``."""

import glob
import os
from pathlib import Path

from ops_dampers.cli import screens
from ops_dampers.errors import blame
from ops_dampers.output.files import write_together
from ops_dampers.output.plots.frame import link_of, plot_proposal
from ops_dampers.output.plots.style import canvas, picture
from ops_dampers.scaffold.inspection import inspect
from ops_dampers.scaffold.starter import starter
from ops_dampers.structures.script import Script
from ops_dampers.units import Units


def start_from_script(path: Path, script: Path, function: str | None, units: str | None, records: Path | None) -> None:
    def beside(other: Path) -> str:
        return Path(os.path.relpath(other.resolve(), path.parent.resolve())).as_posix()

    with blame("--units"):
        units = units and str(Units.parse(units))
    found = inspect(Script(script, function))
    links = [link_of(found.drawing, location.nodes, location.direction) for location in found.locations]
    plot_proposal(found.drawing, links, (figure := canvas(11, 7)).subplots())
    text = starter(
        found, beside(script), function, units, f"{glob.escape(beside(records)) if records else 'records'}/*.AT2"
    )
    write_together(path.parent, {path.with_suffix(".png").name: picture(figure), path.name: text})
    screens.show_inspection(found)
    print(f"Check them in {path.with_suffix('.png')}.")
