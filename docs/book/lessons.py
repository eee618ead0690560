"""A lesson as the book shows it: run with players that need no kernel, and with its solutions."""

import hashlib
import json
import os
import re
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from functools import cache
from importlib import import_module
from importlib.metadata import distributions
from pathlib import Path
from unittest.mock import patch

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

import kinlib
from kinlib.check.exercise import Exercise
from kinlib.commands.refresh import execute
from kinlib.pictures.explore.explorer import WIDGET_VIEW
from kinlib.practice import drill


def page(path: Path) -> str:
    """The text of the notebook that Sphinx reads in place of the one at `path`."""
    notebook = executed(path)
    download = f"{{download}}`Download the notebook <{path.name}>`"
    live = f'<a href="{address("../lite", path)}">Run it in your browser</a>'
    cells, code = [], ""
    for cell in notebook.cells:
        cells.append(cell)
        code += f"{cell.source}\n" if cell.cell_type == "code" else ""
        if "exercise" in cell.metadata.get("tags", []):
            cell.outputs = [o for o in cell.outputs if not shows(o, "Your turn.")]
            cells += answers(path, cell.source, code)
        outputs = cell.get("outputs", [])
        if any(shows(output, "Explorer(") for output in outputs):
            cells.append(aside(f"This is the starting design. {live} to use the controls."))
        if any(WIDGET_VIEW in output.get("data", {}) for output in outputs):
            cell.outputs = []
            cells.append(aside(f"This cell shows a form. {live} to use it."))
    title, _, rest = cells[0].source.partition("\n")
    title += "\n\n" + button("Run it in your browser", "../lite", path)
    kept = "[kept in this browser](../README.md#your-work-in-the-browser)"
    invitation = aside(f"Your work is {kept}. {download} to use your own Jupyter.")
    notebook.cells = [new_markdown_cell(title), invitation, new_markdown_cell(rest), *cells[1:]]
    return nbformat.writes(notebook)


def address(lite: str, notebook: Path) -> str:
    return f"{lite}/lab/index.html?path={notebook.name}"


def button(words: str, lite: str, notebook: Path) -> str:
    """A link that opens a notebook in JupyterLite, whose folder is at the address `lite`."""
    return f'<p><a class="book-button" href="{address(lite, notebook)}">{words}</a></p>'


def shows(output: NotebookNode, opening: str) -> bool:
    return output.get("data", {}).get("text/plain", "").startswith(opening)


def aside(text: str) -> NotebookNode:
    return new_markdown_cell(f'<div class="book-aside">\n\n{text}\n\n</div>')


def answers(path: Path, source: str, so_far: str) -> list[NotebookNode]:
    """The folded hints and solution of each exercise that a cell checks.

    `so_far` is the notebook's code down to that cell, where a drill is set.
    """
    checked = dict.fromkeys(re.findall(r"\b(practice|problem)\.(\w+)\.check\(", source))
    cells = []
    for owner, name in checked:
        if owner == "practice":
            exercise = getattr(import_module(f"kinlib.practice.lesson{path.name[:2]}"), name)
        else:
            exercise = drill_step(so_far, name)
        which = f" ({name})" if len(checked) > 1 else ""
        cells += [fold("hint", f"Hint {i}{which}", x) for i, x in enumerate(exercise.hints, 1)]
        cells.append(fold("solution", f"Solution{which}", exercise.worked))
    return cells


def drill_step(code: str, name: str) -> Exercise:
    """A step of the last drill that this code sets."""
    call = re.findall(r"^problem = (drill\(.*)", code, re.MULTILINE)[-1]
    step = getattr(eval(call, {"drill": drill}), name)
    with redirect_stdout(None):
        step.hint()  # a drill writes its hints when the first is asked for
    return step


def fold(kind: str, label: str, markdown: str) -> NotebookNode:
    opening = f'<details class="book-{kind}"><summary>{label}</summary>'
    return new_markdown_cell(f"{opening}\n\n{markdown}\n\n</details>")


def run_ahead(paths: list[Path]) -> None:
    """Run lessons side by side, so that `executed` finds their outputs saved.

    A failure is left for `executed` to meet again: two kernels may only have picked one port.
    """
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        for path in paths:
            pool.submit(save_outputs, path)


def save_outputs(path: Path) -> None:
    executed(path)


def executed(path: Path) -> NotebookNode:
    """The lesson with its outputs, from the last run if only its prose has changed since."""
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    store = path.parents[1] / "_build" / "outputs" / f"{path.stem}.json"
    key = digest([toolchain(), *(cell.source for cell in code)])
    try:
        outputs = json.loads(store.read_bytes())[key]
    except (OSError, ValueError, KeyError):
        with patch.dict(os.environ, KINLIB_STATIC="1"):
            os.environ.pop("MPLBACKEND", None)  # another backend would show no figures
            execute(notebook, path.parent)
        outputs = [cell.outputs for cell in code]
        store.parent.mkdir(parents=True, exist_ok=True)
        store.write_text(json.dumps({key: outputs}), encoding="utf-8")
    for cell, saved in zip(code, outputs, strict=True):
        cell.outputs = nbformat.from_dict(saved)
    notebook.metadata.pop("widgets", None)  # or the page would fetch a widget manager
    return notebook


@cache
def toolchain() -> str:
    """A hash of what decides a lesson's outputs besides its code: kinlib and the other packages."""
    installed = sorted({f"{package.name} {package.version}" for package in distributions()})
    files = sorted(Path(kinlib.__file__).parent.rglob("*"))
    sources = [file.read_text("utf-8") for file in files if file.suffix in (".py", ".js", ".css")]
    return digest(installed + sources)


def digest(texts: list[str]) -> str:
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()
