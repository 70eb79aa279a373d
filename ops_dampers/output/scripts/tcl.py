"""add_dampers.tcl. Whatever comes from a user's file is quoted, so that Tcl substitutes nothing in it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ops_dampers.engines.opensees.export import first_tag
from ops_dampers.output.scripts import python
from ops_dampers.results.design import Commands, Design
from ops_dampers.text import printable

_GUARD = Path(__file__).parents[1] / "templates" / "guard.tcl"
_COMMANDS = (
    *("node", "fix", "remove", "uniaxialMaterial", "element", "rayleigh", "region", "damping", "eigen"),
    *("modalDamping", "modalDampingQ", "wipeAnalysis", "constraints", "numberer", "system", "test", "algorithm"),
    *("integrator", "analysis", "mass"),
)
"""All that a design takes. Any other name might be one of Tcl's own commands."""
_AXIS = """
# A link's own axis, which xara has to be told. OpenSees takes it from the nodes.
proc damper_axis {first second} {
    set axis {}
    if {[package provide OpenSeesRT] ne ""} {
        foreach start [nodeCoord $first] end [nodeCoord $second] {lappend axis [expr {$end - $start}]}
    }
    return $axis
}
"""


def _literal(value: Any) -> str:
    """One word of Tcl. A list or a mapping becomes a list."""
    if isinstance(value, Mapping):
        value = [each for pair in value.items() for each in pair]
    if isinstance(value, list | tuple):
        return f"{{{' '.join(map(_literal, value))}}}"
    text = str(int(value) if isinstance(value, bool) else value)
    if re.fullmatch(r"[\w.+-]+", text, re.ASCII):
        return text
    return '"' + re.sub(r'([][{}$"\\])', r"\\\1", printable(text)) + '"'


def _word(word: Any) -> str:
    if isinstance(word, list | tuple):
        return f"[expr {{$tag + {int(word[0])}}}]" if word[0] else "$tag"
    return _literal(word)


def _comment(text: str) -> str:
    """Tcl counts the braces in a comment too, and a backslash would continue it."""
    return "# " + re.sub(r"([{}\\])", r"\\\1", printable(text))


def _lines(commands: Iterable[Sequence[Any]]) -> Iterator[str]:
    """Tcl's ``model`` would forget the script's time series and sections, so each node is given its freedoms."""
    freedoms: Sequence[Any] = ()
    for name, *words in commands:
        if name == "model":
            freedoms = words[-2:]
            continue
        if name not in _COMMANDS:
            raise python.unknown_command(name)
        line = [name, *map(_word, [*words, *freedoms] if name == "node" else words)]
        if words[:1] == ["twoNodeLink"] and "-orient" in words:
            line.insert(-3, f"{{*}}[damper_axis {line[3]} {line[4]}]")
        yield " ".join(line)


def add_dampers(design: Design, commands: Commands) -> str:
    body = [
        'if {$tag eq ""} {',
        f"    set tag {first_tag(commands.highest_tag):d}",
        "    foreach used [concat [getNodeTags] [getEleTags]] {",
        "        if {$used >= $tag} {set tag [expr {$used + 1}]}",
        "    }",
        "}",
        *python.body(design, commands, _lines, _comment),
    ]
    if design.guard:
        body += ["", "if {$guard} {", "    ::damper_guard::start", "}"]
    lines = [
        *map(_comment, python.heading(design)),
        "#",
        "# Source this file. Then call add_dampers once the model has its gravity and damping, before the earthquake.",
        "# New nodes, materials and elements are numbered from `tag`; by default above all of the model's.",
        "# With `guard`, an analysis that would not give the design's response stops with its cause.",
        "",
        'proc add_dampers {{tag ""} {guard 1}} {',
        *(f"    {line}" if line else "" for line in body),
        "}",
        "",
    ]
    axis = _AXIS if any("[damper_axis" in line for line in body) else ""
    return "\n".join(lines) + axis + (_guard(design, commands) if design.guard else "")


def _unlike_in_xara(design: Design, commands: Commands) -> str:
    """The part of the design that xara 0.1.32 gets wrong, if there is one."""
    solvers = [command for command in (*commands.model, *commands.before) if command[0] == "eigen"]
    if design.guard["modal"] and solvers and "-fullGenLapack" in solvers[-1]:
        return "modal damping after eigen -fullGenLapack"
    dampers = [command for own in commands.dampers.values() for command in own]
    has_rate = any(command[1] == "Elastic" and any(command[4:5]) for command in dampers)
    return "truss, which ignores the rate of strain," if has_rate and any("truss" in each for each in dampers) else ""


def _guard(design: Design, commands: Commands) -> str:
    guarded = {**python.guarded(design), "unlike_in_xara": _unlike_in_xara(design, commands)}
    entries = "".join(f"        {_literal(key)} {_literal(value)}\n" for key, value in guarded.items())
    values = f"namespace eval ::damper_guard {{\n    variable design\n    array set design {{\n{entries}    }}\n}}\n"
    return f"\n{values}\n{_GUARD.read_text('utf-8')}"
