"""``init --script``."""

import ast
import glob
import os
import tomllib
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, time
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from ops_dampers.cli import screens
from ops_dampers.errors import InputError, blame
from ops_dampers.motions.gathering import read_records
from ops_dampers.output.files import write_together
from ops_dampers.output.plots.proposal import plot_inspection
from ops_dampers.output.plots.style import picture
from ops_dampers.scaffold.inspection import inspect
from ops_dampers.scaffold.levels import parse_levels
from ops_dampers.scaffold.starter import ASSUMED_DAMPING, starter
from ops_dampers.structures.script import Script
from ops_dampers.units import Units

_PLAIN = "The records don't state their time step or their units. Give dt and units in the study, under [records]."
_NO_RECORDS = (".md", ".pdf", ".png", ".py", ".tcl", ".toml", ".zip", ".vt2", ".dt2")


def script_of(path: Path, function: str | None, arguments: Sequence[str], model: int | None) -> Script:
    """Each of `arguments` is NAME=VALUE."""
    values: dict[str, Any] = {}
    for argument in arguments:
        name, equals, text = (part.strip() for part in argument.partition("="))
        if not (name and equals) or name in values:
            raise InputError(f"is {argument!r}; give each name once, as in --argument storeys=6", "--argument")
        values[name] = _value(text)
    if values and not function:
        raise InputError("is for a function; name the one that builds the model with --function", "--argument")
    return Script(path, function, arguments=values or None, model=model)


def _value(text: str) -> Any:
    """Read as in a study file, or else as in Python, or else as plain text."""
    with suppress(ValueError):
        value = tomllib.loads(f"value = {text}")["value"]
        return text if isinstance(value, date | time) else value
    with suppress(ValueError, SyntaxError):
        return ast.literal_eval(text)
    return text


def _ending(records: Path | None) -> str:
    """That of PEER's files, unless the folder has none of them and does have others."""
    found = Counter(path.suffix for path in records.glob("[!.]*") if path.is_file()) if records else Counter()
    endings = [ending for ending, _ in found.most_common() if ending.lower() not in _NO_RECORDS]
    return ".AT2" if not endings or ".AT2" in map(str.upper, endings) else glob.escape(endings[0])


def _fault_in(records: Path, pattern: str) -> str:
    """What the user must still do about the records, if anything, to judge by the first file."""
    found = sorted(path for path in records.glob("*") if fnmatch(path.name.lower(), pattern.lower()))
    if not found:
        return f"There are no records in {records} yet. Add some, or try the study with --suite synthetic."
    try:
        read_records(glob.escape(str(found[0])))
    except InputError as error:
        return _PLAIN if "doesn't state its" in error.problem else f"A record can't be read yet: {error}"
    return ""


def start_from_script(path: Path, script: Script, units: str | None, records: Path | None, levels: str | None) -> None:
    def beside(other: Path) -> str:
        return Path(os.path.relpath(other.resolve(), path.parent.resolve())).as_posix()

    with blame("--units"):
        units = units and str(Units.parse(units))
    found = inspect(script, None if levels is None else parse_levels(levels))
    figure = plot_inspection(found.drawing, found.locations, found.levels.taken, found.levels.passed)
    pattern = f"*{_ending(records)}"
    files = f"{glob.escape(beside(records)) if records else 'records'}/{pattern}"
    fault = _fault_in(records, pattern) if records else ""
    text = starter(found, script, beside(Path(str(script.path))), units, files, is_plain=fault == _PLAIN)
    write_together(path.parent, {path.with_suffix(".png").name: picture(figure), path.name: text})
    screens.show_inspection(found, Units.parse(units) if units else None)
    print(f"Check them in {path.with_suffix('.png')}.")
    if not found.damped:
        print(f"The script sets no damping, so the study assumes {ASSUMED_DAMPING:.1%}, under [damping].")
    if fault:
        print(fault)
