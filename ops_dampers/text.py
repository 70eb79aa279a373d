"""The one place where users' files become text."""

import codecs
import json
import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ops_dampers.errors import InputError

MAX_BYTES = 200_000_000
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_NO_WIDTH = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
# Comments and strings. Only a string with other escapes than a study has use for, or that ends in one, is a path.
_TOKENS = re.compile(r"""#.*|'[^'\n]*'|"(?:[^"\\\n]|\\["\\]|\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8})*"|(?P<path>"[^"\n]*")""")


def read_text(path: Path, *, legacy: bool = False) -> str:
    """A file's text, as `decode` gives it."""
    try:
        check_size(path.stat().st_size, path)
        with path.open("rb") as stream:
            data = stream.read(path.stat().st_size or MAX_BYTES // 100)  # a pipe or device has no size
    except OSError as error:
        raise InputError(f"can't read {path} ({error.strerror}); check the path") from None
    return decode(data, path.name, legacy=legacy)


def check_size(size: int, path: Path) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path} is larger than {MAX_BYTES // 10**6} MB; is it the right file?")


def decode(data: bytes, name: str, *, legacy: bool = False) -> str:
    """Text with ``\\n`` line ends.

    With `legacy`, a file in no Unicode encoding is read as Windows-1252. That suits files of which
    the digits matter most, since every code page agrees on those. JMA's records are in Shift-JIS.
    """
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        if not legacy:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line} of {name} is not UTF-8; save the file as UTF-8") from None
        text = data.decode("cp932" if b"SITE CODE" in data[:40] else "cp1252", "replace")
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    if "\0" in text:
        raise InputError(f"{name} is not a text file; export it as text")
    while "\r\n" in text and "\r\r\r" not in text:
        text = text.replace("\r\n", "\n")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def plain_spaces(text: str) -> str:
    """Word processors and web pages leave no-break spaces, and marks of no width, in what is copied from them."""
    return _NO_WIDTH.sub("", _ODD_SPACE.sub(" ", text))


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in plain_spaces(text))


def listed(names: Sequence[str], most: int = 6) -> str:
    """A list in a sentence, cut short if it is long."""
    separator = "; " if any(", " in name for name in names[:most]) else ", "
    return separator.join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > 0.4 * len(head):
            return encoding
    return "utf-8-sig"


def _plain_backslashes(match: re.Match[str]) -> str:
    return match[0].replace("\\", "\\\\") if match["path"] else match[0]


def read_toml(path: Path) -> dict[str, Any]:
    """A Windows path in double quotes is taken as it is written, although TOML would read escapes in it."""
    try:
        return tomllib.loads(_TOKENS.sub(_plain_backslashes, read_text(path)))
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"not valid TOML: {error}") from None


def to_toml(value: object) -> str:
    """A value as a study file or a manifest writes it, on one line."""
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else to_toml(key) for key in value)
        return f"{{ {', '.join(f'{key} = {to_toml(item)}' for key, item in zip(keys, value.values(), strict=True))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(to_toml, value))}]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, int | float):
        return repr(value)
    raise InputError(f"a study file can't hold {value!r}")
