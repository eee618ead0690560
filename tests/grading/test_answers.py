"""Finding a student's answers, and what of their code to run. No notebook is run."""

import ast
import random

import nbformat
import pytest
from classroom import code, released, text, work
from grading.layout import ELSEWHERE, cell_name, rebuild
from grading.notebooks import read_cells, typed_id
from grading.statements import SkipLines, definition, statements


def rebuilt(notebook):
    return rebuild(read_cells(bytes(notebook)), released()[1].template)


def sources(notebook):
    return {cell.id: cell.source for cell in rebuilt(notebook).notebook.cells}


def test_a_notebook_without_its_metadata_is_the_same_notebook():
    assert sources(work("ab1").strip()) == sources(work("ab1"))
    assert rebuilt(work("ab1").strip()).notes == []


@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_pasted_deleted_or_moved_no_answer_is_lost_and_no_test_repeats(seed):
    notebook, chance = work("ab1"), random.Random(seed)
    for name in chance.sample(sorted(notebook.blank), 12):
        if chance.random() < 0.4:
            notebook.paste(name)
        elif name not in notebook.model and chance.random() < 0.6:
            notebook.delete(name)
        else:
            notebook.cells.insert(chance.randrange(15), notebook.cells.pop(notebook.index(name)))
    result = rebuilt(notebook.strip() if seed % 2 else notebook).notebook
    nbformat.validate(result)
    template = released()[1].template.cells
    assert [*filter(None, map(cell_name, result.cells))] == [
        *filter(None, map(cell_name, template))
    ]
    found = {cell.id: cell.source for cell in result.cells}
    assert {*notebook.model.values()} <= {*found.values()}
    assert all(found[name] != notebook.blank[name] for name in ("plot", "question"))


@pytest.mark.parametrize("name", ["plot", "question"])
def test_a_written_answer_is_blank_only_if_nothing_could_be_it(name):
    blank = work("ab1").blank[name]
    assert sources(work("ab1").set(name, blank + "\r\n"))[name] == blank
    assert sources(work("ab1").delete(name))[name] == blank
    assert sources(work("ab1").move(name, name))[name] == work("ab1").model[name]
    assert ELSEWHERE in sources(work("ab1").move(name, "setup"))[name]


def test_an_answer_typed_into_the_question_is_kept_and_left_to_be_marked():
    notebook = work("ab1", answered=False).edit("part-8", "Point to your plot.", "It is 9558.")
    found = sources(notebook)
    assert "It is 9558." in found["part-8"] and found["question"] == ELSEWHERE


def test_an_answer_merged_with_its_check_or_turned_into_text_is_found():
    notebook = work("ab1")
    notebook.edit("velocity_test", "@", notebook.model["velocity"] + "\n@").delete("velocity")
    notebook.add("position", text(notebook.model["position"])).delete("position")
    result = rebuilt(notebook.strip())
    assert not any("No answer" in note for note in result.notes)
    assert sum("def part_4" in cell.source for cell in result.notebook.cells) == 1


@pytest.mark.parametrize(
    "old, new, concern",
    [
        ("def velocity", "def Velocty", "velocity scores 0, but Velocty may be meant for it."),
        ("omega):", "omega)", "velocity scores 0, since its code has a syntax error"),
    ],
)
def test_an_answer_that_cannot_be_called_is_put_to_a_person(old, new, concern):
    notebook = work("ab1").edit("velocity", old, new)
    for saved in (rebuilt(notebook), rebuilt(notebook.strip())):
        [found] = saved.concerns
        assert found.startswith(concern)
    assert rebuilt(work("ab1").delete("velocity")).concerns == []


def test_a_mark_is_for_an_answer_and_the_cells_added_around_it():
    before = rebuilt(work("ab1")).work
    after = rebuilt(work("ab1").add("plot", code("plt.title('Mine')")).strip()).work
    assert {name for name in before if before[name] != after[name]} == {"plot"}


@pytest.mark.parametrize(
    "line", ['STUDENT_ID = "71"', "STUDENT_ID=71  # me", "STUDENT_ID = ''\nSTUDENT_ID = ' 71'"]
)
def test_an_id_is_read_however_it_is_typed(line):
    assert typed_id(read_cells(bytes(work("").set("student-id", line)))) == "71"


def test_a_definition_comes_with_what_it_needs_and_nothing_else():
    cell = """
k = 2
slow()
def f(x): return 0
def f(x): return k * helper(x) + earlier(x)
def broken(: pass
def f(x): raise NotImplementedError()
k = 5
f = f(3)
def helper(x): return sqrt(x)
def earlier(x): return 1 / 0
from math import sqrt
"""
    names = {"earlier": lambda x: 1}
    for statement in definition("f", statements(cell), {"earlier"}):
        exec(statement.text, names)
    assert names["f"](9) == 7


@pytest.mark.parametrize(
    "line",
    [
        "%matplotlib widget",
        "!conda install x",
        "x = !ls",
        "%reset -f",
        "n = int(input())",
        "while input() != 'q': pass",
        "import pdb as p; p.set_trace()",
        "subprocess.check_call([sys.executable, '-m', 'pip', 'install', 'x'])",
    ],
)
def test_a_line_that_must_not_run_is_skipped_and_the_rest_is_not(line):
    [statement] = statements(f"def f():\n    {line}\n    return 'input()'")
    skipper, names = SkipLines(), {}
    exec(ast.unparse(skipper.visit(ast.parse(statement.text))), names)
    assert names["f"]() == "input()" and len(skipper.skipped) == 1
