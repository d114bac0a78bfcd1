"""Sphinx's settings. `make docs` builds the manual into out/site, with no network."""

import sys
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.highlighting import lexers

from phpmodels import __version__

sys.path.insert(0, str(Path(__file__).parent / "_site"))

lexers["csv"] = TextLexer()

project, release = "phpmodels", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "navigation", "mathml", "signatures"]
exclude_patterns = ["_site"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "phpmodels"
html_math_renderer = "mathml"
html_static_path = ["_site/style.css"]
html_css_files = ["style.css"]
html_copy_source = html_show_copyright = False
html_show_search_summary = False  # A page that is opened as a file may not fetch the others.
