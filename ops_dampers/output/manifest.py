"""A suite saved as a folder: its manifest, its records and its plot."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ops_dampers.errors import InputError
from ops_dampers.motions.scaling.suite import Suite
from ops_dampers.motions.scaling.target import Target, tabulated
from ops_dampers.output.files import write_together
from ops_dampers.results.suite import Preview
from ops_dampers.schema import to_data
from ops_dampers.text import to_toml

NAME, PLOT = "suite.toml", "spectra.png"
_MARK = "# A suite written by ops-dampers."
_FOLDER = "values"


def _whole(target: Target) -> Target:
    """With no file of its own."""
    if target.path is None:
        return target
    periods, accelerations = (tuple(values.tolist()) for values in tabulated(target))
    return replace(target, path=None, periods=periods, accelerations=accelerations)


def _entries(suite: Suite) -> Iterator[tuple[dict[str, Any], str]]:
    """Each record's entry, and its file. Names are made different, whatever their letter case."""
    taken: set[str] = set()
    scaled = [pair for motion in suite.motions for pair in zip(motion.records, motion.scales, strict=True)]
    for number, (record, scale) in enumerate(scaled, start=1):
        name = record.name if record.name.lower() not in taken else f"{record.name} ({number})"
        taken.add(name.lower())
        entry = {
            "name": name,
            "scale": scale,
            "file": f"{_FOLDER}/{number:03}_{re.sub(r'[^A-Za-z0-9-]+', '_', record.name)[:80]}.txt",
            "dt": record.dt,
            "units": record.units,
            "wrapped": True,
            "peak": float(abs(record.acceleration).max()) or "",
            **{key: getattr(record, key) for key in ("event", "station", "component", "source")},
        }
        yield (
            {key: value for key, value in entry.items() if value != ""},
            "".join(f"{value!r}\n" for value in record.acceleration.tolist()),
        )


def save_suite(suite: Suite, shown: Preview, folder: Path) -> None:
    """The values are copied unscaled, one to a line, so that the folder stands alone."""
    from ops_dampers.output.plots.spectra import plot_spectra
    from ops_dampers.output.plots.style import canvas, picture

    if (folder / NAME).is_file() and not (folder / NAME).read_bytes().startswith(_MARK.encode()):
        raise InputError(f"{folder / NAME} is not one that ops-dampers wrote, and would be lost; choose another folder")
    entries, size = list(_entries(suite)), len(suite.motions[0].records)
    lines = [
        f"{_MARK} Use it in a study with: [records] suite = 'path/to/{NAME}'",
        "format = 1",
        f"components = {size}",
    ]
    if suite.fit:
        lines += [f"scaled_to = {to_toml(to_data(_whole(suite.fit.target)))}"]
    lines += ["records = [", *(f"    {to_toml(entry)}," for entry, _ in entries), "]", ""]
    plot_spectra(shown.spectra, shown.target, shown.spectra["building_periods"], (figure := canvas(7, 4.4)).subplots())
    write_together(folder / _FOLDER, {Path(entry["file"]).name: values for entry, values in entries})
    write_together(folder, {NAME: "\n".join(lines), PLOT: picture(figure)})
