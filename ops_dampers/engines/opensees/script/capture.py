"""Run a user's script once, and keep the commands that build its model.

This runs in a worker of its own, which is then discarded.
"""

import pickle
import re
import sys
import traceback
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.script.recorder import Recorder, ScriptRefused, StopScript
from ops_dampers.engines.opensees.script.recording import Recording
from ops_dampers.engines.opensees.script.sandbox import Mirror
from ops_dampers.engines.opensees.script.viewers import shut_windows
from ops_dampers.engines.opensees.worker import transcript
from ops_dampers.errors import InputError, suggest

FALLBACK = "fallback.pickle"


def capture(
    source: Path | bytes, function: str | None, drifts: Sequence[Link], patterns: Collection[int] | None, scratch: Path
) -> Recording:
    """`source` is the script's path, or a pickled function. What it writes goes to the folder `scratch`."""
    mirror = Mirror(scratch / "mirror")
    recorder = Recorder(drifts, patterns, mirror, scratch / "mirror" / FALLBACK)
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
    except StopScript:
        pass
    except ScriptRefused as refusal:
        if not recorder.fallback.exists():
            raise InputError(str(refusal), "structure.path") from None
        recorder.stopped = f"The script was not followed to its end: {refusal}."
    except BaseException as error:
        if not recorder.stopped and not (isinstance(error, SystemExit) and not error.code):
            if not recorder.fallback.exists():
                raise _explain(error) from None
            recorder.stopped = f"The script was not followed to its end: {_explain(error).problem.partition(';')[0]}."
    warnings = transcript.warnings()
    if (recording := recorder.chosen()) is None:
        raise InputError(
            "built no OpenSees model; if a function builds it, name that in structure.function", "structure.path"
        )
    stopped = [recorder.stopped] if recorder.stopped else []
    return replace(recording, notes=[*stopped, *recording.notes, *mirror.notes, *warnings])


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
