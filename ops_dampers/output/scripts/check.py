"""check_design.py, and the files of models, motions and cases that it reads."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ops_dampers.arrays import unpack
from ops_dampers.errors import InputError
from ops_dampers.output.scripts import python
from ops_dampers.output.wording import simulated, unit_of
from ops_dampers.results.design import Commands, Design
from ops_dampers.text import printable

NAME = "check_design.py"
FILES = re.compile(r"check_(design\.py|cases\.json|motions\.json|(model|dampers)_\d+\.py)")
_TEMPLATES = Path(__file__).parents[1] / "templates"
_WITHOUT_ANALYSIS = ("Dampers ", "Margin ", "Budget")
"""How the rules begin that are counted from the schedule."""


def check_files(design: Design, commands: Commands) -> dict[str, str]:
    """By name."""
    try:
        return _files(design, commands)
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"is damaged ({error!r}); design again", "recheck") from None


def _files(design: Design, commands: Commands) -> dict[str, str]:
    models, bounds = enumerate(design.recheck["models"], start=1), enumerate(design.recheck["dampers"], start=1)
    frames = {f"check_model_{number}.py": python.analysed_model(design, model) for number, model in models}
    dampers = {f"check_dampers_{number}.py": _dampers(design, commands, bound) for number, bound in bounds}
    cases = _cases(design, list(frames), ["add_dampers.py", *dampers])
    return {
        NAME: _script(design),
        "check_cases.json": cases,
        "check_motions.json": _motions(design),
        **frames,
        **dampers,
    }


def _script(design: Design) -> str:
    """With only the measures that this design needs."""
    sources = (_TEMPLATES / "measures.py.txt").read_text("utf-8").strip().split("\n\n\n")
    known = {source.removeprefix("def ").partition("(")[0]: source for source in sources}
    used = {gauge["measure"]: known[gauge["measure"]] for gauge in design.recheck["gauges"][0]}
    table = "MEASURES = {" + "".join(f'\n    "{name}": {name},' for name in used) + "\n}"
    version = design.versions.get("openseespy")
    head = [*python.heading(design), "It needs: pip install numpy openseespy" + (f"=={version}" if version else "")]
    template = (_TEMPLATES / "check_design.py.txt").read_text("utf-8")
    measures = "\n\n\n".join([*used.values(), table])
    return "\n".join([*map(python.comment, head), template.replace("# MEASURES", measures)])


def _dampers(design: Design, commands: Commands, variant: dict[str, Any]) -> str:
    """At a bound on their properties."""
    sizes = {name: variant["factor"] * size for name, size in design.sizes.items()}
    return python.add_dampers(replace(design, sizes=sizes, guard={}), replace(commands, dampers=variant["commands"]))


def _motions(design: Design) -> str:
    about = (
        f"{python.MARK}, for {NAME}. Each motion as it was scaled, with a list of ground accelerations for each of "
        f"OpenSees' directions, in {unit_of(design, 'stroke')}/s2 (rad/s2 for a rotation)."
    )
    motions = [_motion(motion) for motion in design.recheck["motions"]]
    return f'{{\n"about": {json.dumps(about)},\n"motions": {_by_line(motions)}\n}}\n'


def _motion(motion: dict[str, Any]) -> dict[str, Any]:
    """To the seven figures that the result holds."""
    columns = unpack(motion["values"]).reshape(-1, len(motion["directions"])).T.tolist()
    values = [[float(f"{value:.7g}") for value in column] for column in columns]
    return {**motion, "name": printable(motion["name"]), "values": values}


def _notes(design: Design) -> Iterator[str]:
    if not design.recheck["limited"]:
        yield "The study sets no limit, so each demand is held against the largest that the result gives."
    if simulated(design):
        yield "This checks the mean over the simulated records, not the estimate that the search was made on."
    if counted := [c.rule for c in design.checks if c.status != "not checked" and c.rule.startswith(_WITHOUT_ANALYSIS)]:
        yield f"These rules need no analysis, and are not checked here: {'; '.join(counted)}."


def _cases(design: Design, models: list[str], dampers: list[str]) -> str:
    """A line for each case and response. Names are printed, so they hold no control characters."""
    data = design.recheck
    cases = [
        {
            **case,
            "name": printable(case["name"]),
            "dampers": dampers[case["dampers"]],
            "runs": [{**run, "model": models[run["model"]]} for run in case["runs"]],
        }
        for case in data["cases"]
    ]
    gauges = [[_gauge(gauge) for gauge in own] for own in data["gauges"]]
    head = {
        "about": f"{python.MARK}, for {NAME}.",
        **{key: data[key] for key in ("reported", "tolerance", "first_tag")},
        "against": "Limit" if data["limited"] else "Reported",
        "levels": list(map(printable, data["levels"])),
        "notes": list(map(printable, _notes(design))),
    }
    entries = [f'"{key}": {json.dumps(value)}' for key, value in head.items()]
    entries += [f'"cases": {_by_line(cases)}', f'"gauges": [{", ".join(map(_by_line, gauges))}]']
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _gauge(gauge: dict[str, Any]) -> dict[str, Any]:
    """The script calls each query, so a result file must not be able to name any other command."""
    for name in {query[0] for signal in gauge["signals"] for _, query, _ in signal}:
        if name not in ("nodeDisp", "nodeVel", "nodeAccel", "eleForce", "eleResponse", "ground", "one"):
            raise python.unknown_command(name)
    return {**gauge, "rule": printable(gauge["rule"]), "where": printable(gauge["where"])}


def _by_line(items: list[dict[str, Any]]) -> str:
    return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in items) + "\n]"
