"""Fingerprints of a lesson as we published it, which tell a student's changes from ours.

They are stamped in the notebook's metadata, so every copy carries its own, however it was made.
The first release had no stamps: its fingerprints are in first_edition.json, which never changes.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import NotebookNode, from_dict

STAMP = "kinlib"
MARKS = ("tags", "slideshow")  # the part of a cell's metadata that authors write
UNPUBLISHED = "-"
FIRST_EDITION = Path(__file__).with_name("first_edition.json")


class Fingerprint(NamedTuple):
    """Digests of one cell."""

    marks: str
    published: str
    # The same as `published`, unless notebooks/ had been written in. That may be a student's
    # answer, so it is passed on to the copy but never counts as ours to replace.
    text: str


@dataclass(frozen=True)
class Edition:
    cells: dict[str, Fingerprint]  # by id, in the lesson's order
    whole: str  # with the outputs, to recognise a copy that nobody has worked in

    def has_cells_of(self, other: "Edition") -> bool:
        return list(self.cells.items()) == list(other.cells.items())


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def text_digest(cell: NotebookNode) -> str:
    source = cell.source.replace("\r\n", "\n").rstrip()  # editors differ on line ends
    return digest([cell.cell_type, source, cell.get("attachments") or None])


def marks_digest(cell: NotebookNode) -> str:
    return digest([cell.metadata.get(key) or None for key in MARKS])[:6]


def whole_digest(notebook: NotebookNode) -> str:
    return digest([notebook.cells, {k: v for k, v in notebook.metadata.items() if k != STAMP}])


def edition_of(notebook: NotebookNode) -> Edition:
    """The edition that `notebook` would be, if it were published as it stands."""
    cells = {
        cell.id: Fingerprint(marks_digest(cell), text_digest(cell), text_digest(cell))
        for cell in notebook.cells
    }
    return Edition(cells, whole_digest(notebook))


def origin(notebook: NotebookNode, name: str) -> Edition:
    """The edition that this copy of the lesson `name` comes from. It has no cells if unknown."""
    first = json.loads(FIRST_EDITION.read_bytes())
    for record in (notebook.metadata.get(STAMP), first.get(name)):
        try:
            rows = [row.split() for row in record["cells"]]
            cells = {row[0]: Fingerprint(row[1], row[2], row[-1]) for row in rows}
            return Edition(cells, record["whole"])
        except (LookupError, TypeError, AttributeError):
            continue
    return Edition({}, "")


def is_as_published(notebook: NotebookNode, name: str) -> bool:
    return whole_digest(notebook) == origin(notebook, name).whole


def stamp(notebook: NotebookNode, edition: Edition) -> None:
    rows = [
        " ".join([id_, *(cell[:2] if cell.text == cell.published else cell)])
        for id_, cell in edition.cells.items()
    ]
    notebook.metadata[STAMP] = from_dict({"cells": rows, "whole": edition.whole})
