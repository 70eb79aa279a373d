"""Writing files so that a crash or a full disk leaves the old one whole."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ops_dampers.errors import InputError


def to_json(data: Any) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def _refusal(path: Path, error: OSError) -> InputError:
    return InputError(f"can't write to {path} ({error.strerror}); choose another folder, or make room")


def check_writable(folder: Path) -> None:
    """Fail before a long run rather than after it, and create nothing."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{existing} is not a folder that can be written to; choose another with --out")


def write_atomically(path: Path, content: str | bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as stream:
            stream.write(content if isinstance(content, bytes) else content.encode(errors="backslashreplace"))
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise _refusal(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()
