"""Run a user's script once, and keep the commands that build its model.

The model is taken as it stands after gravity, before the first lateral or transient analysis.
This runs in a worker of its own, which is then discarded.
"""

import importlib.util
import pickle
import re
import sys
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.geometry import Geometry
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.model import Command
from ops_dampers.engines.opensees.script.sandbox import Mirror, shut_windows
from ops_dampers.engines.opensees.script.tape import at_rest, waiting_patterns
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import InputError, suggest

_QUERY = re.compile(
    r"get|node[A-Z]|ele[A-KM-Z]|section[A-Z]|basic|print|test[A-Z]|num[A-Z]|.*CPU$|(py)?version$|systemSize$"
    r"|modalProperties$|reactions$|start$|stop$|classType$|cbdiDisplacement$|setStrain$"
)
_OUTPUT = ("recorder", "record", "database", "save")
_FILE_FLAGS = ("-file", "-fileCSV", "-xml", "-binary", "File")
_MOST_COMMANDS = 2_000_000
_MOST_NODES = 100_000
_TOO_LARGE = f"the model has over {_MOST_NODES:,} nodes or {_MOST_COMMANDS:,} commands, the most allowed; coarsen it"
_RESTORED = "a model restored from a database can't be followed; build it with commands"


class _Enough(BaseException):
    """Unwinds the script. It isn't an `Exception`, so that the script's own handlers let it pass."""


class _Refused(BaseException):
    """The same, for a script that can't be used."""


@dataclass(frozen=True)
class Capture:
    commands: tuple[Command, ...]
    notes: list[str]


class _Recorder:
    def __init__(self, drifts: Sequence[Link], mirror: Mirror) -> None:
        self.drifts, self.mirror, self.nodes = drifts, mirror, 0
        self.commands: list[Command] = []
        self.wiped: list[Command] = []
        self.stopped = ""
        self.inside = False

    def install(self) -> None:
        ops = opensees()
        if importlib.util.find_spec("opensees") is None:  # its name where it is built from source
            sys.modules["opensees"] = ops
        binary = ops.node.__module__
        modules = [module for name in (binary, binary.partition(".")[0]) if (module := sys.modules.get(name))]
        for name, function in list(vars(ops).items()):
            if type(function) is type(len):
                wrapper = self._wrap(name, function)
                for module in (ops, *modules):
                    setattr(module, name, wrapper)

    def _wrap(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            if self.inside:
                return function(*arguments)
            caller = sys._getframe(1)
            place = f"{Path(caller.f_code.co_filename).name}, line {caller.f_lineno}"
            transcript.mark(f"{place}, in {name}()")
            if not self.stopped and name in ("analyze", "responseSpectrumAnalysis") and (kind := self._shaking(name)):
                self.stopped = f"The model was taken as it stood before the {kind} analysis at {place}."
            if self.stopped:
                raise _Enough
            if name == "logFile" or (name == "recorder" and not any(flag in arguments for flag in _FILE_FLAGS)):
                return 0
            self.nodes = 0 if name == "wipe" else self.nodes + (name == "node")
            if len(self.commands) > _MOST_COMMANDS or self.nodes > _MOST_NODES or name == "restore":
                raise _Refused(f"{place}: " + (_RESTORED if name == "restore" else _TOO_LARGE))
            after = (None, *arguments)
            returned = function(
                *(
                    self.mirror.writable(a) if str(flag) in _FILE_FLAGS else a
                    for flag, a in zip(after, arguments, strict=False)
                )
            )
            if name in _OUTPUT or (name == "remove" and str(arguments[:1]).startswith("('recorder")):
                return returned
            if name == "analyze" and returned and not self._building():
                return returned
            if name == "wipe":
                self.wiped = self.commands if any(command[0] == "element" for command in self.commands) else self.wiped
                self.commands = []
            elif not _QUERY.match(name):
                self.commands.append((name, *(float(a) if isinstance(a, float) else a for a in arguments)))
            return returned

        return call

    def _geometry(self) -> Geometry:
        self.inside = True
        try:
            return Geometry.read()
        finally:
            self.inside = False

    def _building(self) -> bool:
        """False while the script works on some other model, such as a section's moment-curvature."""
        if not (nodes := {node for link in self.drifts for node in link.nodes}):
            places = list(self._geometry().coordinates.values())
            return len(places) > 2 or places[:1] != places[-1:]
        return len(nodes & self._geometry().coordinates.keys()) > len(nodes) / 2

    def _shaking(self, name: str) -> str:
        """What the analysis about to run is, if it is more than gravity."""
        if (self.commands and self.commands[-1][0] == name) or not self._building():
            return ""
        if name != "analyze":
            return "response-spectrum"
        last = {command[0]: command for command in self.commands}
        if "Transient" in str(last.get("analysis")):
            return "transient"
        geometry = self._geometry()
        vertical = geometry.vertical(self.drifts)
        for loads in waiting_patterns(self.commands).values():
            total = np.zeros(3)
            for command in loads:
                if command[0] == "load":
                    total[: geometry.dimensions] += np.abs(command[2 : 2 + geometry.dimensions])
            weighted = any(command[0] == "eleLoad" for command in loads)
            imposed = any(command[0] == "sp" and command[2] - 1 != vertical and command[3] for command in loads)
            if imposed or (not weighted and total.sum() > 2 * total[vertical]):
                return "lateral"
        return ""


def capture(source: Path | bytes, function: str | None, drifts: Sequence[Link], scratch: Path) -> Capture:
    """`source` is the script's path, or a pickled function. What it writes goes to the new folder `scratch`."""
    recorder = _Recorder(drifts, mirror := Mirror(scratch))
    recorder.install()
    sys.dont_write_bytecode = True
    shut_windows()
    try:
        folder = mirror.enter(Path.cwd() if isinstance(source, bytes) else source.parent.resolve())
    except OSError as error:
        raise InputError(
            f"the script's folder can't be mirrored to protect its files ({error}); on Windows, turn on Developer "
            "Mode, which allows links",
            "structure.path",
        ) from None
    try:
        if isinstance(source, bytes):
            pickle.loads(source)()
        else:
            _run_file(Path(mirror.writable(folder / source.name)), function)
    except _Enough:
        pass
    except _Refused as refusal:
        raise InputError(str(refusal), "structure.path") from None
    except BaseException as error:
        if not recorder.stopped and not (isinstance(error, SystemExit) and not error.code):
            raise _explain(error) from None
    built = any(command[0] == "element" for command in recorder.commands)
    commands = recorder.commands if built else recorder.wiped
    if not commands:
        raise InputError(
            "built no OpenSees model; if a function builds it, name that in structure.function",
            "structure.path",
        )
    kept, notes = at_rest(commands)
    return Capture(kept, [*[recorder.stopped] * bool(recorder.stopped), *notes, *mirror.notes, *transcript.warnings()])


def _run_file(path: Path, function: str | None) -> None:
    sys.path.insert(0, str(path.parent))
    sys.argv = [str(path)]
    module = ModuleType("user_script" if function else "__main__")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    if function:
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
        if not callable(getattr(module, function, None)):
            remedy = suggest(function, own) if own else "remove this key to run the whole file"
            raise InputError(f"{path.name} has no function '{function}'; {remedy}", "structure.function")
        getattr(module, function)()


def _explain(error: BaseException) -> InputError:
    if isinstance(error, InputError):
        return error
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename).parent != Path(__file__).parent
        and not re.search(r"site-packages|^<frozen", frame.filename)
    ]
    place = f"{Path(frames[-1].filename).name}, line {frames[-1].lineno}: " if frames else ""
    what = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        place, what = f"{Path(error.filename or '').name}, line {error.lineno}: ", f"SyntaxError: {error.msg}"
    elif isinstance(error, SystemExit):
        what = f"the script exited with {error.code!r}"
    elif isinstance(error, opensees().OpenSeesError):
        what = f"OpenSees says: {transcript.last_message() or 'the arguments are invalid'}"
    return InputError(f"{place}{what}; mend the script and run again", "structure.path")
