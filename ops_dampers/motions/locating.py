"""The files that a path or a pattern names, on the disk or inside zip archives."""

import fnmatch
import glob
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ops_dampers.errors import InputError
from ops_dampers.text import check_size, decode, read_text

SEARCH_RESULTS = "_SearchResults.csv"
_COMPANION = re.compile(r".*\.[vd]t2|_searchresults.*\.csv|_?readme.*", re.IGNORECASE)
"""What comes with the AT2 files of a PEER download."""
_LITTER = re.compile(r"\..*|__MACOSX|thumbs\.db|desktop\.ini", re.IGNORECASE)


class File(NamedTuple):
    """A file is at `path`, which may lead through an `archive`. It is `listed` unless a pattern found it."""

    path: Path
    listed: bool
    archive: Path | None = None
    member: str = ""

    def text(self) -> str:
        if self.archive is None:
            return read_text(self.path, legacy=True)
        with _opened(self.archive) as archive:
            size = archive.getinfo(self.member).file_size
            check_size(size, self.path)
            with archive.open(self.member) as stream:
                return decode(stream.read(size), self.path.name, legacy=True)


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError) as error:
        raise InputError(f"can't read {path} ({error}); download it again, or unpack it") from None


def _is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and os.path.isfile(path)  # noqa: PTH113  (never raises)


def _natural(file: File) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), str(file.path).lower())


def _members(path: Path) -> list[File]:
    with _opened(path) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
    parts = {name: PurePosixPath(name.replace("\\", "/").lstrip("/")) for name in names}
    return [
        File(path / inner, False, path, name)
        for name, inner in parts.items()
        if not any(map(_LITTER.fullmatch, inner.parts))
    ]


def _in_archive(archive: Path, pattern: Path) -> list[File]:
    members = _members(archive)
    if exact := [file._replace(listed=True) for file in members if file.path == archive / pattern]:
        return exact
    wanted = pattern.as_posix().lower()
    return [file for file in members if fnmatch.fnmatchcase(file.member.lower(), wanted)]


def _on_disk(pattern: Path, folder: Path) -> list[File]:
    if os.path.isfile(folder / pattern):  # noqa: PTH113  (never raises)
        return [File(folder / pattern, True)]
    if os.path.isdir(folder / pattern):  # noqa: PTH112
        raise InputError(f"{folder / pattern} is a folder; give a pattern such as '{pattern / '*.AT2'}'")
    # Letter case is ignored, as on the systems where most records and studies are saved.
    either = re.sub(r"\[.+?]|([A-Za-z])", lambda m: f"[{m[1].lower()}{m[1].upper()}]" if m[1] else m[0], pattern.name)
    found = [folder / name for name in glob.glob(str(pattern.parent / either), root_dir=folder, recursive=True)]  # noqa: PTH207
    listed = not re.search(r"[*?\[]", str(pattern))
    return [File(path, listed) for path in found if path.is_file() and (listed or not _LITTER.fullmatch(path.name))]


def locate(pattern: Path, folder: Path) -> list[File]:
    """In natural order of name. An archive stands for the files in it, and PEER's other files are passed over."""
    if archive := next(filter(_is_archive, (folder / pattern).parents), None):
        files = _in_archive(archive, (folder / pattern).relative_to(archive))
    else:
        found = _on_disk(pattern, folder)
        files = [file for each in found for file in (_members(each.path) if _is_archive(each.path) else [each])]
    if not files:
        raise InputError(f"no file matches {folder / pattern}; check the path")
    if any(file.path.suffix.lower() == ".at2" for file in files):
        files = [file for file in files if not _COMPANION.fullmatch(file.path.name)]
    return sorted(files, key=_natural)


def search_results(file: File) -> File:
    """PEER's report of the search that a record was downloaded from."""
    folder = file.path.parent
    beside = _members(file.archive) if file.archive else [File(path, True) for path in folder.iterdir()]
    for each in beside:
        if each.path.parent == folder and each.path.name.lower() == SEARCH_RESULTS.lower():
            return each
    raise InputError(f"there is no {SEARCH_RESULTS} in {folder}; put PEER's beside the records, or drop peer_factors")
