"""Finished OpenSees analyses on disk, so that a run that was cut off goes on where it stopped.

A key covers the model's commands, which is all that a script and whatever it imports or reads can affect. It also
covers the dampers, the motion, OpenSees' version and this package's own code. Entries are plain arrays.
"""

import dataclasses
import hashlib
import io
import os
import platform
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, cast

import numpy as np
import platformdirs

from ops_dampers.arrays import Array
from ops_dampers.engines.base import Quantity
from ops_dampers.engines.opensees.transient.outcome import RunOutcome

_REMARKS = ("failure", "collapsed", "retried_steps", "redone", "strategy")
_MOST_BYTES = 2e9
_SUFFIX = ".run"


def _parts(value: Any) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode()
        yield value.tobytes()
    elif dataclasses.is_dataclass(value):
        yield from _parts([type(value).__name__, *(getattr(value, each.name) for each in dataclasses.fields(value))])
    elif isinstance(value, Mapping):
        yield from _parts(list(value.items()))
    elif isinstance(value, list | tuple) and not all(isinstance(item, str | int | float) for item in value):
        yield f"[{len(value)}".encode()
        for item in value:
            yield from _parts(item)
    else:
        yield f"{value!r};".encode()


def digest(*values: Any) -> str:
    found = hashlib.sha256()
    for part in _parts(values):
        found.update(part)
    return found.hexdigest()


@cache
def software() -> str:
    package = Path(__file__).parents[2]
    code = [path.read_bytes() for name in ("engines", "devices") for path in sorted((package / name).rglob("*.py"))]
    versions = [platform.platform(), platform.python_version(), np.__version__]
    for name in ("ops-dampers", "openseespy", "openseespylinux", "openseespywin", "openseespymac"):
        with suppress(metadata.PackageNotFoundError):
            versions.append(metadata.version(name))
    return digest(hashlib.sha256(b"".join(code)).hexdigest(), versions)


def folder() -> Path | None:
    setting = os.environ.get("OPS_DAMPERS_CACHE")
    return None if setting == "off" else Path(setting or platformdirs.user_cache_dir("ops-dampers")).absolute()


class Cache:
    """The cache keeps OpenSees' analyses on disk, so that none is run twice.

    It never fails: an entry that can't be read or written is an analysis to run again.
    """

    def __init__(self, place: Path | None) -> None:
        self._folder, self._written = place, _MOST_BYTES

    def holds(self, key: str) -> bool:
        return self._folder is not None and os.path.exists(self._folder / f"{key}{_SUFFIX}")  # noqa: PTH110  (never raises)

    def get(self, key: str) -> RunOutcome | None:
        if self._folder is None:
            return None
        path = self._folder / f"{key}{_SUFFIX}"
        try:
            with zipfile.ZipFile(path) as archive:  # reading a member whole tests its checksum
                arrays = {name[:-4]: _array(archive.read(name)) for name in archive.namelist()}
            if str(arrays.pop("key")) != key or len(arrays) != arrays.pop("count") + 1:
                return None
            remarks = {name: arrays.pop(name).item() for name in _REMARKS}
        except Exception:
            return None
        with suppress(OSError):
            path.touch()
        return RunOutcome(cast(dict[Quantity, Array], arrays), **remarks)

    def put(self, key: str, outcome: RunOutcome) -> None:
        if self._folder is None:
            return
        draft = self._folder / f"{key}.{os.getpid()}.part{_SUFFIX}"
        arrays: dict[str, Any] = {name: getattr(outcome, name) for name in _REMARKS}
        arrays |= {str(quantity): history for quantity, history in outcome.histories.items()}
        try:
            self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            with draft.open("wb") as stream:
                np.savez(stream, key=key, count=len(arrays), **arrays)
                self._written += stream.tell()
            draft.replace(self._folder / f"{key}{_SUFFIX}")
            if self._written > _MOST_BYTES / 10:
                self._prune(self._folder)
        except OSError:
            with suppress(OSError):
                draft.unlink()

    def _prune(self, place: Path) -> None:
        """Keep those used last."""
        self._written, total = 0.0, 0
        entries = [(path, path.stat()) for path in place.glob("[0-9a-f]" * 64 + f"*{_SUFFIX}")]
        for path, status in sorted(entries, key=lambda entry: -entry[1].st_mtime):
            if (total := total + status.st_size) > _MOST_BYTES:
                path.unlink()


def _array(data: bytes) -> np.ndarray:
    return np.load(io.BytesIO(data), allow_pickle=False)
