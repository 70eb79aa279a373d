"""What a worker writes to standard error, kept in a file so that it outlives a crash."""

import io
import os
import re
import sys
import time
from pathlib import Path

_MARK = "\x1e"
_TAIL = 50_000_000
_NOISE = re.compile(
    r"Process \d+ Terminating|ZeroLength::setDomain|VERY SLOW|no \w+ (yet )?specified|default will be used"
)
_path: Path | None = None
_beaten = 0.0


def begin(path: Path) -> None:
    """Send this process's standard error to `path`, and its other streams nowhere."""
    global _path
    _path = path
    os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), 2)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stderr = io.TextIOWrapper(io.FileIO(2, "w", closefd=False), "utf-8", "replace", write_through=True)


def clear() -> None:
    os.ftruncate(2, 0)


def beat() -> None:
    """Show that the job is making progress."""
    global _beaten
    if _path and (now := time.monotonic()) > _beaten + 0.05:
        _beaten = now
        _path.with_suffix(".beat").touch()


def last_beat(path: Path) -> float:
    return pulse.stat().st_mtime if (pulse := path.with_suffix(".beat")).exists() else 0.0


def mark(place: str) -> None:
    """Note what is about to be done."""
    os.write(2, f"{_MARK}{place}\n".encode(errors="replace"))


def _entries(path: Path | None) -> list[tuple[str, str]]:
    text = ""
    if path and path.exists():
        with path.open("rb") as stream:
            stream.seek(max(path.stat().st_size - _TAIL, 0))
            text = stream.read().decode(errors="replace")
    entries = []
    for block in ("\n" + text).split(_MARK):
        place, *lines = block.partition("Fatal Python error")[0].split("\n")
        said = dict.fromkeys(" ".join(line.split()) for line in lines if line.strip() and not _NOISE.search(line))
        entries.append((place, " ".join(list(said)[:6])[:500]))
    return entries


def last_entry(path: Path) -> tuple[str, str]:
    """The last place that a worker marked, and what OpenSees said after it."""
    return _entries(path)[-1]


def last_message() -> str:
    return _entries(_path)[-1][1]


def warnings(most: int = 5) -> list[str]:
    """OpenSees' warnings in this process, each kind once. A step that fails is the business of whoever took it."""
    kinds: dict[str, str] = {}
    for place, said in _entries(_path):
        if place.endswith("in analyze()") and re.search("failed to converge|analyze failed", said):
            continue
        if re.search(r"warning|error|fail|ignor", said, re.IGNORECASE) and not re.search(r"\.py:\d+: \w*Warning", said):
            kinds.setdefault(re.sub(r"[\d.]+", "", said), f"OpenSees warned at {place or 'the start'}: {said}")
    return list(kinds.values())[:most]
