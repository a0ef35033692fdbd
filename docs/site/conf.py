"""Sphinx's configuration. `make docs` builds the manual into build/docs."""

import kcopula_core

project = "kcopula"
release = kcopula_core.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "docs.site.formulas",
    "docs.site.front_page",
    "docs.site.reference",
]

# The pages are written for a git host, so anchors and formulas follow its rules.
myst_heading_anchors = 4
myst_fence_as_directive = ["math"]
smartquotes_action = "D"  # dashes alone: a curly quote would spoil "best" in a docstring

default_role = "py:obj"  # `name` in a docstring is code, and a link if the reference has it
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False  # parameters that share a description stay on one line
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"kcopula {release}"
html_favicon = "../../assets/icon.svg"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_math_renderer = "svg"
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser cannot fetch the summaries from a folder
