"""Sphinx's settings for the manual, which `python3 run.py docs` builds into `site/`.

The pages are plain Markdown, written to be read on a git host. What only the site needs is added as they are read.
"""

import sys
from importlib.metadata import version as installed_version
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = "ops-dampers"
release = installed_version(project)

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "equations", "pages", "reference"]
source_suffix = {".md": "markdown"}
smartquotes_action = "D"  # dashes only: the quotes around a default value must stay straight
default_role = "py:obj"
highlight_language = "text"

myst_enable_extensions = ["attrs_inline", "dollarmath"]
myst_heading_anchors = 4
myst_dmath_allow_digits = False

add_module_names = False
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_param = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # it would fetch the pages, which a browser forbids on disk
html_use_index = html_domain_indices = False
