"""Jupyter's record of trusted notebooks. Only in those does a saved player move.

A record that cannot be read or written stops nothing: running a lesson makes it trusted too.
"""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from jupyter_core.paths import jupyter_data_dir
from nbformat import NotebookNode
from nbformat.sign import NotebookNotary

FAULTS = (OSError, sqlite3.Error, UnicodeError)


def notary() -> NotebookNotary:
    Path(jupyter_data_dir()).mkdir(mode=0o700, parents=True, exist_ok=True)
    return NotebookNotary(data_dir=jupyter_data_dir())


def is_trusted(notebook: NotebookNode) -> bool:
    with suppress(*FAULTS), closing((record := notary()).store):
        return bool(record.check_signature(notebook))
    return False


def trust(notebook: NotebookNode) -> None:
    with suppress(*FAULTS), closing((record := notary()).store):
        record.sign(notebook)
