"""The site's home page and navigation, and its links to files outside `docs/`.

The home page is the README. A linked file of the repository, such as an example, is shown as a page of its own.
"""

import html
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx.util.logging import getLogger

NAVIGATION = {
    "Start here": ["installing", "tutorial", "how-to", "glossary"],
    "The building": ["scripts", "forms", "storeys", "yielding"],
    "The study": ["study", "devices", "records", "scaling", "buying", "rules", "criteria", "methods"],
    "Running it": ["commands", "results", "running", "api"],
    "Theory": ["theory/index"],
    "Evidence": ["validation", "checks", "speed", "limits"],
    "The package": ["upgrading", "architecture"],
}
CHAPTERS = ["devices", "reduction", "linear", "nonlinear", "hinges", "criteria", "continuous", "discrete", "correction"]
"""The pages in `theory/`, in the order of reading."""

_LANGUAGES = {".py": "python", ".toml": "toml", ".tcl": "tcl", ".csv": "text", ".md": "markdown", "": "text"}
_CODE_OR_LINK = re.compile(r"^```.*?^```|(?<=\])\((?!\w+:|#)(?P<path>[^\s)#]+)(?P<anchor>#[^\s)]*)?\)", re.M | re.S)


def _toctree(pages: list[str], caption: str = "") -> str:
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```", ""])


def _relative(target: Path, folder: Path) -> str:
    return Path(os.path.relpath(target, folder)).as_posix()


class Pages:
    """It rewrites each page's links as the page is read, and then adds the files that they lead to."""

    def __init__(self, docs: Path) -> None:
        self._docs, self._root, self._linked = docs, docs.parent, set[Path]()

    def read(self, app: Any, name: str, source: list[str]) -> None:
        page = written_at = self._docs / f"{name}.md"
        if name == "index":
            written_at = self._root / "README.md"
            source[0] = written_at.read_text("utf-8")
            source[0] += "".join(_toctree(pages, caption) for caption, pages in NAVIGATION.items())
        if name == "theory/index":
            source[0] += _toctree(CHAPTERS)
        source[0] = _CODE_OR_LINK.sub(lambda found: self._link(found, written_at, page), source[0])

    def _link(self, found: re.Match[str], written_at: Path, page: Path) -> str:
        if not found["path"]:
            return found[0]
        target = (written_at.parent / found["path"]).resolve()
        if target == self._root / "README.md":
            target = self._docs / "index.md"
        if target.is_dir() and (target / "index.md").exists():
            target /= "index.md"
        if target.is_relative_to(self._docs):  # Sphinx checks these
            return f"({_relative(target, page.parent)}{found['anchor'] or ''})"
        if target.exists() and target.is_relative_to(self._root):
            self._linked.add(target)
            return f"({self._address(target, page.parent)}){{.external}}"
        getLogger(__name__).warning("%s links to %s, which is not in the repository", written_at.name, found["path"])
        return found[0]

    def _place(self, target: Path) -> str:
        """Of a file or folder of the repository, within the site."""
        return f"files/{_relative(target, self._root)}"

    def _address(self, target: Path, folder: Path) -> str:
        return _relative(self._docs / self._place(target), folder) + (".html" if _has_page(target) else "")

    def files(self, app: Any) -> Iterator[tuple[str, dict[str, str], str]]:
        """A page for each text file and folder. Any other file, such as a notebook, is copied as it is."""
        for target in sorted(self._linked.union(*map(_contents, self._linked))):
            if _has_page(target):
                title = html.escape(_relative(target, self._root))
                body = f"<h1>{title}</h1>{self._body(app, target)}"
                yield self._place(target), {"title": title, "body": body}, "page.html"
            else:
                copy = Path(app.outdir, self._place(target))
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(target, copy)

    def _body(self, app: Any, target: Path) -> str:
        if target.is_file():
            return app.builder.highlighter.highlight_block(target.read_text("utf-8"), _LANGUAGES[target.suffix])
        folder = (self._docs / self._place(target)).parent
        links = (f'<a href="{self._address(each, folder)}">{_relative(each, target)}</a>' for each in _contents(target))
        return "<ul>" + "".join(f"<li>{link}</li>" for link in links) + "</ul>"


def _has_page(target: Path) -> bool:
    return target.is_dir() or target.suffix in _LANGUAGES


def _contents(folder: Path) -> list[Path]:
    """The files directly in it, without hidden ones; none if it is a file."""
    return [each for each in sorted(folder.glob("[!.]*")) if each.is_file()]


def setup(app: Any) -> None:
    pages = Pages(Path(app.srcdir).resolve())
    app.connect("source-read", pages.read)
    app.connect("html-collect-pages", pages.files)
