"""Equations as MathML, which a browser draws with no script and no network."""

import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.util.logging import getLogger

_TIGHT = re.compile(r"<mo>(&#x0007C;|&#x02016;|&#x0002F;)</mo>")
_FUNCTION = re.compile(r"<mi>(ln|arcsin)</mi>")


def mathml(latex: str, display: str) -> str:
    """A browser would otherwise space the bars of |x| and a slash as operators, and run 2 ln x together."""
    markup = convert(latex, display=display)
    markup = _TIGHT.sub(r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>', markup)
    return _FUNCTION.sub(r'<mo lspace="0.17em" rspace="0.1em">\1</mo>', markup)


def _write(translator: Any, node: Any) -> None:
    is_block = isinstance(node, nodes.math_block)
    markup = mathml(node.astext(), "block" if is_block else "inline")
    if unknown := re.search(r"\\\w*", markup):  # the converter passes on what it doesn't know
        getLogger(__name__).warning("an equation has the unknown command %s", unknown[0], location=node)
    translator.body.append(f'<div class="equation">{markup}</div>' if is_block else markup)
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
