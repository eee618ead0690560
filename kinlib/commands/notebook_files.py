"""Read a notebook as any editor may have saved it, and write files whole or not at all."""

import json
import os
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from kinlib.commands.errors import CommandError


def parse(content: bytes) -> NotebookNode:
    """The notebook in `content`. Unlike nbformat.reads, this invents no ids for its cells."""
    try:
        data = json.loads(content)  # which knows a byte-order mark, and UTF-16
    except UnicodeDecodeError as error:
        raise CommandError("it is not saved as UTF-8 text") from error
    except ValueError as error:
        cause = "git's conflict markers" if b"\n<<<<<<< " in content else f"broken JSON ({error})"
        raise CommandError(f"it is not a notebook: it has {cause}") from error
    try:
        if data["nbformat"] != 4:
            raise CommandError("it is not in notebook format 4. Save it from JupyterLab")
        notebook: NotebookNode = nbformat.v4.to_notebook_json(data)
        if all(isinstance(cell.source + cell.cell_type, str) for cell in notebook.cells):
            return notebook
    except (LookupError, TypeError, AttributeError):
        pass
    raise CommandError("it is not a notebook: its cells or its metadata are missing or damaged")


def serialise(notebook: NotebookNode) -> bytes:
    text: str = nbformat.v4.writes(notebook)
    return f"{text}\n".encode(errors="backslashreplace")  # half an emoji stays a JSON escape


def write_whole(path: Path, content: bytes) -> None:
    """Write beside `path` and rename, so that an interruption leaves the old file or the new."""
    path = path.resolve()  # a link stays a link
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
