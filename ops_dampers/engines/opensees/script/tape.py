"""From the commands that a script gave to those that build its model at rest under gravity."""

from collections.abc import Sequence
from pathlib import Path

from ops_dampers.engines.opensees.model import Command, Model

_LOADS = ("load", "eleLoad", "sp", "groundMotion", "imposedMotion")
_INITIAL = ("setNodeDisp", "setNodeVel", "setNodeAccel")
_FILES = {"-filePath": "-values", "-fileTime": "-time"}


def _removal(command: Command) -> bool:
    return command[:2] in (("remove", "loadPattern"), ("remove", "pattern"))


def waiting_patterns(commands: Sequence[Command]) -> dict[int | None, list[Command]]:
    """The loads that no analysis has applied yet, by pattern. Those added to an applied pattern are under None."""
    patterns: dict[int | None, list[Command]] = {}
    tag = None
    for command in commands:
        if command[0] == "analyze":
            patterns, tag = {}, None
        elif command[0] == "pattern":
            patterns[tag := command[2]] = [command]
        elif command[0] in _LOADS:
            patterns.setdefault(tag, []).append(command)
        elif _removal(command):
            patterns.pop(command[2], None)
    return patterns


def _inlined(series: Command) -> Command:
    """A time series with the values of its files, which other processes and machines can't reach."""
    words, found = iter(series), []
    for word in words:
        found += [_FILES[word], *map(float, Path(next(words)).read_bytes().split())] if word in _FILES else [word]
    return tuple(found)


def at_rest(commands: Sequence[Command]) -> tuple[tuple[Command, ...], list[str]]:
    """Without the loads and initial conditions that follow the last analysis; and notes on that."""
    end = max((index for index, command in enumerate(commands) if command[0] == "analyze"), default=0)
    plain = [tag for tag, loads in waiting_patterns(commands).items() if loads[0][:2] == ("pattern", "Plain")]
    notes = [
        f"Load pattern {tag} is left out, since the script runs no gravity analysis with it. "
        "If it is gravity and P-delta or yielding matter, analyse it in the script."
        for tag in plain[: not end]
    ]
    # An eigen analysis is slow and changes nothing, unless modal damping uses its modes.
    needed = Model(tuple(commands), 1.0).modal_position
    used = {word for command in commands[:end] if command[0] in ("pattern", "groundMotion") for word in command[3:]}
    kept = [
        _inlined(command) if command[0] == "timeSeries" else command
        for index, command in enumerate(commands)
        if (command[0] != "eigen" or index == needed)
        and (command[0] != "timeSeries" or (index < end and command[2] in used))
        and (index < end or command[0] not in ("pattern", *_LOADS, *_INITIAL))
    ]
    return (*kept, ("loadConst", "-time", 0.0)), notes
