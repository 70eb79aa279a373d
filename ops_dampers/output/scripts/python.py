"""add_dampers.py and built_model.py. Whatever comes from a user's file is written as a Python literal."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ops_dampers.engines.opensees.export import first_tag
from ops_dampers.errors import InputError
from ops_dampers.output import verdict
from ops_dampers.results.design import Commands, Design
from ops_dampers.text import printable

MARK = "Written by ops-dampers"
_GUARD = Path(__file__).parents[1] / "templates" / "guard.py.txt"


def _word(word: Any) -> str:
    return f"tag + {int(word[0])}".removesuffix(" + 0") if isinstance(word, list | tuple) else ascii(word)


def comment(text: str) -> str:
    return f"# {printable(text)}"


def unknown_command(name: Any) -> InputError:
    return InputError(f"has {name!r}, which is no OpenSees command; design again", "commands")


def heading(design: Design) -> list[str]:
    return [f"Status: {verdict.label(design)}", f"{MARK}. Units: {design.units}, seconds."]


def guarded(design: Design) -> dict[str, Any]:
    """What the guard checks an analysis against."""
    return {**design.guard, "slack": 0.005 * max(drift.peak for drift in design.drifts) if design.peaks else 1e300}


def body(
    design: Design,
    commands: Commands,
    calls: Callable[[list[list[Any]]], Iterable[str]],
    comment: Callable[[str], str],
) -> Iterator[str]:
    """The lines that add the dampers, in the language of `calls` and `comment`."""
    names = {command[0] for command in commands.before}
    if names & {"node", "rayleigh", "eigen"}:
        yield ""
    if "node" in names:
        yield comment("Parts in series meet at a massless node, which is freed along the damper further down.")
    if names & {"rayleigh", "eigen"}:
        yield comment("The frame's own damping is set as it was in the design.")
    yield from calls(commands.before)
    for name, own in commands.dampers.items():
        yield from ("", comment(f"{name}: {design.sizes[name]:.6g} {design.size_unit}"), *calls(own))
    yield from calls(commands.after)


class _Calls:
    """It writes OpenSees commands as lines of Python.

    It leaves out a `model` command that changes nothing.
    """

    def __init__(self, builder: Sequence[Any] = ()) -> None:
        self._builder = list(builder)

    def __call__(self, commands: Iterable[Sequence[Any]]) -> Iterator[str]:
        for name, *words in commands:
            if not (isinstance(name, str) and re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name)):
                raise unknown_command(name)
            if name != "model" or words != self._builder:
                yield f"ops.{name}({', '.join(map(_word, words))})"
            self._builder = words if name == "model" else self._builder


def _module(design: Design, purpose: str, signature: str, lines: Iterable[str]) -> str:
    head = map(comment, heading(design))
    indented = (f"    {line}" if line else "" for line in lines)
    return "\n".join(
        [*head, f'"""{purpose}"""', "", "import openseespy.opensees as ops", "", "", signature, *indented, ""]
    )


def add_dampers(design: Design, commands: Commands) -> str:
    calls = _Calls(commands.after[0][1:] if commands.after else ())
    lines = [
        '"""New nodes, materials and elements are numbered from `tag`; by default above all of the model\'s.',
        "",
        "With `guard`, an analysis that would not give the design's response stops with its cause.",
        '"""',
        "if tag is None:",
        f"    tag = max({first_tag(commands.highest_tag):d}, 1 + max(ops.getNodeTags() + ops.getEleTags()))",
        *body(design, commands, calls, comment),
    ]
    if design.guard:
        lines += ["", "if guard:", "    Guard(DESIGN)"]
    purpose = "Call add_dampers() once the model has its gravity and damping, before the earthquake's analysis."
    module = _module(design, purpose, "def add_dampers(tag=None, guard=True):", lines)
    return module + _guard(design) if design.guard else module


def _guard(design: Design) -> str:
    entries = "".join(f"    {key!a}: {value!a},\n" for key, value in guarded(design).items())
    return f"\n\nDESIGN = {{\n{entries}}}\n\n\n{_GUARD.read_text('utf-8')}"


def built_model(design: Design, commands: Commands) -> str:
    purpose = "build_model() makes the study's frame, with its own damping and no dampers."
    return _module(design, purpose, "def build_model():", ["ops.wipe()", *_Calls()(commands.model)])


def analysed_model(design: Design, model: dict[str, Any]) -> str:
    """A `model` of a result's `recheck`."""
    purpose = "build_model() makes the frame as it was analysed: under gravity, with its own damping and no dampers."
    lines = ['"""With `sturdy`, gravity is analysed with settings that converge where the first may not."""']
    if model["variant"]:
        lines.append(comment(f"For accidental torsion: {model['variant']}."))
    for line in ("ops.wipe()", *_Calls()(model["commands"])):
        if line.startswith("ops.integrator("):
            lines += ["if sturdy:", *(f"    {setting}" for setting in _Calls()(model["sturdy_settings"]))]
        if line.startswith("ops.analyze("):
            lines += [f"if {line} != 0:", '    raise RuntimeError("gravity does not converge")']
        else:
            lines.append(line)
    return _module(design, purpose, "def build_model(sturdy=False):", lines)
