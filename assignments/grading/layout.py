"""Put a student's cells into the layout that was handed out, so that nbgrader finds every answer.

A cell is known by what it holds, and only failing that by its metadata, which editors strip and
pasting repeats. The student's own cells all stay, and stay in their order.
"""

import ast
import copy
import re
from collections import Counter
from dataclasses import dataclass, field
from difflib import SequenceMatcher, get_close_matches
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.api import Gradebook
from nbgrader.utils import is_grade, is_locked, is_solution

from . import Refused
from .notebooks import code_of, typed_id
from .statements import statements

Cells = list[NotebookNode]
ELSEWHERE = "This answer may be in another cell."


def cell_name(cell: NotebookNode) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and is_grade(cell) and not is_solution(cell)


def is_function(cell: NotebookNode) -> bool:
    """Whether this is the cell for an answer that is tested. Its name is the function's."""
    return is_solution(cell) and not is_grade(cell)


def is_written(cell: NotebookNode) -> bool:
    """Whether this is the cell for an answer that a person marks."""
    return is_solution(cell) and is_grade(cell)


def handed_out(source: Path, book: Gradebook) -> NotebookNode:
    """The notebook with its answers blank and its hidden tests in, as the gradebook has them."""
    notebook = nbformat.read(source, 4)
    saved = {c.name: c for c in book.find_notebook(source.stem, source.parent.name).source_cells}
    if saved.keys() != {cell_name(cell) for cell in notebook.cells} - {""}:
        raise Refused(
            f"{source} has gained or lost graded cells since it was released. Undo that, or "
            f"release it again: nbgrader generate_assignment {source.parent.name} --force"
        )
    for cell in notebook.cells:
        if name := cell_name(cell):
            cell.id = name
            cell.source, cell.metadata.nbgrader.checksum = saved[name].source, saved[name].checksum
        elif cell.id == "student-id":
            cell.source = 'STUDENT_ID = ""'
    return notebook


def likeness(cells: Cells, source: NotebookNode) -> float:
    """How surely these cells are that assignment. From 1 up, they hold its title or its set-up."""
    title = source.cells[0].source.partition("\n")[0]
    numbers = re.findall(r"coursework\.\w+\((?=STUDENT_ID)", code_of(source.cells))
    asked = _signatures(list(filter(is_function, source.cells)))
    found = _signatures(cells).intersection(asked)
    titled = any(title in cell.source for cell in cells)
    if not (sure := titled + any(call in code_of(cells) for call in numbers)):
        if re.search(r"practice\b.*\blesson\d", code_of(cells)) or len(found) < 2:
            return 0
    return sure + len(found) / (len(asked) + 1)


def _signatures(cells: Cells) -> set[str]:
    """Each function's name, and each with its arguments."""
    nodes = [s.node for cell in cells if cell.cell_type == "code" for s in statements(cell.source)]
    return {
        text
        for node in nodes
        if isinstance(node, ast.FunctionDef)
        for text in (node.name, f"{node.name}({ast.unparse(node.args)})")
    }


@dataclass
class Rebuilt:
    notebook: NotebookNode
    work: dict[str, list[str]] = field(default_factory=dict)  # what each graded cell's mark is for
    notes: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)  # notes that need a person
    several: list[str] = field(default_factory=list)  # functions defined in more than one way


def rebuild(cells: Cells, template: NotebookNode) -> Rebuilt:
    """The template, with the student's answers in it and their other cells around them."""
    slots, cells = copy.deepcopy(template.cells), copy.deepcopy(cells)
    functions = [slot.id for slot in slots if is_function(slot)]
    for cell in cells:  # an answer whose cell was turned into text by a stray key
        as_code = cell.id in functions or cell.source.lstrip().startswith("def ")
        if as_code and cell.cell_type != "code" and any(_answers(cell, f) for f in functions):
            cell.update(new_code_cell(cell.source), id=cell.id)
            cell.pop("attachments", None)
    fits = [{i: fit for i, s in enumerate(slots) if (fit := _fit(cell, s))} for cell in cells]
    places, copies = _best_order(fits), Counter(cell.id for cell in cells)

    setup = next((i for i, slot in enumerate(slots) if slot.id == "setup"), 0)
    added: list[Cells] = [[] for _ in slots]  # after each slot
    edited, here = set(), 0
    for number, cell in enumerate(cells):
        here = places.get(number, here)
        copy_of = [slots[i] for i in fits[number] if is_locked(slots[i])]
        if number in places and not copy_of:
            if _words(cell.source) not in _words(slots[here].source):
                edited.add(here)
            _fill(slots[here], cell)
            continue
        cell.source = _additions(cell, copy_of) if copy_of else cell.source
        if cell.source.strip():
            before = number in places and is_test(slots[here])  # it may be the answer itself
            added[max(here - before, setup * (cell.cell_type == "code"))].append(cell)

    rebuilt = Rebuilt(new_notebook(metadata=template.metadata))
    _find_written_answers(slots, added, edited)
    for slot, after in zip(slots, added, strict=True):
        rebuilt.notebook.cells += [slot, *after]
    for number, cell in enumerate(cell for after in added for cell in after):
        cell.id = f"added-{number}"
    _take_stock(rebuilt, functions)

    if twice := [slot.id for slot in slots if cell_name(slot) and copies[slot.id] > 1]:
        rebuilt.notes.append(f"Repeated cells, each marked once: {', '.join(twice)}.")
    if lost := [s.id for i, s in enumerate(slots) if is_locked(s) and i not in places.values()]:
        rebuilt.notes.append(f"Given cells put back: {', '.join(lost)}.")
    return rebuilt


def _words(text: str) -> str:
    return " ".join(text.split())


def _answers(cell: NotebookNode, name: str) -> bool:
    return any(statement.answers(name) for statement in statements(cell.source))


def _is_blank(cell: NotebookNode) -> bool:
    if cell.cell_type == "code" and (code := statements(cell.source)):
        return all(statement.is_blank for statement in code)
    return _words(cell.source) in ("", "YOUR ANSWER HERE", "# YOUR CODE HERE", ELSEWHERE)


def _fit(cell: NotebookNode, slot: NotebookNode) -> float:
    """How well a student's cell fits this place in the layout, from 0."""
    named, code = cell.id == slot.id, cell.cell_type == slot.cell_type == "code"
    binds = {name for s in statements(cell.source) for name in s.binds} if code else set()
    if is_function(slot):
        return (
            named / 2
            + (slot.id in binds and _is_blank(cell))
            + 2 * (code and _answers(cell, slot.id))
        )
    if is_written(slot):
        placeholder = slot.source.partition("\n")[0]
        kept = cell.source.startswith(placeholder) and cell.cell_type == slot.cell_type
        return (named or kept) * (1 if _is_blank(cell) else 2)
    if slot.id == "student-id":
        return code and "STUDENT_ID" in binds and "mine" not in binds and 1 + bool(typed_id([cell]))
    if is_test(slot):
        checks = {name for s in statements(slot.source) for name in s.binds} & binds
        return "coursework" in cell.source and bool(checks) or cell.source == slot.source
    if slot.id == "setup":
        return "mine" in binds and "coursework." in cell.source
    if cell.cell_type != slot.cell_type:
        return 0
    if code:
        return SequenceMatcher(None, cell.source.split("\n"), slot.source.split("\n")).ratio() > 0.6
    return _words(cell.source).startswith(_words(slot.source.partition("\n")[0]))


def _best_order(fits: list[dict[int, float]]) -> dict[int, int]:
    """The slot for each cell that gets one: the best fit in all that moves no cell past another."""
    chains: list[tuple[float, dict[int, int]]] = [(0, {})]
    for number, fit in enumerate(fits):
        earlier = list(chains)
        for slot, score in fit.items():
            usable = [c for c in earlier if max(c[1].values(), default=-1) < slot]
            total, places = max(reversed(usable), key=lambda chain: chain[0])
            chains.append((total + score, places | {number: slot}))
    return max(reversed(chains), key=lambda chain: chain[0])[1]  # of equals, the later cell


def _fill(slot: NotebookNode, cell: NotebookNode) -> None:
    if not (is_solution(slot) and _is_blank(cell) and len(cell.source) <= len(slot.source) + 9):
        slot.source = cell.source
    if slot.cell_type == "markdown" and "attachments" in cell:
        slot.attachments = cell.attachments


def _additions(cell: NotebookNode, given: Cells) -> str:
    """What a student typed into a given cell, which marking replaces: an import, say."""
    ours = {name for slot in given for s in statements(slot.source) for name in s.binds}
    return "\n".join(s.text for s in statements(cell.source) if s.binds - ours)


def _find_written_answers(slots: Cells, added: list[Cells], edited: set[int]) -> None:
    """nbgrader gives a blank cell 0 unseen, so leave one blank only if nothing could be for it."""
    for i, slot in enumerate(slots):
        if not (is_written(slot) and _is_blank(slot)):
            continue

        def suits(cell: NotebookNode, kind: str = slot.cell_type) -> bool:
            drawn = kind != "code" or re.search(r"plt\.|plot|draw|animate", cell.source)
            return cell.cell_type == kind and bool(drawn) and not _is_blank(cell)

        near = [cell for cell in added[i - 1] + added[i] if not _is_blank(cell)]
        others = [cell for after in added for cell in after]
        others += [slots[j] for j in edited if is_function(slots[j]) or j > i - 2]
        if any(map(suits, near)):
            run = added[i - 1] + added[i]
            at = next(n for n, cell in enumerate(run) if suits(cell))
            _fill(slot, run[at])
            added[i - 1], added[i] = run[:at], run[at + 1 :]
        elif near or i - 1 in edited or any(map(suits, others)):
            slot.source = "# " * (slot.cell_type == "code") + ELSEWHERE


def _take_stock(rebuilt: Rebuilt, functions: list[str]) -> None:
    """Say what each mark is given for, and where the answers were found."""
    cells = rebuilt.notebook.cells
    own = [cell for cell in cells if cell.id.startswith("added-") or is_solution(cell)]
    code = [s for cell in own if cell.cell_type == "code" for s in statements(cell.source)]
    section: list[str] = []
    for cell in cells:
        if cell.id.startswith("part-"):
            section = []
        if cell.id.startswith(("added-", "part-")) or is_solution(cell):
            section.append(_words(cell.source))
        if is_written(cell):
            loose = [_words(c.source) for c in own if c.cell_type == cell.cell_type]
            rebuilt.work[cell.id] = loose if ELSEWHERE in cell.source else section

    moved, absent = [], []
    for slot in filter(is_function, cells):
        tries = [ast.dump(s.node) for s in code if s.answers(slot.id)]
        rebuilt.work[slot.id] = rebuilt.work[f"{slot.id}_test"] = [_words(slot.source), *tries]
        moved += [slot.id] * bool(tries and not _answers(slot, slot.id))
        rebuilt.several += [slot.id] * (len(set(tries)) > 1)
        absent += [slot.id] * (not tries)
    if moved:
        rebuilt.notes.append(f"Found in other cells: {', '.join(moved)}.")
    if absent == functions:
        rebuilt.concerns.append("No function is answered. Was the notebook saved?")
    elif absent:
        rebuilt.notes.append(f"No answer found for: {', '.join(absent)}.")
    rebuilt.concerns += _near_misses(own, absent, functions)


def _near_misses(cells: Cells, absent: list[str], functions: list[str]) -> list[str]:
    """A part that scores 0 for its function's name, or for a syntax error, may yet be right."""
    written: dict[str, str] = {}
    for cell in (cell for cell in cells if cell.cell_type == "code"):
        stubs = {name for s in statements(cell.source) if s.is_blank for name in s.binds}
        for name in {*re.findall(r"^ *def +(\w+)", cell.source, re.MULTILINE)} - stubs:
            if name in absent or name not in functions:
                written[name.casefold()] = name
    return [
        f"{name} scores 0, since its code has a syntax error or is indented."
        if written[near] == name
        else f"{name} scores 0, but {written[near]} may be meant for it."
        for name in absent
        for near in get_close_matches(
            name.casefold(), written.keys() - ({*absent} - {name}), 1, 0.8
        )
    ]
