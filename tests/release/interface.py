"""The public interface as plain data: every name, member, argument and default, and every command and flag.

python interface.py > stored/interface-N.json    writes that of the installed package
"""

import inspect
import json

import typer

import ops_dampers as od
from ops_dampers.cli.app import app


def arguments(function):
    """By name: its position, or None if it takes a keyword only; and its default."""
    found = {}
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        default = "required" if each.default is each.empty else repr(each.default)
        found[each.name] = [None if each.kind == each.KEYWORD_ONLY else position, default]
    return found


def interface():
    things = {name: getattr(od, name) for name in od.__all__}
    classes = {name: thing for name, thing in things.items() if inspect.isclass(thing)}
    commands = typer.main.get_command(app).commands
    return {
        "arguments": {name: arguments(thing) for name, thing in things.items() if thing is not od.AnalysisError},
        "members": {name: [each for each in dir(kind) if not each.startswith("_")] for name, kind in classes.items()},
        "flags": {
            name: [flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts)]
            for name, command in commands.items()
        },
    }


if __name__ == "__main__":
    print(json.dumps(interface()))
