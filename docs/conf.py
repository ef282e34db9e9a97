"""Sphinx's settings. Its source folder is the one that make_site.py gathers, not docs/."""

import inspect
from importlib.metadata import version as installed_version
from pathlib import Path
from typing import Any

from docutils import nodes
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

from docs.public_names import MODULES, api_groups, documented_methods, sections

project = "bbn-assurance"
release = installed_version(project)
root_doc = "docs/index"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "sphinx_design",
]

# The same anchors as a code host makes, so that one link serves both.
myst_heading_anchors = 6
myst_enable_extensions = ["colon_fence"]
# It would turn "--json" into a dash.
smartquotes = False
highlight_language = "text"

nb_execution_mode = "off"
nb_merge_streams = True

# The docstrings put code in single backticks.
default_role = "code"
add_module_names = False
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
napoleon_google_docstring = False
napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"
autosummary_context = {
    "public_modules": MODULES,
    "methods_of": {
        name: list(documented_methods(thing))
        for group in api_groups().values()
        for name, thing in group.items()
    },
}

copybutton_prompt_text = r"\$ |>>> |\.\.\. "
copybutton_prompt_is_regexp = True
copybutton_line_continuation_character = "\\"

_SITE = Path(__file__).with_name("site")
templates_path = [str(_SITE / "templates")]
html_static_path = [str(_SITE / "static")]
html_css_files = ["site.css"]
html_theme = "pydata_sphinx_theme"
html_title = f"{project} {release}"
html_sidebars = {"**": ["contents.html"]}
html_additional_pages = {"index": "redirect.html"}
html_copy_source = False
html_show_copyright = False
html_context = {"default_mode": "auto"}
html_theme_options = {
    "navbar_center": ["shortcuts.html"],
    "navbar_end": ["theme-switcher"],
    "secondary_sidebar_items": ["page-toc"],
    "footer_start": [],
    "footer_end": [],
}


def _without_constructor(app: Sphinx, what: str, name: str, thing: Any, *_: Any) -> tuple[str, None] | None:
    """Users read the attributes of a result, and never build one."""
    if inspect.isclass(thing) and "Parameters" not in sections(thing):
        return "", None
    return None


def _with_colons(app: Sphinx, page: nodes.document) -> None:
    """Sphinx puts two hyphens after a parameter's name, which only smart quotes would make a dash."""
    for field in page.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if " -- " in text and not isinstance(text.parent, nodes.literal):
                text.parent.replace(text, nodes.Text(text.replace(" -- ", ": ", 1)))


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _without_constructor)
    app.connect("doctree-read", _with_colons)
    for language in ("bif", "csv"):
        app.add_lexer(language, TextLexer)
