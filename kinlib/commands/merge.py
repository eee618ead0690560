"""Merge a new edition of a lesson into a student's copy, cell by cell.

Only a cell that is still as we published it is ever replaced or removed.
"""

import re
from copy import deepcopy
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import count

from nbformat import NotebookNode, from_dict

from kinlib.commands.edition import (
    MARKS,
    STAMP,
    UNPUBLISHED,
    Edition,
    Fingerprint,
    marks_digest,
    stamp,
    text_digest,
)
from kinlib.commands.errors import CommandError
from kinlib.commands.pairing import pair

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"
NOTE = "Course update"
BOTH_CHANGED = (
    "You changed a cell that the course has changed too. The course's new version comes next, "
    "and yours after it. Take what you need, then delete this note and the one you do not want."
)
EXERCISE_CHANGED = (
    f"{BOTH_CHANGED} The new version does not run, so that your answer is the one checked. "
    "To use it, select it and press Y."
)
REMOVED = "The course no longer has the next cell. It stays because you changed it."
RESTORED = "You had removed or replaced the next cell. It is back because the course changed it."


@dataclass
class Merged:
    notebook: NotebookNode
    # Each cell that both sides changed, with what was done about it.
    clashes: list[tuple[NotebookNode, str]] = field(default_factory=list)


def merge(copy: NotebookNode, base: Edition, lesson: NotebookNode, edition: Edition) -> Merged:
    """`copy`, which comes from the edition `base`, with the changes that led to `lesson`."""
    merged = Merged(deepcopy(copy))
    drop_dead_widgets(merged.notebook)
    if base.has_cells_of(edition):
        return merged

    cells = merged.notebook.cells
    pairs = pair(cells, base, lesson)
    if not pairs:
        raise CommandError("it has none of the lesson's cells. Rename it to get a fresh copy")
    new = {cell.id: cell for cell in deepcopy(lesson.cells)}
    changed = {i for i in (*base.cells, *new) if we_changed(base.cells.get(i), new.get(i))}
    anchors = unmoved([pairs[index] for index in sorted(pairs)], base)

    # Each anchor leads a passage: itself, then whatever the student added or moved below it.
    opening: list[NotebookNode] = []
    passages: dict[str, list[NotebookNode]] = {}
    passage, notes = opening, []
    for index, cell in enumerate(cells):
        id_ = pairs.get(index)
        if id_ is None and (about := inserted_about(cell)):
            notes += [] if about in changed else [cell]  # they travel with the cell below them
            continue
        if id_ is None:
            kept = [cell]
            if cell.get("id") in (*base.cells, *new):  # a duplicate
                del cell["id"]
        else:
            cell.id = id_
            cell.metadata.pop(STAMP, None)
            kept = merge_cell(cell, base.cells.get(id_), new.get(id_), merged)
            if id_ in anchors:
                passage = passages[id_] = []
        passage += notes + kept
        notes = []
    passage += notes

    for id_, cell in new.items():
        if id_ not in pairs.values() and id_ in changed:
            passages[id_] = [cell]
            if id_ in base.cells:
                passages[id_].insert(0, note(id_, RESTORED))
                merged.clashes.append((cell, "you had removed it, and the new version is back"))

    order = reading_order(list(new), anchors, base)
    merged.notebook.cells = opening + [cell for id_ in order for cell in passages.get(id_, [])]
    give_ids(merged.notebook)
    stamp(merged.notebook, edition)
    return merged


def we_changed(old: Fingerprint | None, new: NotebookNode | None) -> bool:
    if old is None or new is None:
        return old is None or old.published != UNPUBLISHED
    return text_digest(new) not in (old.published, old.text)


def merge_cell(
    cell: NotebookNode, old: Fingerprint | None, new: NotebookNode | None, merged: Merged
) -> list[NotebookNode]:
    """What takes the place of the student's `cell`."""
    if old and new and marks_digest(cell) == old.marks:
        for key in MARKS:
            cell.metadata.pop(key, None)
        cell.metadata.update({key: new.metadata[key] for key in MARKS if key in new.metadata})
    if not we_changed(old, new) or (new and text_digest(new) == text_digest(cell)):
        return [cell]
    if old and text_digest(cell) == old.published:
        return [from_dict(new | {"metadata": new.metadata | cell.metadata})] if new else []
    if new is None:
        merged.clashes.append((cell, "the course dropped it, and yours is kept"))
        return [note(cell.id, REMOVED), cell]

    merged.clashes.append((cell, "both are kept, the new version above yours"))
    # Later cells may need what the new version defines, so it runs, and the student's runs last.
    # They never need an exercise, whose blank answer could replace one defined further up.
    if new.cell_type == "code" and "exercise" in new.metadata.get("tags", []):
        return [note(cell.id, EXERCISE_CHANGED), inserted(cell.id, plain("raw", new.source)), cell]
    return [note(cell.id, BOTH_CHANGED), inserted(cell.id, new), cell]


def unmoved(ids: list[str], base: Edition) -> list[str]:
    """Those of `ids` that the student left in the lesson's order."""
    published = [id_ for id_, old in base.cells.items() if old.published != UNPUBLISHED]
    blocks = SequenceMatcher(None, ids, published, autojunk=False).get_matching_blocks()
    return [id_ for start, _, size in blocks for id_ in ids[start : start + size]]


def reading_order(new_ids: list[str], anchors: list[str], base: Edition) -> list[str]:
    """The new order, with each anchor that we removed placed after any cells that replace it."""
    order = new_ids.copy()
    for place, id_ in enumerate(anchors):
        if id_ not in order:
            index = order.index(anchors[place - 1]) + 1 if place else 0
            while index < len(order) and order[index] not in base.cells:
                index += 1
            order.insert(index, id_)
    return order


def plain(cell_type: str, source: str) -> NotebookNode:
    metadata = {"slideshow": {"slide_type": "skip"}}
    cell: NotebookNode = from_dict({"cell_type": cell_type, "source": source, "metadata": metadata})
    return cell


def note(about: str, text: str) -> NotebookNode:
    return inserted(about, plain("markdown", f"> **{NOTE}.** {text}"))


def inserted(about: str, cell: NotebookNode) -> NotebookNode:
    """Mark `cell` as the update's own, so that a later update can replace it."""
    cell.pop("id", None)
    cell.metadata[STAMP] = {"about": about, "text": text_digest(cell)}
    return cell


def inserted_about(cell: NotebookNode) -> str | None:
    """The id of the cell that an update put this one beside, unless the student has changed it."""
    mark = cell.metadata.get(STAMP)
    intact = isinstance(mark, dict) and mark.get("text") == text_digest(cell)
    return str(mark.get("about")) if intact else None


def give_ids(notebook: NotebookNode) -> None:
    """Give an id to each cell that lacks a valid one of its own."""
    notebook.nbformat_minor = max(notebook.get("nbformat_minor", 0), 5)
    taken = {str(cell.get("id")) for cell in notebook.cells}
    spare = (id_ for n in count(1) if (id_ := f"cell-{n}") not in taken)
    seen: set[str] = set()
    for cell in notebook.cells:
        id_ = cell.get("id")
        if not (isinstance(id_, str) and re.fullmatch(r"[\w-]{1,64}", id_, re.A)) or id_ in seen:
            cell.id = next(spare)
        seen.add(cell.id)


def drop_dead_widgets(notebook: NotebookNode) -> None:
    """Uncover each picture that was saved behind a widget, whose model died with its kernel."""
    saved = notebook.metadata.get("widgets", {}).get(WIDGET_STATE, {}).get("state", {})
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if "image/png" in data and data.get(WIDGET_VIEW, {}).get("model_id") not in saved:
                data.pop(WIDGET_VIEW, None)
