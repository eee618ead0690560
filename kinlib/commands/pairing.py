"""Find which of a student's cells is which cell of the lesson."""

from difflib import SequenceMatcher
from itertools import product

from nbformat import NotebookNode

from kinlib.commands.edition import STAMP, Edition, text_digest

LIKENESS = 0.5  # the share of a lesson cell's words that an edited copy of it still has


def pair(cells: list[NotebookNode], base: Edition, lesson: NotebookNode) -> dict[int, str]:
    """The lesson's id for each of `cells` that has one, by the cell's index.

    Pasting a cell gives it a new id, and some editors drop them all, so the text counts too.
    """
    new = {cell.id: cell for cell in lesson.cells}
    known = {id_: {old.published, old.text} for id_, old in base.cells.items()}
    for id_, cell in new.items():
        known.setdefault(id_, set()).add(text_digest(cell))
    texts = [text_digest(cell) for cell in cells]

    def same_id(index: int, id_: str) -> float:
        cell = cells[index]
        ids = cell.get("id"), cell.metadata.get("id")  # the second is Colab's
        return (id_ in ids) * (1 + same_text(index, id_))

    def same_text(index: int, id_: str) -> float:
        return texts[index] in known[id_]

    def alike(index: int, id_: str) -> float:
        if id_ not in base.cells or id_ not in new or cells[index].cell_type != new[id_].cell_type:
            return 0
        ours, theirs = new[id_].source.split(), cells[index].source.split()
        blocks = SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
        share = sum(block.size for block in blocks) / max(len(ours), 1)
        return share if share >= LIKENESS else 0

    pairs: dict[int, str] = {}
    # What an earlier update put in stands for a cell only if the student's own has gone.
    own = [index for index, cell in enumerate(cells) if STAMP not in cell.metadata]
    for among, clue in product((own, range(len(cells))), (same_id, same_text, alike)):
        free_ids = [id_ for id_ in known if id_ not in pairs.values()]
        free_cells = [index for index in among if index not in pairs]
        scored = [(clue(index, id_), index, id_) for id_ in free_ids for index in free_cells]
        for score, index, id_ in sorted(scored, key=lambda match: -match[0]):
            if score and index not in pairs and id_ not in pairs.values():
                pairs[index] = id_
    return pairs
