"""The API reference: each name in a table of `api.md` gets its entry, from its docstring.

Sphinx would show only the fields that a class's own docstring describes. Here a dataclass lists all of its fields,
inherited ones too, with their types and defaults. Classes that fields hold or functions return get entries too.
"""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from textwrap import indent
from typing import Any, get_args, get_type_hints

import ops_dampers

_ROW = re.compile(r"^\| `(\w+)` \|", re.M)
_FIELD_SECTION = re.compile(r"^(?:Parameters|Attributes)\n-+\n((?:.+\n?)+)", re.M)
_FIELD = re.compile(r"^(\w.*)\n((?: .*\n?)+)", re.M)
_BEFORE_NAPOLEON = 400
_MEMBERS = ("save", "plot", "plots", "spectrum", "pga", "complex_stiffness", "force", "equal_energy", "method_name")
"""The methods and properties that are meant for users. The others serve the engines."""


def _types(thing: Any) -> dict[str, Any]:
    """Of a function's arguments and result, or of a class's public fields."""
    if inspect.isfunction(thing):
        return get_type_hints(thing, localns={"Axes": type("Axes", (), {})})  # matplotlib is imported late
    if not dataclasses.is_dataclass(thing):
        return {}
    hints = get_type_hints(thing)
    return {field.name: hints[field.name] for field in dataclasses.fields(thing) if not field.name.startswith("_")}


def _dataclasses_in(hint: Any) -> Iterator[type]:
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        yield hint
    for argument in get_args(hint):
        yield from _dataclasses_in(argument)


def _unexported_classes() -> list[type]:
    """Those that a user meets in a field or as a result, but never imports."""
    things = [getattr(ops_dampers, name) for name in ops_dampers.__all__]
    for thing in things:  # it grows as they are found
        hints = _types(thing)
        for hint in [hints.get("return")] if inspect.isfunction(thing) else hints.values():
            things += [found for found in _dataclasses_in(hint) if found not in things]
    return sorted(things[len(ops_dampers.__all__) :], key=lambda each: each.__name__)


def _entry(thing: Any, module: str) -> str:
    name = thing.__name__
    if inspect.isfunction(thing):
        directive = f".. autofunction:: {name}"
    elif issubclass(thing, Exception):
        directive = f".. autoexception:: {name}()"
    else:
        directive = f".. autoclass:: {name}()\n   :members: {', '.join(_documented_members(thing))}"
        directive = directive.removesuffix("\n   :members: ")
    return f"\n```{{eval-rst}}\n.. currentmodule:: {module}\n\n{directive}\n```\n"


def _documented_members(cls: type) -> list[str]:
    return [name for name in _MEMBERS if name in vars(cls) and name not in _types(cls)]


def _add_entries(app: Any, name: str, source: list[str]) -> None:
    if name != "api":
        return
    sections = re.split(r"^(?=## )", source[0], flags=re.M)
    source[0] = "".join(
        _ROW.sub(r"| {py:obj}`~ops_dampers.\1` |", section)
        + "".join(_entry(getattr(ops_dampers, each), "ops_dampers") for each in _ROW.findall(section))
        for section in sections
    )
    source[0] += "".join(_entry(each, each.__module__) for each in _unexported_classes())


def _spelt(hint: Any) -> str:
    """A type in reStructuredText, with a link to each class that has an entry."""
    text = hint.__name__ if isinstance(hint, type) else str(hint)
    text = re.sub(r"(?:[a-z_]\w*\.)+(?=\w)", "", re.sub(r"numpy\.ndarray\[.*\]", "ndarray", text))
    text = re.sub(r"^Optional\[(.*)\]$", r"\1 | None", text).replace("NoneType", "None")
    text = re.sub(r"^Union\[(.*)\]$", lambda found: _alternatives(found[1]), text)
    text = re.sub(r"Literal\[(.*?)\]", lambda found: _alternatives(found[1]), text).replace("|", r"\|")
    for each in dict.fromkeys(_dataclasses_in(hint)):
        module = "ops_dampers" if each.__name__ in ops_dampers.__all__ else each.__module__
        text = re.sub(rf"\b{each.__name__}\b", rf"\\ :py:class:`~{module}.{each.__name__}`\\ ", text)
    return text.strip().removesuffix("\\")


def _alternatives(listed: str) -> str:
    """With a bar for each comma that is outside brackets."""
    depth, text = 0, ""
    for character in listed:
        depth += (character == "[") - (character == "]")
        text += " |" if character == "," and not depth else character
    return text


def _default(field: dataclasses.Field[Any], is_input: bool) -> str:
    if not is_input:
        return ""
    if field.default_factory is not dataclasses.MISSING:
        return f", by default ``{getattr(field.default_factory, '__name__', '')}()``"
    if field.default is dataclasses.MISSING:
        return ", required"
    return ", optional" if field.default in (None, ()) else f", by default ``{field.default!r}``"


def descriptions(cls: type) -> dict[tuple[str, ...], str]:
    """From each group of fields that share a description to that description, in its own and its bases' docstrings."""
    sections = (each for base in cls.__mro__ for each in _FIELD_SECTION.findall(inspect.cleandoc(base.__doc__ or "")))
    return {
        tuple(names.split(", ")): " ".join(text.split()) for each in sections for names, text in _FIELD.findall(each)
    }


def _field_list(cls: Any) -> str:
    types, fields = _types(cls), {field.name: field for field in dataclasses.fields(cls)}
    is_input = hasattr(cls, "__pydantic_validator__") or cls is ops_dampers.Record
    described = descriptions(cls)
    groups = described | {(name,): "" for name in types if not any(name in group for group in described)}
    rows = []
    for names, text in groups.items():
        lines = [f"| **{name}**: {_spelt(types[name])}{_default(fields[name], is_input)}" for name in names]
        rows.append(".. container:: field\n\n" + indent("\n".join([*lines, "", text, ""]), "   "))
    positional = [name for name, field in fields.items() if is_input and not field.kw_only]
    by_position = f"It takes {' and '.join(f'``{name}``' for name in positional)} by position too.\n\n"
    return (by_position if positional else "") + ".. rubric:: Fields\n\n" + "\n".join(rows)


def _list_fields(app: Any, what: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    if what == "class" and dataclasses.is_dataclass(thing):
        lines[:] = [*_FIELD_SECTION.sub("", "\n".join(lines)).splitlines(), "", *_field_list(thing).splitlines(), ""]


def _add_returned_class(app: Any, what: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    returned = _types(thing).get("return") if what == "function" else None
    if any(_dataclasses_in(returned)) and "Returns" not in lines:
        lines += ["", f":Returns: {_spelt(returned)}", ""]


def setup(app: Any) -> None:
    app.connect("source-read", _add_entries)
    app.connect("autodoc-process-docstring", _list_fields, priority=_BEFORE_NAPOLEON)
    app.connect("autodoc-process-docstring", _add_returned_class, priority=_BEFORE_NAPOLEON)
