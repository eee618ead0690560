"""The merge of a new edition into a student's copy."""

import random
from copy import deepcopy

import nbformat
import pytest
from editions import NAME, cell, cells, outline, published
from nbformat.v4 import new_output

from kinlib.commands.edition import edition_of, origin
from kinlib.commands.errors import CommandError
from kinlib.commands.merge import WIDGET_STATE, WIDGET_VIEW, merge

BLANK = "answer = ...\n\nchecked.append(answer)"


def worked(lesson, content):
    copy = deepcopy(lesson)
    copy.cells = cells(content) if isinstance(content, str) else content
    return copy


def updated(copy, lesson):
    """The merged copy, which must be valid, and be left alone by a second merge."""
    result = merge(copy, origin(copy, NAME), lesson, edition_of(lesson)).notebook
    assert merge(result, origin(result, NAME), lesson, edition_of(lesson)).notebook == result
    assert len({c["id"] for c in result.cells}) == len(result.cells)
    nbformat.validate(deepcopy(result))
    return result


@pytest.mark.parametrize(
    ("mine", "new", "expected"),
    [
        ("a b c d", "a b2 c d", "a b2 c d"),
        ("a b1 c d", "a b c2 d", "a b1 c2 d"),
        ("a b1 c d", "a b2 c d", "a ! b2 b1 c d"),
        ("a b2 c d", "a b2 c d", "a b2 c d"),
        # added cells
        ("x a b y c d z", "n a b m c d o", "x n a b y m c d z o"),
        ("a b b c d", "a b2 c d", "a b2 b c d"),
        ("a b1 b c d", "a b2 c d", "a b1 b2 c d"),
        # deleted cells
        ("a c d", "a b c d2", "a c d2"),
        ("a c d", "a b2 c d", "a ! b2 c d"),
        ("a b x c d", "a c d", "a x c d"),
        ("a b x c d", "a n c d", "a n x c d"),
        ("a b1 c d", "a c d", "a ! b1 c d"),
        ("a1 b1 c d", "c d", "! a1 ! b1 c d"),
        # moved cells
        ("b c d a", "a2 b c d", "b c d a2"),
        ("a x b1 c d", "c d b a", "c d b1 a x"),
        ("d a b c", "b a c d", "d b a c"),
    ],
)
def test_each_sides_changes_are_kept(mine, new, expected):
    assert outline(updated(worked(published("a b c d"), mine), published(new))) == expected


def test_outputs_stay_with_a_source_that_stays():
    copy, lesson = published("a b"), published("a b2")
    for notebook, text in ((copy, "mine"), (lesson, "ours")):
        for code in notebook.cells:
            code.outputs, code.execution_count = [new_output("stream", text=text)], len(text)
    copy.metadata.kernelspec = {"name": "mine", "display_name": "Mine"}
    copy.cells[1].source += "\r\n"
    result = updated(copy, lesson)
    assert [(c.source, c.outputs[0].text) for c in result.cells] == [("a", "mine"), ("b2", "ours")]
    assert result.metadata.kernelspec.name == "mine"


def test_tags_are_corrected_unless_the_student_set_their_own():
    copy = published("a b")
    copy.cells[0].metadata.scrolled = True
    copy.cells[1].metadata.tags = ["mine"]
    result = updated(copy, published([cell(id_, id_, tags=["ours"]) for id_ in "ab"]))
    assert [c.metadata for c in result.cells] == [
        {"scrolled": True, "tags": ["ours"]},
        {"tags": ["mine"]},
    ]


def test_a_changed_type_or_attachment_is_a_change():
    old = published([cell("a", "a"), cell("b", "b", "markdown")])
    copy = worked(old, [cell("a", "a", "markdown"), cell("b", "b", "markdown")])
    copy.cells[1].attachments = {"sketch.png": {"image/png": "AAAA"}}
    result = updated(copy, published([cell("a", "a2"), cell("b", "b2", "markdown")]))
    assert outline(result) == "! a2 a ! b2 b"
    assert [result.cells[2], result.cells[5]] == copy.cells


@pytest.mark.parametrize("ids", ["dropped", "regenerated", "moved to the metadata"])
def test_cells_are_recognised_without_their_ids(ids):
    answer = BLANK.replace("...", "42")
    old = published([*cells("a b"), cell("c", BLANK), *cells("d")])
    copy = worked(old, [*cells("a x b"), cell("c", answer), *cells("d")])
    for number, code in enumerate(copy.cells):
        if ids == "moved to the metadata":
            code.metadata["id"] = code.id
        del code["id"]
        if ids == "regenerated":
            code["id"] = f"random{number}"
    result = updated(copy, published([*cells("a2 b"), cell("c", f"{BLANK} # 2"), *cells("n")]))
    assert outline(result) == f"a2 x b ! {BLANK} # 2 {answer} n"
    assert result.cells[-2].id == "c"


def test_a_copy_that_has_lost_its_stamp_loses_nothing():
    copy = worked(published("a b c"), "a b1 c x")
    del copy.metadata["kinlib"]
    result = updated(copy, published("a b c2"))
    assert sorted(outline(result).split()) == ["!", "!", "a", "b", "b1", "c", "c2", "x"]


@pytest.mark.parametrize(
    "answer",
    [
        [cell("b", BLANK.replace("...", "42"))],
        [cell("x", "answer = 42"), cell("b", "checked.append(answer)")],
        [cell("b", "answer = 42"), cell("x", "checked.append(answer)")],
    ],
    ids=["in place", "split above", "split below"],
)
def test_after_a_clash_it_is_the_students_answer_that_is_checked(answer):
    old = published([cell("a", "checked = []"), cell("b", BLANK, tags=["exercise"])])
    new = published([old.cells[0], cell("b", f"# In metres\n{BLANK}", tags=["exercise"])])
    result, names = updated(worked(old, [old.cells[0], *answer]), new), {}
    exec("\n".join(c.source for c in result.cells if c.cell_type == "code"), names)
    assert names["checked"] == [42]
    assert new.cells[1].source in [c.source for c in result.cells]


def test_clashes_do_not_pile_up_from_release_to_release():
    second = updated(worked(published("a b c"), "a b1 c"), published("a b2 c"))
    assert outline(updated(second, published("a n b2 c2"))) == "a n ! b2 b1 c2"
    assert outline(updated(second, published("a b3 c"))) == "a ! b3 b1 c"
    assert outline(updated(second, published("a c"))) == "a ! b1 c"

    tidied, adopted, edited = deepcopy(second), deepcopy(second), deepcopy(second)
    del tidied.cells[1:3], adopted.cells[3]
    edited.cells[2].source = "mine"
    assert outline(updated(tidied, published("a b2 c2"))) == "a b1 c2"
    assert outline(updated(adopted, published("a b3 c"))) == "a b3 c"
    assert outline(updated(edited, published("a b3 c"))) == "a mine ! b3 b1 c"


def test_a_dead_widget_gives_way_to_its_picture():
    lesson = published("a")
    copy = deepcopy(lesson)
    copy.metadata.widgets = {WIDGET_STATE: {"state": {"saved": {}}}}
    bundles = [
        {WIDGET_VIEW: {"model_id": "dead"}, "image/png": "AAAA"},
        {WIDGET_VIEW: {"model_id": "dead"}},
        {WIDGET_VIEW: {"model_id": "saved"}, "image/png": "AAAA"},
    ]
    copy.cells[0].outputs = [new_output("display_data", bundle) for bundle in bundles]
    outputs = updated(copy, lesson).cells[0].outputs
    assert [output.data for output in outputs] == [{"image/png": "AAAA"}, *bundles[1:]]


def test_another_notebook_under_a_lessons_name_is_refused():
    with pytest.raises(CommandError, match="none of the lesson's cells"):
        updated(worked(published("a b"), "x y"), published("a b2"))


def scramble(dice, old, who, serial):
    """Edit, add, delete and move a few cells, but never the first."""
    result = deepcopy(old)
    for _ in range(dice.randrange(5)):
        place, word = dice.randrange(1, len(result) + 1), f"{who}{next(serial)}"
        match dice.choice(["edit", "add", "delete", "move"]) if place < len(result) else "add":
            case "edit":
                result[place].source = word
            case "add":
                result.insert(place, cell(word, word))
            case "delete":
                del result[place]
            case "move":
                result.insert(dice.randrange(1, len(result)), result.pop(place))
    return result


def test_over_random_terms_no_work_is_lost_or_doubled_and_every_correction_arrives():
    for seed in range(60):
        dice, serial = random.Random(seed), iter(range(1000))
        lesson = published("a b c d e f")
        copy = deepcopy(lesson)
        for _ in range(4):
            copy.cells = scramble(dice, copy.cells, "mine", serial)
            had = outline(lesson).split()
            lesson = published(scramble(dice, lesson.cells, "ours", serial))
            work = [word for word in outline(copy).split() if word.startswith("mine")]
            copy = updated(copy, lesson)
            words = outline(copy).split()
            assert sorted(w for w in words if w.startswith("mine")) == sorted(work), seed
            assert all(words.count(w) == 1 for w in outline(lesson).split() if w not in had), seed
