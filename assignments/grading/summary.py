"""The table at the top of a student's feedback: each part by its title, with its slip."""

import re
from collections.abc import Iterator
from html import escape

from nbformat import NotebookNode
from nbgrader.utils import is_grade

from .execution import errors
from .layout import cell_name, is_test

STYLE = """<style>
#toc td, #toc th, .rendered_html td, .rendered_html th { padding: 0.3em 0.8em; }
#toc td { vertical-align: top; border-top: 1px solid #ddd; }
#toc td:not(:last-child) { white-space: nowrap; }
</style>"""


def titled_parts(notebook: NotebookNode) -> Iterator[tuple[str, NotebookNode]]:
    """Each cell that carries points, with the title of its part."""
    title = ""
    for cell in notebook.cells:
        found = re.match(r"## (Part .*?)(?: \(\d+ points\))?$", cell.source, re.MULTILINE)
        if found and not cell_name(cell) and not cell.get("id", "").startswith("added-"):
            title = found[1]
        if is_grade(cell):
            yield title or cell_name(cell), cell
            title = ""  # a student may have deleted the next


def summary(notebook: NotebookNode, unmarked: set[str], penalty: float) -> str:
    rows = []
    comments = {cell_name(c): c.metadata.get("nbgrader", {}).get("comment") for c in notebook.cells}
    for title, cell in titled_parts(notebook):
        name, about = cell_name(cell), cell.metadata.nbgrader
        score = "not marked yet" if name in unmarked else f"{about.score:g} / {about.points:g}"
        said = [comments.get(name.removesuffix("_test"))]  # a comment is on the answer's cell
        if is_test(cell) and errors(cell) and about.score < about.points:
            said.insert(0, cell.metadata.get("slip") or errors(cell)[0].evalue)
        link = f'<a href="#{escape(name)}">{escape(title)}</a>'
        text = escape(" ".join(filter(None, said)))
        rows.append(f"<tr><td>{link}</td><td>{score}</td><td>{text}</td></tr>")
    rows += [f"<tr><td>Late penalty</td><td>-{penalty:g}</td><td></td></tr>"] * (penalty > 0)
    return "\n".join([STYLE, '<div id="toc"><table>', *rows, "</table></div>"])
