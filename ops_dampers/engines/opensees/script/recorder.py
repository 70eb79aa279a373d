"""Standing between a script and OpenSees, to follow each model that it builds."""

import importlib.util
import pickle
import re
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ops_dampers.engines.base import Link
from ops_dampers.engines.opensees.geometry import Geometry, upright_axis
from ops_dampers.engines.opensees.library import opensees
from ops_dampers.engines.opensees.script.recording import Recording, recording_of
from ops_dampers.engines.opensees.script.sandbox import Mirror
from ops_dampers.engines.opensees.script.timeline import Timeline
from ops_dampers.engines.opensees.worker import transcript

_QUERY = re.compile(
    r"get|node[A-Z]|ele[A-KM-Z]|section[A-Z]|basic|print|test[A-Z]|num[A-Z]|.*CPU$|(py)?version$|systemSize$"
    r"|modalProperties$|reactions$|start$|stop$|classType$|cbdiDisplacement$|setStrain$|sens[A-Z]"
    r"|responseSpectrumAnalysis$|recorder$|record$|database$|save$"
)
_FILE_FLAGS = ("-file", "-fileCSV", "-xml", "-binary", "File")
_MOST_COMMANDS = 2_000_000
_MOST_NODES = 100_000
_TOO_LARGE = f"the model has over {_MOST_NODES:,} nodes or {_MOST_COMMANDS:,} commands, the most allowed; coarsen it"
_RESTORED = "a model restored from a database can't be followed; build it with commands"
# A script may go on to its gravity, masses or damping after a pushover, so it is followed through that much work, in
# steps times nodes. A count, unlike a time, gives every machine the same model.
_WORK_IF_COMPLETE = 100_000
_WORK_IF_INCOMPLETE = 3_000_000


class StopScript(BaseException):
    """Unwinds the script. It isn't an `Exception`, so that the script's own handlers let it pass."""


class ScriptRefused(BaseException):
    """The same, for a script that can't be used."""


def _stand_for_local_build(ops: Any) -> None:
    """A build from source is named ``opensees``. The modules in a mere folder of that name can still be imported."""
    found = importlib.util.find_spec("opensees")
    if found is None or found.origin is None:
        sys.modules["opensees"] = ops
        if found:
            ops.__path__ = [*ops.__path__, *(found.submodule_search_locations or ())]


class Recorder:
    """It wraps every OpenSees command, and stops the script at its first earthquake.

    Attributes
    ----------
    fallback
        Where the model is written before a lateral analysis, in case the script then crashes or never ends.
    pushed
        The models that were analysed under lateral load, in order.
    shaken
        The model of the script's earthquake analysis, if it came to one.
    """

    def __init__(
        self, drifts: Sequence[Link], patterns: Collection[int] | None, mirror: Mirror, fallback: Path
    ) -> None:
        self._drifts, self._patterns, self._mirror, self.fallback = drifts, patterns, mirror, fallback
        self._timeline = Timeline(self._vertical, patterns)
        self.pushed: list[Recording] = []
        self.shaken: Recording | None = None
        self._last: Recording | None = None
        self.stopped = ""
        self._nodes = self._work = 0
        self._allowed_work: int | None = None
        self._inside = self._has_modes = False
        self._is_building: bool | None = None

    def install(self) -> None:
        ops = opensees()
        _stand_for_local_build(ops)
        binary = ops.node.__module__
        modules = [module for name in (binary, binary.partition(".")[0]) if (module := sys.modules.get(name))]
        for name, function in list(vars(ops).items()):
            if type(function) is type(len):
                wrapper = self._wrap(name, function)
                for module in (ops, *modules):
                    setattr(module, name, wrapper)

    def chosen(self) -> Recording | None:
        """The model of the script's earthquake; or else the most complete of those that it pushed, and its last."""
        if self.shaken:
            return self.shaken
        with self._unrecorded():
            self._close_model()
        candidates = [*self.pushed, *([self._last] if self._last else [])]
        return max(candidates, key=lambda recording: recording.completeness, default=None)

    @contextmanager
    def _unrecorded(self) -> Iterator[None]:
        """Lets this module's own questions through to OpenSees."""
        self._inside = True
        try:
            yield
        finally:
            self._inside = False

    def _wrap(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            if self._inside:
                return function(*arguments)
            if self.stopped:
                raise StopScript
            caller = sys._getframe(1)
            place = f"{Path(caller.f_code.co_filename).name}, line {caller.f_lineno}"
            transcript.mark(f"{place}, in {name}()")
            with self._unrecorded():
                return self._run(name, function, arguments, place)

        return call

    def _run(self, name: str, function: Callable[..., Any], arguments: Sequence[Any], place: str) -> Any:
        if name == "logFile" or (name == "recorder" and self._is_idle_recorder(arguments)):
            return 0
        if name == "analyze":
            return self._analyze(function, arguments, place)
        if name == "responseSpectrumAnalysis" and self._building():
            self._stop_for("response-spectrum", place)
        if name == "wipe":
            self._close_model()
        elif name == "remove":
            self._timeline.resolve_loads()
        elif name == "node":
            self._nodes, self._is_building = self._nodes + 1, None
        if len(self._timeline.events) > _MOST_COMMANDS or self._nodes > _MOST_NODES or name == "restore":
            raise ScriptRefused(f"{place}: " + (_RESTORED if name == "restore" else _TOO_LARGE))
        flags = (None, *arguments)
        returned = function(
            *(self._mirror.writable(a) if str(f) in _FILE_FLAGS else a for f, a in zip(flags, arguments, strict=False))
        )
        self._has_modes |= name == "eigen"
        if name != "wipe" and not _QUERY.match(name) and not (name == "remove" and "recorder" in str(arguments[:1])):
            self._timeline.add((name, *(float(a) if isinstance(a, float) else a for a in arguments)), returned)
        return returned

    def _is_idle_recorder(self, arguments: Sequence[Any]) -> bool:
        """One that writes no file; or one of mode shapes before there are any, which would end the process."""
        if not any(flag in arguments for flag in _FILE_FLAGS):
            return True
        return not self._has_modes and any(str(word).startswith("eigen") for word in arguments)

    def _analyze(self, function: Callable[..., Any], arguments: Sequence[Any], place: str) -> Any:
        timeline, steps = self._timeline, int(arguments[0]) if arguments else 1
        gravity = timeline.next_is_gravity()
        if not gravity and self._building():
            if timeline.transient:
                self._stop_for("transient", place)
            if not timeline.lateral:
                self._keep_fallback(place)
        if self._allowed_work is not None and not gravity:
            self._work += steps * self._nodes
            if self._work > self._allowed_work:
                timeline.begins_lateral(place)
                self.stopped = f"The script was not followed beyond its long analysis at {place}."
                raise StopScript
        returned = function(*arguments)
        timeline.analysed(steps, bool(returned), gravity, place)
        return returned

    def _stop_for(self, kind: str, place: str) -> None:
        self.stopped = f"The model was taken as it stood before the {kind} analysis at {place}."
        self.shaken = recording_of(self._timeline, shaken=True)
        raise StopScript

    def _keep_fallback(self, place: str) -> None:
        recording = recording_of(self._timeline, shaken=False)
        note = f"The model was taken as it stood before the lateral analysis at {place}."
        best = max(
            [*self.pushed, replace(recording, notes=[note, *recording.notes])], key=lambda each: each.completeness
        )
        self.fallback.write_bytes(pickle.dumps(best))
        self._allowed_work = _WORK_IF_COMPLETE if all(best.completeness) else _WORK_IF_INCOMPLETE

    def _close_model(self) -> None:
        """Keep the model that is about to be wiped, if it is one."""
        timeline = self._timeline
        if any(isinstance(event, tuple) and event[0] == "element" for event in timeline.events):
            building, recording = self._building(), recording_of(timeline, shaken=False)
            if building and timeline.lateral:
                self.pushed.append(recording)
                self._last = None
            elif building or not (self.pushed or self._last):
                self._last = recording
        self._timeline = Timeline(self._vertical, self._patterns)
        self._nodes, self._has_modes, self._is_building = 0, False, None

    def _building(self) -> bool:
        """False while the script works on some other model, such as a section's moment-curvature."""
        if self._is_building is None:
            places = Geometry.read().coordinates
            if nodes := {node for link in self._drifts for node in link.nodes}:
                self._is_building = len(nodes & places.keys()) > len(nodes) / 2
            else:
                self._is_building = len(places) > 2 or len({tuple(place) for place in places.values()}) > 1
        return self._is_building

    def _vertical(self) -> int:
        geometry = Geometry.read()
        if any(set(link.nodes) <= geometry.coordinates.keys() for link in self._drifts):
            return geometry.vertical(self._drifts)
        return upright_axis(geometry)
