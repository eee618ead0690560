"""The Sphinx extension that finds the pages, and fits what was written for GitHub to a book."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from .lessons import button, page
from .lite import YOUR_WORK
from .reference import entries

ROOT = Path(__file__).resolve().parents[2]
FIRST = ("installing", "browser", "exercises", "using", "reviewing", "player", "solver", "teaching")
REFERENCE = "docs/book/reference"


def lessons() -> list[Path]:
    return sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))


def tools() -> list[Path]:
    """The notebooks that are not lessons, such as the drills."""
    return sorted({*ROOT.glob("notebooks/*.ipynb")} - {*lessons()}, reverse=True)


def notebooks() -> list[Path]:
    return lessons() + tools()


def manual() -> list[Path]:
    rank = {name: place for place, name in enumerate(FIRST)}
    return sorted(ROOT.glob("docs/*.md"), key=lambda path: (rank.get(path.stem, len(rank)), path))


def toctree(caption: str, names: list[str]) -> str:
    return "\n".join(["\n\n```{toctree}", f":caption: {caption}", ":hidden:", *names, "```\n"])


def with_invitation(readme: str) -> str:
    """The first page: a button under its title, and before its sections, where work is kept."""
    title, _, rest = readme.partition("\n")
    opening, heading, sections = rest.partition("\n## ")
    start = button("Start in your browser, with nothing to install", "lite", lessons()[0])
    return f"{title}\n\n{start}\n{opening}\n{YOUR_WORK.read_text('utf-8')}{heading}{sections}"


def fill_in(app: Sphinx, name: str, source: list[str]) -> None:
    """Change what Sphinx has just read. The files themselves stay as they are."""
    if name == app.config.root_doc:
        source[0] = with_invitation(source[0])
        source[0] += toctree("Lessons", [f"notebooks/{path.stem}" for path in lessons()])
        source[0] += toctree("Practice", [f"notebooks/{path.stem}" for path in tools()])
        source[0] += toctree("Manual", [*(f"docs/{path.stem}" for path in manual()), REFERENCE])
    elif name == REFERENCE:
        source[0] += entries()
    elif name.startswith("notebooks/"):
        source[0] = page(ROOT / f"{name}.ipynb")


def unlink_sources(app: Sphinx, tree: nodes.document) -> None:
    """Leave only the words of a link to a file or folder that exists but is not a page.

    Sphinx would publish the file, and some hold the assignments' solutions.
    """
    here = app.env.doc2path(app.env.docname).parent
    links: list[Any] = [*tree.findall(addnodes.pending_xref)]
    links += tree.findall(addnodes.download_reference)
    for link in links:
        target = link["reftarget"].partition("#")[0]
        if link.get("reftype") != "myst" or not target:
            continue
        if link["refdomain"] == "doc":  # the target is then a name, from the root and unsuffixed
            elsewhere = target not in app.env.found_docs
        else:
            elsewhere = (here / target).exists()
        if elsewhere:
            link.replace_self(link[0].children)


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_in)
    app.connect("doctree-read", unlink_sources, priority=100)  # before downloads are collected
