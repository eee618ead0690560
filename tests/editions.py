"""Small lessons and students' copies of them, for the tests of `kinlib update`."""

from nbformat import from_dict
from nbformat.v4 import new_notebook

from kinlib.commands.edition import edition_of, stamp
from kinlib.commands.merge import NOTE

NAME = "42_toy.ipynb"


def cell(id_, source, cell_type="code", **metadata):
    fields = {"id": id_, "cell_type": cell_type, "source": source, "metadata": metadata}
    if cell_type == "code":
        fields |= {"outputs": [], "execution_count": None}
    return from_dict(fields)


def cells(outline):
    """The outline `a b2 c` is the cells a, b and c, whose sources are those words."""
    return [cell(word[0], word) for word in outline.split()]


def published(content):
    notebook = new_notebook(cells=cells(content) if isinstance(content, str) else content)
    stamp(notebook, edition_of(notebook))
    return notebook


def outline(notebook):
    """The cells' sources, with ! for each of the update's notes."""
    return " ".join("!" if NOTE in cell.source else cell.source for cell in notebook.cells)
