"""Writing files so that a crash or a full disk leaves the old one whole."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ops_dampers.errors import InputError


def to_json(data: Any) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def check_writable(folder: Path) -> None:
    """Fail before a long run rather than after it, and create nothing."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{existing} is not a folder that can be written to; choose another with --out")


def write_together(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """No file is replaced until all are on the disk."""
    drafts = {name: folder / f".{name}.{os.getpid()}.part" for name in files}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            if (folder / name).is_dir():
                raise IsADirectoryError(0, f"{name} is a folder")
            with drafts[name].open("wb") as stream:
                stream.write(content if isinstance(content, bytes) else content.encode(errors="backslashreplace"))
                stream.flush()
                os.fsync(stream.fileno())
        for name, draft in drafts.items():
            draft.replace(folder / name)
    except OSError as error:
        raise InputError(f"can't write to {folder} ({error.strerror}); choose another folder, or make room") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def write_atomically(path: Path, content: str | bytes) -> None:
    write_together(path.parent, {path.name: content})
