"""Sphinx's settings. Build with docs/build_book.py, which makes `book` importable."""

from book.pages import ROOT, manual, notebooks

project = "kinlib"
author = ""
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "book.pages"]

root_doc = "README"
include_patterns = ["README.md", "docs/book/reference.rst"]
include_patterns += [path.relative_to(ROOT).as_posix() for path in notebooks() + manual()]
exclude_patterns = [".*", "_build"]  # so that Sphinx does not walk through .venv

nb_execution_mode = "off"  # see lessons.py
nb_merge_streams = True
nb_render_markdown_format = "myst"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
# Version 3 holds its own fonts, so one pinned package is all that a page asks for.
mathjax_path = "https://cdn.jsdelivr.net/npm/mathjax@3.2.2/es5/tex-chtml.js"

default_role = "literal"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = "Planar mechanism kinematics"
html_theme_options = {
    "use_download_button": False,  # each lesson has a plainer link
    "use_fullscreen_button": False,
    "navbar_persistent": [],  # or there are two search boxes
    "footer_content_items": [],
    "show_toc_level": 2,
}
html_context = {"default_mode": "auto"}  # light or dark, as the reader's system is
html_static_path = ["static"]
html_css_files = ["book.css"]
html_favicon = "static/icon.svg"
html_copy_source = False
html_domain_indices = False
html_use_index = False
