"""From a study's script or function to the commands that build its model."""

import pickle
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import cloudpickle

from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.script.capture import FALLBACK, capture
from ops_dampers.engines.opensees.script.recording import Recording
from ops_dampers.engines.opensees.worker.pool import Workers
from ops_dampers.engines.opensees.worker.process import Job, WorkerCrash
from ops_dampers.errors import InputError
from ops_dampers.structures.script import Script


def run_script(script: Script, drifts: Sequence[Link], workers: Workers) -> Recording:
    source = _pickled(script.path) if callable(script.path) else Path(script.path)
    work = partial(capture, source, script.function, drifts, script.permanent_patterns, workers.folder)
    try:
        recording = workers.run(Job("the script", work), alone=True)
    except WorkerCrash as crash:
        said = f"{crash.place or 'the script'}: {crash.said}"
        if not (fallback := workers.folder / "mirror" / FALLBACK).exists():
            remedy = "; check that command's nodes, tags and vectors" if crash.ended else ""
            raise InputError(said + remedy, "structure.path") from None
        recording = pickle.loads(fallback.read_bytes())
        recording = replace(recording, notes=[*recording.notes, f"The script was not followed to its end: {said}."])
    if recording.refusal:
        raise InputError(recording.refusal, "structure.path")
    return recording


def _pickled(function: Callable[[], object]) -> bytes:
    """By value: importing the function's module afresh would lose the globals that the caller has changed."""
    module = sys.modules.get(getattr(getattr(function, "func", function), "__module__", ""))
    register = module is not None and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    if register:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(
            f"the function can't be sent to a worker process ({error}); put it in a file, and give its path",
            "structure.path",
        ) from None
    finally:
        if register:
            cloudpickle.unregister_pickle_by_value(module)
