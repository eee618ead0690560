"""Run a notebook again and save it in a form that changes only when its results do."""

import os
import re
from pathlib import Path

import nbformat
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

CELL_SECONDS = 300
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
EXPLORERS_VIEW = "Run this cell to use its sliders."  # its picture is in the next output
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
LANGUAGE = {"file_extension": ".py", "name": "python", "pygments_lexer": "ipython3"}
# What kernels and editors record about one run on one machine.
NOTEBOOK_TRACES = ("widgets", "jupytext", "vscode", "interpreter", "colab")
CELL_TRACES = ("execution", "ExecuteTime", "trusted", "vscode", "lines_to_next_cell")


class RefreshError(Exception):
    """A notebook could not be read or run. Its file is as it was."""


def refresh(path: Path) -> None:
    """Run the notebook at `path` in a fresh kernel and replace it with its stable form."""
    before = path.read_bytes()
    try:
        notebook = nbformat.reads(before.decode("utf-8"), as_version=4)
        nbformat.validate(notebook)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise RefreshError(f"it is not a valid notebook: {error}") from error
    execute(notebook, path.parent)
    text = stable_text(notebook)
    if path.read_bytes() != before:
        raise RefreshError("it was edited while it ran. Refresh it again.")
    # Written beside it and renamed, so that an interruption cannot leave half a notebook.
    draft = path.with_name(f".{path.name}.tmp")
    draft.write_bytes(text.encode("utf-8"))
    draft.replace(path)


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Fill in the outputs, with `folder` as the working directory."""
    # With no kernel folders to search, the only kernel is this very Python.
    kernel = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    if zmq.has("curve"):  # unencrypted, the kernel prints a warning at every start
        kernel.transport_encryption = "auto"
    client = NotebookClient(notebook, kernel, timeout=CELL_SECONDS, record_timing=False)
    started: list[int] = []
    client.on_cell_execute = lambda cell, cell_index: started.append(cell_index + 1)
    try:
        # A fixed hash seed prints sets in the same order every time.
        client.execute(cwd=folder, env=os.environ | {"PYTHONHASHSEED": "0"}, cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        uncoloured = re.sub(r"\x1b\[[0-9;]*m", "", str(error)).strip()
        raise RefreshError(f"cell {started[-1]} failed.\n{uncoloured}") from error


def stable_text(notebook: NotebookNode) -> str:
    """Strip from `notebook` whatever differs between runs, and return the text of its file."""
    nbformat.v4.upgrade(notebook)  # gives ids to the cells of an older notebook
    for key in (*NOTEBOOK_TRACES, "orig_nbformat", "orig_nbformat_minor"):
        notebook.metadata.pop(key, None)
    notebook.metadata.update(kernelspec=KERNEL, language_info=LANGUAGE)
    for cell in notebook.cells:
        for key in CELL_TRACES:
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs = stable_outputs(cell.outputs)
    return nbformat.writes(notebook) + "\n"


def stable_outputs(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join text that arrived in pieces, and leave each player and widget its still picture."""
    kept: list[NotebookNode] = []
    for output in outputs:
        # The view points at a model in a kernel that has gone, and would hide the picture.
        data = output.get("data", {})
        if data.pop(WIDGET_VIEW, None) and data.get("text/plain") == EXPLORERS_VIEW:
            continue
        if "data-kinlib-scene" in data.get("text/html", ""):  # a player's is ten times its still
            del data["text/html"]
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept
