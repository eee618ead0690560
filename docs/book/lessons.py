"""A lesson as the book shows it: run with players that need no kernel, and with its solutions."""

import hashlib
import json
import os
import re
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from importlib import import_module
from importlib.metadata import distributions
from pathlib import Path
from unittest.mock import patch

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

import kinlib
from kinlib.check.exercise import exercises
from kinlib.commands.refresh import execute


def page(path: Path) -> str:
    """The text of the notebook that Sphinx reads in place of the one at `path`."""
    notebook = executed(path)
    download = f"{{download}}`Download the notebook <{path.name}>`"
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if "exercise" in cell.metadata.get("tags", []):
            cell.outputs = [o for o in cell.outputs if not shows(o, "Your turn.")]
            cells += answers(path, cell.source)
        if any(shows(output, "Explorer(") for output in cell.get("outputs", [])):
            cells.append(aside(f"This is the starting design. {download} to use the controls."))
    title, _, rest = cells[0].source.partition("\n")
    invitation = aside(f"{download} to run the cells and have your answers checked.")
    notebook.cells = [new_markdown_cell(title), invitation, new_markdown_cell(rest), *cells[1:]]
    return nbformat.writes(notebook)


def shows(output: NotebookNode, opening: str) -> bool:
    return output.get("data", {}).get("text/plain", "").startswith(opening)


def aside(text: str) -> NotebookNode:
    return new_markdown_cell(f'<div class="book-aside">\n\n{text}\n\n</div>')


def answers(path: Path, source: str) -> list[NotebookNode]:
    """The folded hints and solution of each exercise that a cell checks."""
    known = exercises(import_module(f"kinlib.practice.lesson{path.name[:2]}"))
    cells = []
    for name in dict.fromkeys(re.findall(r"practice\.(\w+)\.check\(", source)):
        cells += [fold("hint", f"Hint {i}", hint) for i, hint in enumerate(known[name].hints, 1)]
        cells.append(fold("solution", "Solution", known[name].worked))
    return cells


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
